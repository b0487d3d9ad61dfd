"""How many shoppers come."""

import numpy as np
from numpy.random import Generator

from solver.runtime.arrays import Floats, Record

_COUNTED_UP_TO = 1e12


def busyness(item: Record, days: int, random: Generator) -> Floats:
    """Each day's demand over its mean, before the chance of who comes."""
    square = item["day_cv"] ** 2
    return random.gamma(1 / square, square, days) if square > 1e-12 else np.ones(days)


def shoppers_at(item: Record, rates: Floats, random: Generator) -> Floats:
    """With a variance that equals the mean: Poisson, or gamma for goods that are weighed."""
    if item["whole"] and rates.max(initial=0) < _COUNTED_UP_TO:
        return random.poisson(rates).astype(np.float64)
    return random.gamma(rates)
