"""The facings and orders that are to be played: a plan's, and today's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from solver.evaluation.evaluate import evaluate
from solver.evaluation.proposal import ItemDecision
from solver.planning.baseline import baseline_of
from solver.runtime.arrays import Floats
from solver.runtime.budget import Budget
from solver.runtime.errors import Fault, ProblemError
from solver.schema.limits import Limits
from solver.schema.plan import PlanWarning
from solver.schema.problem import Problem, time_limit_of
from solver.solving import solve
from solver.table.instance import instance_of


@dataclass(frozen=True)
class Chosen:
    """For each item. One that is not stocked has an `order` of 0."""

    facings: Floats
    demand_factor: Floats
    order: Floats
    cycle: Floats
    change_cost: float
    stated_profit: float


def planned(
    problem: Problem,
    plan: Sequence[ItemDecision] | None,
    limits: Limits,
    cancelled: Callable[[], bool] | None,
) -> tuple[Chosen, list[PlanWarning]]:
    """The given plan, completed, or else the problem's own. Raises `ProblemError`."""
    if plan is None:
        best = solve(problem, limits=limits, cancelled=cancelled)
        rows, totals, profit, warnings = best.items, best.totals, best.profit, best.warnings
    else:
        verdict = evaluate(problem, plan, limits=limits)
        if verdict.profit is None or verdict.totals is None:
            raise ProblemError(
                Fault("invalid", "plan", each.message) for each in verdict.violations
            )
        rows, totals, profit = verdict.items, verdict.totals, verdict.profit
        broken = [
            PlanWarning(code=v.code, message=v.message, item=v.item) for v in verdict.violations
        ]
        warnings = [*broken, *verdict.warnings]
    factors = {shelf.id: shelf.demand_factor for shelf in problem.shelves or ()}
    columns = [
        (row.facings, factors.get(row.shelf or "", 1.0), row.order_quantity, row.cycle_length)
        for row in rows
    ]
    facings, factor, order, cycle = np.array(columns, dtype=np.float64).T
    return Chosen(facings, factor, order, cycle, totals.change_cost_per_day, profit), warnings


def todays(problem: Problem, limits: Limits) -> Chosen | None:
    """Today's facings with their best orders, if every item has them."""
    instance = instance_of(problem, limits)
    baseline = baseline_of(instance, Budget(time_limit_of(problem)))
    if baseline is None or (today := baseline.decisions) is None:
        return None
    factors = np.array([shelf.demand_factor for shelf in instance.fixture.shelves])
    order, cycle = today.policies["order"], today.policies["length"]
    profit = float(baseline.profits.sum())
    facings = np.where(cycle > 0, today.facings, 0.0)
    return Chosen(facings, factors[today.shelves], order, cycle, 0.0, profit)
