"""The profit table: every valid way to stock each item, with its best policy."""

from typing import NamedTuple

import numpy as np

from solver.runtime.arrays import Flags, Floats, Ints, Records
from solver.runtime.budget import Budget
from solver.runtime.compiled import kernel
from solver.schema.limits import check_table
from solver.table.fixture import NO_SHELF
from solver.table.instance import Decisions, Instance
from solver.table.refills import too_few


class Options(NamedTuple):
    """All that a knapsack needs. Item i has the options from `start[i]` up to `start[i + 1]`."""

    start: Ints
    width: Ints
    value: Floats
    """Profit a day, less any change cost."""


class ProfitTable(NamedTuple):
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

    def next_profits(self, choice: Ints) -> Floats:
        """With one more facing on the same shelf; NaN where the table does not have that."""
        return _next_profits(self.options.start, self.facings, self.shelf, self.policies, choice)

    def profit(self, choice: Ints) -> float:
        return float(self.options.value[choice].sum())


@kernel
def _next_profits(
    start: Ints, facings: Ints, shelf: Ints, policies: Records, choice: Ints
) -> Floats:
    profits = np.empty(len(choice))
    for item, option in enumerate(choice):
        after = min(option + 1, start[item + 1] - 1)
        found = shelf[after] == shelf[option] and facings[after] == facings[option] + 1
        profits[item] = policies[after].profit if found else np.nan
    return profits


def build_table(instance: Instance, budget: Budget, fewest_only: bool = False) -> ProfitTable:
    """With `fewest_only`, just enough of the table to decide whether any plan exists."""
    fixture = instance.fixture
    room = fixture.capacities, fixture.facing_ticks, fixture.permitted
    ranges = _facing_ranges(instance.min_facings, instance.max_facings, *room)
    owner, facings, shelf = _entries(instance, *ranges)
    if instance.catalogue.limits_refills:
        allowed = ~too_few(instance.catalogue.records, owner, facings, fixture.factors[shelf])
        owner, facings, shelf = owner[allowed], facings[allowed], shelf[allowed]
    policies = _policies(instance, owner, facings, shelf, budget, fewest_only)
    valid = policies["profit"] > -np.inf
    if np.count_nonzero(valid) < len(valid):
        owner, facings, shelf = owner[valid], facings[valid], shelf[valid]
        policies = policies.compress(valid)
    return _table(instance, owner, facings, shelf, policies)


@kernel
def _facing_ranges(
    fewest: Ints, most: Ints, capacities: Ints, ticks: Ints, permitted: Flags
) -> tuple[Flags, Ints, Ints]:
    """Whether each item may be dropped, its fewest facings if not, and its most on each shelf."""
    droppable, lowest = np.empty(len(ticks), np.bool_), np.empty(len(ticks), np.int64)
    highest = np.empty(permitted.shape, np.int64)
    for item in range(len(ticks)):
        droppable[item], lowest[item] = fewest[item] == 0, max(fewest[item], 1)
        for shelf in range(len(capacities)):
            room = capacities[shelf] // ticks[item]
            # Options that overhang a lone shelf stay: the price of space and GH2's start need them.
            if len(capacities) == 1 and (room > 0 or fewest[item] > 0):
                room = most[item]
            highest[shelf, item] = min(most[item], room) if permitted[shelf, item] else 0
    return droppable, lowest, highest


def current_table(instance: Instance, permitted: Flags, budget: Budget) -> ProfitTable:
    """Today's facings on each permitted shelf. With no valid policy, they earn nothing."""
    current = instance.current_facings
    lowest, highest = np.maximum(current, 1), np.where(permitted, current, 0)
    owner, facings, shelf = _entries(instance, current == 0, lowest, highest)
    policies = _policies(instance, owner, facings, shelf, budget, False)
    policies["profit"][policies["length"] == 0] = 0.0
    return _table(instance, owner, facings, shelf, policies)


def _entries(
    instance: Instance, droppable: Flags, lowest: Ints, highest: Ints
) -> tuple[Ints, Ints, Ints]:
    """The item, facings and shelf of each option, valid or not."""
    count = check_table(instance.catalogue.records, lowest, highest, instance.limits)
    # NumPy asks for huge pages and Numba does not, which matters for the largest tables.
    columns = np.empty((3, count + np.count_nonzero(droppable)), np.int64)
    _list_entries(droppable, lowest, highest, columns)
    return columns[0], columns[1], columns[2]


@kernel
def _list_entries(droppable: Flags, lowest: Ints, highest: Ints, columns: Ints) -> None:
    owner, facings, shelf, entry = columns[0], columns[1], columns[2], 0
    for item in range(len(lowest)):
        if droppable[item]:
            owner[entry], facings[entry], shelf[entry] = item, 0, NO_SHELF
            entry += 1
        for on in range(len(highest)):
            for number in range(lowest[item], highest[on, item] + 1):
                owner[entry], facings[entry], shelf[entry] = item, number, on
                entry += 1


def _policies(
    instance: Instance, owner: Ints, facings: Ints, shelf: Ints, budget: Budget, fewest_only: bool
) -> Records:
    if len(instance.fixture.shelves) == 1:
        factors = instance.fixture.factors.repeat(len(owner))
        return instance.policies(owner, facings, factors, budget, fewest_only)
    # Shelves with one demand factor share their policies.
    distinct, kinds = np.unique(instance.fixture.factors, return_inverse=True)
    key = (kinds[shelf] * len(instance.min_facings) + owner) * (facings.max(initial=0) + 1)
    _, first, inverse = np.unique(key + facings, return_index=True, return_inverse=True)
    shared = instance.policies(
        owner[first], facings[first], distinct[kinds[shelf[first]]], budget, fewest_only
    )
    return shared.take(inverse)


def _table(
    instance: Instance, owner: Ints, facings: Ints, shelf: Ints, policies: Records
) -> ProfitTable:
    facts = instance.current_facings, instance.fixture.facing_ticks, instance.problem.change_cost
    options, changed = _options(owner, facings, policies, *facts)
    if instance.current_shelves is not None:
        today = instance.current_shelves[owner]
        moved = (today != NO_SHELF) & (shelf != today) & ~changed
        options.value[moved] -= instance.problem.change_cost
        changed |= moved
    return ProfitTable(options, owner, facings, shelf, changed, policies)


@kernel
def _options(
    owner: Ints, facings: Ints, policies: Records, current: Ints, ticks: Ints, change_cost: float
) -> tuple[Options, Flags]:
    start = np.zeros(len(ticks) + 1, np.int64)
    width, value = np.empty(len(owner), np.int64), np.empty(len(owner))
    changed = np.empty(len(owner), np.bool_)
    for option in range(len(owner)):
        item = owner[option]
        start[item + 1] = option + 1
        width[option] = facings[option] * ticks[item]
        changed[option] = current[item] >= 0 and facings[option] != current[item]
        value[option] = policies[option].profit - change_cost * changed[option]
    for item in range(len(ticks)):  # An item with no option ends where it starts.
        start[item + 1] = max(start[item + 1], start[item])
    return Options(start, width, value), changed
