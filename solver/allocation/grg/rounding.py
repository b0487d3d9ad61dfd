"""From fractional facings to a plan that fits."""

import numpy as np

from solver.allocation.greedy import fill
from solver.runtime.arrays import Floats, Ints
from solver.runtime.budget import Budget
from solver.table.profits import Options, ProfitTable


def rounded(table: ProfitTable, capacity: int, facings: Floats, budget: Budget) -> Ints:
    """Round down; then up where that pays and fits, the largest fraction first.

    The order and the surplus are the table's: the best whole ones for the rounded facings.
    """
    start, width, value = table.options
    reached = table.facings <= facings[table.owner]
    down = start[:-1] + np.add.reduceat(reached, start[:-1], dtype=np.int64) - 1
    if width[down].sum() > capacity:  # Floats let it fit by a hair, and ticks do not.
        down = np.maximum(down - 1, start[:-1])
    up = np.minimum(down + 1, start[1:] - 1)
    fraction = (facings - table.facings[down]) / np.maximum(
        table.facings[up] - table.facings[down], 1
    )
    up = np.where((fraction > 0) & (value[up] > value[down]), up, down)
    pairs = np.column_stack((down, up)).ravel()
    either = Options(np.arange(0, len(pairs) + 1, 2), width[pairs], value[pairs])
    choice = either.start[:-1].copy()
    fill(either, capacity, np.repeat(fraction, 2), choice, budget)
    return pairs[choice]
