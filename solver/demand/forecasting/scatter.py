"""How far each item's demand changes from one day to the next."""

from typing import NamedTuple

import numpy as np

from solver.runtime.arrays import Flags, Floats
from solver.runtime.compiled import kernel

ASSUMED_CV = 0.3
_NOISE_SHARE = 0.7
"""Weights have no natural unit, so this share of their variance is taken to grow as the mean."""
_BORROWED_DAYS = 20
"""An item's dispersion is that of its own days and this many of the store's typical item."""
_KEPT = 0.99


class Scatter(NamedTuple):
    """For each item: a day's variance is `noise·μ + dispersion·μ²`, going by the day before."""

    noise: Floats
    dispersion: Floats


def scatter_of(
    demand: Floats, hidden: Floats, counted: Flags, mean: Floats, whole: Flags
) -> Scatter:
    """From the changes between days, so that a moving level does not pass for noise."""
    days, squares, inverses, counting, products = _changes(demand, hidden, counted, mean)
    some = np.maximum(days, 1e-9)
    total = squares / some
    inverse = np.where(days > 0, inverses / some, 1 / mean[:, -1])
    likely = (squares + 4 * ASSUMED_CV**2) / (days + 2)
    noise = np.where(whole, 1.0, _NOISE_SHARE * likely / inverse)
    # `mean` has followed the very days that it is compared with, which hides much of the
    # dispersion of small counts. A pair's own sum and product are free of that.
    pairs = np.where(whole, products, days)
    own = np.where(whole, (squares - counting) / np.maximum(pairs, 1e-9), total - noise * inverse)
    # Where counting noise drowns the rest, a day says little of it.
    worth = pairs * (0.1 / (0.1 + whole * inverse)) ** 2
    held = np.clip(own, -1.0 * whole, 1.0 + whole)
    typical = (worth @ held + 5 * ASSUMED_CV**2) / (worth.sum() + 5)
    dispersion = (worth * own + _BORROWED_DAYS * typical) / (worth + _BORROWED_DAYS)
    least = np.minimum(0.2 * total + 0.002, 0.02)
    return Scatter(noise, np.minimum(np.maximum(dispersion, least), 4))


@kernel
def _changes(demand: Floats, hidden: Floats, counted: Flags, mean: Floats) -> Floats:
    """Recent sums over each item's pairs of days, with demand relative to its mean.

    They are of the pairs, half their squared change, the Poisson part of that by the mean and by
    the sales, and their products.
    """
    sums = np.zeros((5, len(demand)))
    for item in range(len(demand)):
        days = squares = inverses = counting = products = typical = 0.0
        last = last_doubt = last_inverse = -1.0
        for day in range(demand.shape[1]):
            typical = max(0.9 * typical, mean[item, day])
            # A weekday on which the item hardly sells has wild ratios.
            if not counted[item, day] or mean[item, day] < 0.15 * typical + 1e-20:
                continue
            inverse = 1 / mean[item, day]
            ratio, doubt = demand[item, day] * inverse, hidden[item, day] * inverse**2
            if last >= 0:
                square = ((ratio - last) ** 2 + doubt + last_doubt) / 2
                pair = (inverse + last_inverse) / 2
                most = 10 * (squares + 0.3) / (days + 1) + 10 * min(pair, 10.0)
                days, inverses = _KEPT * days + 1, _KEPT * inverses + pair
                squares = _KEPT * squares + min(square, most)
                poisson = (ratio * inverse + last * last_inverse) / 2
                counting = _KEPT * counting + min(poisson, most)
                products = _KEPT * products + ratio * last
            last, last_doubt, last_inverse = ratio, doubt, inverse
        sums[0, item], sums[1, item], sums[2, item] = days, squares, inverses
        sums[3, item], sums[4, item] = counting, products
    return sums
