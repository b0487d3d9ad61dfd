"""The table with its several constraints, and the best plan and bound known so far."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.allocation.result import tolerance
from solver.runtime.arrays import Flags, Floats, Ints
from solver.runtime.budget import Budget
from solver.table.fixture import NO_SHELF
from solver.table.profits import ProfitTable


class ShelfOptions(NamedTuple):
    """The first five arrays are the table's."""

    start: Ints
    width: Ints
    value: Floats
    shelf: Ints
    changed: Flags
    capacities: Ints
    max_changes: int


def layout_of(table: ProfitTable, capacities: Ints, max_changes: int | None) -> ShelfOptions:
    items = len(table.options.start) - 1
    most = items if max_changes is None else min(max_changes, items)
    return ShelfOptions(*table.options, table.shelf, table.changed, capacities, most)


def used_by(layout: ShelfOptions, choice: Ints) -> Ints:
    """Ticks taken on each shelf."""
    used = np.zeros(len(layout.capacities) + 1, np.int64)
    np.add.at(used, layout.shelf[choice], layout.width[choice])
    return used[:NO_SHELF]


def overfull(layout: ShelfOptions, choice: Ints) -> Flags:
    """For each shelf, whether the choice takes more than its width."""
    return used_by(layout, choice) > layout.capacities


def fits(layout: ShelfOptions, choice: Ints) -> bool:
    """Whether it keeps every shelf's width, and `max_changes`."""
    within_changes = layout.changed[choice].sum() <= layout.max_changes
    return bool(within_changes and not overfull(layout, choice).any())


@dataclass
class Standing:
    """The best plan found and the lowest bound proven, which each stage improves in turn."""

    layout: ShelfOptions
    max_gap: float
    budget: Budget
    upper_bound: float
    profit: float = -math.inf
    choice: Ints | None = None

    def offer(self, choice: Ints | None) -> bool:
        """Keep `choice` if it fits, in exact arithmetic, and is the best so far."""
        if choice is None:
            return False
        layout = self.layout
        profit = float(layout.value[choice].sum())
        if profit <= self.profit or not fits(layout, choice):
            return False
        self.profit, self.choice = profit, choice.copy()
        self.report()
        return True

    def report(self) -> None:
        if self.choice is not None:
            self.budget.report(self.profit, self.upper_bound)

    def slack(self) -> float:
        """How far the bound may stay above the profit."""
        if self.choice is None:
            return 0.0
        if self.max_gap == math.inf:  # Any plan will do.
            return math.inf
        noise = 1e-13 * float(np.abs(self.layout.value[self.choice]).sum())
        return max(tolerance(self.max_gap, self.profit, self.upper_bound), noise)

    def proven(self) -> bool:
        return self.upper_bound <= self.profit + self.slack()
