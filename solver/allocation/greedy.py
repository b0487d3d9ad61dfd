"""The paper's greedy heuristics GH1 to GH4 (Figures 7 and 8), with heaps in place of rescans."""

import heapq

from solver.runtime.arrays import Floats, Ints
from solver.runtime.budget import Budget, Interruption
from solver.runtime.compiled import kernel
from solver.table.profits import Options

_SLICE = 200_000


def fill(
    options: Options, capacity: int, ranks: Floats, choice: Ints, budget: Budget
) -> Interruption | None:
    """Add to the item of the highest rank until nothing more fits. Changes `choice` in place."""
    while not _step_items(options, capacity, ranks, choice, 1):
        if reason := budget.interruption():
            return reason
    return None


def shrink(options: Options, capacity: int, ranks: Floats, choice: Ints, budget: Budget) -> None:
    """Take from the item of the lowest rank until the rest fits. Changes `choice` in place."""
    while not _step_items(options, capacity, ranks, choice, -1):
        budget.require_time()


@kernel
def _step_items(options: Options, capacity: int, ranks: Floats, choice: Ints, step: int) -> bool:
    """Move items to their next option up or down, for one slice; True when there is no more."""
    start, width, _ = options
    room = capacity
    for option in choice:
        room -= width[option]
    heap = [(-step * ranks[choice[item]], item) for item in range(len(choice))]
    heapq.heapify(heap)
    for _step in range(_SLICE + len(choice)):
        if not heap or (step < 0 and room >= 0):
            return True
        item = heapq.heappop(heap)[1]
        option = choice[item] + step
        if not start[item] <= option < start[item + 1]:
            continue
        wider = width[option] - width[choice[item]]
        if step < 0 or wider <= room:
            room -= wider
            choice[item] = option
            heapq.heappush(heap, (-step * ranks[option], item))
    return False
