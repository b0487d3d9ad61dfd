"""Which move to try next."""

from solver.runtime.arrays import Record
from solver.runtime.compiled import kernel
from solver.search.chance import below
from solver.search.moves import SWAP
from solver.search.state import MOVE_COUNT

SWAP_ONLY, AT_RANDOM, BY_TABU = range(3)


def moves_of(selection: int) -> range:
    """The moves that a way of selecting may use."""
    return range(1 if selection == SWAP_ONLY else MOVE_COUNT)


@kernel
def select(run: Record) -> int:
    """The move to try next."""
    if run.selection == SWAP_ONLY:
        return SWAP
    if run.selection == AT_RANDOM:  # Figure 11.
        return below(run, MOVE_COUNT)
    # Figures 10 and 12. Ties are drawn: in a fixed order, the last move would never have a turn.
    highest, tied = -1, 0
    for move in range(MOVE_COUNT):
        highest = max(highest, _standing(run, move))
    for move in range(MOVE_COUNT):
        tied += _standing(run, move) == highest
    passed, chosen = below(run, tied), 0
    for move in range(MOVE_COUNT):
        passed -= _standing(run, move) == highest
        chosen += passed >= 0
    return chosen


@kernel
def _standing(run: Record, move: int) -> int:
    """The move's weight, or −1 while it is tabu."""
    weight: int = run.weight[move]
    return -1 if run.tabu_until[move] > run.failures else weight


@kernel
def learn(run: Record, move: int, gain: int) -> None:
    """Figures 10 and 12: a gain earns weight; anything else costs some, and makes the move tabu."""
    if gain > 0:
        run.weight[move] = min(run.weight[move] + 1, run.max_weight)
        return
    run.weight[move] = max(run.weight[move] - 1, 0)
    # Each failure pushes the list on by one place, and a loss releases all that was on it.
    run.failures += 1 if gain == 0 else MOVE_COUNT
    run.tabu_until[move] = run.failures + run.tabu_length
