"""Fits the model to a history as it was read, and applies the calendar and the coming prices."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.demand.daily import DailySales
from solver.demand.forecasting.calendar import Occasion, closed_on
from solver.demand.forecasting.model import DemandModel, Moments, Observations
from solver.demand.forecasting.plans import Coming, ComingPrices, coming_prices
from solver.demand.forecasting.response import ELASTICITY, PROMOTION, Regressor, regressor_of
from solver.demand.forecasting.year.adjustment import Adjustment, adjustment_of
from solver.demand.forecasting.year.causes import Causes
from solver.demand.forecasting.year.closures import closures_of
from solver.demand.forecasting.year.effects import YearTerms, terms_of
from solver.demand.forecasting.year.timeline import Timeline, timeline_of
from solver.demand.forecasting.year.warnings import calendar_notes, driver_notes
from solver.demand.offers import Pricing, pricing_of
from solver.demand.trading import WEEK, weekday_of
from solver.runtime.arrays import Flags, Floats, Ints
from solver.schema.forecast import Calendar
from solver.schema.supply import WEEKDAYS

_DAYS = 58 * WEEK
"""The level, weekdays and prices are fitted to these. Older days serve the year's effects."""
_NEW_DOUBT, _NEW_DAYS = 0.08, 5
"""An item's first days may be a launch. This doubt about its level fades over so many days."""
FURTHEST_PRICE = 4
"""No price is taken to differ from the regular one by a larger factor."""
_UPLIFT_DOUBT = 0.25
"""A buyer's own figure for an offer is taken to be off by this share of its logarithm."""


class DaysAhead(NamedTuple):
    """The days to forecast, and what is known of the days."""

    first_day: int
    days: int
    calendar: Calendar
    drivers: Mapping[str, Mapping[int, float]]
    infer_closures: bool
    warned_days: int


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
    store_factor: Floats
    pricing: Pricing
    prices: ComingPrices
    missing_days: Ints
    """The ordinals between the last day of trading and `first_day` on which the store was open."""
    causes: Causes
    notes: list[tuple[str, str]]
    """The codes and messages of the warnings about the calendar and the drivers."""


def fitted(
    daily: DailySales,
    items: Sequence[Coming | None],
    category: Ints,
    asked: DaysAhead,
) -> FittedOutlook:
    """`items` and `category` have an entry for each row of `daily`."""
    first_day, days, calendar = asked.first_day, asked.days, asked.calendar
    end = daily.first_day + daily.sales.shape[1]
    line = timeline_of(calendar, daily.first_day, end, first_day, days)
    closures = closures_of(daily, line, calendar, asked.infer_closures)
    is_open = ~closures.closed[: line.past]
    traded = is_open & daily.counted.any(axis=0)
    terms = terms_of(line, closures, calendar, asked.drivers, None if daily.totals else traded)
    pricing = pricing_of(daily)
    prices = coming_prices(items, pricing, first_day, days)
    regressors, coming = _regressors(daily, pricing, prices)
    model, adjustment = _model(daily, category, regressors, line, terms, is_open, calendar)
    demand = model.coming(first_day - end + 1 + np.arange(days), coming)
    past = model.past
    if not past.daily:
        # Totals were spread over all seven days, but were sold on the open ones.
        open_days = sum(name not in (calendar.closed_days or ()) for name in WEEKDAYS)
        demand.mean[:] *= WEEK / max(open_days, 1)
    # Never quite 0, so that a new item can still borrow from what this one usually sells.
    uplift = np.where(np.isnan(prices.uplift), 1.0, np.maximum(prices.uplift, 1e-100))
    lift = model.lift(coming) * uplift
    standing = model.lift([each.standing[:, None] for each in regressors])
    dates = {each.date.toordinal() - first_day: each for each in calendar.special_dates}
    causes = Causes(
        line=line,
        terms=terms,
        adjustment=adjustment,
        traded=np.concatenate([traded, ~closures.closed[line.past :]]),
        offer=lift / standing,
        stated={
            day: Occasion("named", each.name or "", each.factor)
            for day, each in dates.items()
            if 0 <= day < days and each.factor is not None
        },
    )
    factor, doubt, store_factor = _coming_factors(causes)
    demand.mean[:] *= factor * uplift * daily.unit[:, None]
    demand.noise[:] *= daily.unit
    seen_days = (past.counted & ~(past.sold_out & (past.sales == 0))).sum(axis=1)
    doubt += (_UPLIFT_DOUBT * np.log(np.clip(uplift, 0.1, 10))) ** 2
    doubt += _NEW_DOUBT * np.exp(-seen_days / _NEW_DAYS)[:, None]
    demand.level_variance[:] = np.minimum(demand.level_variance + doubt, 4)
    expected = closures.guessed | (closures.closed & line.holiday)
    return FittedOutlook(
        first_day=first_day,
        demand=demand,
        lift=lift,
        days=seen_days,
        closed=closures.closed[line.coming],
        weekdays=np.roll(model.pattern.store, weekday_of(daily.first_day)),
        store_factor=store_factor,
        pricing=pricing,
        prices=prices,
        missing_days=_missing_days(daily, calendar, first_day, line.day[expected]),
        causes=causes,
        notes=[
            *calendar_notes(daily, line, closures, calendar, asked.warned_days),
            *driver_notes(terms.drivers, line, closures.closed, asked.warned_days),
        ],
    )


def _model(
    daily: DailySales,
    category: Ints,
    regressors: list[Regressor],
    line: Timeline,
    terms: YearTerms,
    is_open: Flags,
    calendar: Calendar,
) -> tuple[DemandModel, Adjustment | None]:
    """Weekdays and prices are fitted first, then the year's effects, and last the level."""
    named = line.marked([each.date.toordinal() for each in calendar.special_dates])
    ordinary = is_open & ~named[: line.past]
    past = _past(daily, category, regressors, ordinary, terms.special[: line.past])
    model, adjustment = DemandModel(past), None
    if past.daily:
        lift = np.broadcast_to(model.lift([each.values for each in regressors]), daily.sales.shape)
        adjustment = adjustment_of(daily, model, line, terms, lift, is_open)
    if adjustment:
        recent = np.s_[:, line.past - past.sales.shape[1] : line.past]
        model.adjust(adjustment.factor[recent], adjustment.doubt[recent])
    model.refine()
    return model, adjustment


def _coming_factors(causes: Causes) -> tuple[Floats, Floats, Floats]:
    """The year's factor and its doubt by item and coming day, and the calendar's for the store."""
    coming, adjustment = causes.line.coming, causes.adjustment
    factor, doubt = np.ones_like(causes.offer), np.zeros_like(causes.offer)
    store = np.zeros(factor.shape[1])
    if adjustment:
        factor[:], doubt[:] = adjustment.factor[:, coming], adjustment.doubt[:, coming]
        if effects := adjustment.effects:
            store = effects.store_calendar[coming]
    store = np.exp(store)
    for day, occasion in causes.stated.items():
        if adjustment and adjustment.effects:
            factor[:, day] /= np.exp(adjustment.effects.calendar[:, coming.start + day])
        store[day] = occasion.factor
        factor[:, day] *= store[day]
        doubt[:, day] = (_UPLIFT_DOUBT * np.log(np.clip(store[day], 0.1, 10))) ** 2
    return factor, doubt, store


def _missing_days(daily: DailySales, calendar: Calendar, first_day: int, holidays: Ints) -> Ints:
    """The store is known to close on `holidays`."""
    trading = daily.trading
    after = daily.first_day + len(trading.is_open)
    if not trading.unfinished:
        after -= int(trading.is_open[::-1].argmax())
    days = np.arange(after, first_day)
    if not len(days):
        return days
    closed = closed_on(calendar, after, len(days)) | trading.closed_weekdays[(days - 1) % WEEK]
    return np.setdiff1d(days[~closed], holidays)


def _past(
    daily: DailySales,
    category: Ints,
    regressors: list[Regressor],
    ordinary: Flags,
    special: Flags,
) -> Observations:
    """Only `ordinary` days may move the level, and `special` ones do not show what is usual."""
    recent = np.s_[:, -_DAYS:]
    sales, counted = np.ascontiguousarray(daily.sales[recent]), daily.counted[recent]
    spread = daily.totals
    usual = ordinary[-_DAYS:] & ~special[-_DAYS:]
    # An item that has sold on special days alone has nothing better to go by.
    anyway = spread | ~((sales > 0) & usual).any(axis=1, keepdims=True)
    counted = counted & (ordinary[-_DAYS:] | anyway)
    amounts = sales.sum(axis=1, keepdims=True) if spread else sales
    in_stock = np.ones_like(sales) if daily.in_stock is None else daily.in_stock[recent].copy()
    return Observations(
        sales=sales,
        counted=counted,
        sold_out=daily.sold_out[recent] & counted,
        in_stock=in_stock,
        burst=daily.burst[recent],
        usual=counted & (usual | anyway),
        regressors=[each._replace(values=each.values[recent].copy()) for each in regressors],
        category=category,
        whole=np.asarray((np.abs(amounts - np.rint(amounts)) <= 1e-9 * amounts).all(axis=1)),
        daily=not spread,
    )


def _regressors(
    daily: DailySales, pricing: Pricing, prices: ComingPrices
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
        ratio = np.clip(price / regular[:, None], 1 / FURTHEST_PRICE, FURTHEST_PRICE)
        return np.log(np.where(np.isnan(ratio), 1.0, ratio))

    regressors, coming = [], []
    shape = daily.sales.shape
    before = np.zeros(shape) if daily.price is None else logs(daily.price)
    ahead = logs(np.where(stated, prices.standing[:, None], prices.price))
    if before.any() or ahead.any():
        regressors.append(regressor_of(ELASTICITY, before, logs(prices.standing[:, None])[:, 0]))
        coming.append(ahead)
    if daily.promotion is not None and flagged:
        flags = daily.promotion.astype(np.float64)
        regressors.append(regressor_of(PROMOTION, flags, prices.running.astype(np.float64)))
        coming.append(promoted.astype(np.float64))
    elif (unpriced := promoted & (ahead == 0)).any():
        # Without flags, what past offers did is all in the price's effect.
        regressors.append(regressor_of(PROMOTION, np.zeros(shape), np.zeros(len(before))))
        coming.append(unpriced.astype(np.float64))
    return regressors, coming
