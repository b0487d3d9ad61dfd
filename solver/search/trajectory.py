"""SA and the three hyper-heuristics: one walk from the plan of GH3."""

from typing import NamedTuple

from solver.allocation.incumbent import Incumbent
from solver.allocation.result import Allocation
from solver.allocation.space import space_of
from solver.runtime.arrays import Record
from solver.runtime.budget import Interruption
from solver.schema.parameters import MAX_WEIGHT, TABU_LENGTH, Parameters, acceptances_of
from solver.schema.plan import SearchReport
from solver.schema.problem import Problem
from solver.search.acceptance import ALWAYS, BY_ANNEALING
from solver.search.loop import advance
from solver.search.moves import can_move, move_reports
from solver.search.schedule import Schedule, calibrate
from solver.search.selection import AT_RANDOM, BY_TABU, SWAP_ONLY, moves_of
from solver.search.state import Walk, walk_from
from solver.search.stopping import Pace


class Recipe(NamedTuple):
    selection: int
    acceptance: int


RECIPES = {
    "sa": Recipe(SWAP_ONLY, BY_ANNEALING),
    "sahh": Recipe(AT_RANDOM, BY_ANNEALING),  # Figure 11.
    "tshh": Recipe(BY_TABU, ALWAYS),  # Figure 10.
    "tssahh": Recipe(BY_TABU, BY_ANNEALING),  # Figure 12.
}


def solve_trajectory(problem: Problem, capacity: int, incumbent: Incumbent) -> Allocation:
    recipe, parameters = RECIPES[problem.algorithm], problem.parameters or Parameters()
    options, moves = incumbent.table.options, moves_of(recipe.selection)
    interruption = incumbent.check_in(0.0)
    space = space_of(options, capacity)
    walk = walk_from(incumbent.choice, options, capacity, space.movable, problem.seed)
    configure(walk.run, recipe, parameters)
    pace, schedule = Pace(problem, space, incumbent.budget), None
    if not interruption and can_move(walk, moves):
        if recipe.acceptance == BY_ANNEALING:
            schedule = calibrate(walk, moves, *acceptances_of(parameters))
            schedule.begin(walk.run, pace.iterations)
        interruption = _follow(walk, schedule, pace, incumbent)
    report = SearchReport(
        iterations=int(walk.run["iteration"]),
        starts=1,
        start_profit=incumbent.start_profit,
        cooling=schedule.report(walk) if schedule else None,
        moves=move_reports(walk.run, moves),
    )
    return incumbent.allocation(pace.stop_reason(interruption, report.iterations), report)


def configure(run: Record, recipe: Recipe, parameters: Parameters) -> None:
    """Set the run's parts from its recipe, and its settings from the parameters."""
    run["selection"], run["acceptance"] = recipe
    run["tabu_length"] = TABU_LENGTH if parameters.tabu_length is None else parameters.tabu_length
    run["max_weight"] = MAX_WEIGHT if parameters.max_weight is None else parameters.max_weight


def _follow(
    walk: Walk, schedule: Schedule | None, pace: Pace, incumbent: Incumbent
) -> Interruption | None:
    done = 0.0
    while True:
        if schedule and (due := pace.due()) > done:
            schedule.catch_up(walk.run, due)
            pace.hurried = True
        if advance(walk, pace.iterations):
            incumbent.offer(walk.best(incumbent.choice))
        if walk.run["iteration"] == pace.iterations:
            return None
        done = int(walk.run["iteration"]) / pace.iterations
        if interruption := incumbent.check_in(done):
            return interruption
