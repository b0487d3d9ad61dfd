"""Runs the method from one starting point after another, and keeps the best rounded plan."""

import math

import numpy as np

from solver.allocation.grg.ascent import ascend
from solver.allocation.grg.basis import BasicVariables, restore
from solver.allocation.grg.model import BACK_ROOM, FACINGS, SmoothModel, model_of
from solver.allocation.grg.rounding import rounded
from solver.allocation.incumbent import Incumbent
from solver.allocation.result import Allocation
from solver.allocation.space import Space, space_of
from solver.runtime.arrays import Floats
from solver.runtime.budget import Interruption
from solver.schema.plan import SearchReport, StopReason
from solver.table.instance import Instance

_STARTS = 10
_MANY_ITEMS = 200


def solve_grg(instance: Instance, incumbent: Incumbent, from_incumbent: bool) -> Allocation:
    problem, table = instance.problem, incumbent.table
    capacity = int(instance.fixture.capacities[0])
    interruption = incumbent.check_in(0.0)
    asked = problem.iterations or (1 if from_incumbent else _STARTS)
    starts = min(asked, _useful_starts(space_of(table.options, capacity), len(problem.items)))
    model, generator = model_of(instance, table), np.random.default_rng(problem.seed)
    made, relaxed = 0, -math.inf
    while made < starts and not interruption:
        if from_incumbent and made == 0:
            decisions = table.decisions(incumbent.choice)
            point = model.point_of(decisions.facings, decisions.policies)
        else:
            point = random_point(model, generator)
        point, profit, interruption = _follow(model, point, incumbent, made / starts)
        incumbent.offer(rounded(table, capacity, point[FACINGS], incumbent.budget))
        made, relaxed = made + 1, max(relaxed, profit)
    report = SearchReport(
        iterations=made,
        starts=made,
        start_profit=incumbent.start_profit,
        relaxed_profit=relaxed if math.isfinite(relaxed) else None,
        moves=[],
    )
    ending: StopReason = "iterations" if made == asked else "completed"
    return incumbent.allocation(interruption or ending, report)


def _useful_starts(space: Space, items: int) -> int:
    """Few enough that a tiny problem, or one where no item has to give way, ends at once."""
    if space.contested:
        return max(_STARTS, math.isqrt(space.plans))
    return _STARTS if items < _MANY_ITEMS else 1


def random_point(model: SmoothModel, generator: np.random.Generator) -> Floats:
    """Uniform within the bounds, with the facings drawn in until they fit."""
    point = generator.uniform(model.lower, model.upper)
    spare, free = model.spare_width(point), max(model.spare_width(model.lower), 0.0)
    if spare < 0:
        extra = point[FACINGS] - model.lower[FACINGS]
        point[FACINGS] = model.lower[FACINGS] + extra * free / (free - spare)
    return restore(model, point, BasicVariables(np.full(len(model.items), BACK_ROOM), None), 0.0)


def _follow(
    model: SmoothModel, start: Floats, incumbent: Incumbent, done: float
) -> tuple[Floats, float, Interruption | None]:
    for point, profit in ascend(model, start):
        if interruption := incumbent.check_in(done):
            return point, profit, interruption
    return point, profit, None
