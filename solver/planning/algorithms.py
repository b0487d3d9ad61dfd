"""Runs the algorithm that a problem names on its profit table."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.allocation.greedy import fill, shrink
from solver.allocation.grg.multistart import solve_grg
from solver.allocation.grg.rules import grg_faults
from solver.allocation.incumbent import Incumbent
from solver.allocation.knapsack import solve_knapsack
from solver.allocation.ranking import average_profitability, marginal_profitability
from solver.allocation.result import Allocation
from solver.allocation.shelves.exact import solve_shelves
from solver.planning.display import allocate_display
from solver.runtime.arrays import Floats, Ints
from solver.runtime.budget import Budget, Interruption
from solver.runtime.errors import Fault, NoPlanError, ProblemError
from solver.schema.problem import Problem
from solver.search.grasp import solve_grasp
from solver.search.trajectory import RECIPES, solve_trajectory
from solver.table.display import restricts
from solver.table.feasibility import cannot_pack
from solver.table.instance import Decisions, Instance
from solver.table.profits import ProfitTable

_COUPLED_GAP = 1e-3


def is_coupled(problem: Problem) -> bool:
    """Whether more than one constraint ties the items together."""
    return (
        len(problem.shelves or ()) > 1 or problem.max_changes is not None or bool(problem.min_fill)
    )


def gap_allowed(problem: Problem) -> float:
    """The problem's `max_gap`, or the default for its rules."""
    if problem.max_gap is not None:
        return problem.max_gap
    return _COUPLED_GAP if is_coupled(problem) else 0.0


def refuse_unsupported(problem: Problem) -> None:
    """Raise a `ProblemError` for a rule that the problem's algorithm cannot honour."""
    if problem.algorithm != "exact" and is_coupled(problem):
        field = "shelves" if problem.max_changes is None else "max_changes"
        field = "min_fill" if problem.min_fill else field
        rule = "several shelves" if field == "shelves" else field
        message = f"The algorithm {problem.algorithm} cannot honour {rule}. Use exact, which can."
        raise ProblemError([Fault("unsupported_rule", field, message)])
    if problem.algorithm == "grg" and (faults := grg_faults(problem)):
        raise ProblemError(faults)


def allocate(
    instance: Instance, table: ProfitTable, budget: Budget, current: Decisions | None
) -> Allocation:
    """One option for each item, by the problem's algorithm. `current` is today's display."""
    problem = instance.problem
    if is_coupled(problem):
        return allocate_coupled(instance, table, gap_allowed(problem), budget, current)
    capacity = int(instance.fixture.capacities[0])
    if problem.algorithm == "exact":
        return solve_knapsack(table.options, capacity, gap_allowed(problem), budget)
    # A heuristic borrows the bound of one slice of the exact method, but never its plan.
    bounded = solve_knapsack(table.options, capacity)
    if problem.algorithm == "grg":
        return _grg(instance, table, bounded, budget)
    ranks, choice, reason = _greedy(instance, table, budget)
    if problem.algorithm == "grasp":
        return solve_grasp(problem, capacity, ranks, Incumbent(table, choice, bounded, budget))
    if problem.algorithm in RECIPES:
        return solve_trajectory(problem, capacity, Incumbent(table, choice, bounded, budget))
    return replace(bounded, choice=choice, stop_reason=reason or "completed")


def _greedy(
    instance: Instance, table: ProfitTable, budget: Budget
) -> tuple[Floats, Ints, Interruption | None]:
    """The ranks and the plan of the greedy heuristic that is named; for a search, of GH3."""
    algorithm, capacity = instance.problem.algorithm, int(instance.fixture.capacities[0])
    if algorithm in ("gh1", "gh2"):
        ranks = average_profitability(instance, table)
    else:
        ranks = marginal_profitability(instance, table, budget)
    choice = table.options.start[:-1].copy()
    if algorithm in ("gh2", "gh4"):
        choice = table.options.start[1:] - 1
        shrink(table.options, capacity, ranks, choice, budget)
    return ranks, choice, fill(table.options, capacity, ranks, choice, budget)


def _grg(instance: Instance, table: ProfitTable, bounded: Allocation, budget: Budget) -> Allocation:
    parameters = instance.problem.parameters
    from_gh3 = parameters is not None and parameters.start_from == "gh3"
    choice = _greedy(instance, table, budget)[1] if from_gh3 else table.options.start[:-1].copy()
    return solve_grg(instance, Incumbent(table, choice, bounded, budget), from_gh3)


def allocate_coupled(
    instance: Instance,
    table: ProfitTable,
    max_gap: float,
    budget: Budget,
    current: Decisions | None,
) -> Allocation:
    """The exact method under several constraints. Raises `InfeasibleError`."""
    capacities, max_changes = instance.fixture.capacities, instance.problem.max_changes
    known = _choice_of(table, current) if current else None
    if restricts(instance.problem):
        found = allocate_display(instance, table, max_gap, budget, known)
    else:
        found = solve_shelves(table, capacities, max_changes, max_gap, budget, known)
    if found is None:
        blame_changes = max_changes is not None
        if blame_changes:
            with suppress(NoPlanError):  # The proof stands, even if its cause stays open.
                unlimited = solve_shelves(table, capacities, None, 1.0, budget.share(1.0))
                blame_changes = unlimited is not None
        raise cannot_pack(instance, blame_changes)
    return found


def _choice_of(table: ProfitTable, decisions: Decisions) -> Ints | None:
    same = table.facings == decisions.facings[table.owner]
    choice = np.flatnonzero(same & (table.shelf == decisions.shelves[table.owner]))
    return choice if len(choice) == len(decisions.facings) else None
