"""Puts the calendar, the drivers and the season together, as one factor for each item and day."""

from dataclasses import dataclass

import numpy as np

from solver.demand.daily import DailySales
from solver.demand.forecasting.baseline import FAR, baseline_of
from solver.demand.forecasting.model import DemandModel
from solver.demand.forecasting.sellouts import first_guess
from solver.demand.forecasting.year.effects import LongHistory, YearEffects, YearTerms, effects_of
from solver.demand.forecasting.year.residuals import weekdays_then
from solver.demand.forecasting.year.seasons import FEWEST_WEEKS, SeasonPaths, paths_of
from solver.demand.forecasting.year.timeline import Timeline
from solver.demand.trading import WEEK
from solver.runtime.arrays import Flags, Floats


@dataclass(frozen=True)
class Adjustment:
    """Tables are item by day of the timeline."""

    factor: Floats
    doubt: Floats
    """The relative variance of `factor`."""
    effects: YearEffects | None
    paths: SeasonPaths | None


def adjustment_of(
    daily: DailySales,
    model: DemandModel,
    line: Timeline,
    terms: YearTerms,
    lift: Floats,
    open_days: Flags,
) -> Adjustment | None:
    """`model` has had its first fit, and `lift` is what prices did on each past day.

    None if there is nothing to adjust for.
    """
    if not terms.design.terms and line.past < FEWEST_WEEKS * WEEK:
        return None
    years = _years(daily, model, line, terms, lift, open_days)
    effects = effects_of(terms, line, years) if terms.design.terms else None
    doubt = effects.doubt if effects else np.zeros((len(lift), len(line.day)))
    factor = np.exp(effects.total) if effects else np.ones_like(doubt)
    paths = paths_of(years, factor[:, : line.past], line.day - line.day[0])
    if paths:
        factor *= np.exp(paths.season + paths.trend)
    return Adjustment(factor, doubt, effects, paths)


def _years(
    daily: DailySales,
    model: DemandModel,
    line: Timeline,
    terms: YearTerms,
    lift: Floats,
    open_days: Flags,
) -> LongHistory:
    counted, demand, pattern = daily.counted & open_days, daily.sales, model.pattern.items
    usual = counted & ~terms.special[: line.past] & ~daily.burst
    # A weekday on which an item hardly sells says nothing of a holiday.
    counted &= np.tile(pattern > 0.05, line.past // WEEK) & usual.any(axis=1, keepdims=True)
    # The model has the factors of its own days, and has guessed what their sell-outs hid.
    if not (older := line.past - model.demand.shape[1]):
        demand, factor = model.demand, model.factor
    else:
        factor = np.tile(pattern, line.past // WEEK) * lift
        factor *= weekdays_then(demand, usual, factor)
        if daily.sold_out.any():
            mean = baseline_of(demand, usual, factor, FAR) * factor
            in_stock = np.ones_like(demand) if daily.in_stock is None else daily.in_stock
            whole = model.past.whole
            demand, _ = first_guess(demand, daily.sold_out, in_stock, mean, model.scatter, whole)
            demand[:, older:] = model.demand
    weekdays = np.roll(pattern, int(line.weekday[0]), axis=1)
    return LongHistory(
        demand, counted, usual & counted, factor, weekdays, model.scatter, model.past.category
    )
