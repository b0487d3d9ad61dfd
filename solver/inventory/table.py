"""The profit table: every valid way to stock each item, with its best policy."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats, Ints, Records
from solver.budget import Budget
from solver.fixture import NO_SHELF
from solver.instance import Decisions, Instance
from solver.limits import check_table


class Options(NamedTuple):
    """All that a knapsack needs. Item i has the options from `start[i]` up to `start[i + 1]`."""

    start: Ints
    width: Ints
    value: Floats
    """Profit a day, less any change cost."""


@dataclass(frozen=True)
class Table:
    """An item's options are in order of shelf, then of facings. Dropping it comes first."""

    options: Options
    owner: Ints
    facings: Ints
    shelf: Ints
    changed: Flags
    policies: Records

    def decisions(self, choice: Ints) -> Decisions:
        """`choice` holds one option for each item."""
        return Decisions(self.facings[choice], self.shelf[choice], self.policies.take(choice))

    def profit(self, choice: Ints) -> float:
        return float(self.options.value[choice].sum())


def build_table(instance: Instance, budget: Budget, fewest_only: bool = False) -> Table:
    """With `fewest_only`, just enough of the table to decide whether any plan exists."""
    fixture = instance.fixture
    lowest = np.maximum(instance.min_facings, 1)
    room = fixture.capacities[:, None] // fixture.facing_ticks
    if len(fixture.shelves) == 1:
        # Options that overhang a lone shelf stay: the price of space and GH2's start need them.
        room = np.where((room > 0) | (instance.min_facings > 0), instance.max_facings, 0)
    highest = np.where(fixture.permitted, np.minimum(instance.max_facings, room), 0)
    check_table(instance.catalogue.records, lowest, highest, instance.limits)
    owner, facings, shelf = _entries(instance.min_facings == 0, lowest, highest)
    policies = _policies(instance, owner, facings, shelf, budget, fewest_only)
    valid = np.isfinite(policies["profit"])
    if not valid.all():
        owner, facings, shelf = owner[valid], facings[valid], shelf[valid]
        policies = policies.compress(valid)
    return _table(instance, owner, facings, shelf, policies)


def current_table(instance: Instance, permitted: Flags, budget: Budget) -> Table:
    """Today's facings on each permitted shelf. With no valid policy, they earn nothing."""
    current = instance.current_facings
    lowest, highest = np.maximum(current, 1), np.where(permitted, current, 0)
    check_table(instance.catalogue.records, lowest, highest, instance.limits)
    owner, facings, shelf = _entries(current == 0, lowest, highest)
    policies = _policies(instance, owner, facings, shelf, budget, False)
    policies["profit"][policies["length"] == 0] = 0.0
    return _table(instance, owner, facings, shelf, policies)


def _entries(droppable: Flags, lowest: Ints, highest: Ints) -> tuple[Ints, Ints, Ints]:
    """The item, facings and shelf of each option, valid or not."""
    counts = np.vstack((droppable, np.maximum(highest - lowest + 1, 0))).T.ravel()
    run = np.repeat(np.arange(len(counts)), counts)
    owner, shelf = np.divmod(run, len(highest) + 1)
    step = np.arange(len(run)) - (np.cumsum(counts) - counts)[run]
    return owner, np.where(shelf > 0, lowest[owner] + step, 0), shelf + NO_SHELF


def _policies(
    instance: Instance, owner: Ints, facings: Ints, shelf: Ints, budget: Budget, fewest_only: bool
) -> Records:
    factors = instance.fixture.factors[shelf]
    if len(instance.fixture.shelves) == 1:
        return instance.policies(owner, facings, factors, budget, fewest_only)
    # Shelves with one demand factor share their policies.
    distinct, kinds = np.unique(instance.fixture.factors, return_inverse=True)
    key = (kinds[shelf] * len(instance.min_facings) + owner) * (facings.max(initial=0) + 1)
    _, first, inverse = np.unique(key + facings, return_index=True, return_inverse=True)
    shared = instance.policies(
        owner[first], facings[first], distinct[kinds[shelf[first]]], budget, fewest_only
    )
    return shared.take(inverse)


def _table(instance: Instance, owner: Ints, facings: Ints, shelf: Ints, policies: Records) -> Table:
    current = instance.current_facings[owner]
    changed = (current >= 0) & (facings != current)
    options = Options(
        np.searchsorted(owner, np.arange(len(instance.min_facings) + 1)),
        facings * instance.fixture.facing_ticks[owner],
        policies["profit"] - instance.problem.change_cost * changed,
    )
    return Table(options, owner, facings, shelf, changed, policies)
