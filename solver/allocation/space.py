"""How much there is to search."""

from dataclasses import dataclass

import numpy as np

from solver.runtime.arrays import Ints
from solver.table.profits import Options

_COUNTLESS = 1e30


@dataclass(frozen=True)
class Space:
    """Which items can change their facings, and how many plans that makes."""

    movable: Ints
    """Items that have a second option, and room for it when all others are at their narrowest."""
    plans: int
    """No fewer than the plans that fit, or else more than any run could visit."""
    contested: bool
    """Whether items compete for width: some could grow, and not all to their widest."""


def space_of(options: Options, capacity: int) -> Space:
    """Which items can move, and how many plans there are."""
    start, width, _ = options
    narrowest = width[start[:-1]]
    widest_allowed = narrowest + (capacity - narrowest.sum())
    fitting = width <= np.repeat(widest_allowed, np.diff(start))
    counts = np.add.reduceat(fitting, start[:-1], dtype=np.int64)
    movable = np.flatnonzero(counts > 1)
    with np.errstate(over="ignore"):
        plans = int(min(counts.prod(dtype=np.float64), _COUNTLESS))
    crowded = int(width[start[:-1] + counts - 1].sum()) > capacity
    return Space(movable, plans, crowded)
