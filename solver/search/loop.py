"""The one loop of Figures 10 to 12, and of GRASP's local search."""

from solver.runtime.arrays import Ints, Record, Records
from solver.runtime.compiled import kernel
from solver.search.acceptance import accepts, cool
from solver.search.moves import keep_as_best, make, propose
from solver.search.selection import BY_TABU, learn, select
from solver.search.state import Walk

_SLICE = 100_000


def advance(walk: Walk, until: int) -> bool:
    """Work for one slice, but not past iteration `until`. True if there is a new best plan."""
    before = walk.run["best_profit"]
    count = min(until - int(walk.run["iteration"]), _SLICE)
    _iterate(walk.run, walk.seats, walk.strays, walk.options, count)
    return bool(walk.run["best_profit"] > before)


@kernel
def _iterate(run: Record, seats: Records, strays: Ints, options: Records, count: int) -> None:
    for _ in range(count):
        move = select(run)
        feasible = propose(run, seats, options, move)
        gain = run.gain if feasible else 0  # The paper: "the original solution is returned".
        run.tried[move] += 1
        run.feasible[move] += feasible
        if feasible and accepts(run, gain):
            make(run, seats, strays, move)
            run.accepted[move] += 1
            run.improved[move] += gain > 0
            if run.profit > run.best_profit:
                keep_as_best(run, seats, strays)
                run.new_best[move] += 1
        if run.selection == BY_TABU:
            learn(run, move, gain)
        cool(run)
    run.iteration += count
