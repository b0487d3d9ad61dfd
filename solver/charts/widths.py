"""The best profit on narrower and wider shelves, all from one profit table."""

from contextlib import suppress
from decimal import Decimal

from solver.charts.shapes import WidthPoint
from solver.planning.algorithms import allocate
from solver.runtime.budget import Budget
from solver.runtime.errors import InfeasibleError, NoPlanError
from solver.schema.fields import LARGEST, SMALLEST
from solver.schema.problem import Problem
from solver.table.display import restricts
from solver.table.feasibility import refuse_infeasible
from solver.table.instance import Instance, instance_of
from solver.table.profits import build_table

_PERCENTAGES = range(50, 151, 5)
_DISPLAY_GAP = 0.01
"""Under the display rules, a finer proof of twenty plans would take all the time there is."""


def profit_by_width(instance: Instance, own: WidthPoint, budget: Budget) -> list[WidthPoint]:
    """`own` is the point of the problem's own width, which is known already."""
    problem, limits = instance.problem, instance.limits
    table = build_table(instance_of(_scaled(problem, _PERCENTAGES[-1]), limits), budget)
    rough = problem
    if restricts(problem) and problem.max_gap is None:
        rough = problem.model_copy(update={"max_gap": _DISPLAY_GAP})
    points: list[WidthPoint] = []
    for done, percentage in enumerate(_PERCENTAGES):
        point = own if percentage == 100 else None
        with suppress(InfeasibleError, NoPlanError):
            if point is None:
                budget.require_time()
                other = instance_of(_scaled(rough, percentage), limits)
                refuse_infeasible(other, table)
                found = allocate(other, table, budget.share(1 / (len(_PERCENTAGES) - done)), None)
                width = other.fixture.width
                profit = table.profit(found.choice)
                point = WidthPoint(width=width, profit=profit, upper_bound=found.upper_bound)
        if point is not None:
            # A plan for less width fits here too, and may beat one that stopped at a gap.
            if points and not problem.min_fill:
                point.profit = max(point.profit, points[-1].profit)
            point.upper_bound = max(point.upper_bound, point.profit)
            points.append(point)
    return points


def _scaled(problem: Problem, percentage: int) -> Problem:
    def scale(width: float) -> float:
        return min(max(float(Decimal(repr(width)) * percentage / 100), SMALLEST), LARGEST)

    if problem.shelves is None:
        return problem.model_copy(update={"shelf_width": scale(problem.shelf_width or 0.0)})
    shelves = tuple(
        each.model_copy(update={"width": scale(each.width)}) for each in problem.shelves
    )
    return problem.model_copy(update={"shelves": shelves})
