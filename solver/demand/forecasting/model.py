"""Fits demand = level × weekday × price × shared shocks, and projects it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.demand.forecasting.baseline import FAR, NEAR, baseline_of, residuals_of
from solver.demand.forecasting.filtering import Series, run_filters
from solver.demand.forecasting.levels import bank_of, projected, weights_of
from solver.demand.forecasting.response import Regressor, improved
from solver.demand.forecasting.scatter import ASSUMED_CV, Scatter, scatter_of
from solver.demand.forecasting.sellouts import first_guess
from solver.demand.forecasting.shocks import Shocks, coming_shocks, shocks_of
from solver.demand.forecasting.weekdays import WeekdayPattern, pattern_of
from solver.demand.trading import WEEK
from solver.runtime.arrays import Flags, Floats, Ints

_BANK = bank_of(drifts=(0.001, 0.008, 0.11), swings=(0.0, 0.12, 0.55), fading=0.6)
_BURST = 1.25
"""A burst's day moves the level as if it had sold this many times the usual."""
_BORROWED_ERRORS = 25
_FEW_ITEMS = 0.3
_WEEKS_FOR_SPREADS = 48
"""It takes about a year to show that one weekday scatters more than another."""
_MOST_STEPS = 6
_SETTLED = 0.15
"""A step that changes no day's expected demand by more is the last."""
_SHORT_A_ROUND, _MOST_ROUNDS = 0.08, 5
"""The fit takes a further round for each such share of the days that sold out."""


@dataclass(frozen=True, kw_only=True)
class Observations:
    """What the model is fitted to. Tables are item by day, in whole weeks."""

    sales: Floats
    counted: Flags
    sold_out: Flags
    in_stock: Floats
    burst: Flags
    usual: Flags
    """The counted days that are not at or beside a holiday or closure."""
    regressors: list[Regressor]
    category: Ints
    whole: Flags
    daily: bool
    """False for totals that were spread over days, which give a level and no more."""


class Moments(NamedTuple):
    """Item by coming day, then by item. Variances are relative to the squared mean."""

    mean: Floats
    level_variance: Floats
    day_variance: Floats
    noise: Floats


class DemandModel:
    """The parts are fitted in turn, each to what the others leave."""

    def __init__(self, past: Observations) -> None:
        self.past, self.regressors = past, list(past.regressors)
        count = len(past.sales)
        self.weights = np.tile(_BANK.prior, (count, 1))
        self.demand, self.hidden = past.sales, np.zeros_like(past.sales)
        self.ordinary = past.usual & ~past.burst
        self.pattern = WeekdayPattern(np.ones((count, WEEK)), np.ones(WEEK), np.zeros(count))
        self.shocks: list[Shocks] = []
        self.weekly = self.effect = self.year = np.ones_like(past.sales)
        self.year_doubt = self.hidden
        self._renew_baseline()
        self._measure_scatter(self.mean)
        # The first scatter holds the weekdays' too, and would shrink them too far.
        self._fit_weekdays(trust=4.0)
        for _ in range(_MOST_STEPS):
            if self._fit_regressors() < _SETTLED:
                break
        if past.sold_out.any():
            self._guess_sellouts()

    def adjust(self, factor: Floats, doubt: Floats) -> None:
        """Allow for what the time of year did on each day, with this relative variance."""
        self.year, self.year_doubt = factor, doubt
        self.effect = self.effect * self.year
        self._renew_baseline()

    def refine(self) -> None:
        """Finish the fit, and follow the level to the last day."""
        past = self.past
        # What a sell-out hid depends on the fit, and the fit on it.
        short = int(past.sold_out.sum()) / max(int(past.counted.sum()), 1)
        for _ in range(min(1 + int(short / _SHORT_A_ROUND), _MOST_ROUNDS)):
            self._measure_scatter(self.mean)
            self._fit_weekdays(trust=1.1)
            self._fit_regressors()
            self._follow()

    def coming(self, ahead: Ints, regressors: list[Floats]) -> Moments:
        """`ahead` counts days from the table's last. `regressors` has their values then."""
        mean, doubt, white = projected(
            self.result, _BANK, self.weights, self.scatter.dispersion, ahead
        )
        noise = self.scatter.noise
        if self.past.daily:
            of_noise, of_rest = self._widening(mean[:, 0], white + doubt[:, 0])
            noise, doubt = noise * of_noise, doubt * of_rest[:, None]
            white = white * of_rest + self.pattern.doubt
        else:
            white = np.full(len(mean), ASSUMED_CV**2)
        mean = mean * self.pattern.items[:, (ahead - 1) % WEEK] * self.lift(regressors)
        for shocks in self.shocks:
            common = coming_shocks(shocks, ahead)
            mean, doubt, white = mean * common.mean, doubt + common.doubt, white + common.white
        doubt = np.maximum.accumulate(doubt, axis=1)
        if self.past.daily:
            white, more = self._by_weekday(white, noise, ahead)
            doubt = doubt + more
        for regressor, values in zip(self.regressors, regressors, strict=True):
            moved = values - regressor.values[:, -WEEK:].mean(axis=1, keepdims=True)
            doubt = doubt + regressor.variance[:, None] * moved**2
        return Moments(mean, np.minimum(doubt, 4), white, noise)

    def lift(self, regressors: list[Floats]) -> Floats:
        """The factor by which these values of the regressors change demand."""
        pairs = zip(self.regressors, regressors, strict=True)
        return np.asarray(
            np.exp(sum(regressor.slope[:, None] * values for regressor, values in pairs))
        )

    def _widening(self, level: Floats, rest: Floats) -> tuple[Floats, Floats]:
        """Factors for `noise` and for the other variances, from how far off the last days were."""
        errors, days, whole = self.result.errors, self.result.error_days, self.past.whole
        store = (errors.sum() + 30) / (days.sum() + 30)
        wider = (errors + _BORROWED_ERRORS * store) / (days + _BORROWED_ERRORS)
        # The noise of counts is what it is, so the rest answers for all of the surprise.
        of_rest = wider + (wider - 1) * whole / (np.maximum(level, 1e-30) * rest + 1e-300)
        return np.where(whole, 1.0, wider), np.clip(of_rest, wider / 3, wider * 2)

    def _by_weekday(self, white: Floats, noise: Floats, ahead: Ints) -> tuple[Floats, Floats]:
        """The variance of an item's calmest weekday, and what each coming day has beyond it."""
        # The fewer the items, the more of each one's own noise has passed for the store's shock.
        wider = np.full((len(white), WEEK), 1 + _FEW_ITEMS / len(white) * (len(white) > 1))
        if self.demand.shape[1] >= _WEEKS_FOR_SPREADS * WEEK:
            counting = noise[:, None] / self.mean
            squares = (self.demand - self.mean) ** 2 + self.hidden
            squares = np.minimum(squares / self.mean**2 / (counting + white[:, None]), 9)
            known = (self.ordinary & (self.weekly > 0.15)).reshape(len(white), -1, WEEK)
            sums, days = (squares.reshape(known.shape) * known).sum(axis=1), known.sum(axis=1)
            usual = (sums.sum(axis=1, keepdims=True) + 1) / (days.sum(axis=1, keepdims=True) + 1)
            wider *= (sums / usual + _BORROWED_ERRORS) / (days + _BORROWED_ERRORS)
        level = np.maximum(self.baseline[:, -1:] * self.pattern.items, 1e-9)
        variance = white[:, None] + (wider - 1) * (
            white[:, None] + np.minimum(noise[:, None] / level, white[:, None])
        )
        variance = np.maximum(variance, white[:, None] / 2)
        least = variance.min(axis=1)
        return least, (variance - least[:, None])[:, (ahead - 1) % WEEK]

    def _renew_baseline(self) -> None:
        self.factor = self.weekly * self.effect
        self.baseline = baseline_of(self.demand, self.ordinary, self.factor, NEAR)
        self.mean = self.baseline * self.factor

    def _measure_scatter(self, mean: Floats) -> None:
        past = self.past
        if past.daily:
            self.scatter = scatter_of(self.demand, self.hidden, self.ordinary, mean, past.whole)
        else:
            noise = np.where(past.whole, 1.0, np.minimum(0.05 * self.baseline[:, -1], 0.99))
            self.scatter = Scatter(noise, np.full(len(mean), ASSUMED_CV**2))

    def _guess_sellouts(self) -> None:
        past = self.past
        self._measure_scatter(self.mean)
        self.demand, self.hidden = first_guess(
            past.sales, past.sold_out, past.in_stock, self.mean, self.scatter, past.whole
        )
        self._renew_baseline()

    def _residuals(self) -> tuple[Floats, Floats]:
        return residuals_of(self.demand, self.ordinary, self.baseline, self.factor, self.scatter)

    def _fit_weekdays(self, trust: float) -> None:
        if self.past.daily:
            ratio, precision = self._residuals()
            self.pattern = pattern_of(ratio * self.weekly, precision, self.past.category, trust)
            self.weekly = np.tile(self.pattern.items, self.demand.shape[1] // WEEK)
            self._renew_baseline()

    def _fit_regressors(self) -> float:
        """A step for each regressor. Returns the largest change of a day's log demand."""
        change = 0.0
        for at, regressor in enumerate(self.regressors):
            ratio, precision = self._residuals()
            precision *= np.minimum(self.weekly, 1)
            self.regressors[at] = improved(regressor, ratio, precision, self.factor, self.ordinary)
            change = max(
                change,
                (np.abs(self.regressors[at].slope - regressor.slope) * regressor.reach).max(),
            )
            self.effect = self.year * self.lift([each.values for each in self.regressors])
            self._renew_baseline()
        return change

    def _fit_shocks(self) -> Floats:
        """The store's, and then the categories'. Returns their factor for each item and day."""
        category, common = self.past.category, np.ones_like(self.mean)
        self.shocks = []
        if self.past.daily and len(common) > 1:
            # A quick baseline would take a change that all items share for each one's own.
            slow = baseline_of(self.demand, self.ordinary, self.factor, FAR)
            ratio, precision = residuals_of(
                self.demand, self.ordinary, slow, self.factor, self.scatter
            )
            precision *= np.minimum(self.weekly, 1)
            for group in [np.zeros_like(category), category][: 1 + category.any()]:
                self.shocks.append(shocks_of(ratio / common, precision, group))
                common *= self.shocks[-1].factor[group]
        return common

    def _follow(self) -> None:
        past, common = self.past, self._fit_shocks()
        factor = self.factor * common
        self._measure_scatter(factor * baseline_of(self.demand, self.ordinary, factor, NEAR))
        sales = np.where(past.burst, np.minimum(past.sales, _BURST * self.mean), past.sales)
        doubt = self.year_doubt.copy()
        for regressor in self.regressors:
            # The days of one offer share the error of its slope, so they do not average it out.
            doubt += (
                WEEK
                * regressor.variance[:, None]
                * (regressor.values - regressor.standing[:, None]) ** 2
            )
        series = Series(
            sales,
            past.counted,
            past.sold_out,
            past.in_stock,
            factor,
            doubt,
            *self.scatter,
            past.whole,
        )
        self.result = run_filters(series, _BANK, self.weights)
        self.demand, self.hidden = self.result.demand, self.result.hidden
        if past.daily:
            self.weights = weights_of(self.result, _BANK)
        if past.sold_out.any():
            self._renew_baseline()
