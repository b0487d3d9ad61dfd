"""How far each item's demand changes from one day to the next."""

from typing import NamedTuple

import numpy as np

from solver.runtime.arrays import Flags, Floats
from solver.runtime.compiled import formula, kernel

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


@kernel
def scatter_of(
    demand: Floats, hidden: Floats, counted: Flags, mean: Floats, whole: Flags
) -> Scatter:
    """From the changes between days, so that a moving level does not pass for noise."""
    count = len(demand)
    sums = _changes(demand, hidden, counted, mean)
    noise, own, worth, least = np.ones(count), np.empty(count), np.empty(count), np.empty(count)
    pooled, weight = 5 * ASSUMED_CV**2, 5.0
    for item in range(count):
        days, squares, inverses, counting, products = sums[item]
        total = squares / max(days, 1e-9)
        inverse = inverses / days if days > 0 else 1 / mean[item, -1]
        if whole[item]:
            # `mean` has followed the very days that it is compared with, which hides much of the
            # dispersion of small counts. A pair's own sum and product are free of that.
            own[item] = (squares - counting) / max(products, 1e-9)
            # Where counting noise drowns the rest, a day says little of it.
            worth[item] = products * (0.1 / (0.1 + inverse)) ** 2
            pooled += worth[item] * min(max(own[item], -1.0), 2.0)
        else:
            noise[item] = _NOISE_SHARE * (squares + 4 * ASSUMED_CV**2) / (days + 2) / inverse
            own[item], worth[item] = total - noise[item] * inverse, days
            pooled += days * min(max(own[item], 0.0), 1.0)
        weight += worth[item]
        least[item] = min(0.2 * total + 0.002, 0.02)
    for item in range(count):
        shrunk = worth[item] * own[item] + _BORROWED_DAYS * pooled / weight
        own[item] = min(max(shrunk / (worth[item] + _BORROWED_DAYS), least[item]), 4.0)
    return Scatter(noise, own)


@formula
def _changes(demand: Floats, hidden: Floats, counted: Flags, mean: Floats) -> Floats:
    """Recent sums over each item's pairs of days, with demand relative to its mean.

    They are of the pairs, half their squared change, the Poisson part of that by the mean and by
    the sales, and their products.
    """
    sums = np.zeros((len(demand), 5))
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
        sums[item, 0], sums[item, 1], sums[item, 2] = days, squares, inverses
        sums[item, 3], sums[item, 4] = counting, products
    return sums
