"""How demand answers to price and promotions: each item's evidence, shrunk to the store's."""

from typing import NamedTuple

import numpy as np

from solver.demand.forecasting.baseline import local_means
from solver.demand.forecasting.tuning import T
from solver.runtime.arrays import Floats


class Lever(NamedTuple):
    """One regressor of log demand, and what is believed of its slope."""

    values: Floats
    """Item by day."""
    slope: Floats
    variance: Floats
    centre: float
    store_spread: float
    item_spread: float
    least: float
    most: float


def price_lever(log_price: Floats) -> Lever:
    """The slope is the price elasticity."""
    return _lever(log_price, T["elasticity"], T["price_store"], T["price_item"], -5.0, 0.0)


def promotion_lever(promoted: Floats) -> Lever:
    """The slope is the log of the lift that an offer gives beyond its price."""
    return _lever(promoted, 0.2, 0.4, 0.3, -0.2, 3.0)


def _lever(
    values: Floats, centre: float, store: float, item: float, least: float, most: float
) -> Lever:
    ones = np.ones(len(values))
    return Lever(
        values, centre * ones, (store**2 + item**2) * ones, centre, store, item, least, most
    )


def improved(lever: Lever, ratio: Floats, precision: Floats, factor: Floats) -> Lever:
    """A Newton step. `ratio` is demand over its expectation under the present slopes."""
    # The level follows slow changes of the regressor, so only quicker ones are evidence.
    exposure = factor * (precision > 0)
    moved = lever.values - local_means(lever.values * exposure, exposure, 1 - T["base"])
    weighted = T["price_trust"] * precision * moved
    information = np.einsum("id,id->i", weighted, moved)
    score = np.einsum("id,id->i", weighted, ratio - 1) + information * lever.slope
    kept = 1 / (1 + information * lever.item_spread**2)
    store_precision = lever.store_spread**-2 + information @ kept
    store = (lever.centre * lever.store_spread**-2 + score @ kept) / store_precision
    slope = kept * (store + lever.item_spread**2 * score)
    variance = kept * lever.item_spread**2 + kept**2 / store_precision
    return lever._replace(slope=np.clip(slope, lever.least, lever.most), variance=variance)
