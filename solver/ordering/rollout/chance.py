"""The random numbers behind the paths. Every item meets the same, whatever its place in a request.

They are the points of a Korobov lattice, so each day's demand is sampled evenly from its lowest to
its highest, and any few days together nearly so.
"""

import math
from functools import lru_cache
from statistics import NormalDist
from typing import TypeAlias

import numpy as np

from solver.ordering.day.terms import DAYS
from solver.runtime.arrays import Record, Records
from solver.runtime.lanes import LANES, aligned_zeros

_FEW, _MANY = (257, 106, DAYS), (2113, 933, 42)
"""A prime, its multiplier and the days to cover. Less the origin, the points fill whole lanes.

Each multiplier has the least P₂ error over eight days, among those of full period.
"""
_LEVEL_MEMORY = 0.8
"""The part of an error in the level that is still there a day later, as the forecast learns."""


MOST_PATHS = _MANY[0] - 1
ROWS = MOST_PATHS // LANES * _MANY[2]

Chance: TypeAlias = Record
_CHANCE = np.dtype(
    [
        # These have a row for each day and block of paths.
        ("picking", np.float32, (ROWS, LANES)),
        ("luck", np.float32, (ROWS, LANES)),
        ("level", np.float32, (ROWS, LANES)),  # Standard normal, and correlated from day to day.
        ("rank", np.uint16, (ROWS, LANES)),  # Where a path's demand stands among that day's.
        ("normal", np.float64, (MOST_PATHS,)),  # The standard normal quantile of each rank.
        ("paths", np.int64),
        ("blocks", np.int64),
        ("days", np.int64),
    ]
)


@lru_cache(maxsize=4)
def chances_of(seed: int) -> Records:
    """Two of `Chance`: a few paths for most items, and many where one step matters."""
    random, chances = np.random.default_rng(seed), aligned_zeros(2, _CHANCE)
    for chance, lattice in zip(chances, (_FEW, _MANY), strict=True):
        _fill(chance, random, *lattice)
    return chances


def _fill(chance: Chance, random: np.random.Generator, prime: int, step: int, days: int) -> None:
    paths = chance["paths"] = prime - 1
    chance["blocks"], chance["days"] = paths // LANES, days
    steps = np.array([pow(step, n + 1, prime) for n in range(2 * days)])
    points = steps[:, None] * np.arange(1, prime) % prime
    ranks = (points + random.integers(paths, size=(2 * days, 1))) % paths
    shuffled = random.permuted(ranks, axis=1)
    normal = chance["normal"][:paths]
    normal[:] = [NormalDist().inv_cdf((rank + 0.5) / paths) for rank in range(paths)]
    level = normal[shuffled[1::2]]
    for day in range(1, days):
        level[day] = _LEVEL_MEMORY * level[day - 1] + math.sqrt(1 - _LEVEL_MEMORY**2) * level[day]
    for name, table in (
        ("rank", ranks[::2]),
        ("picking", (ranks[1::2] + 0.5) / paths),
        ("luck", (shuffled[::2] + 0.5) / paths),
        ("level", level),
    ):
        chance[name][: days * paths // LANES] = table.reshape(-1, LANES)
