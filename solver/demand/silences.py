"""Tells a day on which nobody bought from a day on which nobody could."""

import math

import numpy as np

from solver.runtime.arrays import Flags, Floats, Ints
from solver.runtime.compiled import formula, kernel

CHANCE = 1e-3
"""What is less likely than this is not put down to chance."""
_LONGEST = 91
"""Open days. No longer silence is chance."""
_NEAR = 7
"""So many days with a sale on each side of a silence give the level around it."""
_LEAST_CV = 0.2


@formula
def chance_of_none(mean: float, grain: float, cv_squared: float) -> float:
    """That a negative binomial number of purchases, each of `grain`, is 0."""
    return math.exp(-math.log1p(cv_squared * mean / grain) / cv_squared)


@formula
def _habits(sales: Floats, seen: Ints) -> tuple[float, float, float]:
    """An item's usual purchase, its squared cv, and how often it skips a day."""
    total = squares = products = 0.0
    least, whole, pauses = np.inf, True, 0
    for at, day in enumerate(seen):
        total += sales[day]
        whole &= sales[day] == math.floor(sales[day])
        if sales[day] > 0:
            least = min(least, sales[day])
        if at:
            before = sales[seen[at - 1]]
            squares += (sales[day] - before) ** 2 / 2
            products += ((sales[day] + before) / 2) ** 2
            pauses += day - seen[at - 1] > 1
    grain = 1.0 if whole else min(least, total / len(seen) / 4)
    # A few imagined days of wide scatter keep a short history from proving anything.
    typical = (total / len(seen)) ** 2
    cv_squared = (squares - grain * total + typical) / (products + 2 * typical + 1e-300)
    # Counting pauses, and not their days, keeps a long absence from excusing itself.
    skipped = 1 - len(seen) / max(seen[-1] - seen[0] + 1, _NEAR)
    return grain, max(cv_squared, _LEAST_CV**2), min(max(pauses - 1, 0) / len(seen), skipped)


@formula
def _level_beside(sales: Floats, seen: Ints, at: int) -> float:
    """The lower of the mean sales before and after the silence that ends with `seen[at]`."""
    level = np.inf
    for start, stop in ((max(at - _NEAR, 0), at), (at, min(at + _NEAR, len(seen)))):
        total = 0.0
        for day in seen[start:stop]:
            total += sales[day]
        if stop > start:
            level = min(level, total / (stop - start))
    return level


@kernel
def absences(sales: Floats, seen: Flags) -> Flags:
    """Item by open day: in a silence too long to be chance. `seen` days sold, or sold out."""
    items, days = sales.shape
    absent = np.zeros((items, days), dtype=np.bool_)
    places = np.empty(days, dtype=np.int64)
    for item in range(items):
        count = 0
        for day in range(days):
            places[count] = day
            count += seen[item, day]
        if count == 0:
            absent[item] = True
        if count in (0, days):
            continue
        marks = places[:count]
        grain, cv_squared, skips = _habits(sales[item], marks)
        # One sale in a history says little of how often the item sells.
        skips = max(skips, 0.85**count if count < 4 else 0.0)
        for at in range(count + 1):
            start = marks[at - 1] + 1 if at else 0
            stop = marks[at] if at < count else days
            if stop > start:
                level = _level_beside(sales[item], marks, at)
                chance = max(chance_of_none(level, max(grain, 1e-300), cv_squared), skips)
                if chance ** (stop - start) < CHANCE or stop - start >= _LONGEST:
                    absent[item, start:stop] = True
    return absent
