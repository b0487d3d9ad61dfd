"""The shelves, and every width as a whole number of ticks, so that sums are exact."""

import math
from decimal import Context, Decimal
from typing import NamedTuple

import numpy as np

from solver.runtime.arrays import Flags, Floats, Ints, Records
from solver.runtime.compiled import kernel
from solver.runtime.errors import LimitError
from solver.schema.catalogue import Catalogue
from solver.schema.problem import Problem, Shelf

NO_SHELF = -1
_MOST_TICKS = 4e18
_EXACT = Context(prec=20)


class _LoneShelf(NamedTuple):
    """What a `shelf_width` stands for. It has been validated, so it need not be a `Shelf`."""

    width: float
    id: str = "shelf"
    height: float | None = None
    demand_factor: float = 1.0


class Fixture(NamedTuple):
    """The shelves and the items' widths in ticks, and which item may stand where."""

    shelves: tuple[Shelf | _LoneShelf, ...]
    named: bool
    """Whether the problem gave `shelves`, and not just a `shelf_width`."""
    factors: Floats
    capacities: Ints
    facing_ticks: Ints
    scale: float
    """Ticks in one unit of width."""
    permitted: Flags
    """Shelf by item: the shelf is high enough and allowed."""

    @property
    def width(self) -> float:
        """Of all shelves."""
        return math.fsum(shelf.width for shelf in self.shelves)

    def name_of(self, shelf: int) -> str:
        """For a message."""
        return f"shelf {self.shelves[shelf].id!r}" if self.named else "the shelf"

    def used(self, facings: Ints, shelves: Ints) -> Ints:
        """Ticks taken on each shelf."""
        if len(self.shelves) == 1:
            return np.array([facings @ self.facing_ticks])
        used = np.zeros(len(self.shelves) + 1, np.int64)
        np.add.at(used, shelves, facings * self.facing_ticks)
        return used[:NO_SHELF]

    def factors_for(self, shelves: Ints) -> Floats:
        """Each item's demand factor: its shelf's, or if it has none, the best that it may have."""
        own = self.factors[shelves]
        if len(self.shelves) == 1:
            return own
        offered = np.where(self.permitted, self.factors[:, None], self.factors.min())
        return np.where(shelves == NO_SHELF, offered.max(axis=0), own)


def fixture_of(problem: Problem, catalogue: Catalogue, most_facings: Ints) -> Fixture:
    """`most_facings` bounds the facings whose widths will ever be added up."""
    shelves = problem.shelves or (_LoneShelf(problem.shelf_width or 0.0),)
    widths = catalogue.records["facing_width"]
    total = float(widths @ np.maximum(most_facings, 1.0))
    ticks, places = _ticks(catalogue, math.floor(math.log10(_MOST_TICKS / total)))
    capacities = [min(int(_scaled(shelf.width, places)), int(_MOST_TICKS)) for shelf in shelves]
    permitted = np.ones((len(shelves), len(widths)), np.bool_)
    if problem.shelves:
        heights = np.array([shelf.height or math.inf for shelf in shelves])
        permitted = heights[:, None] >= catalogue.records["height"]
        masks: dict[int, Flags] = {}  # By identity: items share the list of `defaults`.
        for index, allowed in enumerate(catalogue.allowed_shelves):
            if allowed is not None:
                if id(allowed) not in masks:
                    names = set(allowed)
                    masks[id(allowed)] = np.array([shelf.id in names for shelf in shelves])
                permitted[:, index] &= masks[id(allowed)]
    return Fixture(
        shelves,
        problem.shelves is not None,
        np.array([shelf.demand_factor for shelf in shelves]),
        np.array(capacities, np.int64),
        ticks,
        10.0**places,
        permitted,
    )


def _scaled(width: float, places: int) -> Decimal:
    return Decimal(repr(width)).scaleb(places, _EXACT)


def _ticks(catalogue: Catalogue, most_places: int) -> tuple[Ints, int]:
    widths = catalogue.records["facing_width"]
    ticks, places = _short_decimals(catalogue.records, min(most_places, 15))
    if places >= 0:
        return ticks, places
    # Digits that 64 bits cannot add up are rounded up, so that a plan always fits.
    distinct, inverse = np.unique(widths, return_inverse=True)
    exact = [math.ceil(_scaled(width, most_places)) for width in distinct.tolist()]
    if exact[0] < 1e9:
        cause = (
            f"facing_width is {distinct[0]:g} beside another of {distinct[-1]:g}; the limit is "
            "a billionth of the width of all facings, for widths with this many digits"
        )
        raise LimitError([catalogue.fault("limit", int(widths.argmin()), "facing_width", cause)])
    return np.array(exact, np.int64)[inverse], most_places


@kernel
def _short_decimals(items: Records, most_places: int) -> tuple[Ints, int]:
    """The widths at the fewest decimal places that hold them all; −1 places if there are none."""
    ticks = np.empty(len(items), np.int64)
    for places in range(most_places + 1):
        scale = 10.0**places
        for index in range(len(items)):
            count = np.rint(items[index].facing_width * scale)
            # Two decimals of up to 15 digits never share a float.
            if count >= 1e15 or count / scale != items[index].facing_width:
                break
            ticks[index] = count
        else:
            return ticks, places
    return ticks, -1
