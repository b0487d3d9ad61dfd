"""β and σ: each item's own evidence, shrunk, with a verdict on whether it is a finding."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from solver.demand.calibration.regression import Regression, WeeklyDesign
from solver.demand.calibration.shrinkage import shrunk
from solver.runtime.arrays import Flags, Floats, Ints

WIDENING = 3.0
"""The regression's own prior is this many times as wide as a slope's scale."""
_LARGEST_ERROR = 2.0
"""A slope is fitted if the item's own standard error is at most this many scales."""


class SlopeBasis(IntEnum):
    """What a slope rests on."""

    FITTED = 0
    NOT_RECORDED = 1
    NEVER_VARIED = 2
    TOO_WEAK = 3


@dataclass(frozen=True, kw_only=True)
class Factor:
    """One regressor, and what is believed of its slope."""

    values: Floats | None
    """Item by day, less `reference`; None if it varies for no item."""
    reference: Floats
    """NaN for an item without a record of it."""
    varied: Flags
    centre: Floats
    scale: Floats
    given: Flags
    """`centre` is the user's own figure."""
    highest: float = np.inf


@dataclass(frozen=True, kw_only=True)
class Slope:
    """One regressor's effect on each item."""

    value: Floats
    """Within the model's range."""
    unbounded: Floats
    variance: Floats
    basis: Ints
    borrowed: Flags
    """Not fitted, but informed by fitted items of its category."""

    @property
    def is_fitted(self) -> Flags:
        """For each item: the slope rests on its own sales."""
        return np.asarray(self.basis == SlopeBasis.FITTED)


def assumed_slope(factor: Factor) -> Slope:
    """The prior, for a regressor that varies for no item."""
    return Slope(
        value=factor.centre,
        unbounded=factor.centre,
        variance=1.5 * factor.scale**2,
        basis=_without_evidence(factor),
        borrowed=np.zeros_like(factor.varied),
    )


def fitted_slope(
    factor: Factor, k: int, design: WeeklyDesign, fit: Regression, category: Ints
) -> Slope:
    """The slope of the design's regressor `k`, shrunk towards the category's."""
    precision, score = _own_evidence(k, design, fit)
    precision, score = precision * factor.varied, score * factor.varied
    scale, doubt = factor.scale, fit.weekday_doubt[:, k]
    result = shrunk(precision * scale**2, (score - precision * factor.centre) * scale, category)
    fitted = precision * ((_LARGEST_ERROR * scale) ** 2 - 4 * doubt) >= 1
    peers = np.bincount(category, fitted)[category] > 0
    borrowed = peers & ~fitted & ~factor.given
    informed = fitted | borrowed
    mean = np.where(informed, factor.centre + scale * result.mean, factor.centre)
    return Slope(
        value=np.where(informed, np.clip(mean, 0, factor.highest), mean),
        unbounded=mean,
        variance=np.where(informed, scale**2 * result.variance + doubt, 1.5 * scale**2),
        basis=np.where(fitted, SlopeBasis.FITTED, _without_evidence(factor)),
        borrowed=borrowed,
    )


def _without_evidence(factor: Factor) -> Ints:
    recorded = np.where(factor.varied, SlopeBasis.TOO_WEAK, SlopeBasis.NEVER_VARIED)
    return np.where(np.isnan(factor.reference), SlopeBasis.NOT_RECORDED, recorded)


def _own_evidence(k: int, design: WeeklyDesign, fit: Regression) -> tuple[Floats, Floats]:
    """One slope's precision and score, with the others integrated out under their wide priors."""
    others = [j for j in range(len(design.regressors)) if j != k]
    prior = design.spread[:, others] ** -2
    block = fit.information[:, others][:, :, others] + prior[:, :, None] * np.eye(len(others))
    cross = fit.information[:, others, k]
    response = np.linalg.solve(block, cross[:, :, None])[:, :, 0]
    pulled = fit.score[:, others] + prior * design.centre[:, others]
    precision = fit.information[:, k, k] - (response * cross).sum(axis=1)
    return np.maximum(precision, 0), fit.score[:, k] - (response * pulled).sum(axis=1)
