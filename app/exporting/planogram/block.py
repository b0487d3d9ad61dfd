"""One item's facings, with its name, its count and its change."""

import math
from xml.etree.ElementTree import Element

from app.exporting.planogram.canvas import INK, add, box, write
from app.exporting.planogram.lettering import length_of, printable, shortened, wrapped
from solver import ItemPlan
from solver.internal import counted

_SIZE = 12.0
_SMALL = 10.0
_LINE = 1.15
_BADGE = 18.0
_FOOT = 18.0


def label_of(item: ItemPlan) -> str:
    """The item's name, or else its id, on one line."""
    return " ".join(printable(item.name or item.id).split())


def draw_block(
    parent: Element,
    item: ItemPlan,
    frame: tuple[float, float, float, float],
    hidden: float,
    facing: float,
    colour: str,
) -> None:
    """`hidden` is how much of the item, in pixels, stands in an earlier bay."""
    x, y, width, height = frame
    change = _change(item)
    group = add(parent, "g", data_item=printable(item.id))
    note = f", {change}" if change else ""
    add(group, "title", f"{label_of(item)}: {counted(item.facings, 'facing')}{note}")
    box(group, *frame, fill=colour, stroke=INK, stroke_width=0.8)
    if facing >= 3:
        numbers = range(math.floor(hidden / facing + 1e-6) + 1, item.facings)
        edges = [x + n * facing - hidden for n in numbers if n * facing - hidden < width]
        lines = "".join(f"M{edge:.2f} {y + 0.5:.2f}v{height - 1:.2f}" for edge in edges)
        add(group, "path", d=lines, stroke="#fff", stroke_opacity=0.75, stroke_width=1.2)
    if hidden > 0.5:
        _draw_name(group, f"{label_of(item)} (continued)", frame)
        return
    middle = x + width / 2
    if length_of(count := str(item.facings), _SIZE) + 1 < width:
        write(group, middle, y + height - 5, count, _SIZE, text_anchor="middle", font_weight="bold")
    if change:
        _draw_badge(group, change, middle, y, width)
    _draw_name(group, label_of(item), (x, y + _BADGE, width, height - _BADGE - _FOOT))


def _change(item: ItemPlan) -> str:
    if not item.facings_change:
        return ""
    return (
        "new"
        if item.facings_change == item.facings
        else f"{item.facings_change:+}".replace("-", "−")
    )


def _draw_badge(group: Element, change: str, middle: float, top: float, room: float) -> None:
    text = change if length_of(change, _SMALL) <= room else "−" if change[0] == "−" else "+"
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
        if lines := wrapped(name, size, along - 4, min(int(across / (size * _LINE)), 4)):
            break
    if not lines and width >= size:
        lines = [shortened(name, size, height - 4)]
    turn = " rotate(-90)" if upright else ""
    place = f"translate({x + width / 2:.2f} {y + height / 2:.2f}){turn}"
    holder = add(group, "g", transform=place, text_anchor="middle")
    for number, line in enumerate(lines or ()):
        offset = (number - (len(lines or ()) - 1) / 2) * size * _LINE + 0.35 * size
        write(holder, 0, offset, line, size)
