"""The way in: from a department and its sales to what each way of ordering would have earned."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from solver.demand.forecasting.calendar import closed_on
from solver.demand.history import Sales, history_refusal, sales_of
from solver.demand.trading import WEEK
from solver.ordering.day.terms import DAYS
from solver.ordering.department.deliveries import delivery_days_of
from solver.ordering.department.demand import demand_of
from solver.ordering.department.effects import Effects
from solver.ordering.department.goods import goods_of
from solver.ordering.department.orders import OrderBudget
from solver.ordering.department.terms import terms_of
from solver.ordering.replay.record import days_to_replay, record_of
from solver.ordering.replay.report import backtest_report
from solver.ordering.replay.rules import DailyOrders, Setting, StandingOrders
from solver.ordering.replay.shop import World
from solver.ordering.today.ordering import check_order_size, refuse_other_ids
from solver.runtime.arrays import Flags, Ints
from solver.runtime.budget import Budget
from solver.runtime.errors import NoPlanError
from solver.schema.limits import Limits
from solver.schema.simulation import Backtest, BacktestOptions, BacktestRequest
from solver.schema.validation import validated

_OF_ONE_MORNING = {"forecast": None, "offers": None, "daily_sales": None, "demand_scale": None}


def backtest(
    request: BacktestRequest | Mapping[str, Any],
    *,
    limits: Limits | None = None,
    time_limit: float | None = None,
    cancelled: Callable[[], bool] | None = None,
    on_progress: Callable[[float], None] | None = None,
) -> Backtest:
    """Replay a history day by day, with each way of ordering in a shop of its own.

    `on_progress` is given the share of the days that is done. After a cancel or at the time limit,
    the result has the days so far. Raises `ProblemError`.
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
    goods = goods_of(items, asked.defaults and asked.defaults.model_copy(update=_OF_ONE_MORNING))
    refuse_other_ids(goods, sales)
    first, start, end = days_to_replay(asked, sales.history, limits)
    record = record_of(goods, sales, first, start, end)
    if not (record.in_play & record.on_offer).any():
        cause = "none of the items has sales both before the days to replay and on them."
        raise history_refusal("no_sales", "quantity", cause)
    demand = demand_of(goods, asked, record.sales, start, at_last_price=True)
    # A weekday on which the store was always closed before the start stays so.
    weekly = demand.is_open[: 4 * WEEK].reshape(4, WEEK).sum(axis=0) > 0
    days = np.arange(end - first + 2 * DAYS)
    is_open = weekly[(days - record.start) % WEEK] & ~closed_on(asked, first, len(days))
    lead = goods.numbers["lead_time"].astype(np.int64)
    delivers = delivery_days_of(goods, first, is_open, record.start + lead)
    arrival, following = _arrivals(delivers, is_open, lead, end - first)
    terms = terms_of(goods, demand, Effects.none(len(items)))
    opening = np.where(terms["whole"][:, None], np.rint(record.opening), record.opening)
    arrival[~record.in_play] = -1
    world = World(terms, record.demand, record.in_play, opening, arrival, following)
    return Setting(asked, goods, record, world, is_open, delivers, limits.threads, budget)


def _arrivals(delivers: Flags, is_open: Flags, lead: Ints, days: int) -> tuple[Ints, Ints]:
    """For each item and morning: its order's delivery, or −1 if that can wait; and the next one."""
    last = len(is_open) - 1

    def first_from(marked: Flags) -> Ints:
        backwards = np.where(marked, np.arange(last + 1), last)[..., ::-1]
        return np.minimum.accumulate(backwards, axis=-1)[..., ::-1]

    def arrival_of(mornings: Ints) -> Ints:
        return np.take_along_axis(
            first_from(delivers), np.minimum(mornings + lead[:, None], last), 1
        )

    arrival, following = arrival_of(np.arange(days)), arrival_of(first_from(is_open)[1 : days + 1])
    return np.where(is_open[:days] & (following > arrival), arrival, -1), following
