"""Quasi-Poisson regression of daily sales, for all items at once.

log E[sales] = level(item, week) + pattern(weekday) + Σ slope(item)·regressor, and the variance is
the item's dispersion times the mean. Tables are item by week by weekday.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats
from solver.calibration.censoring import demand_above
from solver.calibration.diary import WEEK
from solver.calibration.drift import DRIFTS, Filtered, filtered, likely_drift
from solver.calibration.weekdays import WithinWeeks, weekday_step

_MOST_ROUNDS = 25
_DRIFT_ROUNDS = (0, 2, 5, 10)
_SETTLED = 0.01
_BORROWED_DAYS = 4
"""An item's dispersion is that of its own days and this many of the median item's."""
_DAYS = np.ones(WEEK)


@dataclass(frozen=True, kw_only=True)
class Design:
    sales: Floats
    counted: Flags
    sold_out: Flags
    regressors: list[Floats]
    centre: Floats
    """Item by regressor, as is `spread`: a wide normal prior that keeps the steps finite."""
    spread: Floats


@dataclass(frozen=True, kw_only=True)
class Fit:
    """The slopes' log likelihood is score·θ − θ·information·θ/2, with the levels integrated out."""

    information: Floats
    score: Floats
    weekday_doubt: Floats
    level: Floats
    """The last week's log level on an average day is `level − leverage·θ`."""
    leverage: Floats
    level_variance: Floats


class _Equations(NamedTuple):
    weight: Floats
    sums: Floats
    products: Floats
    """Item by regressor by series."""

    def reduced(self, drift: Floats) -> tuple[Filtered, Floats, Floats, Floats]:
        walk = filtered(self.weight, self.sums, drift)
        explained = walk.explained()
        left = self.products - explained[:, :-1]
        return walk, left[:, :, :-1], left[:, :, -1], explained[:, -1, -1]


def fit(design: Design) -> Fit:
    state = _State(design)
    for turn in range(_MOST_ROUNDS):
        result, change = state.improve(turn in _DRIFT_ROUNDS)
        if change < _SETTLED and turn >= _DRIFT_ROUNDS[1]:
            break
    return result


class _State:
    def __init__(self, design: Design) -> None:
        self.design = design
        self.prior = design.spread**-2
        self.slopes = design.centre.copy()
        self.pattern = np.zeros(WEEK)
        days, totals = design.counted.sum(axis=2), design.sales @ _DAYS
        self.usual = totals.sum(axis=1) / days.sum(axis=1)
        self.level = np.log((totals + 2 * self.usual[:, None]) / (days + 2))
        self.freedom = np.maximum(days - 1, 0).sum(axis=1)
        self.dispersion = 0.2 * self.usual
        self.drift = np.zeros(len(days))
        self.censored = np.nonzero(design.sold_out)
        self.least = design.sales[self.censored]
        if len(self.least):
            # A continuous law stands in for counts, so "at least 5" begins at 4.5.
            whole = (design.sales % 1 == 0).all(axis=(1, 2))
            self.least = np.maximum(self.least - 0.5 * whole[self.censored[0]], 0)

    def improve(self, weigh_drifts: bool) -> tuple[Fit, float]:
        """One round of iteratively reweighted least squares."""
        equations, doubt = self._equations(*self._residuals())
        if weigh_drifts:
            evidence = [self._evidence(equations, np.full_like(self.drift, d)) for d in DRIFTS]
            self.drift = likely_drift(np.stack(evidence, axis=1))
        walk, information, score, _ = equations.reduced(self.drift)
        slopes = _solved(*self._with_prior(information, score))
        step = np.clip(walk.smoothed(slopes).T - self.level, -2, 2)
        change = max(np.abs(step[:, -1]).max(), np.abs(slopes - self.slopes).max(initial=0))
        self.level, self.slopes = self.level + step, slopes
        last = (walk.sums[-1] / walk.precision[-1]).T
        traded = self.design.counted.any(axis=(0, 1))
        result = Fit(
            information=information,
            score=score,
            weekday_doubt=doubt,
            level=last[:, -1] + np.log(np.exp(self.pattern[traded]).mean()),
            leverage=last[:, :-1],
            level_variance=1 / walk.precision[-1],
        )
        return result, float(change)

    def _residuals(self) -> tuple[Floats, Floats]:
        """Each day's weight and residual, over the item's dispersion, which this renews."""
        design = self.design
        mean = self.level[:, :, None] + self.pattern
        for regressor, slope in zip(design.regressors, self.slopes.T, strict=True):
            mean += regressor * slope[:, None, None]
        np.exp(np.clip(mean, -40, 40, out=mean), out=mean)
        mean *= design.counted
        residual = design.sales - mean
        if not len(self.least):
            self._renew_dispersion(mean, residual, 0.0)
        else:
            item, expected = self.censored[0], mean[self.censored]
            tail = demand_above(self.least, expected, self.dispersion[item])
            hidden = np.minimum(tail.variance / self.dispersion[item], 0.999 * expected)
            residual[self.censored] = tail.mean - expected
            unseen = np.bincount(item, tail.variance, len(mean)) * (1 - 1 / WEEK)
            self._renew_dispersion(mean, residual, unseen.astype(np.float64))
            # Louis (1982): what stays uncertain about a day is information that it lacks.
            mean[self.censored] -= hidden
        scale = 1 / self.dispersion[:, None, None]
        return np.multiply(mean, scale, out=mean), np.multiply(residual, scale, out=residual)

    def _renew_dispersion(self, mean: Floats, residual: Floats, unseen: Floats | float) -> None:
        """From the scatter within weeks, so that drift does not pass for noise."""
        total = np.maximum(mean @ _DAYS, 1e-300)
        scatter = residual - mean * (residual @ _DAYS / total)[:, :, None]
        squares = np.einsum("iwd,iwd->i", scatter, scatter) + unseen
        expected = (total - np.einsum("iwd,iwd->iw", mean, mean) / total).sum(axis=1)
        measured = self.freedom > len(self.design.regressors)
        freedom = np.where(measured, self.freedom - len(self.design.regressors), 0)
        own = np.where(measured, squares / np.maximum(expected, 1e-300), 0) * self.freedom
        typical = np.median(own[measured] / freedom[measured]) if measured.any() else 1.0
        # Less 2: the mean of an inverse chi-square, which widens the intervals of short histories.
        blend = (own + _BORROWED_DAYS * typical) / (freedom + _BORROWED_DAYS - 2)
        self.dispersion = np.maximum(blend, 1e-4 * self.usual)

    def _equations(self, weight: Floats, residual: Floats) -> tuple[_Equations, Floats]:
        """Moves the weekday pattern, then sums up each week for the levels and slopes."""
        regressors, (items, weeks, _) = self.design.regressors, weight.shape
        count = len(regressors)
        total, surplus = np.maximum(weight @ _DAYS, 1e-300), residual @ _DAYS
        sums, by_day = np.empty((items, count, weeks)), np.empty((items, count, WEEK))
        squares, score = np.empty((items, count, count)), np.empty((items, count))
        for k, regressor in enumerate(regressors):
            weighted = weight * regressor
            sums[:, k], by_day[:, k] = weighted @ _DAYS, np.einsum("iwd->id", weighted)
            score[:, k] = np.einsum("iwd,iwd->i", residual, regressor)
            for j in range(k + 1):
                product = np.einsum("iwd,iwd->i", weighted, regressors[j])
                squares[:, k, j] = squares[:, j, k] = product
        means = sums / total[:, None]
        flat = weight.reshape(-1, WEEK)
        shares = flat / total.reshape(-1, 1)
        within = WithinWeeks(
            pattern=np.diag(np.einsum("cd->d", flat)) - shares.T @ flat,
            pattern_score=np.einsum("iwd->d", residual) - surplus.ravel() @ shares,
            slopes=squares - means @ sums.transpose(0, 2, 1),
            slopes_score=score - np.einsum("ikw,iw->ik", means, surplus),
            cross=by_day - means @ weight,
        )
        pull = self.prior * (self.design.centre - self.slopes)
        step = weekday_step(within, self.pattern, pull, self.prior)
        change = np.clip(step.change, -1, 1)
        self.pattern = self.pattern + change
        response = total * self.level + np.einsum("ikw,ik->iw", sums, self.slopes)
        response += surplus - weight @ change
        moments = np.einsum("ikw,iw->ik", sums, self.level) + score - by_day @ change
        moments += np.einsum("ikj,ij->ik", squares, self.slopes)
        series = np.concatenate([sums, response[:, None]], axis=1).transpose(2, 1, 0)
        products = np.concatenate([squares, moments[:, :, None]], axis=2)
        return _Equations(total.T.copy(), series.copy(), products), step.doubt

    def _with_prior(self, information: Floats, score: Floats) -> tuple[Floats, Floats]:
        ridge = self.prior[:, :, None] * np.eye(self.prior.shape[1])
        return information + ridge, score + self.prior * self.design.centre

    def _evidence(self, equations: _Equations, drift: Floats) -> Floats:
        """Each item's log marginal likelihood of a drift, up to a constant."""
        walk, information, score, explained = equations.reduced(drift)
        information, score = self._with_prior(information, score)
        fitted = explained + np.einsum("ik,ik->i", score, _solved(information, score))
        return np.asarray((fitted - walk.log_determinant() - np.linalg.slogdet(information)[1]) / 2)


def _solved(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray(np.linalg.solve(matrices, vectors[:, :, None])[:, :, 0], dtype=np.float64)
