"""The way in: from this morning's request to its order sheet."""

import math
from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

import numpy as np

from solver.demand.forecasting.year.warnings import notes_without_history
from solver.demand.history import Sales, history_refusal, sales_of
from solver.demand.notes import about_items, about_marked
from solver.demand.predecessors import taken_over
from solver.ordering.department.deliveries import calendars_of, intervals_of
from solver.ordering.department.demand import ComingDemand, demand_of
from solver.ordering.department.effects import effects_of
from solver.ordering.department.goods import Goods, assumptions_of, goods_of
from solver.ordering.department.offers import offers_of
from solver.ordering.department.orders import Department, Effort, OrderBudget, undecided
from solver.ordering.department.terms import terms_of
from solver.ordering.suppliers.whole_orders import decide_with_terms
from solver.ordering.today.flags import flags_of
from solver.ordering.today.ledger import ledger_of
from solver.ordering.today.lines import lines_of, shelf_lots_of, totals_of
from solver.ordering.today.stock import Stock
from solver.ordering.today.suppliers import (
    supplier_orders,
    terms_sentences,
    undeliverable,
    unmeetable,
    unused_suppliers,
)
from solver.runtime.arrays import Flags
from solver.runtime.errors import Fault, LimitError
from solver.runtime.oversight import claim_memory
from solver.runtime.phrases import shown
from solver.schema.limits import Limits
from solver.schema.order_sheet import Flag, OrderSheet
from solver.schema.orders import OrderOptions, OrderRequest
from solver.schema.plan import Assumption, PlanWarning
from solver.schema.validation import validated

_ITEM_BYTES = 12_000


def order(
    request: OrderRequest | Mapping[str, Any],
    *,
    limits: Limits | None = None,
    time_limit: float | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> OrderSheet:
    """Today's order for each item, with the highest expected profit.

    Args:
        request: The items with their stock, and a history or their own demand.
        limits: The largest work that is taken on. By default those of `Limits()`.
        time_limit: Seconds after which the work ends. By default there is none.
        cancelled: Asked every few milliseconds whether to stop.

    Returns:
        A line for each item, in the request's order, with the totals and what to mark down. An
        item whose stock or demand is not known has a `reason` in place of an order.

    Raises:
        ProblemError: The request is not valid, or is past a limit (`LimitError`).
        NoPlanError: The time limit or a cancel came first.
    """
    asked = validated(OrderRequest, request)
    sales = sales_of(asked.history) if asked.history else None
    return order_sheet(asked, sales, limits or Limits(), time_limit, cancelled)


def order_sheet(
    asked: OrderOptions,
    sales: Sales | None,
    limits: Limits,
    time_limit: float | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> OrderSheet:
    """`order`, for a history that has been read."""
    check_order_size(len(asked.items), limits)
    claim_memory("orders", _ITEM_BYTES * len(asked.items))
    budget = OrderBudget(time_limit or math.inf, cancelled)
    goods = goods_of(asked.items, asked.defaults, asked.suppliers)
    after = date.fromordinal(int(sales.history.day.max()) + 1) if sales else date.today()
    today = (asked.date or after).toordinal()
    sales, inherited = taken_over(sales, asked.items) if sales else (None, [])
    demand, ledger = demand_of(goods, asked, sales, today), ledger_of(goods, sales, today)
    if sales and len(demand.unknown) + len(demand.borrowed) == len(goods.ids):
        refuse_other_ids(goods, sales)
    stock = Stock(goods, demand, ledger, today)
    anchors, guessed = stock.anchors()
    calendars = calendars_of(goods, today, demand.is_open, anchors, asked.country)
    stock.count(calendars.rows["delivers"][calendars.of, 0, 0])
    stock.unknown |= undeliverable(goods, calendars)
    budget.require_time()
    effects = effects_of(goods, demand, sales, today)
    offers = offers_of(goods, today, demand.mean, demand.price, calendars)
    department = Department(
        terms_of(goods, demand, effects),
        demand.mean * effects.fresh_demand[:, None],
        demand.level_cv,
        demand.usual_week * effects.fresh_demand[:, None],
        calendars,
        offers.table,
        stock.lots,
        stock.undated,
        stock.delivered,
        stock.due,
    )
    rows = np.setdiff1d(np.arange(len(goods.ids)), [*demand.unknown, *stock.unknown])
    decided = undecided(np.array(goods.column("chosen_order"), dtype=np.float64))
    budget.require_time()
    effort, outcomes = Effort(asked.seed, limits.threads, budget), decided.outcomes
    orders = decide_with_terms(goods, department, rows, decided, effort)
    stock.unknown |= (refused := unmeetable(goods, orders))
    outcomes["arrival"][list(refused)], decided.markdowns[list(refused)] = -1, 0
    for at, reason in demand.borrowed.items():
        stock.flags[at].append(Flag("borrowed_demand", reason))
    for at, flag in flags_of(goods, department, outcomes, ledger):
        stock.flags[at].append(flag)
    bound = terms_sentences(goods, orders, outcomes)
    lines = lines_of(goods, demand, offers, stock, decided, bound, today)
    suppliers = supplier_orders(goods, orders, lines, outcomes, date.fromordinal(today))
    lots = shelf_lots_of(lines, today)
    of_demand = demand.outlook.warnings if demand.outlook else notes_without_history(asked, today)
    return OrderSheet(
        date=date.fromordinal(today),
        seed=asked.seed,
        totals=totals_of(lines, suppliers),
        warnings=[*inherited, *_warnings(goods, demand, stock, guessed), *of_demand],
        assumptions=[*assumptions_of(goods, demand.usual_cv, effects.display > 0), *_ages(stock)],
        items=lines,
        suppliers=suppliers,
        shop=asked.shop,
        markdowns=[lot for lot in lots if lot.price],
        expiring=[lot for lot in lots if not lot.price],
    )


def check_order_size(items: int, limits: Limits) -> None:
    """Raises `LimitError`."""
    if items > (most := min(limits.order_items, limits.items)):
        message = f"The request has {items:,} items; the limit for an order is {most:,}."
        raise LimitError([Fault("limit", "items", message)])


def refuse_other_ids(goods: Goods, sales: Sales) -> None:
    """A history of other items is the wrong file, or has its ids in another column."""
    if len(goods.ids) > 1 and set(goods.ids).isdisjoint(sales.ids):
        cause = (
            f"none of its ids, such as {shown(sales.ids[0])}, is among the items, which have ids "
            f"such as {shown(goods.ids[0])}."
        )
        raise history_refusal("no_match", "id", cause)


def _warnings(
    goods: Goods, demand: ComingDemand, stock: Stock, guessed: Flags
) -> list[PlanWarning]:
    negative = [
        goods.ids[at]
        for at, flags in sorted(stock.flags.items())
        if any(flag.code == "negative_stock" for flag in flags)
    ]
    return [
        *about_items("negative_stock", negative, "The negative stock of {} is taken as 0."),
        *about_marked(
            "not_counted",
            goods.ids,
            stock.may_lack_delivery,
            "The stock of {} is worked out up to last night. If a delivery comes this morning, "
            "give it as on_order, or the order will be too large.",
        ),
        *about_marked(
            "delivery_day_assumed",
            goods.ids,
            guessed & (intervals_of(goods) > 0),
            "The next delivery of {} is taken to come as soon as lead_time allows, since "
            "delivery_interval does not say when. Give delivery_days.",
        ),
        *about_marked(
            "unit_assumed",
            goods.ids,
            demand.unit_matters,
            "The weight of {} is taken to be in kg, which decides how much demand varies. If it "
            "is in another unit, give unit, such as g or lb.",
        ),
        *unused_suppliers(goods),
    ]


def _ages(stock: Stock) -> list[Assumption]:
    if not (count := int((stock.undated > 0).sum())):
        return []
    message = (
        f"The stock's age is taken as on a usual morning for {count:,} of the items. Give lots "
        "with days_left, or a history with deliveries, for surer markdowns."
    )
    return [Assumption(field="stock", source="built_in", value=None, count=count, message=message)]
