"""The way in for a plan that is to be judged."""

from collections.abc import Iterable

import numpy as np

from solver.evaluation.completion import completed
from solver.evaluation.placement import placement_of
from solver.evaluation.proposal import Evaluation, ItemDecision
from solver.evaluation.rules import violations_of
from solver.inventory.policy import POLICY
from solver.planning.baseline import baseline_of
from solver.reporting.figures import figures_of, totals_of
from solver.reporting.items import item_columns, item_plans
from solver.reporting.report import current_of, space_used
from solver.reporting.warnings import warnings_of
from solver.runtime.budget import Budget
from solver.runtime.errors import Fault, ProblemError
from solver.schema.catalogue import duplicate_ids
from solver.schema.limits import Limits, check_table
from solver.schema.plan import ItemPlan
from solver.schema.problem import Problem, catalogue_for, time_limit_of
from solver.table.fixture import NO_SHELF
from solver.table.instance import Decisions, instance_of


def evaluate(
    problem: Problem, plan: Iterable[ItemDecision | ItemPlan], *, limits: Limits | None = None
) -> Evaluation:
    """What a given plan earns, and the rules that it breaks.

    Args:
        problem: The items, the shelves and the rules. Its `algorithm` plays no part.
        plan: An entry for each stocked item, such as the `items` of a `Plan`. What an entry leaves
            open is chosen for the most profit, and an item without an entry is dropped.
        limits: The largest problem to accept. By default `Limits()`.

    Returns:
        The verdict. A broken rule is one of its `violations`, and no error.

    Raises:
        LimitError: The problem or the plan is larger than `limits` allow.
        NoPlanError: The problem's `time_limit` ran out.
        ProblemError: An entry repeats an id, or names an item or a shelf that the problem lacks.
    """
    budget = Budget(time_limit_of(problem))
    entries = [ItemDecision.model_validate(entry) for entry in plan]
    wanted = _wanted(problem, entries)
    instance = instance_of(problem, limits or Limits(), wanted.facings)
    check_table(instance.catalogue.records, wanted.facings, wanted.facings[None], instance.limits)
    decided = completed(instance, wanted, budget)
    violations = violations_of(instance, wanted, decided)
    positions, misplaced = placement_of(instance, wanted, _positions(problem, entries))
    violations += misplaced
    costed = np.isfinite(decided.policies["profit"])
    decided.policies["profit"][~costed] = 0.0
    baseline, figures = baseline_of(instance, budget), figures_of(instance, decided)
    totals = totals_of(instance, figures, int(instance.changed(decided).sum()))
    profit = float(figures["profit"].sum()) - totals.change_cost_per_day
    reasons = [None if count else "The plan gives it no facings." for count in wanted.facings]
    rows = item_plans(item_columns(instance, decided, figures, positions, baseline, reasons))
    whole = bool(costed.all())
    return Evaluation(
        feasible=whole and not violations,
        profit=profit if whole else None,
        violations=violations,
        space_used=space_used(instance, decided),
        current=current_of(instance, baseline, profit) if whole else None,
        totals=totals if whole else None,
        warnings=warnings_of(instance, figures, baseline),
        items=[row for row, known in zip(rows, costed, strict=True) if known],
    )


def _positions(problem: Problem, plan: list[ItemDecision]) -> list[float] | None:
    """In the problem's order; None unless a rule needs them and every stocked item has one."""
    given = {entry.id: entry.position for entry in plan if entry.facings}
    if not (problem.keep_together or problem.category_order) or None in given.values():
        return None
    return [given.get(name) or 0.0 for name in catalogue_for(problem).ids]


def _wanted(problem: Problem, plan: list[ItemDecision]) -> Decisions:
    items = {name: index for index, name in enumerate(catalogue_for(problem).ids)}
    shelves: dict[str | None, int] = {s.id: index for index, s in enumerate(problem.shelves or ())}
    if len(shelves) <= 1:
        shelves[None] = 0
    wanted = Decisions(
        np.zeros(len(items), np.int64),
        np.full(len(items), NO_SHELF),
        np.full(len(items), np.nan, POLICY),
    )
    faults = duplicate_ids([entry.id for entry in plan], "plan")
    for position, entry in enumerate(plan):
        path, who = f"plan[{position}]", f"Item {entry.id!r}"
        if entry.id not in items:
            faults.append(Fault("unknown_item", f"{path}.id", f"{who} is not in the problem."))
        elif entry.facings and entry.shelf not in shelves:
            cause = "is missing" if entry.shelf is None else f"{entry.shelf!r} is not in shelves"
            faults.append(Fault("unknown_shelf", f"{path}.shelf", f"{who}: shelf {cause}."))
        else:
            index = items[entry.id]
            wanted.facings[index] = entry.facings
            wanted.shelves[index] = shelves[entry.shelf] if entry.facings else NO_SHELF
            wanted.policies[index] = entry.order_quantity, entry.surplus, entry.cycle_length, 0
    if faults:
        raise ProblemError(faults)
    return wanted
