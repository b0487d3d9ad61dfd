"""`min_fill` on one shelf: a knapsack again, in the width that items leave unused."""

from dataclasses import replace

import numpy as np

from solver.allocation.knapsack import solve_knapsack
from solver.allocation.result import Allocation
from solver.allocation.shelves.layout import ShelfOptions
from solver.runtime.budget import Budget
from solver.table.profits import Options


def filled_shelf(layout: ShelfOptions, floor: int, budget: Budget) -> Allocation | None:
    """The best plan that takes at least `floor` ticks. If it overhangs, it is only a bound."""
    counts, widest = np.diff(layout.start), layout.width[layout.start[1:] - 1]
    if (spare := int(widest.sum()) - floor) < 0:
        return None
    mirror = np.repeat(layout.start[:-1] + layout.start[1:] - 1, counts) - np.arange(counts.sum())
    unused = np.repeat(widest, counts) - layout.width[mirror]
    found = solve_knapsack(Options(layout.start, unused, layout.value[mirror]), spare, 0.0, budget)
    return replace(found, choice=mirror[found.choice])
