"""The shelves to be drawn, and where to cut them so that every label is legible."""

import bisect
import itertools
import math
from dataclasses import dataclass

from solver import ItemPlan, Plan

_LEGIBLE = 20.0
"""Pixels of an item's width that its name and count need."""
_HEIGHT = 132.0
_MOST_PIXELS = 64_800
"""Of all rows, laid end to end."""


@dataclass
class DrawnShelf:
    """Its items are in order from the left."""

    name: str | None
    width: float
    pixels_high: float
    captions: list[str]
    items: list[ItemPlan]


def shelves_of(plan: Plan) -> list[DrawnShelf]:
    """A shelf far wider than its contents is drawn only a little beyond them."""
    placed: dict[str | None, list[ItemPlan]] = {}
    for item in sorted((i for i in plan.items if i.facings), key=_left):
        placed.setdefault(item.shelf, []).append(item)
    if plan.shelves is None:
        width = min(plan.space_available, 1.5 * plan.space_used or math.inf)
        return [DrawnShelf(None, width, _HEIGHT, [], placed.get(None, []))]
    lowest = min((shelf.height for shelf in plan.shelves if shelf.height), default=1.0)
    return [
        DrawnShelf(
            shelf.id,
            min(shelf.width, 3 * plan.space_used or math.inf),
            round(_HEIGHT * min((shelf.height or lowest) / lowest, 1.6)),
            [f"{shelf.space_used:g} of {shelf.width:g} used"]
            + ([f"{shelf.height:g} high"] if shelf.height else []),
            placed.get(shelf.id, []),
        )
        for shelf in plan.shelves
    ]


def cuts_of(shelves: list[DrawnShelf], pixels: float) -> list[float]:
    """Where the bays begin and end, if a row has this many pixels."""
    longest = max(shelf.width for shelf in shelves)
    widths = sorted(item.width for shelf in shelves for item in shelf.items) or [longest]
    wanted = math.ceil(_LEGIBLE * longest / (widths[len(widths) // 50] * pixels))
    bays = max(min(wanted, int(_MOST_PIXELS / pixels / len(shelves))), 1)
    edges = sorted({_left(item) for shelf in shelves for item in shelf.items})
    reach = longest / bays / (4 if len(shelves) == 1 else 8)
    inner = (_cut_near(shelves, edges, longest * n / bays, reach) for n in range(1, bays))
    return [0.0, *inner, longest]


def widest_bay(cuts: list[float]) -> float:
    return max(end - start for start, end in itertools.pairwise(cuts))


def _cut_near(shelves: list[DrawnShelf], edges: list[float], even: float, reach: float) -> float:
    """The place within `reach` of an even cut that divides the fewest items."""
    place = bisect.bisect(edges, even)
    near = [edge for edge in edges[max(place - 10, 0) : place + 10] if abs(edge - even) < reach]
    return min(
        [*near, even], key=lambda cut: (sum(_divides(s, cut) for s in shelves), abs(cut - even))
    )


def _divides(shelf: DrawnShelf, cut: float) -> bool:
    if not (place := bisect.bisect(shelf.items, cut, key=_left)):
        return False
    item = shelf.items[place - 1]
    return 1e-6 < (cut - _left(item)) / item.width < 1 - 1e-6


def _left(item: ItemPlan) -> float:
    return item.position or 0.0
