"""What the items of a store, or of a category, did together on each day, and how it will fade."""

from typing import NamedTuple

import numpy as np

from solver.demand.forecasting.filtering import Series, followed
from solver.demand.forecasting.groups import group_sums
from solver.demand.forecasting.levels import Projection, bank_of, projected, weights_of
from solver.demand.forecasting.tuning import T
from solver.runtime.arrays import Flags, Floats, Ints


class Shocks(NamedTuple):
    """Group by day: a factor around 1, and whether any of the group's items counted."""

    factor: Floats
    counted: Flags


def shocks_of(ratio: Floats, precision: Floats, group: Ints, trust: float) -> Shocks:
    """`ratio` is item by day: demand over what was expected of it."""
    score = (ratio - 1) * precision
    total, weight = group_sums(score, group), group_sums(precision, group)
    # Only products of different items show what they share.
    shared = (total**2).sum(axis=1) - np.bincount(group, np.einsum("id,id->i", score, score))
    pairs = (weight**2).sum(axis=1)
    pairs -= np.bincount(group, np.einsum("id,id->i", precision, precision))
    several = np.bincount(group) > 1
    typical = shared[several].sum() / (pairs[several].sum() + 1e3)
    variance = trust * np.maximum((shared + 2e4 * typical) / (pairs + 2e4), 0)[:, None]
    variance *= several[:, None]
    return Shocks(np.maximum(1 + total * variance / (1 + weight * variance), 0.1), weight > 0)


def coming_shocks(shocks: Shocks, ahead: Ints) -> Projection:
    """Group by coming day."""
    index, counted = shocks
    pairs = counted[:, 1:] & counted[:, :-1]
    unrest = (np.diff(index) ** 2 * pairs).sum(axis=1) / (2 * pairs.sum(axis=1) + 1) + 1e-8
    ones, none = np.ones_like(index), np.zeros(len(index))
    series = Series(index, counted, np.zeros_like(counted), ones, ones, none, unrest, none > 0)
    bank = bank_of(
        (T["cd0"], T["cd1"], T["cd2"]), (0.05, T["cs1"], T["cs2"]), T["cfading"], np.zeros(2)
    )
    result = followed(series, bank, np.tile(bank.prior, (len(index), 1)))
    mean, doubt, white = projected(result, bank, weights_of(result, bank), unrest, ahead)
    known = counted.any(axis=1, keepdims=True)
    return Projection(np.where(known, mean, 1.0), np.minimum(doubt, 50 * unrest[:, None]), white)
