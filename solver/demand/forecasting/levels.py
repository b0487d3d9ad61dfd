"""Mixes the filters, and carries them forward to the coming days."""

from itertools import product
from typing import NamedTuple

import numpy as np

from solver.demand.forecasting.filtering import Bank, Followed
from solver.demand.forecasting.tuning import T
from solver.runtime.arrays import Floats, Ints


class Projection(NamedTuple):
    """Series by coming day, but `white`. Variances are relative to the squared mean."""

    mean: Floats
    doubt: Floats
    white: Floats


def bank_of(
    drifts: tuple[float, ...], swings: tuple[float, ...], fading: float, lean: Floats
) -> Bank:
    drift, swing = np.array(list(product(drifts, swings))).T
    rank = np.array(list(product(np.linspace(-1, 1, len(drifts)), np.linspace(-1, 1, len(swings)))))
    prior = np.exp(rank @ lean - T["centre"] * (rank**2).sum(axis=1))
    return Bank(
        drift=drift.copy(),
        swing=swing * (1 + fading),
        white=np.maximum(1 - swing - drift / 2, 0.05),
        prior=prior / prior.sum(),
        fading=fading,
        memory=1 - T["forget"],
        outlier=T["outlier"],
        error_memory=1 - T["error_forget"],
    )


def weights_of(result: Followed, bank: Bank) -> Floats:
    """Series by filter: from the series' own evidence, and from that of all of them."""
    evidence = result.state["evidence"]
    evidence = evidence - evidence.max(axis=1, keepdims=True)
    shared = np.maximum(evidence, -10).sum(axis=0) * T["shared"] / (len(evidence) + T["shared_n"])
    odds = bank.prior * np.exp(np.maximum(T["own"] * evidence + shared - shared.max(), -300))
    return np.asarray(odds / odds.sum(axis=1, keepdims=True))


def projected(
    result: Followed, bank: Bank, weights: Floats, unrest: Floats, ahead: Ints
) -> Projection:
    """`ahead` counts each coming day from the last day that was followed."""
    state, left = result.state, bank.fading**ahead

    def mixed(values: Floats) -> Floats:
        return np.asarray((weights * values).sum(axis=1, keepdims=True))

    level, swing = mixed(state["level"]), mixed(state["swing"])
    floor = 0.1 * np.maximum(np.abs(state["level"]).max(axis=1, keepdims=True), 1e-300)
    mean = np.maximum(level + swing * left, floor)
    settled = unrest[:, None] * mixed(bank.swing) / (1 - bank.fading**2)
    doubt = mixed(state["level_variance"]) + unrest[:, None] * mixed(bank.drift) * ahead
    doubt += 2 * left * mixed(state["covariance"])
    doubt += settled + left**2 * (mixed(state["swing_variance"]) - settled)
    return Projection(mean, np.maximum(doubt, 0), unrest * mixed(bank.white)[:, 0])
