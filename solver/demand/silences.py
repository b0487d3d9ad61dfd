"""Tells a day on which nobody bought from a day on which nobody could."""

import math
from typing import NamedTuple

import numpy as np

from solver.runtime.arrays import Flags, Floats, Ints
from solver.runtime.compiled import formula, kernel

CHANCE = 1e-3
"""What is less likely than this is not put down to chance."""
_CHANCE_AT_FIRST = 0.01
"""Before an item's first sale, since new items are common."""
_LONGEST = 91
"""Open days. No longer silence is chance."""
_NEAR = 7
"""So many days with a sale on each side of a silence give the level around it."""
_LEAST_CV = 0.2


class _Habits(NamedTuple):
    grain: float
    """The size of one purchase."""
    cv_squared: float
    longest_pause: float
    """A silence counts as no longer than this, so that one absence does not excuse another."""
    paused: float
    """The days of all silences between sales, so counted."""


@formula
def chance_of_none(mean: float, grain: float, cv_squared: float) -> float:
    """That a negative binomial number of purchases, each of `grain`, is 0."""
    return math.exp(-math.log1p(cv_squared * mean / grain) / cv_squared)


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
        elif count < days:
            _mark(sales[item], places[:count], absent[item])
    return absent


@formula
def _mark(sales: Floats, seen: Ints, absent: Flags) -> None:
    habits, count = _habits(sales, seen), len(seen)
    for at in range(count + 1):
        start = seen[at - 1] + 1 if at else 0
        stop = seen[at] if at < count else len(sales)
        if stop == start:
            continue
        none = chance_of_none(_level_beside(sales, seen, at), habits.grain, habits.cv_squared)
        others = habits.paused - (min(stop - start, habits.longest_pause) if 0 < at < count else 0)
        blanks = max(others, count * none / max(1 - none, 1e-9))
        # How often the item skips a day is itself uncertain: each blank day excuses the next.
        chance = 1.0
        for day in range(stop - start):
            chance *= (blanks + day) / (blanks + count + day)
        if chance < (CHANCE if at else _CHANCE_AT_FIRST) or stop - start >= _LONGEST:
            absent[start:stop] = True


@formula
def _habits(sales: Floats, seen: Ints) -> _Habits:
    total = squares = products = paused = 0.0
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
    longest = 4 * len(seen) / (len(seen) - pauses)
    for at in range(1, len(seen)):
        paused += min(seen[at] - seen[at - 1] - 1, longest)
    mean = total / len(seen)
    grain = 1.0 if whole else min(least, mean / 4)
    # Two imagined days of wide scatter keep a short history from proving anything.
    cv_squared = (squares - grain * total + mean**2) / (products + 2 * mean**2 + 1e-300)
    return _Habits(grain, max(cv_squared, _LEAST_CV**2), longest, paused)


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
