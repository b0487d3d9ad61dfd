"""The way in: from a problem to a plan."""

from collections.abc import Callable
from contextlib import nullcontext, suppress

from solver.planning.algorithms import allocate, refuse_unsupported
from solver.planning.baseline import baseline_of
from solver.planning.refusals import CHECK_SECONDS, blaming_refills, require_plan
from solver.reporting.items import Columns, item_plans
from solver.reporting.report import plan_of
from solver.runtime.budget import Budget, Progress
from solver.runtime.compiled import solving_clock
from solver.runtime.errors import NoPlanError
from solver.schema.limits import Limits
from solver.schema.plan import Plan
from solver.schema.problem import Problem, time_limit_of
from solver.table.feasibility import refuse_infeasible
from solver.table.instance import instance_of
from solver.table.profits import build_table

_REPORT_SECONDS_AN_ITEM = 4e-6


def solve(
    problem: Problem,
    *,
    limits: Limits | None = None,
    cancelled: Callable[[], bool] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Plan:
    """Plan each item's facings, shelf, order and surplus, for the most profit a day.

    Both callbacks are called in this thread, many times a second.

    Args:
        problem: The items, the shelves, the store's rules and the algorithm.
        limits: The largest problem to accept, and the threads to use. By default `Limits()`.
        cancelled: Once it returns True, the best plan so far is returned.
        on_progress: Is given the best profit and the bound so far.

    Returns:
        The plan, with a proven bound on what any plan could earn.

    Raises:
        InfeasibleError: No plan keeps every rule. Its `faults` name the rule and a cure.
        LimitError: The problem is larger than `limits` allow.
        NoPlanError: The time limit or `cancelled` ended the run before there was any plan.
        ProblemError: The algorithm cannot honour one of the rules. The others are kinds of this.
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
    with blaming_refills(instance) if instance.catalogue.limits_refills else nullcontext():
        refuse_infeasible(instance, table)
        baseline = baseline_of(instance, budget)
        allocation = allocate(instance, table, budget, baseline.decisions if baseline else None)
    return plan_of(instance, table, allocation, baseline, budget)


def check(problem: Problem, *, limits: Limits | None = None) -> None:
    """Raise the `ProblemError` that `solve` would, without solving.

    Whether items can be packed on several shelves is itself a hard problem. If that is not decided
    within two seconds, the problem passes.

    Args:
        problem: What is to be planned.
        limits: The largest problem to accept. By default `Limits()`.

    Raises:
        InfeasibleError: No plan keeps every rule.
        LimitError: The problem is larger than `limits` allow.
        ProblemError: The algorithm cannot honour one of the rules. The others are kinds of this.
    """
    budget = Budget(CHECK_SECONDS)
    refuse_unsupported(problem)
    instance = instance_of(problem, limits or Limits())
    with suppress(NoPlanError), blaming_refills(instance):
        require_plan(instance, budget)
