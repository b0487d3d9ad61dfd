"""One real day on one shelf, in floats: for a simulation, a replay, or the stock on the books.

Between days, stock is kept as lots: units by their days left, less 1.
"""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from solver.ordering.day.shelf import Batches, Passed, Shoppers, Span, pass_day, thinned
from solver.runtime.arrays import Floats, Record
from solver.runtime.compiled import formula

_MOST_GROUPS = 32


@formula
def empty_shelf(life: int, decay: float) -> Batches:
    """With room for a batch of every age, and a delivery."""
    appeal = np.empty(life)
    for left in range(life):
        appeal[left] = max(np.exp(-decay * (life - 1 - left)), 1e-9)
    return Batches(np.zeros(life + 2), np.zeros(life + 2, np.int64), appeal)


@formula
def live_day(
    item: Record, shelf: Batches, lots: Floats, delivery: float, groups: Sequence[Shoppers]
) -> Passed:
    """Turn this morning's `lots` into tomorrow's. `shelf` is only room to work in."""
    life, end = len(shelf.appeal), 1
    for left in range(life):
        if lots[left] > 0:
            shelf.stock[end], shelf.last_day[end] = shelf.stock[end - 1] + lots[left], left
            end += 1
    shelf.last_day[end], first = life - 1, 1
    while first <= end and shelf.last_day[first] == 0:
        first += 1
    passed = pass_day(item, shelf, 0, Span(1, end, first, end + 1), delivery, groups, 0)
    lots[:life] = 0
    for batch in range(first, end + 1):
        lots[shelf.last_day[batch] - 1] += shelf.stock[batch] - shelf.stock[batch - 1]
    return passed


@formula
def in_groups(item: Record, count: float, random: Generator) -> list[Shoppers]:
    """Shoppers come in small groups, so that each meets the shelf as the last ones left it."""
    groups, served = [], 0.0
    parts = min(int(count), _MOST_GROUPS) if item.whole else _MOST_GROUPS
    for part in range(parts):
        size = count * (part + 1) / parts - served
        newest = size * item.freshest_share
        if item.whole:
            size = np.floor(size + 1e-9)
            newest = thinned(size, item.freshest_share, random.random())
        groups.append(Shoppers(size, newest, random.random()))
        served += size
    return groups
