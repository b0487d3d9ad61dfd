"""The paper's four low-level heuristics. Each takes constant time, whatever the problem's size."""

from itertools import combinations

import numpy as np

from solver.runtime.arrays import Ints, Record, Records
from solver.runtime.compiled import kernel
from solver.schema.plan import MoveName, MoveReport
from solver.search.chance import below
from solver.search.state import Walk

NAMES: tuple[MoveName, ...] = ("2-opt", "3-opt1", "3-opt2", "4-opt")
SWAP = 0
GROWING = (1, 1, 2, 2)
"""The first so many of a move's items go to their next option, and the rest to the one before."""
INVOLVED = (2, 3, 3, 4)

_COUNTS = ("tried", "feasible", "accepted", "improved", "new_best")


@kernel
def propose(run: Record, seats: Records, options: Records, move: int) -> bool:
    """Draw the move's items, and price it. False if it would break a bound or overfill."""
    if INVOLVED[move] > len(seats):
        return False
    gain = wider = rank = 0
    while rank < INVOLVED[move]:
        item = below(run, len(seats))
        repeated = False
        for earlier in range(rank):
            repeated |= run.drawn[earlier] == item
        if repeated:
            continue
        seat = seats[item]
        target = seat.option + (1 if rank < GROWING[move] else -1)
        if not seat.first <= target <= seat.last:
            return False
        gain += options[target].value - options[seat.option].value
        wider += options[target].width - options[seat.option].width
        run.drawn[rank] = item
        rank += 1
    run.gain, run.wider = gain, wider
    return bool(wider <= run.room)


@kernel
def make(run: Record, seats: Records, strays: Ints, move: int) -> None:
    """Make the move that was last proposed."""
    for rank in range(INVOLVED[move]):
        seat = seats[run.drawn[rank]]
        seat.option += 1 if rank < GROWING[move] else -1
        if not seat.strayed:
            seat.strayed = 1
            strays[run.strays] = run.drawn[rank]
            run.strays += 1
    run.profit += run.gain
    run.room -= run.wider


@kernel
def keep_as_best(run: Record, seats: Records, strays: Ints) -> None:
    """Copies only the items that have moved since the last best plan."""
    for rank in range(run.strays):
        seat = seats[strays[rank]]
        seat.best, seat.strayed = seat.option, 0
    run.strays, run.best_profit = 0, run.profit


def can_move(walk: Walk, moves: range) -> bool:
    """Whether any of these moves is feasible for some choice of items."""
    growing, shrinking = _narrowest_steps(walk, 1), _narrowest_steps(walk, -1)
    return any(
        len(items := dict(up + down)) == INVOLVED[move] and sum(items.values()) <= walk.run["room"]
        for move in moves
        for up in combinations(growing, GROWING[move])
        for down in combinations(shrinking, INVOLVED[move] - GROWING[move])
    )


def _narrowest_steps(walk: Walk, step: int) -> list[tuple[int, int]]:
    """Items and the ticks that they add. If any move fits, one made of these does."""
    seats, width = walk.seats, walk.options["width"]
    items = np.flatnonzero(seats["option"] != seats["last" if step > 0 else "first"])
    wider = width[seats["option"][items] + step] - width[seats["option"][items]]
    least = np.argsort(wider)[: max(INVOLVED)]
    return list(zip(items[least].tolist(), wider[least].tolist(), strict=True))


def move_reports(run: Record, moves: range) -> list[MoveReport]:
    return [
        MoveReport(name=NAMES[move], **{count: int(run[count][move]) for count in _COUNTS})
        for move in moves
    ]
