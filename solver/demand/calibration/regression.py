"""Quasi-Poisson regression of daily sales, for all items at once.

log E[sales] = level(item, week) + pattern(weekday) + Σ slope(item)·regressor, and the variance is
the item's dispersion times the mean. Tables are item by week by weekday.
"""

from dataclasses import dataclass

import numpy as np

from solver.demand.calibration.censoring import demand_above
from solver.demand.calibration.dispersion import dispersion_of, weekly
from solver.demand.calibration.drift import DRIFTS, likely_drift
from solver.demand.calibration.equations import Equations, ReducedEquations, Sums
from solver.demand.calibration.weekdays import weekday_step
from solver.demand.trading import WEEK
from solver.runtime.arrays import Flags, Floats

_MOST_ROUNDS = 25
_DRIFT_ROUNDS = (1, 4, 10)
"""Weighing the drifts costs as much as a round, and their verdict changes little."""
_SETTLED = 0.02
"""Newton's method leaves an error of about the square of its last step."""


@dataclass(frozen=True, kw_only=True)
class WeeklyDesign:
    """What the regression is fitted to."""

    sales: Floats
    counted: Flags
    sold_out: Flags
    regressors: list[Floats]
    centre: Floats
    """Item by regressor, as is `spread`: a wide normal prior that keeps the steps finite."""
    spread: Floats


@dataclass(frozen=True, kw_only=True)
class Regression:
    """The slopes' log likelihood is score·θ − θ·information·θ/2, with the levels integrated out."""

    information: Floats
    score: Floats
    weekday_doubt: Floats
    level: Floats
    """The last week's log level on an average day is `level − leverage·θ`."""
    leverage: Floats
    level_variance: Floats


def fit(design: WeeklyDesign) -> Regression:
    """Improves the estimates until they settle."""
    state = _State(design)
    for turn in range(_MOST_ROUNDS):
        result, change = state.improve(turn in _DRIFT_ROUNDS)
        if change < _SETTLED and turn > _DRIFT_ROUNDS[0]:
            break
    return result


class _State:
    def __init__(self, design: WeeklyDesign) -> None:
        self.design = design
        self.prior = design.spread**-2
        self.slopes = design.centre.copy()
        self.pattern = np.zeros(WEEK)
        days, totals = weekly(design.counted.astype(np.float64)), weekly(design.sales)
        self.traded = np.einsum("iwd->d", design.counted)
        self.usual = totals.sum(axis=1) / days.sum(axis=1)
        self.ceiling = np.log(totals.max(axis=1))[:, None, None] + 3
        self.reach = np.zeros_like(self.slopes)
        for k, regressor in enumerate(design.regressors):
            self.reach[:, k] = np.abs(regressor).max(axis=(1, 2))
        self.level = np.log((totals + 2 * self.usual[:, None]) / (days + 2))
        self.spare_days = np.maximum(days - 1, 0).sum(axis=1).astype(np.int64)
        self.dispersion = np.zeros(len(days))
        self.drift = np.full(len(days), np.median(DRIFTS))
        self.censored = np.nonzero(design.sold_out)
        self.least = design.sales[self.censored]
        if len(self.least):
            # A continuous law stands in for counts, so "at least 5" begins at 4.5.
            whole = (design.sales == np.floor(design.sales)).all(axis=(1, 2))
            self.least = np.maximum(self.least - 0.5 * whole[self.censored[0]], 0)

    def improve(self, weigh_drifts: bool) -> tuple[Regression, float]:
        """One round of iteratively reweighted least squares, and how far it moved."""
        sums = Sums(*self._residuals(), self.design.regressors)
        pull = self.prior * (self.design.centre - self.slopes)
        weekdays = weekday_step(sums.within_weeks(), self.pattern, pull, self.prior)
        shift = np.clip(weekdays.change, -1, 1)
        equations = sums.equations(self.level, self.slopes, shift)
        if weigh_drifts:
            evidence = [self._evidence(equations, drift) for drift in DRIFTS]
            self.drift = likely_drift(np.stack(evidence, axis=1))
        reduced = equations.reduced(self.drift)
        # No step may change a day's mean by more than a few times, or a wild row would diverge.
        most = 2 / np.maximum(self.reach, 1)
        slopes = _solved(*self._with_prior(reduced))
        slopes = np.clip(slopes, self.slopes - most, self.slopes + most)
        step = np.clip(reduced.walk.smoothed(slopes).T - self.level, -2, 2)
        change = max(
            np.abs(each).max(initial=0) for each in (step[:, -1], slopes - self.slopes, shift)
        )
        self.level, self.slopes, self.pattern = self.level + step, slopes, self.pattern + shift
        return self._fit(reduced, weekdays.doubt), float(change)

    def _fit(self, reduced: ReducedEquations, doubt: Floats) -> Regression:
        precision = reduced.walk.precision[-1]
        last = (reduced.walk.sums[-1] / precision).T
        return Regression(
            information=reduced.information,
            score=reduced.score,
            weekday_doubt=doubt,
            level=last[:, -1] + np.log(np.exp(self.pattern[self.traded]).mean()),
            leverage=last[:, :-1],
            level_variance=1 / precision,
        )

    def _means(self) -> Floats:
        mean: Floats = self.level[:, :, None] + self.pattern
        for regressor, slope in zip(self.design.regressors, self.slopes.T, strict=True):
            mean += regressor * slope[:, None, None]
        np.exp(np.clip(mean, self.ceiling - 60, self.ceiling, out=mean), out=mean)
        mean *= self.design.counted
        return mean

    def _residuals(self) -> tuple[Floats, Floats]:
        """Each day's weight and residual, over the item's dispersion, which this renews."""
        mean = self._means()
        residual = self.design.sales - mean
        item, expected = self.censored[0], mean[self.censored]
        by_item, hidden = np.zeros(len(mean)), np.zeros(len(item))
        # The first round takes sales for demand, to have a dispersion to start from.
        if len(item) and self.dispersion.any():
            tail = demand_above(self.least, expected, self.dispersion[item])
            residual[self.censored] = tail.mean - expected
            hidden = np.minimum(tail.variance / self.dispersion[item], 0.999 * expected)
            np.add.at(by_item, item, hidden)
        found = dispersion_of(mean, residual, by_item, self.spare_days, self.slopes.shape[1])
        self.dispersion = np.clip(found, 1e-4 * self.usual, 1e3 * self.usual)
        # What stays uncertain about a sold-out day is information that it lacks.
        mean[self.censored] -= hidden
        scale = 1 / self.dispersion[:, None, None]
        return np.multiply(mean, scale, out=mean), np.multiply(residual, scale, out=residual)

    def _with_prior(self, reduced: ReducedEquations) -> tuple[Floats, Floats]:
        ridge = self.prior[:, :, None] * np.eye(self.prior.shape[1])
        return reduced.information + ridge, reduced.score + self.prior * self.design.centre

    def _evidence(self, equations: Equations, drift: float) -> Floats:
        """Each item's log marginal likelihood of a drift, up to a constant."""
        reduced = equations.reduced(np.full_like(self.drift, drift))
        information, score = self._with_prior(reduced)
        fitted = reduced.explained + np.einsum("ik,ik->i", score, _solved(information, score))
        volume = reduced.walk.log_determinant() + np.linalg.slogdet(information)[1]
        return np.asarray((fitted - volume) / 2)


def _solved(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray(np.linalg.solve(matrices, vectors[:, :, None])[:, :, 0], dtype=np.float64)
