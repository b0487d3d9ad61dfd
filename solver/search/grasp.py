"""GRASP (Figure 9): build a plan half at random, climb from it by swaps, and start again."""

from solver.allocation.incumbent import Incumbent
from solver.allocation.result import Allocation
from solver.allocation.space import space_of
from solver.runtime.arrays import Floats
from solver.runtime.budget import Interruption
from solver.schema.parameters import STARTS, THETA, Parameters
from solver.schema.plan import SearchReport
from solver.schema.problem import Problem
from solver.search.acceptance import IF_BETTER
from solver.search.candidates import Candidates, candidates_of, construct, enlist
from solver.search.loop import advance
from solver.search.moves import can_move, move_reports
from solver.search.selection import SWAP_ONLY, moves_of
from solver.search.state import Walk, walk_from
from solver.search.stopping import Pace

_MOVES = moves_of(SWAP_ONLY)


def solve_grasp(problem: Problem, capacity: int, ranks: Floats, incumbent: Incumbent) -> Allocation:
    """`ranks` is F2. The incumbent's plan only stands by, until a better one has been built."""
    parameters, options = problem.parameters or Parameters(), incumbent.table.options
    theta = THETA if parameters.theta is None else parameters.theta
    interruption = incumbent.check_in(0.0)
    space = space_of(options, capacity)
    walk = walk_from(incumbent.choice, options, capacity, space.movable, problem.seed)
    walk.run["selection"], walk.run["acceptance"] = SWAP_ONLY, IF_BETTER
    pace, made = Pace(problem, space, incumbent.budget), 0
    starts = min(parameters.starts or STARTS, pace.iterations)
    # Uncontested, every construction ends in the plan of GH3.
    if space.contested and not interruption:
        made, interruption = _restart(walk, ranks, theta, pace, incumbent, starts)
    report = SearchReport(
        iterations=int(walk.run["iteration"]),
        starts=made,
        start_profit=incumbent.start_profit,
        moves=move_reports(walk.run, _MOVES),
    )
    return incumbent.allocation(pace.stop_reason(interruption, report.iterations), report)


def _restart(
    walk: Walk, ranks: Floats, theta: float, pace: Pace, incumbent: Incumbent, starts: int
) -> tuple[int, Interruption | None]:
    """Returns the starts that were made."""
    # On the largest tables, each step of the set-up takes some tenths of a second.
    if interruption := incumbent.check_in(0.0):
        return 0, interruption
    order = ranks.argsort()
    if interruption := incumbent.check_in(0.0):
        return 0, interruption
    candidates = candidates_of(incumbent.table, ranks, order)
    for start in range(starts):
        if interruption := _build(walk, candidates, theta, incumbent, start / starts):
            return start, interruption
        if interruption := _climb(walk, pace, incumbent, start, starts):
            return start + 1, interruption
    return starts, None


def _build(
    walk: Walk, candidates: Candidates, theta: float, incumbent: Incumbent, done: float
) -> Interruption | None:
    choice = incumbent.table.options.start[:-1].copy()
    walk.run["room"] = walk.capacity - incumbent.table.options.width[choice].sum()
    enlist(candidates, choice)
    while not (interruption := incumbent.check_in(done)):
        if construct(walk.run, candidates, theta, choice):
            walk.place(choice)
            incumbent.offer(choice)
            break
    return interruption


def _climb(
    walk: Walk, pace: Pace, incumbent: Incumbent, start: int, starts: int
) -> Interruption | None:
    """The local search of one start. It has an even share of the iterations, and of the time."""
    if not can_move(walk, _MOVES):
        return None
    length = (pace.iterations + start) // starts
    until = int(walk.run["iteration"]) + length
    while True:
        if advance(walk, until):
            incumbent.offer(walk.best(incumbent.choice))
        if not (left := until - int(walk.run["iteration"])):
            return None
        if interruption := incumbent.check_in((start + 1 - left / length) / starts):
            return interruption
        if pace.due() >= (start + 1) / starts:
            pace.hurried = True
            return None
