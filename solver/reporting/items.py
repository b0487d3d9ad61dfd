"""The plan's rows: figures, a place on the shelf, and the reasons."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import fields
from operator import itemgetter
from typing import Any

import numpy as np

from solver.planning.baseline import Baseline
from solver.reporting.assumptions import assumed_by_item
from solver.reporting.figures import columns_of
from solver.runtime.arrays import Flags, Floats, Ints, Records
from solver.schema.amounts import as_amount
from solver.schema.plan import ItemPlan
from solver.table.feasibility import why_unstockable
from solver.table.instance import Decisions, Instance
from solver.table.profits import ProfitTable
from solver.table.refills import too_few

_in_row_order = itemgetter(*(field.name for field in fields(ItemPlan)))

_FEW_ROWS = 100
"""These set off no collection worth avoiding."""

Columns = dict[str, Sequence[Any]]
"""An entry for each item, under each field of `ItemPlan`."""


def item_plans(columns: Columns) -> list[ItemPlan]:
    """The plan's rows."""
    with no_collections() if len(columns["id"]) > _FEW_ROWS else nullcontext():
        return list(map(ItemPlan, *_in_row_order(columns)))


def item_columns(
    instance: Instance,
    decisions: Decisions,
    figures: Records,
    positions: Floats,
    baseline: Baseline | None,
    drop_reasons: list[str | None],
    next_profits: Floats | None = None,
) -> Columns:
    """`next_profits` has what is known of one facing more, else NaN."""
    catalogue, fixture = instance.catalogue, instance.fixture
    facings, profit = decisions.facings, figures["profit"]
    blank: Sequence[Any] = [None] * len(facings)
    shelves = changes = gains = blank
    if baseline:
        known = instance.current_facings >= 0
        changes = _or_none(facings - instance.current_facings, known)
        gains = _or_none(profit - baseline.profits, known)
    if fixture.named:
        ids = [*(shelf.id for shelf in fixture.shelves), None]
        shelves = [ids[shelf] for shelf in decisions.shelves.tolist()]
    gain = _next_facing_profit(instance, decisions, next_profits) - profit
    return columns_of(figures) | {
        "id": catalogue.ids,
        "name": catalogue.names,
        "category": catalogue.categories,
        "order_quantity": _amounts(figures["order_quantity"]),
        "shelf": shelves,
        "position": _or_none(positions, facings > 0),
        "next_facing_gain": _or_none(gain, np.isfinite(gain)),
        "facings_change": changes,
        "gain": gains,
        "drop_reason": drop_reasons,
        "assumed": assumed_by_item(catalogue),
    }


@contextmanager
def no_collections() -> Iterator[None]:
    """Rows form no cycles, but making many sets off collections that take longer than they do."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def drop_reasons(instance: Instance, table: ProfitTable, facings: Ints) -> list[str | None]:
    """For each item without facings, why it has none."""
    reasons: list[str | None] = [None] * len(facings)
    if np.count_nonzero(facings) == len(facings):
        return reasons
    dropped = (facings == 0).nonzero()[0]
    profits = np.where(table.facings > 0, table.policies["profit"], -np.inf)
    best = np.maximum.reduceat(profits, table.options.start[:-1])[dropped]
    problem, crowded = instance.problem, set()
    if instance.catalogue.limits_refills:
        factors = np.full(len(dropped), instance.fixture.factors.min())
        entries = instance.catalogue.records, dropped, np.ones_like(dropped), factors
        crowded = set(dropped[too_few(*entries)].tolist())
    guarded = problem.max_changes is not None or problem.change_cost > 0
    for index, most in zip(dropped.tolist(), best.tolist(), strict=True):
        if most == -np.inf:
            reason = f"It cannot be stocked: {why_unstockable(instance, index)[1]}."
        elif most <= 0:
            reason = f"It does not pay: even its best facings would lose {abs(most):,.2f} a day."
        else:
            held_back = guarded and instance.current_facings[index] == 0
            reason = f"It could earn up to {most:,.2f} a day, but the space went to other items"
            reason += ", or adding it is not worth a change." if held_back else "."
        if most > -np.inf and index in crowded:
            reason += " With max_refills, one facing is not enough for it."
        reasons[index] = reason
    return reasons


def _amounts(values: Floats) -> list[Any]:
    whole = values.astype(np.int64)
    column: list[Any] = whole.tolist()
    for index in (whole != values).nonzero()[0].tolist():
        column[index] = as_amount(float(values[index]))
    return column


def _or_none(values: Floats | Ints, present: Flags) -> Sequence[Any]:
    if np.count_nonzero(present) == len(values):
        return values.data
    column: list[Any] = values.tolist()
    for index in (~present).nonzero()[0].tolist():
        column[index] = None
    return column


def _next_facing_profit(instance: Instance, decisions: Decisions, known: Floats | None) -> Floats:
    profits = np.full(len(decisions.facings), np.nan) if known is None else known
    if len(unknown := np.isnan(profits).nonzero()[0]):
        factors = instance.fixture.factors_for(decisions.shelves)[unknown]
        policies = instance.policies(unknown, decisions.facings[unknown] + 1, factors)
        profits[unknown] = policies["profit"]
    return profits
