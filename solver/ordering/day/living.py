"""One real day on one shelf, in floats: for a simulation, a replay, or the stock on the books."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from solver.ordering.day.shelf import Shelf, Shoppers, buyers_among, expire, take, thinned
from solver.runtime.arrays import Floats, Record
from solver.runtime.compiled import formula

_MOST_GROUPS = 32


class Served(NamedTuple):
    """Units sold, and shoppers who found nothing."""

    sold: float
    missed: float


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


@formula
def serve(item: Record, shelf: Shelf, end: int, count: float, random: Generator) -> Served:
    """Shoppers come in small groups, so that each meets the shelf as the last ones left it."""
    sold = missed = served = 0.0
    groups = min(int(count), _MOST_GROUPS) if item.whole else _MOST_GROUPS
    for group in range(groups):
        size = count * (group + 1) / groups - served
        newest = size * item.freshest_share
        if item.whole:
            size = np.floor(size + 1e-9)
            newest = thinned(size, item.freshest_share, random.random())
        shoppers = Shoppers(size, newest, random.random())
        buyers, newest = buyers_among(item, shelf, 1, end, 0, shoppers)
        taken = take(shelf.stock, 1, end, buyers, newest)
        sold, missed, served = sold + taken, missed + buyers - taken, served + size
    return Served(sold, missed)
