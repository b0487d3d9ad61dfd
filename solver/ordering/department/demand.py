"""Each item's coming demand: its own forecast, or else the history's, or else its daily sales."""

from dataclasses import dataclass

import numpy as np

from solver.demand.forecasting.calendar import closed_on, occasions_of
from solver.demand.forecasting.outlook import Outlook, outlook_of
from solver.demand.forecasting.plans import Coming
from solver.demand.history import Sales
from solver.demand.trading import WEEK, weekday_of
from solver.ordering.day.terms import DAYS
from solver.ordering.department.goods import USUAL_CV, Goods
from solver.runtime.arrays import Flags, Floats
from solver.schema.orders import OrderOptions
from solver.schema.plan import PlanWarning

_UNKNOWN = "Its demand is not known: give daily_sales, a forecast, or a history with its sales."


@dataclass(frozen=True, kw_only=True)
class Demand:
    """Tables are item by day, from today."""

    mean: Floats
    level_cv: Floats
    """The largest up to each day."""
    noise: Floats
    day_cv: Floats
    whole: Flags
    is_open: Flags
    """For each day."""
    price: Floats
    """What will be charged when today's order is on sale."""
    from_history: Flags
    """`mean` is the history's, and not given."""
    usual_cv: Flags
    """`day_cv` is our assumption."""
    unknown: dict[int, str]
    """The items without a demand, and why."""
    borrowed: dict[int, str]
    """The items whose demand is their category's, and why."""
    warnings: list[PlanWarning]


def demand_of(
    goods: Goods, asked: OrderOptions, sales: Sales | None, today: int, at_last_price: bool = False
) -> Demand:
    """`today` is an ordinal, and only the history's earlier days count.

    With `at_last_price`, demand is stated at the history's latest price and not the item's.
    """
    numbers, count = goods.numbers, len(goods.ids)
    outlook = _outlook(goods, asked, sales, today, at_last_price) if sales else None
    is_open = ~(outlook.closed if outlook else closed_on(asked, today, DAYS))
    rate = np.where(np.isnan(numbers["daily_sales"]), _scaled_rate(goods), numbers["daily_sales"])
    basis = np.array(outlook.basis if outlook else ["unknown"] * count)
    seen = (basis == "own") | ((basis == "borrowed") & np.isnan(rate))
    mean = np.outer(np.nan_to_num(rate), _day_factors(asked, outlook, today))
    level_cv, noise, day_cv = np.zeros_like(mean), np.ones(count), np.full(count, USUAL_CV)
    whole, price = np.ones(count, dtype=np.bool_), numbers["price"].copy()
    if outlook:
        mean[seen], level_cv[seen] = outlook.mean[seen], outlook.level_cv[seen]
        noise[seen], day_cv[seen] = outlook.noise[seen], outlook.day_cv[seen]
        whole[seen] = outlook.whole[seen]
        on_sale = outlook.price[np.arange(count), numbers["lead_time"].astype(np.int64)]
        offered = np.array([bool(each) for each in goods.column("offers")]) & (on_sale >= 0)
        price[offered] = on_sale[offered]
    known, from_history = seen | ~np.isnan(rate), seen.copy()
    for at, own in enumerate(goods.column("forecast")):
        if own is not None:
            if not known[at]:  # Its last week goes on.
                mean[at, len(own) :] = np.resize(own[-WEEK:], max(DAYS - len(own), 0))
            mean[at, : len(own)], level_cv[at] = own[:DAYS], 0.0
            known[at], from_history[at] = True, False
    stated = ~np.isnan(numbers["demand_cv"])
    sold_by = np.array([each or "" for each in goods.column("sold_by")])
    reasons = outlook.reasons if outlook else [None] * count
    return Demand(
        mean=mean * is_open,
        level_cv=np.maximum.accumulate(level_cv, axis=1),
        noise=np.where(stated, 1.0, noise),
        day_cv=np.where(stated, numbers["demand_cv"], day_cv),
        whole=np.where(sold_by == "", whole, sold_by == "unit"),
        is_open=is_open,
        price=price,
        from_history=from_history,
        usual_cv=known & ~seen & ~stated,
        unknown={at: reasons[at] or _UNKNOWN for at in np.flatnonzero(~known).tolist()},
        borrowed={
            at: reasons[at] or ""
            for at in np.flatnonzero(from_history & (basis == "borrowed")).tolist()
        },
        warnings=outlook.warnings if outlook else [],
    )


def steady_demand(goods: Goods, weeks: Floats) -> Demand:
    """Demand that is known, and repeats the items' one week from Monday."""
    count, cv = len(goods.ids), goods.numbers["demand_cv"]
    return Demand(
        mean=weeks,
        level_cv=np.zeros_like(weeks),
        noise=np.ones(count),
        day_cv=np.nan_to_num(cv, nan=USUAL_CV),
        whole=np.array([each != "weight" for each in goods.column("sold_by")]),
        is_open=np.ones(WEEK, np.bool_),
        price=goods.numbers["price"],
        from_history=np.zeros(count, np.bool_),
        usual_cv=np.isnan(cv),
        unknown={},
        borrowed={},
        warnings=[],
    )


def weekday_factors(pattern: tuple[float, ...]) -> Floats:
    """With a mean of 1 over the days that have shoppers."""
    factors = np.array(pattern) / max(pattern)
    return np.asarray(factors / factors[factors > 0].mean())


def _outlook(
    goods: Goods, asked: OrderOptions, sales: Sales, today: int, at_last_price: bool
) -> Outlook:
    prices = [None] * len(goods.ids) if at_last_price else goods.numbers["price"].tolist()
    offers = [each or () for each in goods.column("offers")]
    items = list(map(Coming, goods.ids, goods.column("category"), prices, offers))
    return outlook_of(sales, today, DAYS, items=items, calendar=asked)


def _scaled_rate(goods: Goods) -> Floats:
    """α·s^β."""
    facings = np.maximum(goods.numbers["current_facings"], 1)
    return np.asarray(goods.numbers["demand_scale"] * facings ** goods.numbers["space_elasticity"])


def _day_factors(asked: OrderOptions, outlook: Outlook | None, today: int) -> Floats:
    week = outlook.weekdays if outlook else np.ones(WEEK)
    if asked.weekday_pattern:
        week = weekday_factors(asked.weekday_pattern)
    factors = week[(weekday_of(today) + np.arange(DAYS)) % WEEK]
    for day, occasion in occasions_of(asked, today, today + DAYS - 1).items():
        factors[day - today] *= 1 if occasion.factor is None else occasion.factor
    return np.asarray(factors)
