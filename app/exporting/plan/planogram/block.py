"""One item's facings, with its name, its count and its change."""

import math
from typing import NamedTuple
from xml.etree.ElementTree import Element

from app.exporting.plan.planogram.canvas import FAINT_INK, INK, add, box, write
from app.exporting.plan.planogram.lettering import length_of, shortened, wrapped
from app.exporting.writers.terminal import printable
from solver import ItemPlan
from solver.internal import counted

_SIZE = 12.0
_SMALL = 10.0
_LINE = 1.15
_BADGE = 16.0
_FOOT = 18.0


class Piece(NamedTuple):
    """The part of an item that stands in one bay, in pixels."""

    frame: tuple[float, float, float, float]
    hidden: float
    """How much of the item stands in earlier bays."""
    facing: float
    labelled: bool
    """Whether it has the item's middle, and so shows its count and its change."""


def label_of(item: ItemPlan) -> str:
    """The item's name, or else its id, on one line."""
    return " ".join(printable(item.name or item.id).split())


def draw_block(
    parent: Element,
    item: ItemPlan,
    piece: Piece,
    colour: str,
    moved_from: str | None,
) -> None:
    frame, hidden, facing, labelled = piece
    x, y, width, height = frame
    change = _change(item)
    group = add(parent, "g", data_item=printable(item.id))
    note = f", {change}" if change else ""
    note += f", from shelf {moved_from}" if moved_from else ""
    add(group, "title", f"{label_of(item)}: {counted(item.facings, 'facing')}{note}")
    box(group, *frame, fill=colour, stroke=FAINT_INK, stroke_width=0.7)
    if facing >= 3:
        numbers = range(math.floor(hidden / facing + 1e-6) + 1, item.facings)
        edges = [x + n * facing - hidden for n in numbers if n * facing - hidden < width]
        lines = "".join(f"M{edge:.2f} {y + 0.5:.2f}v{height - 1:.2f}" for edge in edges)
        add(group, "path", d=lines, stroke="#fff", stroke_opacity=0.75, stroke_width=1.2)
    if not labelled:
        _draw_name(group, f"{label_of(item)} (part)", frame)
        return
    middle = x + width / 2
    if length_of(count := str(item.facings), _SIZE) + 1 < width:
        write(group, middle, y + height - 5, count, _SIZE, text_anchor="middle", font_weight="bold")
    badges = [text for text in ("moved" if moved_from else "", change) if text]
    for number, text in enumerate(badges):
        _draw_badge(group, text, middle, y + 2 + number * _BADGE, width)
    top = _BADGE * max(len(badges), 1) + 2
    _draw_name(group, label_of(item), (x, y + top, width, height - top - _FOOT))


def _change(item: ItemPlan) -> str:
    if not item.facings_change:
        return ""
    return (
        "new"
        if item.facings_change == item.facings
        else f"{item.facings_change:+}".replace("-", "−")
    )


def _draw_badge(group: Element, change: str, middle: float, top: float, room: float) -> None:
    short = {"moved": "↕", "new": "+"}.get(change, change[0])
    text = change if length_of(change, _SMALL) + 4 <= room else short
    width = min(length_of(text, _SMALL) + 8, room)
    box(group, middle - width / 2, top + 2, width, 14.0, rx=3, fill=INK)
    if length_of(text, _SMALL) <= room:
        style = {"text_anchor": "middle", "font_weight": "bold", "fill": "#fff"}
        write(group, middle, top + 12.5, text, _SMALL, **style)


def _draw_name(group: Element, name: str, frame: tuple[float, float, float, float]) -> None:
    """Level if it fits, else upright, else smaller, else shortened. The tooltip has it whole."""
    x, y, width, height = frame
    size, upright, lines = _SMALL, True, None
    for size, upright in ((_SIZE, False), (_SIZE, True), (_SMALL, True)):
        along, across = (height, width) if upright else (width, height)
        if lines := wrapped(name, size, along - 4, min(int((across - 3) / (size * _LINE)), 4)):
            break
    if not lines and width >= size:
        lines = [shortened(name, size, height - 4)]
    turn = " rotate(-90)" if upright else ""
    place = f"translate({x + width / 2:.2f} {y + height / 2:.2f}){turn}"
    holder = add(group, "g", transform=place, text_anchor="middle")
    for number, line in enumerate(lines or ()):
        offset = (number - (len(lines or ()) - 1) / 2) * size * _LINE + 0.35 * size
        write(holder, 0, offset, line, size)
