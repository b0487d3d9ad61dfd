"""How demand answers to price and promotions: each item's evidence, shrunk to the store's."""

from typing import NamedTuple

import numpy as np

from solver.demand.forecasting.baseline import NEAR, baseline_of
from solver.runtime.arrays import Flags, Floats

_TRUST = 0.6
"""An offer's days share their luck, so together they prove less than as many separate days."""


class SlopePrior(NamedTuple):
    """The store's slope is normal around `centre`, and an item's around the store's."""

    centre: float
    store_spread: float
    item_spread: float
    least: float
    most: float


ELASTICITY = SlopePrior(centre=-0.7, store_spread=0.9, item_spread=0.6, least=-4.0, most=0.0)
PROMOTION = SlopePrior(centre=0.2, store_spread=0.5, item_spread=0.4, least=-0.2, most=3.0)
"""The log of the lift that an offer gives beyond its price."""


class Regressor(NamedTuple):
    """One regressor of log demand, and each item's slope."""

    prior: SlopePrior
    values: Floats
    """Item by day."""
    standing: Floats
    """For each item, the value on a coming day without a stated offer."""
    reach: Floats
    """The largest size of an item's values."""
    slope: Floats
    variance: Floats


def regressor_of(prior: SlopePrior, values: Floats, standing: Floats) -> Regressor:
    """Before any evidence."""
    slope = np.full(len(values), prior.centre)
    variance = np.full(len(values), prior.store_spread**2 + prior.item_spread**2)
    return Regressor(prior, values, standing, np.abs(values).max(axis=1), slope, variance)


def improved(
    regressor: Regressor, ratio: Floats, precision: Floats, factor: Floats, counted: Flags
) -> Regressor:
    """A Newton step. `ratio` is demand over its expectation under the present slopes."""
    centre, store_spread, item_spread, least, most = regressor.prior
    # The level follows slow changes of the regressor, so only quicker ones are evidence.
    moved = regressor.values - baseline_of(regressor.values * factor, counted, factor, NEAR)
    weighted = precision * moved
    information = _TRUST * np.einsum("id,id->i", weighted, moved)
    score = _TRUST * np.einsum("id,id->i", weighted, ratio - 1) + information * regressor.slope
    kept = 1 / (1 + information * item_spread**2)
    store_precision = store_spread**-2 + information @ kept
    store = (centre * store_spread**-2 + score @ kept) / store_precision
    slope = kept * (store + item_spread**2 * score)
    variance = kept * item_spread**2 + kept**2 / store_precision
    return regressor._replace(slope=np.clip(slope, least, most), variance=variance)
