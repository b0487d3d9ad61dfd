"""One real day on one shelf, in floats: for a simulation, a replay, or the stock on the books."""

import numpy as np

from solver.ordering.day.shelf import Shelf, expire
from solver.runtime.arrays import Floats
from solver.runtime.compiled import formula


@formula
def empty_shelf(life: int, decay: float) -> Shelf:
    """With room for a batch of every age."""
    appeal = np.empty(life)
    for left in range(life):
        appeal[left] = max(np.exp(-decay * (life - 1 - left)), 1e-9)
    return Shelf(np.zeros(life + 1), np.zeros(life + 1, np.int64), appeal)


@formula
def open_shelf(shelf: Shelf, lots: Floats) -> int:
    """Put up the lots, which are units by their days left, less 1. Returns the batches' end."""
    end = 1
    for left in range(len(shelf.appeal)):
        if lots[left] > 0:
            shelf.stock[end], shelf.last_day[end] = shelf.stock[end - 1] + lots[left], left
            end += 1
    return end


@formula
def close_shelf(shelf: Shelf, end: int, lots: Floats) -> float:
    """Write tomorrow's lots, a day older. Returns the units whose last day this was."""
    first = 2 if end > 1 and shelf.last_day[1] == 0 else 1
    expired = expire(shelf.stock, first, end)
    lots[: len(shelf.appeal)] = 0
    for batch in range(first, end):
        lots[shelf.last_day[batch] - 1] = shelf.stock[batch] - shelf.stock[batch - 1]
    return float(expired)
