"""The planogram. Widths are to scale; a long fixture is cut into bays, one below the other."""

import itertools
import math
from dataclasses import dataclass
from xml.etree.ElementTree import Element, tostring

from app.exporting.planogram.block import draw_block, label_of
from app.exporting.planogram.canvas import FAINT_INK, INK, add, box, write
from app.exporting.planogram.lettering import length_of, printable, shortened
from solver import ItemPlan, Plan
from solver.internal import counted

_WIDTH = 1120
_MARGIN = 20.0
_ROW = _WIDTH - 2 * _MARGIN
_LEGIBLE = 20.0
"""Pixels of an item's width that its name and count need."""
_HEIGHT = 132.0
_MOST_ROWS = 60
_MOST_LISTED = 60
_COLOURS = ("#b9dfa8", "#f8cf8b", "#a9d4f0", "#f3b5c4", "#f4ec9c", "#cdc1ea", "#a6e0d3", "#e2c9ae")


@dataclass
class _Shelf:
    name: str | None
    width: float
    pixels_high: float
    caption: str
    items: list[ItemPlan]


@dataclass
class _Bay:
    start: float
    end: float
    scale: float
    """Pixels in one unit of width."""


def planogram(plan: Plan) -> bytes:
    """The plan as an SVG picture."""
    shelves = _shelves(plan)
    names = dict.fromkeys(item.category for item in plan.items if item.facings)
    colours = dict(zip(names, itertools.cycle(_COLOURS)))
    root = Element("svg", xmlns="http://www.w3.org/2000/svg", role="img", fill=INK)
    root.set("font-family", "Helvetica, Arial, 'Liberation Sans', sans-serif")
    add(root, "title", "Planogram")
    add(root, "rect", width="100%", height="100%", fill="#fff")
    y = _draw_heading(root, plan, colours)
    span, cuts = _bays(shelves)
    for start, end in itertools.pairwise(cuts):
        bay = _Bay(start, end, _ROW / span)
        for shelf in shelves:
            if shelf.width > start * (1 + 1e-9):
                y = _draw_row(root, shelf, bay, y, colours)
        y = _draw_ruler(root, bay, y)
    y = _draw_dropped(root, plan, y)
    root.attrib |= {"viewBox": f"0 0 {_WIDTH} {math.ceil(y)}"}
    picture: bytes = tostring(root, encoding="utf-8")
    return picture


def _shelves(plan: Plan) -> list[_Shelf]:
    placed: dict[str | None, list[ItemPlan]] = {}
    for item in sorted((i for i in plan.items if i.facings), key=lambda i: i.position or 0.0):
        placed.setdefault(item.shelf, []).append(item)
    if plan.shelves is None:
        # A shelf far wider than its contents is drawn only a little beyond them.
        width = min(plan.space_available, 1.5 * plan.space_used or math.inf)
        return [_Shelf(None, width, _HEIGHT, "", placed.get(None, []))]
    lowest = min((shelf.height for shelf in plan.shelves if shelf.height), default=1.0)
    return [
        _Shelf(
            shelf.id,
            min(shelf.width, 3 * plan.space_used or math.inf),
            _HEIGHT * min((shelf.height or lowest) / lowest, 1.6),
            f"{shelf.space_used:g} of {shelf.width:g} used"
            + (f", {shelf.height:g} high" if shelf.height else ""),
            placed.get(shelf.id, []),
        )
        for shelf in plan.shelves
    ]


def _bays(shelves: list[_Shelf]) -> tuple[float, list[float]]:
    """The most width that one row shows, and where the bays begin and end."""
    longest = max(shelf.width for shelf in shelves)
    widths = sorted(item.width for shelf in shelves for item in shelf.items) or [longest]
    wanted = math.ceil(_LEGIBLE * longest / (widths[len(widths) // 50] * _ROW))
    bays = max(min(wanted, _MOST_ROWS // len(shelves)), 1)
    cuts = [longest * number / bays for number in range(bays + 1)]
    if len(shelves) == 1:  # A lone shelf can be cut between two items, if that is near.
        edges = [item.position or 0.0 for item in shelves[0].items] or [0.0]
        for number, cut in enumerate(cuts[1:-1], 1):
            nearest = min((abs(edge - cut), edge) for edge in edges)
            cuts[number] = nearest[1] if nearest[0] < longest / bays / 4 else cut
    return max(end - start for start, end in itertools.pairwise(cuts)), cuts


def _draw_heading(root: Element, plan: Plan, colours: dict[str | None, str]) -> float:
    facts = (
        f"{counted(plan.totals.items_stocked, 'item')}, {counted(plan.totals.facings, 'facing')}, "
        f"{plan.profit:,.2f} profit a day. Width used: {plan.space_used:g} of "
        f"{plan.space_available:g}."
    )
    write(root, _MARGIN, 28.0, facts, 16, font_weight="bold")
    key = "The number at an item's foot is its facings; white lines divide them."
    if plan.totals.changes:
        key += " A dark badge is the change from today."
    write(root, _MARGIN, 48.0, key, 12, fill=FAINT_INK)
    x, y = _MARGIN, 58.0
    if list(colours) in ([], [None]):
        return y
    for category, colour in list(colours.items())[:_MOST_LISTED]:
        name = shortened(printable(category or "No category"), 12, 300)
        if x + length_of(name, 12) + 20 > _WIDTH - _MARGIN:
            x, y = _MARGIN, y + 20
        box(root, x, y, 14, 14, fill=colour, stroke=INK, stroke_width=0.8)
        write(root, x + 19, y + 11.5, name, 12)
        x += length_of(name, 12) + 38
    return y + 22


def _draw_row(
    root: Element, shelf: _Shelf, bay: _Bay, y: float, colours: dict[str | None, str]
) -> float:
    start, end, scale = bay.start, min(bay.end, shelf.width), bay.scale
    y += 8
    if shelf.name is not None:
        name = shortened(printable(shelf.name), 13, 600)
        write(root, _MARGIN, y + 10, name, 13, font_weight="bold")
        right = _MARGIN + _ROW
        write(root, right, y + 10, shelf.caption, 12, fill=FAINT_INK, text_anchor="end")
        y += 16
    floor = y + shelf.pixels_high
    box(root, _MARGIN, y, (end - start) * scale, shelf.pixels_high, fill="#f1f2ef")
    box(root, _MARGIN, floor, (end - start) * scale, 16, fill="#4b564f")
    edges = ((item, item.position or 0.0) for item in shelf.items)
    pieces = [
        (item, max(left, start), min(left + item.width, end))
        for item, left in edges
        if min(left + item.width, end) - max(left, start) > 1e-6 * item.width
    ]
    for item, left, right in pieces:
        frame = _MARGIN + (left - start) * scale, y, (right - left) * scale, shelf.pixels_high
        hidden = (left - (item.position or 0.0)) * scale
        facing = item.width / item.facings * scale
        draw_block(root, item, frame, hidden, facing, colours[item.category])
    # The shelf's edge names each category, so that colour is not the only clue.
    for category, group in itertools.groupby(pieces, lambda piece: piece[0].category):
        run = list(group)
        x, room = _MARGIN + (run[0][1] - start) * scale, (run[-1][2] - run[0][1]) * scale
        if category:
            box(root, x, floor, 1, 16, fill="#fff")
            name = shortened(printable(category), 11, room - 6)
            write(root, x + 4, floor + 12, name, 11, fill="#fff")
    return floor + 16


def _draw_ruler(root: Element, bay: _Bay, y: float) -> float:
    span = _ROW / bay.scale
    power = 10.0 ** math.floor(math.log10(span / 10))
    step = next(power * size for size in (1, 2, 5, 10) if power * size >= span / 14)
    for mark in range(math.ceil(bay.start / step - 1e-9), math.floor(bay.end / step + 1e-9) + 1):
        x = _MARGIN + (mark * step - bay.start) * bay.scale
        box(root, x - 0.5, y, 1, 5, fill=FAINT_INK)
        write(root, x, y + 17, f"{mark * step:g}", 11, fill=FAINT_INK, text_anchor="middle")
    return y + 28


def _draw_dropped(root: Element, plan: Plan, y: float) -> float:
    dropped = [item for item in plan.items if not item.facings]
    if not dropped:
        return y
    names = [
        shortened(label_of(item), 12, 300)
        + (f" (had {-item.facings_change})" if item.facings_change else "")
        for item in dropped[:_MOST_LISTED]
    ]
    if len(dropped) > _MOST_LISTED:
        names.append(f"and {len(dropped) - _MOST_LISTED:,} more")
    lines = ["Not stocked:"]
    for number, name in enumerate(names, 1):
        entry = name + (";" if number < len(names) else ".")
        if length_of(f"{lines[-1]} {entry}", 12) > _ROW:
            lines.append(entry)
        else:
            lines[-1] += f" {entry}"
    for number, line in enumerate(lines):
        write(root, _MARGIN, y + 12 + 17 * number, line, 12)
    return y + 17 * len(lines) + 12
