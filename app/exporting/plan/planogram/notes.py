"""The words above and below the shelves. Each function returns the height that it reached."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element

from app.exporting.plan.planogram.block import label_of
from app.exporting.plan.planogram.canvas import FAINT_INK, INK, MARGIN, box, write
from app.exporting.plan.planogram.lettering import length_of, shortened
from app.exporting.plan.words import rules_cost
from app.exporting.writers.terminal import printable
from solver import Plan
from solver.internal import counted

_MOST_LISTED = 60
_REAL_DAYS = "What it earns on real days takes a simulation."


def draw_heading(root: Element, plan: Plan, colours: dict[str | None, str], room: float) -> float:
    facts = [
        f"{counted(plan.totals.items_stocked, 'item')}, {counted(plan.totals.facings, 'facing')}.",
        f"Profit on an average day: {plan.profit:,.2f}.",
        f"Width used: {plan.space_used:g} of {plan.space_available:g}.",
    ]
    y = _paragraph(root, facts, 10.0, 16, room / 1.08, font_weight="bold")
    key = "The number at an item's foot is its facings; white lines divide them."
    if plan.totals.changes:
        key += " A dark badge is the change from today."
    for note in filter(None, (_REAL_DAYS, rules_cost(plan), key)):
        y = _paragraph(root, note.split(), y, 12, room, fill=FAINT_INK)
    x, y = MARGIN, y + 8
    if list(colours) in ([], [None]):
        return y
    for category, colour in list(colours.items())[:_MOST_LISTED]:
        name = shortened(printable(category or "No category"), 12, min(room - 20, 300))
        if x + length_of(name, 12) + 20 > MARGIN + room:
            x, y = MARGIN, y + 20
        box(root, x, y, 14, 14, fill=colour, stroke=INK, stroke_width=0.8)
        write(root, x + 19, y + 11.5, name, 12)
        x += length_of(name, 12) + 34
    return y + 22


def draw_dropped(root: Element, plan: Plan, y: float, room: float) -> float:
    dropped = [item for item in plan.items if not item.facings]
    if not dropped:
        return y
    names = [
        shortened(label_of(item), 12, min(room - 70, 300))
        + (f" (had {-item.facings_change})" if item.facings_change else "")
        for item in dropped[:_MOST_LISTED]
    ]
    if len(dropped) > _MOST_LISTED:
        names.append(f"and {len(dropped) - _MOST_LISTED:,} more")
    entries = ["Not stocked:", *(f"{name};" for name in names[:-1]), f"{names[-1]}."]
    return _paragraph(root, entries, y, 12, room) + 12


def _paragraph(
    root: Element, pieces: Iterable[str], y: float, size: float, room: float, **style: object
) -> float:
    """Lines break only between the pieces."""
    lines: list[str] = []
    for piece in pieces:
        if lines and length_of(f"{lines[-1]} {piece}", size) <= room:
            lines[-1] += f" {piece}"
        else:
            lines.append(piece)
    for line in lines:
        y += size + 5
        write(root, MARGIN, y - 4, line, size, **style)
    return y
