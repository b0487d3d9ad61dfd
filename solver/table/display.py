"""`keep_together`, `category_order` and `min_fill`, in ticks and numbers."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from solver.runtime.arrays import Ints
from solver.schema.problem import Problem
from solver.table.instance import Instance

UNLISTED = -1


class Rules(NamedTuple):
    """What a display must look like. Without `keep_together` there are no patches."""

    floors: Ints
    """The fewest ticks in use on each shelf."""
    patch: Ints
    """Each item's. An item without a category is a patch of its own, and so is free."""
    rank: Ints
    """Each patch's place in `category_order`, or `UNLISTED`."""


def rules_in(problem: Problem) -> list[str]:
    """The display rules that are set, by name. `category_order` alone restricts no plan."""
    together = ["keep_together", *["category_order"] * bool(problem.category_order)]
    return together * problem.keep_together + ["min_fill"] * bool(problem.min_fill)


def restricts(problem: Problem) -> bool:
    """Whether the display rules can rule out a plan. On one shelf, `keep_together` cannot."""
    return bool(problem.min_fill) or (problem.keep_together and len(problem.shelves or ()) > 1)


def rules_of(instance: Instance) -> Rules:
    """The problem's display rules, as arrays."""
    problem, fixture = instance.problem, instance.fixture
    share = Fraction(repr(problem.min_fill or 0)) * Fraction(repr(fixture.scale))
    floors = [min(math.ceil(share * Fraction(repr(s.width))), 2**62) for s in fixture.shelves]
    patches: dict[str | int, int] = {}
    patch = []
    if problem.keep_together and len(floors) > 1:
        names = enumerate(instance.catalogue.categories)
        patch = [patches.setdefault(name or index, len(patches)) for index, name in names]
    places: dict[str | int, int] = {name: n for n, name in enumerate(problem.category_order or ())}
    rank = [places.get(name, UNLISTED) for name in patches]
    return Rules(*(np.array(column, np.int64) for column in (floors, patch, rank)))
