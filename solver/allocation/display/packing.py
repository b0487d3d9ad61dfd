"""A bound that knows that facings come whole. It matters where a shelf holds only a few items.

Each item asks a fee for standing anywhere, and each shelf then fills itself with the best items
net of their fees, as if it were alone. The fees and the shelves' profits add up to a bound,
whatever the fees are. They rise for items that several shelves take, and fall for those left out.
"""

import math

import numpy as np

from solver.allocation.shelves.layout import ShelfOptions
from solver.allocation.shelves.prices import SpacePrices
from solver.runtime.arrays import Floats, Ints
from solver.runtime.budget import Budget
from solver.runtime.compiled import kernel
from solver.table.fixture import NO_SHELF

_CELLS = 4_000
"""Of the widest shelf. Finer widths are rounded down, which keeps the bound valid."""
_MOST_ITEMS_A_SHELF = 12
_MOST_WORK = 40_000_000
_STEPS, _PATIENCE = 600, 20
_SHRINKING, _MOMENTUM = 0.7, 0.7


def packing_bound(
    layout: ShelfOptions, prices: SpacePrices, profit: float, budget: Budget
) -> float:
    """It holds without the display rules too. `profit` is that of some plan."""
    cell = -(-int(layout.capacities.max()) // _CELLS) or 1
    coarse = layout._replace(width=layout.width // cell, capacities=layout.capacities // cell)
    few = len(layout.start) - 1 <= _MOST_ITEMS_A_SHELF * len(layout.capacities)
    if not few or len(layout.value) * coarse.capacities.max() > _MOST_WORK:
        return math.inf
    priced = layout.value - prices.shelves[layout.shelf] * layout.width
    fees = np.maximum.reduceat(priced, layout.start[:-1])
    lowest, pace, stalled, direction = math.inf, 1.0, 0, np.zeros(len(fees))
    for _ in range(_STEPS):
        bound, takers = _packed(coarse, fees)
        stalled = 0 if bound < lowest else stalled + 1
        lowest, direction = min(lowest, bound), takers - 1 + _MOMENTUM * direction
        if lowest <= profit or (takers == 1).all() or not direction.any() or budget.interruption():
            break
        if stalled > _PATIENCE:
            pace, stalled = pace * _SHRINKING, 0
        fees = fees + pace * (bound - profit) / (direction @ direction) * direction
    return lowest


@kernel
def _packed(layout: ShelfOptions, fees: Floats) -> tuple[float, Ints]:
    """The bound, and how many shelves take each item. Dropping it counts as one."""
    start, width, value, shelf, _, capacities, _ = layout
    bound, takers = fees.sum(), np.zeros(len(fees), np.int64)
    for item in range(len(fees)):
        if shelf[start[item]] == NO_SHELF and value[start[item]] > fees[item]:
            bound, takers[item] = bound + value[start[item]] - fees[item], 1
    for number in range(len(capacities)):
        room = capacities[number]
        best, picks = np.zeros(room + 1), np.full((len(fees), room + 1), -1, np.int32)
        for item in range(len(fees)):
            before = best.copy()
            for option in range(start[item], start[item + 1]):
                gain = value[option] - fees[item]
                if shelf[option] != number or gain <= 0:
                    continue
                for used in range(width[option], room + 1):
                    if before[used - width[option]] + gain > best[used]:
                        best[used], picks[item, used] = before[used - width[option]] + gain, option
        bound += best[room]
        for item in range(len(fees) - 1, -1, -1):
            if picks[item, room] >= 0:
                takers[item] += 1
                room -= width[picks[item, room]]
    return bound, takers
