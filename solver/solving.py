"""The way in: from a problem to a plan."""

import math
from collections.abc import Callable
from contextlib import suppress

from solver.planning.algorithms import allocate, allocate_coupled, refuse_unsupported
from solver.planning.baseline import baseline_of
from solver.reporting.items import Columns, item_plans
from solver.reporting.report import plan_of
from solver.runtime.budget import Budget, Progress
from solver.runtime.compiled import solving_clock
from solver.runtime.errors import NoPlanError
from solver.schema.limits import Limits
from solver.schema.plan import Plan
from solver.schema.problem import Problem, time_limit_of
from solver.table.display import restricts
from solver.table.feasibility import refuse_infeasible
from solver.table.instance import instance_of
from solver.table.profits import build_table

_REPORT_SECONDS_AN_ITEM = 4e-6
_CHECK_SECONDS = 2.0


def solve(
    problem: Problem,
    *,
    limits: Limits | None = None,
    cancelled: Callable[[], bool] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Plan:
    """Plan facings, orders and surplus. Raises `ProblemError`, or one of its subclasses.

    Both callbacks are called in this thread, many times a second. Once `cancelled` returns True,
    the best plan so far is returned.
    """
    started = solving_clock()
    plan, columns = solve_in_columns(problem, limits, cancelled, on_progress)
    plan.items = item_plans(columns)
    plan.seconds = solving_clock() - started
    return plan


def solve_in_columns(
    problem: Problem,
    limits: Limits | None = None,
    cancelled: Callable[[], bool] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> tuple[Plan, Columns]:
    """`solve`, with the plan's `items` empty, and beside it as columns."""
    reserve = _REPORT_SECONDS_AN_ITEM * len(problem.items)
    budget = Budget(time_limit_of(problem), cancelled, on_progress, reserve)
    refuse_unsupported(problem)
    instance = instance_of(problem, limits or Limits())
    table = build_table(instance, budget)
    refuse_infeasible(instance, table)
    baseline = baseline_of(instance, budget)
    allocation = allocate(instance, table, budget, baseline.decisions if baseline else None)
    return plan_of(instance, table, allocation, baseline, budget)


def check(problem: Problem, *, limits: Limits | None = None) -> None:
    """Raise the `ProblemError` that `solve` would, without solving.

    Whether items can be packed on several shelves is itself a hard problem. If that is not decided
    within two seconds, the problem passes.
    """
    budget = Budget(_CHECK_SECONDS)
    refuse_unsupported(problem)
    instance = instance_of(problem, limits or Limits())
    with suppress(NoPlanError):
        table = build_table(instance, budget, fewest_only=not restricts(problem))
        refuse_infeasible(instance, table)
        if len(instance.fixture.shelves) > 1 or restricts(problem):
            allocate_coupled(instance, table, math.inf if restricts(problem) else 1.0, budget, None)
