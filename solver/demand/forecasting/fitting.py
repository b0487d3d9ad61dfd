"""Fits the model to a history as it was read, and applies the calendar and the coming prices."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.demand.daily import DailySales
from solver.demand.forecasting.calendar import Occasion, closed_on, occasions_of
from solver.demand.forecasting.model import DemandModel, Moments, Observations
from solver.demand.forecasting.occasions import Seen, lift_of
from solver.demand.forecasting.plans import Coming, ComingPrices, coming_prices
from solver.demand.forecasting.response import ELASTICITY, PROMOTION, Regressor, regressor_of
from solver.demand.history import SalesRows
from solver.demand.offers import Pricing, pricing_of
from solver.demand.trading import WEEK, weekday_of
from solver.runtime.arrays import Flags, Floats, Ints
from solver.schema.forecast import Calendar
from solver.schema.supply import WEEKDAYS

_DAYS = 58 * WEEK
"""Enough to hold last year's Easter."""
_FURTHEST = 4
"""No price is taken to differ from the regular one by a larger factor."""
_UPLIFT_DOUBT = 0.25
"""A buyer's own figure for an offer is taken to be off by this share of its logarithm."""


@dataclass(frozen=True, kw_only=True)
class FittedOutlook:
    """Each item's outlook from its own sales, and what the warnings need to know of it."""

    first_day: int
    demand: Moments
    lift: Floats
    """Item by coming day: the part of the mean that is due to price and offers."""
    days: Ints
    """For each item, how many days its level rests on."""
    closed: Flags
    weekdays: Floats
    pricing: Pricing
    prices: ComingPrices
    missing_days: Ints
    """The ordinals between the last day of trading and `first_day` on which the store was open."""
    unseen: dict[int, Occasion]
    """Coming occasions that the history has nothing like."""
    shut: dict[int, Occasion]
    """Coming holidays on which the store is taken to close, as it did before."""


def fitted(
    daily: DailySales,
    history: SalesRows,
    items: Sequence[Coming | None],
    category: Ints,
    calendar: Calendar,
    first_day: int,
    days: int,
    infer_closures: bool,
) -> FittedOutlook:
    """`items` and `category` have an entry for each row of `daily`."""
    width = min(daily.sales.shape[1], _DAYS)
    end = daily.first_day + daily.sales.shape[1]
    start = end - width
    special = {day - start: each for day, each in occasions_of(calendar, start, end - 1).items()}
    pricing = pricing_of(daily)
    prices = coming_prices(items, pricing, first_day, days)
    regressors, coming = _regressors(daily, pricing, prices, width)
    past = _past(daily, history, category, regressors, _usual(calendar, start, width, special))
    model = DemandModel(past)
    demand = model.coming(first_day - end + 1 + np.arange(days), coming)
    # Never quite 0, so that a new item can still borrow from what this one usually sells.
    uplift = np.where(np.isnan(prices.uplift), 1.0, np.maximum(prices.uplift, 1e-100))
    demand.mean[:] *= uplift * daily.unit[:, None]
    demand.noise[:] *= daily.unit
    demand.level_variance[:] += (_UPLIFT_DOUBT * np.log(np.clip(uplift, 0.1, 10))) ** 2

    closed = closed_on(calendar, first_day, days)
    infer = infer_closures and calendar.closed_days != ()
    if infer:
        closed |= daily.trading.closed_weekdays[(weekday_of(first_day) + np.arange(days)) % WEEK]
    if not past.daily:
        # Totals were spread over all seven days, but were sold on the open ones.
        open_days = sum(name not in (calendar.closed_days or ()) for name in WEEKDAYS)
        demand.mean[:] *= WEEK / max(open_days, 1)
    seen = [_seen(daily, model, at, each) for at, each in special.items()] if past.daily else []
    unseen, shut = {}, {}
    for day, occasion in occasions_of(calendar, first_day, first_day + days - 1).items():
        if closed[day - first_day]:
            continue
        if infer and _closes(daily, occasion, special, width):
            closed[day - first_day], shut[day] = True, occasion
        elif (lift := lift_of(occasion, seen, len(items))) is None:
            unseen[day] = occasion
        else:
            demand.mean[:, day - first_day] *= lift
    return FittedOutlook(
        first_day=first_day,
        demand=demand,
        lift=model.lift(coming) * uplift,
        days=(past.counted & ~(past.sold_out & (past.sales == 0))).sum(axis=1),
        closed=closed,
        weekdays=np.roll(model.pattern.store, weekday_of(start)),
        pricing=pricing,
        prices=prices,
        missing_days=_missing_days(daily, calendar, first_day),
        unseen=unseen,
        shut=shut,
    )


def _missing_days(daily: DailySales, calendar: Calendar, first_day: int) -> Ints:
    trading = daily.trading
    after = daily.first_day + len(trading.is_open)
    if not trading.unfinished:
        after -= int(trading.is_open[::-1].argmax())
    days = np.arange(after, first_day)
    closed = closed_on(calendar, after, len(days)) | trading.closed_weekdays[(days - 1) % WEEK]
    return days[~closed]


def _usual(calendar: Calendar, start: int, width: int, special: dict[int, Occasion]) -> Flags:
    """The days that may move the level."""
    usual = ~closed_on(calendar, start, width)
    usual[list(special)] = False
    return usual


def _past(
    daily: DailySales, history: SalesRows, category: Ints, regressors: list[Regressor], usual: Flags
) -> Observations:
    recent = np.s_[:, -len(usual) :]
    sales, counted = np.ascontiguousarray(daily.sales[recent]), daily.counted[recent]
    spread = history.period_days > 1
    # An item that has sold on special days alone has nothing better to go by.
    counted = counted & (usual | spread | ~((sales > 0) & usual).any(axis=1, keepdims=True))
    amounts = sales.sum(axis=1, keepdims=True) if spread else sales
    in_stock = np.ones_like(sales) if daily.in_stock is None else daily.in_stock[recent].copy()
    return Observations(
        sales=sales,
        counted=counted,
        sold_out=daily.sold_out[recent] & counted,
        in_stock=in_stock,
        burst=daily.burst[recent],
        regressors=regressors,
        category=category,
        whole=np.asarray((np.abs(amounts - np.rint(amounts)) <= 1e-9 * amounts).all(axis=1)),
        daily=not spread,
    )


def _regressors(
    daily: DailySales, pricing: Pricing, prices: ComingPrices, width: int
) -> tuple[list[Regressor], list[Floats]]:
    """The regressors that ever move, and their values on the coming days."""
    flagged = daily.promotion is not None and daily.promotion.any()
    regular = pricing.regular
    # Flags without prices already hold what the cuts did.
    if daily.price is not None or not flagged:
        regular = np.where(np.isnan(regular), prices.standing, regular)
    stated = ~np.isnan(prices.uplift)
    promoted = np.where(stated, prices.running[:, None], prices.promoted)

    def logs(price: Floats) -> Floats:
        ratio = np.clip(price / regular[:, None], 1 / _FURTHEST, _FURTHEST)
        return np.log(np.where(np.isnan(ratio), 1.0, ratio))

    regressors, coming = [], []
    shape = (len(daily.sales), width)
    before = np.zeros(shape) if daily.price is None else logs(daily.price[:, -width:])
    ahead = logs(np.where(stated, prices.standing[:, None], prices.price))
    if before.any() or ahead.any():
        regressors.append(regressor_of(ELASTICITY, before, logs(prices.standing[:, None])[:, 0]))
        coming.append(ahead)
    if daily.promotion is not None and flagged:
        flags = daily.promotion[:, -width:].astype(np.float64)
        regressors.append(regressor_of(PROMOTION, flags, prices.running.astype(np.float64)))
        coming.append(promoted.astype(np.float64))
    elif (unpriced := promoted & (ahead == 0)).any():
        # Without flags, what past offers did is all in the price's effect.
        regressors.append(regressor_of(PROMOTION, np.zeros(shape), np.zeros(len(before))))
        coming.append(unpriced.astype(np.float64))
    return regressors, coming


def _seen(daily: DailySales, model: DemandModel, at: int, occasion: Occasion) -> Seen:
    mean, column = model.mean[:, at], at - model.mean.shape[1]
    counted = daily.counted[:, column] & (mean > 1e-20)
    precision = counted / (model.scatter.noise / mean + model.scatter.dispersion)
    return Seen(occasion, np.minimum(daily.sales[:, column] / mean, 20), precision)


def _closes(
    daily: DailySales, occasion: Occasion, special: dict[int, Occasion], width: int
) -> bool:
    """Whether the store closed on this holiday last time, or else on all of several others."""
    if occasion.kind != "holiday":
        return False
    trading = daily.trading
    holidays = {
        at - width: each
        for at, each in special.items()
        if each.kind == "holiday"
        and trading.within[at - width]
        and not trading.closed_weekdays[weekday_of(daily.first_day + at)]
    }
    # A day with no sale that still counts is a slow day's 0.
    blank = {at: not daily.counted[:, at].any() for at in holidays}
    same = [blank[at] for at, each in holidays.items() if each == occasion]
    return same[-1] if same else len(blank) >= 2 and all(blank.values())
