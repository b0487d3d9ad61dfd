"""Today's facings with the best orders for them: what a plan is compared with."""

from dataclasses import dataclass

import numpy as np

from solver.allocation.shelves.exact import solve_shelves
from solver.planning.algorithms import gap_allowed
from solver.runtime.arrays import Flags, Floats
from solver.runtime.budget import Budget
from solver.runtime.errors import NoPlanError
from solver.table.fixture import NO_SHELF
from solver.table.instance import Decisions, Instance
from solver.table.profits import current_table

_TIME_SHARE = 0.2


@dataclass(frozen=True)
class Baseline:
    """What each item earns as it stands today, and whether that display fits."""

    profits: Floats
    """NaN for an item without `current_facings`."""
    unworkable: Flags
    """Items whose facings have no valid policy. They count as earning nothing."""
    fits: bool
    undecided: bool
    """Time ran out before it was known whether they fit."""
    decisions: Decisions | None
    """Set if every item has `current_facings`."""
    room: list[int]
    """Ticks that they leave on each shelf, if they fit."""


def baseline_of(instance: Instance, budget: Budget) -> Baseline | None:
    """Items without a `current_shelf` are taken to stand where they earn most."""
    known = instance.current_facings >= 0
    if not (count := np.count_nonzero(known)):
        return None
    fixture = instance.fixture
    permitted = fixture.permitted
    if (today := instance.current_shelves) is not None:
        shelves = np.arange(len(permitted))[:, None]
        permitted = np.where(today == NO_SHELF, permitted, shelves == today)
    homeless = ~permitted.any(axis=0) & (instance.current_facings > 0)
    table = current_table(instance, permitted | homeless, budget)
    start, _, value = table.options
    choice = start[:-1][known]
    if len(choice) < len(value):
        choice = np.lexsort((-value, table.owner))[choice]
    fits = undecided = False
    used = fixture.capacities
    if count == len(known) and not np.count_nonzero(homeless):
        used = fixture.used(table.facings[choice], table.shelf[choice])
        fits = bool((used <= fixture.capacities).all())
        if not fits and len(used) > 1 and used.sum() <= sum(fixture.capacities.tolist()):
            gap, share = gap_allowed(instance.problem), budget.share(_TIME_SHARE)
            try:
                if placed := solve_shelves(table, fixture.capacities, None, gap, share):
                    choice, fits = placed.choice, True
                    used = fixture.used(table.facings[choice], table.shelf[choice])
            except NoPlanError:
                undecided = True
    decisions = table.decisions(choice)
    stuck = (decisions.facings > 0) & (decisions.policies["length"] == 0)
    room = (fixture.capacities - used).tolist()
    if count == len(known):
        return Baseline(
            decisions.policies["profit"].copy(), stuck, fits, undecided, decisions, room
        )
    profits, unworkable = np.full(len(known), np.nan), np.zeros(len(known), np.bool_)
    profits[known], unworkable[known] = decisions.policies["profit"], stuck
    return Baseline(profits, unworkable, fits, undecided, None, room)
