"""The planogram. Widths are to scale; a long fixture is cut into bays, one below the other."""

import itertools
import math
from dataclasses import dataclass
from xml.etree.ElementTree import Element, tostring

from app.exporting.plan.planogram.bays import DrawnShelf, cuts_of, shelves_of, widest_bay
from app.exporting.plan.planogram.block import Piece, draw_block
from app.exporting.plan.planogram.canvas import FAINT_INK, INK, MARGIN, add, box, write
from app.exporting.plan.planogram.lettering import length_of, shortened, wrapped
from app.exporting.plan.planogram.notes import draw_dropped, draw_heading
from app.exporting.plan.planogram.outline import CategoryRun, draw_outlines
from app.exporting.plan.words import comes_from
from app.exporting.writers.terminal import printable
from solver import Plan

WIDTH = 1120
_NARROW = 700
"""Below this width, the shelves' names are turned upright to save room."""
_GUTTER, _NARROW_GUTTER = 112.0, 26.0
_EDGE = 18.0
_COLOURS = (
    *("#b9dfa8", "#f8cf8b", "#a9d4f0", "#f3b5c4", "#f4ec9c", "#cdc1ea", "#a6e0d3", "#e2c9ae"),
    *("#f5a98f", "#b4bdf5", "#d3d97e", "#eab3ea"),
)


@dataclass
class _Bay:
    start: float
    end: float
    left: float
    """The pixel of `start`."""
    scale: float
    """Pixels in one unit of width."""

    def x(self, position: float) -> float:
        return self.left + (position - self.start) * self.scale


@dataclass
class _Picture:
    root: Element
    width: int
    colours: dict[str | None, str]
    moved_from: dict[str, str | None]


def planogram(plan: Plan, width: int = WIDTH) -> bytes:
    """The plan as an SVG picture. Text keeps its size in pixels, so less width means more bays."""
    shelves = shelves_of(plan)
    names = dict.fromkeys(item.category for item in plan.items if item.facings)
    root = Element("svg", xmlns="http://www.w3.org/2000/svg", role="img", fill=INK)
    root.set("font-family", "Helvetica, Arial, 'Liberation Sans', sans-serif")
    add(root, "title", "Planogram")
    add(root, "rect", width="100%", height="100%", fill="#fff")
    moved = {move.id: comes_from(move) for move in plan.moves or ()}
    picture = _Picture(root, width, dict(zip(names, itertools.cycle(_COLOURS))), moved)
    y = draw_heading(root, plan, picture.colours, width - 2 * MARGIN)
    left = MARGIN + (0 if not plan.shelves else _NARROW_GUTTER if width < _NARROW else _GUTTER)
    cuts = cuts_of(shelves, pixels := width - MARGIN - left)
    for number, (start, end) in enumerate(itertools.pairwise(cuts), 1):
        if len(cuts) > 2 and len(shelves) > 1:
            part = f"Part {number} of {len(cuts) - 1}, from the left"
            write(root, left, y + 14, part, 13, font_weight="bold")
            y += 16
        y = _draw_bay(picture, shelves, _Bay(start, end, left, pixels / widest_bay(cuts)), y + 6)
    y = draw_dropped(root, plan, y, width - 2 * MARGIN)
    root.set("viewBox", f"0 0 {width} {math.ceil(y)}")
    content: bytes = tostring(root, encoding="utf-8")
    return content


def _draw_bay(picture: _Picture, shelves: list[DrawnShelf], bay: _Bay, y: float) -> float:
    runs: list[CategoryRun] = []
    for shelf in shelves:
        if shelf.width > bay.start * (1 + 1e-9):
            _draw_name(picture, shelf, y)
            runs += _draw_row(picture, shelf, bay, y)
            y += shelf.pixels_high + _EDGE
    draw_outlines(picture.root, runs)
    return _draw_ruler(picture, bay, y)


def _draw_name(picture: _Picture, shelf: DrawnShelf, y: float) -> None:
    if shelf.name is None:
        return
    name = " ".join(printable(shelf.name).split())
    if picture.width < _NARROW:
        place = f"translate({MARGIN:g} {y + shelf.pixels_high / 2:.2f}) rotate(-90)"
        holder = add(picture.root, "g", transform=place, text_anchor="middle")
        write(holder, 0, 6.0, shortened(name, 13, shelf.pixels_high), 12, font_weight="bold")
        write(holder, 0, 19.0, shelf.captions[0], 11, fill=FAINT_INK)
        return
    room = _GUTTER - 14
    for line in wrapped(name, 13, room, 4) or [shortened(name, 13, room)]:
        write(picture.root, MARGIN, y := y + 16, line, 13, font_weight="bold")
    for caption in shelf.captions:
        for line in wrapped(caption, 11, _GUTTER - 4, 2) or ():
            write(picture.root, MARGIN, y := y + 15, line, 11, fill=FAINT_INK)


def _draw_row(picture: _Picture, shelf: DrawnShelf, bay: _Bay, y: float) -> list[CategoryRun]:
    root, end, floor = picture.root, min(bay.end, shelf.width), y + shelf.pixels_high
    box(root, bay.left, y, bay.x(end) - bay.left, shelf.pixels_high, fill="#f1f2ef")
    box(root, bay.left, floor, bay.x(end) - bay.left, _EDGE, fill="#c9cec9")
    runs: list[CategoryRun] = []
    for item in shelf.items:
        position = item.position or 0.0
        first, last = max(position, bay.start), min(position + item.width, end)
        if last - first <= 1e-6 * item.width:
            continue
        left, right = bay.x(first), bay.x(last)
        piece = Piece(
            frame=(left, y, right - left, shelf.pixels_high),
            hidden=left - bay.x(position),
            facing=item.width / item.facings * bay.scale,
            labelled=bay.start <= position + item.width / 2 < bay.end,
        )
        draw_block(
            root, item, piece, picture.colours[item.category], picture.moved_from.get(item.id)
        )
        if runs and runs[-1].category == item.category and left - runs[-1].right < 0.01:
            runs[-1] = runs[-1]._replace(right=right)
        elif item.category:
            runs.append(CategoryRun(item.category, left, right, y, floor + _EDGE))
    # The shelf's edge names each category, so that colour is not the only clue.
    for run in runs:
        box(root, run.left, floor, run.right - run.left, _EDGE, fill=picture.colours[run.category])
        box(root, run.left, floor, run.right - run.left, _EDGE, fill=INK, fill_opacity=0.14)
        name = shortened(printable(run.category), 11, run.right - run.left - 8)
        write(root, run.left + 5, floor + 12.5, name, 11, font_style="italic")
    return runs


def _draw_ruler(picture: _Picture, bay: _Bay, y: float) -> float:
    least = 75 / bay.scale
    power = 10.0 ** math.floor(math.log10(least))
    step = next(power * size for size in (1, 2, 5, 10) if power * size >= 0.7 * least)
    for mark in range(math.ceil(bay.start / step - 1e-9), math.floor(bay.end / step + 1e-9) + 1):
        x, text = bay.x(mark * step), f"{mark * step:g}"
        box(picture.root, x - 0.5, y, 1, 7, fill=FAINT_INK)
        half = length_of(text, 11) / 2
        middle = min(max(x, half), picture.width - half)
        write(picture.root, middle, y + 19, text, 11, fill=FAINT_INK, text_anchor="middle")
    return y + 28
