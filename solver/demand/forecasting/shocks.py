"""What the items of a store, or of a category, did together on each day, and how it will fade."""

from typing import NamedTuple

import numpy as np

from solver.demand.forecasting.filtering import Series, run_filters
from solver.demand.forecasting.groups import group_sums
from solver.demand.forecasting.levels import Projection, bank_of, projected, weights_of
from solver.runtime.arrays import Flags, Floats, Ints

_BANK = bank_of(drifts=(0.001, 0.015, 0.1), swings=(0.05, 0.3, 0.7), fading=0.75)
_BORROWED = 2e4
"""The precision with which a group's shocks are expected to vary as all groups' do."""


class Shocks(NamedTuple):
    """Tables of group by day, and each item's group."""

    factor: Floats
    counted: Flags
    group: Ints


def shocks_of(ratio: Floats, precision: Floats, group: Ints) -> Shocks:
    """`ratio` is item by day: demand over what was expected of it."""
    score = (ratio - 1) * precision
    total, weight = group_sums(score, group), group_sums(precision, group)

    def across(sums: Floats, table: Floats) -> Floats:
        """Products of different items. Only they show what items share."""
        own = np.bincount(group, np.einsum("id,id->i", table, table))
        return np.asarray(np.einsum("gd,gd->g", sums, sums) - own)

    shared, pairs = across(total, score), across(weight, precision)
    typical = shared.sum() / (pairs.sum() + 1e3)
    variance = np.maximum((shared + _BORROWED * typical) / (pairs + _BORROWED), 0)
    variance = (variance * (np.bincount(group) > 1))[:, None]
    factor = np.maximum(1 + total * variance / (1 + weight * variance), 0.1)
    return Shocks(factor, weight > 0, group)


def coming_shocks(shocks: Shocks, ahead: Ints) -> Projection:
    """For each item, its group's."""
    factor, counted, group = shocks
    pairs = counted[:, 1:] & counted[:, :-1]
    dispersion = (np.diff(factor) ** 2 * pairs).sum(axis=1) / (2 * pairs.sum(axis=1) + 1) + 1e-8
    ones, none = np.ones_like(factor), np.zeros(len(factor))
    series = Series(factor, counted, ones < 0, ones, ones, 0 * ones, none, dispersion, none > 0)
    result = run_filters(series, _BANK, np.tile(_BANK.prior, (len(factor), 1)))
    mean, doubt, white = projected(result, _BANK, weights_of(result, _BANK), dispersion, ahead)
    mean = np.where(counted.any(axis=1, keepdims=True), mean, 1.0)
    return Projection(mean[group], np.minimum(doubt, 50 * dispersion[:, None])[group], white[group])
