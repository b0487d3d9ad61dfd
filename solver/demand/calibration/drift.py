"""An item's level of demand as a random walk from week to week, by an information filter.

`weight` is week by item: the precision of what a week says of its log level. `sums` is week by
series by item: the weighted sums of each regressor, and last of the working response.
"""

from typing import NamedTuple

import numpy as np

from solver.runtime.arrays import Floats

DRIFTS = np.array([0.004, 0.015, 0.04, 0.08, 0.15, 0.3, 0.6])
"""The standard deviations of one week's step that are weighed against each other."""


class Filtered(NamedTuple):
    """What the weeks up to each week say of its level."""

    drift: Floats
    precision: Floats
    sums: Floats

    def explained(self) -> Floats:
        """Item by series by series: the part of the cross products that the levels account for."""
        share = self.drift**2 / (1 + self.drift**2 * self.precision)
        share[-1] = 1 / self.precision[-1]
        products: Floats = np.einsum("wai,wbi->iab", self.sums * share[:, None], self.sums)
        return products

    def log_determinant(self) -> Floats:
        """Of the levels' precision matrix, up to a term of the drift alone."""
        steps = np.log1p(self.drift**2 * self.precision[:-1]).sum(axis=0)
        return np.asarray(steps + np.log(self.precision[-1]))

    def smoothed(self, slopes: Floats) -> Floats:
        """Each week's log level, given all weeks and the regressors' slopes."""
        own = self.sums[:, -1] - np.einsum("wki,ik->wi", self.sums[:, :-1], slopes)
        level: Floats = np.empty_like(own)
        level[-1] = own[-1] / self.precision[-1]
        step = self.drift**2
        for week in range(len(own) - 2, -1, -1):
            level[week] = (level[week + 1] + step * own[week]) / (1 + step * self.precision[week])
        return level


def filtered(weight: Floats, sums: Floats, drift: Floats) -> Filtered:
    """Runs the filter forward, with one drift for each item."""
    precision, carried = weight.copy(), sums.copy()
    step = drift**2
    for week in range(1, len(weight)):
        kept = 1 / (1 + step * precision[week - 1])
        precision[week] += kept * precision[week - 1]
        carried[week] += kept * carried[week - 1]
    return Filtered(drift, precision, carried)


def likely_drift(evidence: Floats) -> Floats:
    """Each item's mean drift, from its log likelihoods of `DRIFTS` and from how all items drift."""
    likelihood = np.exp(evidence - evidence.max(axis=1, keepdims=True))
    shares = np.full(len(DRIFTS), 1 / len(DRIFTS))
    for _ in range(40):
        # One imagined item, spread over all drifts, lets any item differ from the others.
        counts = shares * (likelihood.T @ (1 / (likelihood @ shares))) + 1 / len(DRIFTS)
        shares = counts / counts.sum()
    return np.asarray(likelihood @ (shares * DRIFTS) / (likelihood @ shares))
