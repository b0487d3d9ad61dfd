"""Puts a plan together."""

import numpy as np

from solver.allocation.result import Allocation
from solver.planning.baseline import Baseline
from solver.planning.filling import filling_gain
from solver.reporting.assumptions import assumptions_of
from solver.reporting.figures import figures_of, totals_of
from solver.reporting.items import Columns, drop_reasons, item_columns
from solver.reporting.moves import moves_of
from solver.reporting.positions import positions_of
from solver.reporting.warnings import warnings_of
from solver.runtime.arrays import Floats
from solver.runtime.budget import Budget, relative_gap
from solver.schema.plan import OPTIMAL_GAP, Current, DisplayRules, Plan, ShelfUse
from solver.table.display import rules_in
from solver.table.instance import Decisions, Instance
from solver.table.profits import ProfitTable

_ROUNDING = 1e-13


def plan_of(
    instance: Instance,
    table: ProfitTable,
    allocation: Allocation,
    baseline: Baseline | None,
    budget: Budget,
) -> tuple[Plan, Columns]:
    """The allocation, with every figure and explanation. The plan's items are still columns."""
    problem, fixture = instance.problem, instance.fixture
    decisions = table.decisions(allocation.choice)
    values = table.options.value[allocation.choice]
    profit, bound = float(values.sum()), float(allocation.upper_bound)
    if bound <= profit or bound - profit <= _ROUNDING * np.abs(values).sum():
        bound = profit
    gap = relative_gap(profit, bound)
    optimal = gap <= OPTIMAL_GAP
    figures = figures_of(instance, decisions)
    reasons = drop_reasons(instance, table, decisions.facings)
    next_profits = table.next_profits(allocation.choice)
    prices = allocation.prices * fixture.scale
    positions = positions_of(instance, decisions, allocation.patch_order)
    changed = table.changed[allocation.choice]
    columns = item_columns(instance, decisions, figures, positions, baseline, reasons, next_profits)
    plan = Plan(
        status="optimal" if optimal else "feasible",
        profit=profit,
        upper_bound=bound,
        gap=gap,
        algorithm=problem.algorithm,
        seed=problem.seed,
        stop_reason=(
            "optimal" if optimal and problem.algorithm == "exact" else allocation.stop_reason
        ),
        search=allocation.search,
        space_used=space_used(instance, decisions),
        space_available=fixture.width,
        space_price=max(prices.tolist()),
        shelves=_shelves(instance, decisions, prices) if fixture.named else None,
        current=current_of(instance, baseline, profit, filling_gain(instance, table, baseline)),
        totals=totals_of(instance, figures, int(np.count_nonzero(changed))),
        warnings=warnings_of(instance, figures, baseline),
        assumptions=assumptions_of(instance.catalogue),
        items=[],
        display_rules=_display_rules(instance, allocation, profit),
        moves=moves_of(instance, decisions, positions, changed, columns),
        seconds=budget.elapsed(),
    )
    return plan, columns


def space_used(instance: Instance, decisions: Decisions) -> float:
    return int(decisions.facings @ instance.fixture.facing_ticks) / instance.fixture.scale


def current_of(
    instance: Instance, baseline: Baseline | None, profit: float, filling: float | None = None
) -> Current | None:
    """How `profit` compares with today's display; None unless all of that is known."""
    if baseline is None or baseline.decisions is None:
        return None
    today = float(baseline.profits.sum())
    gain = profit - today
    return Current(
        profit=today,
        fits=baseline.fits,
        gain=gain,
        space_unused=sum(baseline.room) / instance.fixture.scale if baseline.fits else None,
        gain_from_filling=None if filling is None else max(min(float(filling), gain), 0.0),
    )


def _display_rules(
    instance: Instance, allocation: Allocation, profit: float
) -> DisplayRules | None:
    if not (names := rules_in(instance.problem)):
        return None
    without, most = allocation.unruled or (profit, profit)
    return DisplayRules(
        rules=names, profit_without=without, cost=without - profit, cost_at_most=most - profit
    )


def _shelves(instance: Instance, decisions: Decisions, prices: Floats) -> list[ShelfUse]:
    fixture = instance.fixture
    used = fixture.used(decisions.facings, decisions.shelves) / fixture.scale
    return [
        ShelfUse(
            id=shelf.id, width=shelf.width, height=shelf.height, space_used=width, space_price=price
        )
        for shelf, width, price in zip(fixture.shelves, used.tolist(), prices.tolist(), strict=True)
    ]
