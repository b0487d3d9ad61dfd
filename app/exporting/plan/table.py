"""A plan as text for a terminal."""

import textwrap
from collections.abc import Callable, Iterator

from rich.cells import cell_len, set_cell_size

from app.exporting.plan.words import REAL_DAYS, filling, rules_cost, steps_of
from app.exporting.writers.terminal import label, printable
from solver import ItemPlan, Plan
from solver.internal import ShelfMove, counted

_LINE_WIDTH = 100
_CUT_SHORT = {
    "time_limit": "The time limit ended the run.",
    "memory_limit": "The memory cap ended the run.",
    "cancelled": "The run was cancelled.",
}


def plan_as_text(plan: Plan) -> str:
    notes = [
        f"Dropped {_label(item)}. {item.drop_reason}" for item in plan.items if item.drop_reason
    ]
    notes += [f"Warning: {warning.message}" for warning in plan.warnings]
    if plan.assumptions:
        notes.append(" ".join(["Assumed:", *(each.message for each in plan.assumptions)]))
    wrapped = [textwrap.fill(printable(n), _LINE_WIDTH, subsequent_indent="  ") for n in notes]
    blocks = ("\n".join(lines) for lines in (_rows(plan), _moves(plan), wrapped, _summary(plan)))
    return "\n\n".join(filter(None, blocks)) + "\n"


def _rows(plan: Plan) -> Iterator[str]:
    columns: dict[str, Callable[[ItemPlan], str]] = {
        "Item": _label,
        "Shelf": lambda item: printable(item.shelf or ""),
        "Facings": lambda item: str(item.facings),
        "Change": lambda item: f"{item.facings_change:+}" if item.facings_change else "",
        "Order": lambda item: f"{item.order_quantity:,}",
        "Cases": lambda item: f"{item.cases:,}" if item.cases != item.order_quantity else "",
        "Every (days)": lambda item: f"{item.cycle_length:.3g}",
        "Surplus": lambda item: f"{item.surplus:,.1f}",
        "Sales/day": lambda item: f"{item.sales_per_day:,.1f}",
        "Refills/day": _refills,
        "Profit/day": lambda item: f"{item.profit:,.2f}",
    }
    stocked = [item for item in plan.items if item.facings]
    return _aligned({title: list(map(cell, stocked)) for title, cell in columns.items()})


def _refills(item: ItemPlan) -> str:
    return "" if item.refills_per_day is None else f"{item.refills_per_day:,.1f}"


def _moves(plan: Plan) -> Iterator[str]:
    if not (steps := steps_of(plan)):
        return
    yield (
        "To reset the shelves, each from the left:"
        if plan.shelves
        else "To reset the shelf, from the left:"
    )
    yield from _aligned(
        {
            "Shelf": [printable(step.shelf or "") for step in steps],
            "At": ["" if step.position is None else f"{step.position:.6g}" for step in steps],
            "Item": [_label(step.item) for step in steps],
            "Do": [printable(step.task) for step in steps],
        }
    )


def _aligned(columns: dict[str, list[str]]) -> Iterator[str]:
    """A table of the columns that are not empty."""
    aligned = []
    for title, cells in columns.items():
        if any(cells):
            width = max(map(cell_len, [title, *cells]))
            cells = [title, "-" * width, *cells]
            left = title in ("Item", "Shelf", "Do")
            aligned.append([set_cell_size(c, width) if left else c.rjust(width) for c in cells])
    return ("  ".join(row).rstrip() for row in zip(*aligned, strict=True))


def _summary(plan: Plan) -> Iterator[str]:
    proof = "proven optimal"
    if plan.status != "optimal":
        proof = (
            f"within {100 * plan.gap:.2g}% of the best possible, {plan.upper_bound:,.2f} at most"
        )
    yield f"Profit: {plan.profit:,.2f} on an average day, {proof} ({plan.algorithm})."
    yield REAL_DAYS
    if plan.stop_reason in _CUT_SHORT:
        yield _CUT_SHORT[plan.stop_reason]
    if plan.current:
        misfit = "" if plan.current.fits else ", which do not fit"
        changes = counted(plan.totals.changes, "change")
        yield f"Gain: {plan.current.gain:+,.2f} a day over today's facings{misfit}; {changes}."
    if part := filling(plan):
        yield part
    if cost := rules_cost(plan):
        yield cost
    yield (
        f"Width: {plan.space_used:g} of {plan.space_available:g} used; more is worth "
        f"{plan.space_price:.4g} a day for each unit."
    )
    yield f"Surplus: {plan.totals.surplus_share:.1%} of the units ordered."


def _label(item: ItemPlan | ShelfMove) -> str:
    return label(item.name or item.id)
