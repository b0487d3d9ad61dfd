"""Sets up banks of filters, mixes them, and carries them forward to the coming days."""

from itertools import product
from typing import NamedTuple

import numpy as np

from solver.demand.forecasting.filtering import FilterBank, FilterResult
from solver.runtime.arrays import Floats, Ints

_OWN_TRUST = 0.5
"""Real errors are not normal, so a series' log likelihoods count for this much."""
_SHARED_TRUST = 2.0
"""And the mean of those of many series for this much."""
_FEW_SERIES = 5


class Projection(NamedTuple):
    """Series by coming day, but `white`. Variances are relative to the squared mean."""

    mean: Floats
    doubt: Floats
    white: Floats


def bank_of(drifts: tuple[float, ...], swings: tuple[float, ...], fading: float) -> FilterBank:
    """A filter for each pair. All of them expect the same change from one day to the next."""
    drift, swing = np.array(list(product(drifts, swings))).T
    prior = np.outer([0.3, 0.4, 0.3], [0.38, 0.38, 0.24]).ravel()
    return FilterBank(
        drift=drift.copy(),
        swing=swing * (1 + fading),
        white=1 - swing - drift / 2,
        prior=prior,
        fading=fading,
    )


def weights_of(result: FilterResult, bank: FilterBank) -> Floats:
    """Series by filter: from the series' own evidence, and from that of all of them."""
    evidence = result.state["evidence"]
    evidence = evidence - evidence.max(axis=1, keepdims=True)
    series = np.count_nonzero(result.error_days) + _FEW_SERIES
    shared = np.maximum(evidence, -10).sum(axis=0) * _SHARED_TRUST / series
    odds = bank.prior * np.exp(_OWN_TRUST * evidence + shared)
    return np.asarray(odds / odds.sum(axis=1, keepdims=True))


def projected(
    result: FilterResult, bank: FilterBank, weights: Floats, dispersion: Floats, ahead: Ints
) -> Projection:
    """`ahead` counts each coming day from the last day that was followed."""
    state, left = result.state, bank.fading**ahead

    def mixed(name: str) -> Floats:
        return np.asarray(np.einsum("sk,sk->s", weights, state[name])[:, None])

    level = np.maximum(mixed("level"), 0.1 * np.abs(state["level"]).max(axis=1, keepdims=True))
    mean = np.maximum(level + mixed("swing") * left, 0.1 * level)
    settled = (dispersion * (weights @ bank.swing) / (1 - bank.fading**2))[:, None]
    doubt = mixed("level_variance") + (dispersion * (weights @ bank.drift))[:, None] * ahead
    doubt += 2 * left * mixed("covariance")
    doubt += settled + left**2 * (mixed("swing_variance") - settled)
    return Projection(mean, np.maximum(doubt, 0), dispersion * (weights @ bank.white))
