"""The way in: from a department and its sales to what each way of ordering would have earned."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date
from typing import Any

import numpy as np

from solver.demand.forecasting.calendar import closed_on
from solver.demand.history import Sales, history_refusal, sales_of
from solver.demand.predecessors import taken_over
from solver.demand.trading import WEEK
from solver.ordering.day.terms import DAYS
from solver.ordering.department.deliveries import calendars_of, usually_open
from solver.ordering.department.demand import demand_of
from solver.ordering.department.effects import Effects
from solver.ordering.department.goods import goods_of
from solver.ordering.department.orders import OrderBudget
from solver.ordering.department.terms import terms_of
from solver.ordering.replay.padding import supply_of
from solver.ordering.replay.record import Record, days_to_replay, record_of
from solver.ordering.replay.report import backtest_report
from solver.ordering.replay.rules import DailyOrders, Setting, StandingOrders
from solver.ordering.replay.shop import World
from solver.ordering.today.ordering import check_order_size, refuse_other_ids
from solver.runtime.arrays import Flags, Ints, Records
from solver.runtime.budget import Budget
from solver.runtime.errors import NoPlanError
from solver.schema.forecast import Calendar
from solver.schema.limits import Limits
from solver.schema.simulation import Backtest, BacktestOptions, BacktestRequest
from solver.schema.validation import validated

_OF_ONE_MORNING = dict.fromkeys(
    ("forecast", "offers", "daily_sales", "demand_scale", "first_date", "last_date")
)


def backtest(
    request: BacktestRequest | Mapping[str, Any],
    *,
    limits: Limits | None = None,
    time_limit: float | None = None,
    cancelled: Callable[[], bool] | None = None,
    on_progress: Callable[[float], None] | None = None,
) -> Backtest:
    """Replay a history day by day, with each way of ordering in a shop of its own.

    Args:
        request: The items and their history, and perhaps the days to replay.
        limits: The largest work that is taken on. By default those of `Limits()`.
        time_limit: Seconds after which the replay ends, with the days so far.
        cancelled: Asked every few milliseconds whether to stop, also with the days so far.
        on_progress: Given the share of the days that is done.

    Returns:
        What freshshelf, a par level, a standing order and the store itself would have earned.

    Raises:
        ProblemError: The request is not valid, the history is too short, or a limit is passed.
        NoPlanError: The time limit or a cancel came before the first day was done.
    """
    asked = validated(BacktestRequest, request)
    budget = OrderBudget(time_limit or math.inf, cancelled)
    setting = _setting_of(asked, sales_of(asked.history), limits or Limits(), budget)
    daily, standing = DailyOrders(setting), StandingOrders(setting)
    start, days = setting.record.start, setting.world.demand.shape[1]
    done = start
    with suppress(NoPlanError):
        for day in range(start, days):
            budget.require_time()
            daily.play(day)
            standing.play(day)
            done = day + 1
            if on_progress:
                on_progress((done - start) / (days - start))
    if done == start:
        raise budget.no_plan(budget.interruption() or "time_limit")
    return backtest_report(setting, daily, standing.shop, done)


def check_backtest(asked: BacktestRequest, limits: Limits) -> None:
    """Raise the `ProblemError` that `backtest` would, without replaying."""
    _setting_of(asked, sales_of(asked.history), limits, Budget(math.inf))


def _setting_of(asked: BacktestOptions, sales: Sales, limits: Limits, budget: Budget) -> Setting:
    check_order_size(len(asked.items), limits)
    items = [item.model_copy(update=_OF_ONE_MORNING) for item in asked.items]
    defaults = asked.defaults and asked.defaults.model_copy(update=_OF_ONE_MORNING)
    goods, sales = goods_of(items, defaults, asked.suppliers), taken_over(sales, items)[0]
    refuse_other_ids(goods, sales)
    first, start, end = days_to_replay(asked, sales.history, limits)
    record = record_of(goods, sales, first, start, end)
    if not (record.in_play & record.on_offer).any():
        cause = "none of the items has sales both before the days to replay and on them."
        raise history_refusal("no_sales", "quantity", cause)
    is_open, closures = _opening_days(asked, record)
    asked = asked.model_copy(update={"closed_days": closures})
    demand = demand_of(goods, asked, record.sales, start, replayed=True)
    lead = goods.numbers["lead_time"].astype(np.int64)
    calendars = calendars_of(goods, first, is_open, record.start + lead, asked.country)
    arrival, following = (
        each[calendars.of] for each in _arrivals(calendars.rows[:, 0], end - first)
    )
    terms = terms_of(goods, demand, Effects.none(len(items)))
    opening = np.where(terms["whole"][:, None], np.rint(record.opening), record.opening)
    arrival[~record.in_play] = -1
    world = World(
        terms, record.demand, record.in_play, opening, arrival, following, supply_of(goods)
    )
    return Setting(asked, goods, record, world, is_open, calendars, limits.threads, budget)


def _opening_days(asked: BacktestOptions, record: Record) -> tuple[Flags, tuple[date, ...]]:
    """From the history's first day, and the closures as dates. A store knows those in advance.

    A day with sales was open, whatever `closed_days` says. After the history, its last weeks go on.
    """
    days = record.demand.shape[1]
    is_open = record.traded | ~(closed_on(asked, record.first_day, days) | record.shut)
    recent = usually_open(is_open[days - min(days // WEEK, 8) * WEEK : days])
    dated = tuple(each for each in asked.closed_days or () if isinstance(each, date))
    later = closed_on(Calendar(closed_days=dated), record.first_day + days, 2 * DAYS)
    is_open = np.append(is_open, np.resize(recent, 2 * DAYS) & ~later)
    closed = np.flatnonzero(~is_open) + record.first_day
    return is_open, tuple(map(date.fromordinal, closed.tolist()))


def _arrivals(calendars: Records, days: int) -> tuple[Ints, Ints]:
    """By calendar and morning: its order's delivery, or −1 if that can wait; and the next one."""
    every = np.arange(calendars.shape[1])

    def first_from(marked: Flags, start: Ints) -> Ints:
        later = np.minimum.accumulate(np.where(marked, every, every[-1])[:, ::-1], axis=1)[:, ::-1]
        return np.take_along_axis(later, np.minimum(start, every[-1]), 1)

    arrival = first_from(calendars["delivers"], every + calendars["wait"])
    following = np.take_along_axis(
        arrival, first_from(calendars["takes_orders"], every[None] + 1), 1
    )
    is_last = calendars["takes_orders"] & (following > arrival)
    return np.where(is_last, arrival, -1)[:, :days].copy(), following[:, :days].copy()
