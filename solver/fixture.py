"""The shelves, and every width as a whole number of ticks, so that sums are exact."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.catalogue import Catalogue
from solver.errors import LimitError
from solver.problem import Problem, Shelf

NO_SHELF = -1
_MOST_TICKS = 4e18


@dataclass(frozen=True)
class Fixture:
    shelves: tuple[Shelf, ...]
    named: bool
    """Whether the problem gave `shelves`, and not just a `shelf_width`."""
    factors: Floats
    capacities: Ints
    facing_ticks: Ints
    scale: float
    """Ticks in one unit of width."""
    permitted: Flags
    """Shelf by item: the shelf is high enough and allowed."""

    def used(self, facings: Ints, shelves: Ints) -> Ints:
        """Ticks taken on each shelf."""
        used = np.zeros(len(self.shelves) + 1, np.int64)
        np.add.at(used, shelves, facings * self.facing_ticks)
        return used[:NO_SHELF]


def fixture_of(problem: Problem, catalogue: Catalogue, most_facings: Ints) -> Fixture:
    """`most_facings` bounds the facings whose widths will ever be added up."""
    shelves = problem.shelves or (Shelf(id="shelf", width=problem.shelf_width or 0.0),)
    widths = catalogue.records["facing_width"]
    total = float((widths * np.maximum(most_facings, 1)).sum())
    ticks, places = _ticks(catalogue, math.floor(math.log10(_MOST_TICKS / total)))
    scale = Fraction(10) ** places
    capacities = [min(int(_written(shelf.width) * scale), int(_MOST_TICKS)) for shelf in shelves]
    permitted = np.ones((len(shelves), len(widths)), np.bool_)
    if problem.shelves:
        heights = np.array([shelf.height or math.inf for shelf in shelves])
        permitted = heights[:, None] >= catalogue.records["height"]
        for index, allowed in enumerate(catalogue.allowed_shelves):
            if allowed is not None:
                permitted[:, index] &= [shelf.id in allowed for shelf in shelves]
    return Fixture(
        shelves,
        problem.shelves is not None,
        np.array([shelf.demand_factor for shelf in shelves]),
        np.array(capacities, np.int64),
        ticks,
        float(scale),
        permitted,
    )


def _written(width: float) -> Fraction:
    return Fraction(repr(width))


def _ticks(catalogue: Catalogue, most_places: int) -> tuple[Ints, int]:
    widths = catalogue.records["facing_width"]
    for places in range(min(most_places, 15) + 1):
        ticks = np.rint(widths * 10.0**places)
        # Two decimals of up to 15 digits never share a float.
        if (ticks / 10.0**places == widths).all() and ticks.max() < 1e15:
            return ticks.astype(np.int64), places
    # Digits that 64 bits cannot add up are rounded up, so that a plan always fits.
    scale = Fraction(10) ** most_places
    distinct, inverse = np.unique(widths, return_inverse=True)
    exact = [math.ceil(_written(width) * scale) for width in distinct.tolist()]
    if exact[0] < 1e9:
        cause = (
            f"facing_width is {distinct[0]:g} beside another of {distinct[-1]:g}; the limit is "
            "a billionth of the width of all facings, for widths with this many digits"
        )
        raise LimitError([catalogue.fault("limit", int(widths.argmin()), "facing_width", cause)])
    return np.array(exact, np.int64)[inverse], most_places
