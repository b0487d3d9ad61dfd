"""A plan as text for a terminal."""

import textwrap
from collections.abc import Callable, Iterator

from rich.cells import cell_len, set_cell_size

from solver import ItemPlan, Plan
from solver.internal import counted

_NAME_WIDTH = 28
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
    wrapped = [textwrap.fill(_printable(n), _LINE_WIDTH, subsequent_indent="  ") for n in notes]
    blocks = ("\n".join(lines) for lines in (_rows(plan), wrapped, _summary(plan)))
    return "\n\n".join(filter(None, blocks)) + "\n"


def _rows(plan: Plan) -> Iterator[str]:
    columns: dict[str, Callable[[ItemPlan], str]] = {
        "Item": _label,
        "Shelf": lambda item: _printable(item.shelf or ""),
        "Facings": lambda item: str(item.facings),
        "Change": lambda item: f"{item.facings_change:+}" if item.facings_change else "",
        "Order": lambda item: f"{item.order_quantity:,}",
        "Cases": lambda item: f"{item.cases:,}" if item.cases != item.order_quantity else "",
        "Every (days)": lambda item: f"{item.cycle_length:.3g}",
        "Surplus": lambda item: f"{item.surplus:,.1f}",
        "Sales/day": lambda item: f"{item.sales_per_day:,.1f}",
        "Profit/day": lambda item: f"{item.profit:,.2f}",
    }
    stocked = [item for item in plan.items if item.facings]
    aligned = []
    for title, cell in columns.items():
        cells = [cell(item) for item in stocked]
        if any(cells):
            width = max(map(cell_len, [title, *cells]))
            cells = [title, "-" * width, *cells]
            left = title in ("Item", "Shelf")
            aligned.append([set_cell_size(c, width) if left else c.rjust(width) for c in cells])
    return ("  ".join(row) for row in zip(*aligned, strict=True))


def _summary(plan: Plan) -> Iterator[str]:
    proof = "proven optimal"
    if plan.status != "optimal":
        proof = (
            f"within {100 * plan.gap:.2g}% of the best possible, {plan.upper_bound:,.2f} at most"
        )
    yield f"Profit: {plan.profit:,.2f} a day, {proof} ({plan.algorithm})."
    if plan.stop_reason in _CUT_SHORT:
        yield _CUT_SHORT[plan.stop_reason]
    if plan.current:
        misfit = "" if plan.current.fits else ", which do not fit"
        changes = counted(plan.totals.changes, "change")
        yield f"Gain: {plan.current.gain:+,.2f} a day over today's facings{misfit}; {changes}."
    yield (
        f"Width: {plan.space_used:g} of {plan.space_available:g} used; more is worth "
        f"{plan.space_price:.4g} a day for each unit."
    )
    yield f"Surplus: {plan.totals.surplus_share:.1%} of the units ordered."


def _label(item: ItemPlan) -> str:
    label = _printable(item.name or item.id)
    if cell_len(label) <= _NAME_WIDTH:
        return label
    return set_cell_size(label, _NAME_WIDTH - 3) + "..."


def _printable(text: str) -> str:
    """A name must not move the cursor or change the terminal's colours."""
    return "".join(character if character.isprintable() else " " for character in text)
