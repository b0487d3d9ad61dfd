"""The way in for charts."""

from collections.abc import Collection

import numpy as np

from solver.charts.items import item_curves
from solver.charts.shapes import Curves, WidthPoint
from solver.charts.widths import profit_by_width
from solver.planning.algorithms import allocate
from solver.planning.baseline import baseline_of
from solver.planning.refusals import blaming_refills
from solver.runtime.arrays import Ints
from solver.runtime.budget import Budget
from solver.runtime.errors import Fault, ProblemError
from solver.schema.limits import Limits, check_count
from solver.schema.problem import Problem, time_limit_of
from solver.table.feasibility import refuse_infeasible
from solver.table.instance import instance_of
from solver.table.profits import build_table

MOST_CURVES = 2_000


def curves(
    problem: Problem,
    *,
    items: Collection[str] = (),
    widths: bool = True,
    limits: Limits | None = None,
) -> Curves:
    """Figures for charts: profit by facings, stock over a cycle, and profit by shelf width.

    Args:
        problem: It is solved by `exact`, whatever its `algorithm`.
        items: Ids of the items to draw. By default all, which may be at most 2,000.
        widths: Whether to plan for narrower and wider shelves too, which takes twenty more solves.
        limits: The largest problem to accept. By default `Limits()`.

    Returns:
        The curves of those items, in the problem's order, and the shelf's.

    Raises:
        ProblemError: An id is not in the problem; or any error of `solve`.
    """
    problem = problem.model_copy(update={"algorithm": "exact", "parameters": None})
    budget = Budget(time_limit_of(problem))
    instance = instance_of(problem, limits or Limits())
    chosen = _indices(instance.catalogue.ids, [items] if isinstance(items, str) else items)
    table = build_table(instance, budget)
    with blaming_refills(instance):
        refuse_infeasible(instance, table)
        baseline = baseline_of(instance, budget)
        today = baseline.decisions if baseline else None
        best = allocate(instance, table, budget.share(0.4), today)
    own = WidthPoint(
        width=instance.fixture.width,
        profit=table.profit(best.choice),
        upper_bound=best.upper_bound,
    )
    return Curves(
        items=item_curves(instance, table.decisions(best.choice), chosen, budget),
        profit_by_width=profit_by_width(instance, own, budget) if widths else [],
    )


def _indices(ids: list[str], wanted: Collection[str]) -> Ints:
    names = set(wanted or ids)
    if unknown := sorted(names.difference(ids)):
        raise ProblemError(
            Fault("unknown_item", "item", f"Item {name[:200]!r} is not in the problem.")
            for name in unknown
        )
    check_count(len(names), MOST_CURVES, "item", "items to draw", "Name some with item.")
    return np.flatnonzero([name in names for name in ids])
