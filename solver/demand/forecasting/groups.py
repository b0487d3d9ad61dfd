"""Sums over the items of each category."""

import numpy as np

from solver.runtime.arrays import Floats, Ints
from solver.runtime.compiled import kernel


@kernel
def group_sums(table: Floats, group: Ints) -> Floats:
    """The rows of `table`, added up by their group. Groups count from 0."""
    sums = np.zeros((group.max() + 1, table.shape[1]))
    for row in range(len(table)):
        for column in range(table.shape[1]):
            sums[group[row], column] += table[row, column]
    return sums
