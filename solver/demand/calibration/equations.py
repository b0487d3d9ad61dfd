"""One round's weighted least squares, summed up week by week.

In subscripts, i is the item, w the week, d the weekday, and j and k are regressors.
"""

from typing import NamedTuple

import numpy as np

from solver.demand.calibration.dispersion import weekly
from solver.demand.calibration.drift import Filtered, filtered
from solver.demand.calibration.weekdays import WithinWeeks
from solver.demand.trading import WEEK
from solver.runtime.arrays import Floats

_RIDGE = 1 + 1e-10
"""Keeps a matrix positive where rounding would swallow the prior."""


class ReducedEquations(NamedTuple):
    """The normal equations of the slopes, with the levels integrated out."""

    walk: Filtered
    information: Floats
    score: Floats
    explained: Floats
    """The part of the working response's sum of squares that the levels account for."""


class Equations(NamedTuple):
    """The normal equations of the levels and the slopes."""

    weight: Floats
    sums: Floats
    """As `drift.filtered` takes them."""
    products: Floats
    """Item by regressor by series."""

    def reduced(self, drift: Floats) -> ReducedEquations:
        """Integrates the levels out, given each item's drift."""
        walk = filtered(self.weight, self.sums, drift)
        explained = walk.explained()
        left = self.products - explained[:, :-1]
        return ReducedEquations(walk, left[:, :, :-1], left[:, :, -1], explained[:, -1, -1])


class Sums:
    """All that a round needs of the days."""

    def __init__(self, weight: Floats, residual: Floats, regressors: list[Floats]) -> None:
        (items, weeks, _), count = weight.shape, len(regressors)
        self.weight, self.residual = weight, residual
        self.week_weight, self.week_residual = np.maximum(weekly(weight), 1e-300), weekly(residual)
        self.by_week, self.by_day = np.empty((items, count, weeks)), np.empty((items, count, WEEK))
        self.squares, self.score = np.empty((items, count, count)), np.empty((items, count))
        for k, regressor in enumerate(regressors):
            weighted = weight * regressor
            self.by_week[:, k], self.by_day[:, k] = weekly(weighted), np.ones(weeks) @ weighted
            self.score[:, k] = np.einsum("iwd,iwd->i", residual, regressor)
            for j in range(k + 1):
                product = np.einsum("iwd,iwd->i", weighted, regressors[j])
                self.squares[:, k, j] = self.squares[:, j, k] = product
            self.squares[:, k, k] *= _RIDGE

    def within_weeks(self) -> WithinWeeks:
        means = self.by_week / self.week_weight[:, None]
        shares = (self.weight / self.week_weight[:, :, None]).transpose(0, 2, 1)
        # Many small products, since one large one wakes BLAS's threads for no gain.
        weeks = np.ones(self.weight.shape[1])
        score = weeks @ self.residual - (shares @ self.week_residual[:, :, None])[:, :, 0]
        return WithinWeeks(
            pattern=_RIDGE * np.diag((weeks @ self.weight).sum(axis=0))
            - (shares @ self.weight).sum(axis=0),
            pattern_score=score.sum(axis=0),
            slopes=self.squares - means @ self.by_week.transpose(0, 2, 1),
            slopes_score=self.score - np.einsum("ikw,iw->ik", means, self.week_residual),
            cross=self.by_day - means @ self.weight,
        )

    def equations(self, level: Floats, slopes: Floats, pattern_change: Floats) -> Equations:
        """The working response is the fit so far plus the residual that the new pattern leaves."""
        response = self.week_weight * level + np.einsum("ikw,ik->iw", self.by_week, slopes)
        response += self.week_residual - self.weight @ pattern_change
        moments = np.einsum("ikw,iw->ik", self.by_week, level)
        moments += np.einsum("ikj,ij->ik", self.squares, slopes)
        moments += self.score - self.by_day @ pattern_change
        series = np.concatenate([self.by_week, response[:, None]], axis=1).transpose(2, 1, 0)
        products = np.concatenate([self.squares, moments[:, :, None]], axis=2)
        return Equations(self.week_weight.T.copy(), series.copy(), products)
