"""Each item's coming demand: its own forecast, or else the history's, or else its daily sales."""

from dataclasses import dataclass

import numpy as np

from solver.demand.forecasting.calendar import closed_on, occasions_of
from solver.demand.forecasting.outlook import Outlook, outlook_of
from solver.demand.forecasting.plans import Coming
from solver.demand.history import Sales
from solver.demand.trading import WEEK, weekday_of
from solver.ordering.day.terms import DAYS
from solver.ordering.department.deliveries import usually_open
from solver.ordering.department.goods import USUAL_CV, Goods
from solver.ordering.department.offers import assumed_lift, running_offers
from solver.runtime.arrays import Flags, Floats, Ints
from solver.runtime.phrases import key_of
from solver.schema.fields import LARGEST, SMALLEST
from solver.schema.orders import OrderOptions

_UNKNOWN = "Its demand is not known: give daily_sales, a forecast, or a history with its sales."
_ALWAYS = 10**6
_USUAL_WEEKS = 5
_IN_A_KILO = {
    **dict.fromkeys(("kg", "kgs", "kilo", "kilos", "kilogram", "kilograms"), 1.0),
    **dict.fromkeys(("g", "gr", "gram", "grams", "gramme", "grammes"), 1000.0),
    **dict.fromkeys(("lb", "lbs", "pound", "pounds"), 2.20462),
    **dict.fromkeys(("oz", "ounce", "ounces"), 35.274),
    "100g": 10.0,
}
"""Without sales to go by, weighed goods scatter as if a shopper took a kilo."""


@dataclass(frozen=True, kw_only=True)
class ComingDemand:
    """Tables are item by day, from today."""

    mean: Floats
    level_cv: Floats
    usual_week: Floats
    """Item by weekday from today's, without closures, offers and holidays."""
    ends: Ints
    """The day from which each item is no longer on sale."""
    noise: Floats
    day_cv: Floats
    whole: Flags
    is_open: Flags
    """For each day."""
    price: Floats
    """What the history's forecast is stated at; NaN without one."""
    from_history: Flags
    """`mean` is the history's, and not given."""
    usual_cv: Flags
    """`day_cv` is our assumption."""
    unit_matters: Flags
    """It is weighed in a unit that we can only guess, and its scatter depends on that."""
    unknown: dict[int, str]
    """The items without a demand, and why."""
    borrowed: dict[int, str]
    """The items whose demand is their category's, and why."""
    outlook: Outlook | None


def demand_of(
    goods: Goods, asked: OrderOptions, sales: Sales | None, today: int, replayed: bool = False
) -> ComingDemand:
    """`today` is an ordinal, and only the history's earlier days count.

    If `replayed`, demand is stated at the history's latest price, and `asked` has every closure.
    """
    numbers, count = goods.numbers, len(goods.ids)
    outlook = _outlook(goods, asked, sales, today, replayed) if sales else None
    is_open = ~(outlook.closed if outlook else closed_on(asked, today, DAYS))
    rate = np.where(np.isnan(numbers["daily_sales"]), _scaled_rate(goods), numbers["daily_sales"])
    basis = np.array(outlook.basis if outlook else ["unknown"] * count)
    seen = (basis == "own") | ((basis == "borrowed") & np.isnan(rate))
    mean = np.outer(np.nan_to_num(rate), _day_factors(asked, outlook, today))
    level_cv, day_cv = np.zeros_like(mean), np.full(count, USUAL_CV)
    for at, running in running_offers(goods, today).items():
        usual = mean[at].copy()
        for offer, days in running:
            lift, level_cv[at, days] = assumed_lift(offer, numbers["price"][at])
            mean[at, days] = usual[days] * lift
    whole, noise = np.ones(count, dtype=np.bool_), np.ones(count)
    if outlook:
        mean[seen], level_cv[seen] = outlook.mean[seen], outlook.level_cv[seen]
        noise[seen], day_cv[seen] = outlook.noise[seen], outlook.day_cv[seen]
        whole[seen] = outlook.whole[seen]
    known, from_history = seen | ~np.isnan(rate), seen.copy()
    for at, own in enumerate(goods.column("forecast")):
        if own is not None:
            if not known[at]:  # Its last week goes on.
                mean[at, len(own) :] = np.resize(own[-WEEK:], max(DAYS - len(own), 0))
            mean[at, : len(own)], level_cv[at] = own[:DAYS], 0.0
            known[at], from_history[at] = True, False
    mean = np.where(mean >= SMALLEST, np.minimum(mean, 100 * LARGEST), 0.0) * is_open
    week, stated = _usual_week(mean, is_open), ~np.isnan(numbers["demand_cv"])
    starts = goods.days_from(today, "first_date", 0)
    ends = goods.days_from(today, "last_date", _ALWAYS) + 1
    mean *= (np.arange(DAYS) >= starts[:, None]) & (np.arange(DAYS) < ends[:, None])
    sold_by = np.array([each or "" for each in goods.column("sold_by")])
    whole, kilo = np.where(sold_by == "", whole, sold_by == "unit"), _in_a_kilo(goods)
    assumed, daily = stated | ~seen, week.max(axis=1)
    reasons = outlook.reasons if outlook else [None] * count
    return ComingDemand(
        mean=mean,
        level_cv=level_cv,
        usual_week=week,
        ends=np.maximum(ends, 0),
        noise=np.where(assumed, np.where(whole, 1.0, np.nan_to_num(kilo, nan=1.0)), noise),
        day_cv=np.where(stated, numbers["demand_cv"], day_cv),
        whole=whole,
        is_open=is_open,
        price=outlook.price if outlook else np.broadcast_to(np.nan, mean.shape),
        from_history=from_history,
        usual_cv=known & ~seen & ~stated,
        # A kilo is much of a small amount, and a large one may well be grams.
        unit_matters=known & assumed & ~whole & np.isnan(kilo) & ((daily < 30) | (daily > 300)),
        unknown={at: reasons[at] or _UNKNOWN for at in np.flatnonzero(~known).tolist()},
        borrowed={
            at: reasons[at] or ""
            for at in np.flatnonzero(from_history & (basis == "borrowed")).tolist()
        },
        outlook=outlook,
    )


def steady_demand(goods: Goods, weeks: Floats) -> ComingDemand:
    """Demand that is known, and repeats the items' one week from Monday."""
    count, cv = len(goods.ids), goods.numbers["demand_cv"]
    whole = np.array([each != "weight" for each in goods.column("sold_by")])
    return ComingDemand(
        mean=weeks,
        level_cv=np.zeros_like(weeks),
        usual_week=weeks,
        ends=np.full(count, _ALWAYS),
        noise=np.where(whole, 1.0, np.nan_to_num(_in_a_kilo(goods), nan=1.0)),
        day_cv=np.nan_to_num(cv, nan=USUAL_CV),
        whole=whole,
        is_open=np.ones(WEEK, np.bool_),
        price=np.full(weeks.shape, np.nan),
        from_history=np.zeros(count, np.bool_),
        usual_cv=np.isnan(cv),
        unit_matters=np.zeros(count, np.bool_),
        unknown={},
        borrowed={},
        outlook=None,
    )


def _in_a_kilo(goods: Goods) -> Floats:
    """NaN where the unit is not known as a weight."""
    units = goods.column("unit")
    known = {unit: _IN_A_KILO.get(key_of(unit or ""), np.nan) for unit in set(units)}
    return np.array([known[unit] for unit in units])


def _usual_week(mean: Floats, is_open: Flags) -> Floats:
    """The median of each weekday's next few open days; the mean, for what sells on few of them."""
    weeks, usual = np.zeros((2, len(mean), WEEK)), usually_open(is_open)
    for weekday in range(WEEK):
        days = (np.flatnonzero(is_open[weekday::WEEK]) * WEEK + weekday)[:_USUAL_WEEKS]
        if usual[weekday] and len(days):
            ranked = np.sort(mean[:, days], axis=1)
            weeks[:, :, weekday] = ranked[:, len(days) // 2], ranked.mean(axis=1)
    return np.asarray(np.where(weeks[0].any(axis=1, keepdims=True), weeks[0], weeks[1]))


def weekday_factors(pattern: tuple[float, ...]) -> Floats:
    """With a mean of 1 over the days that have shoppers."""
    factors = np.array(pattern) / max(pattern)
    return np.asarray(factors / factors[factors > 0].mean())


def _outlook(
    goods: Goods, asked: OrderOptions, sales: Sales, today: int, replayed: bool
) -> Outlook:
    prices = [None] * len(goods.ids) if replayed else goods.numbers["price"].tolist()
    offers = [each or () for each in goods.column("offers")]
    columns = goods.ids, goods.column("category"), prices, offers, goods.column("sold_by")
    items = list(map(Coming, *columns))
    return outlook_of(sales, today, DAYS, items=items, calendar=asked, infer_closures=not replayed)


def _scaled_rate(goods: Goods) -> Floats:
    """α·s^β."""
    facings = np.maximum(goods.numbers["current_facings"], 1)
    return np.asarray(goods.numbers["demand_scale"] * facings ** goods.numbers["space_elasticity"])


def _day_factors(asked: OrderOptions, outlook: Outlook | None, today: int) -> Floats:
    week = outlook.weekdays if outlook else np.ones(WEEK)
    if asked.weekday_pattern:
        week = weekday_factors(asked.weekday_pattern)
    factors = week[(weekday_of(today) + np.arange(DAYS)) % WEEK]
    if outlook:
        return np.asarray(factors * outlook.store_factor)
    for day, occasion in occasions_of(asked, today, today + DAYS - 1).items():
        factors[day - today] *= 1 if occasion.factor is None else occasion.factor
    return np.asarray(factors)
