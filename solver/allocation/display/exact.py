"""Annealing finds the displays. Prices, the problem without the rules, and HiGHS bound them."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from solver.allocation.display.annealing import Annealer
from solver.allocation.display.one_shelf import filled_shelf
from solver.allocation.display.packing import packing_bound
from solver.allocation.display.prices import prices_with_floors
from solver.allocation.display.standing import DisplayStanding
from solver.allocation.knapsack import solve_knapsack
from solver.allocation.result import Allocation, Unruled
from solver.allocation.shelves.exact import close_gap, solve_shelves
from solver.allocation.shelves.layout import layout_of
from solver.runtime.arrays import Ints
from solver.runtime.budget import Budget
from solver.runtime.errors import NoPlanError
from solver.schema.plan import StopReason
from solver.table.display import Rules
from solver.table.profits import ProfitTable

_FIRST_ROUNDS = 2
_ROUNDS_BEFORE_HIGHS = 6
_MOST_PAIRS = 10_000
"""Of runs on one shelf. Beyond this, HiGHS would not even have the model in time."""
_PLACES_A_SECOND = 15
"""Items times shelves. With more, HiGHS seldom finishes the model of the patches in time."""


class DisplaySearch:
    """One problem's search. `run` gives None if it is proven that no display keeps the rules."""

    def __init__(
        self,
        table: ProfitTable,
        capacities: Ints,
        max_changes: int | None,
        rules: Rules,
        budget: Budget,
    ) -> None:
        self._table, self._max_changes, self._budget = table, max_changes, budget
        self._rules, self._layout = rules, layout_of(table, capacities, max_changes)
        self._prices = prices_with_floors(
            self._layout, table.owner, rules.floors, budget.share(0.3)
        )

    def run(self, max_gap: float, seed: int, known: Ints | None = None) -> Allocation | None:
        layout, prices, budget = self._layout, self._prices, self._budget
        worst = np.minimum.reduceat(layout.value, layout.start[:-1])
        if prices.upper_bound < worst.sum() - 1e-9 * np.abs(layout.value).sum():
            return None
        standing = DisplayStanding(layout, max_gap, budget, prices.upper_bound, rules=self._rules)
        standing.offer(known)
        annealer = Annealer(standing, self._table.owner, prices, seed)
        one_shelf = len(layout.capacities) == 1 and self._max_changes is None
        if not one_shelf:
            with standing.for_share(0.5):
                annealer.run(_FIRST_ROUNDS)
        free = self._without_rules(standing, one_shelf)
        if one_shelf and free is not None:
            if standing.filled(free.choice) and standing.proven():
                return replace(free, unruled=self._unruled(standing, free))
            standing.adopt(filled_shelf(layout, int(self._rules.floors[0]), budget.share(0.3)))
        reason = self._improve(standing, annealer)
        if standing.choice is not None:
            unruled = self._unruled(standing, free)
            found = Allocation(standing.choice, standing.upper_bound, prices.shelves, reason)
            return replace(found, patch_order=standing.order, unruled=unruled)
        if reason == "max_gap":
            return None
        raise budget.no_plan("cancelled" if reason == "cancelled" else "time_limit")

    def _without_rules(self, standing: DisplayStanding, one_shelf: bool) -> Allocation | None:
        """Its bound holds with the rules too. It gets a finer gap, as the rules cost so little."""
        table, capacities, free = self._table, self._layout.capacities, None
        if one_shelf:
            free = solve_knapsack(table.options, int(capacities[0]), 0.0, self._budget.share(0.3))
        else:
            with suppress(NoPlanError):
                gap, share = standing.max_gap / 2, self._budget.share(0.15)
                free = solve_shelves(
                    table, capacities, self._max_changes, gap, share, standing.choice
                )
                if free is None:
                    standing.upper_bound = -math.inf
        standing.adopt(free)
        if free is not None and not one_shelf and not standing.proven():
            profit, share = table.profit(free.choice), self._budget.share(0.1)
            bound = max(packing_bound(self._layout, self._prices, profit, share), profit)
            free = replace(free, upper_bound=min(free.upper_bound, bound))
            standing.adopt(free)
        return free

    def _unruled(self, standing: DisplayStanding, free: Allocation | None) -> Unruled:
        if free is None:  # Every item's best option bounds any plan.
            best = np.maximum.reduceat(self._layout.value, self._layout.start[:-1])
            return Unruled(standing.profit, float(best.sum()))
        profit = max(self._table.profit(free.choice), standing.profit)
        return Unruled(profit, max(float(free.upper_bound), profit))

    def _improve(self, standing: DisplayStanding, annealer: Annealer) -> StopReason:
        with standing.for_share(0.5):
            annealer.run(_ROUNDS_BEFORE_HIGHS)
        patches = len(self._rules.rank)
        if self._rules.floors.any() or not patches:
            self._ask_highs(standing, 0.15 if patches else 0.6, patches=False)
        modelled = 0 < patches**2 * len(self._rules.floors) <= 2 * _MOST_PAIRS
        places = len(self._rules.patch) * len(self._rules.floors)
        small = places <= _PLACES_A_SECOND * max(self._budget.time_limit, 10)
        if modelled and (small or standing.choice is None):
            with standing.for_share(0.1):  # The better its start, the less HiGHS has to search.
                annealer.run(4 * _ROUNDS_BEFORE_HIGHS if standing.choice is not None else 0)
            self._ask_highs(standing, 0.5, patches=True)
        annealer.run()
        return "max_gap" if standing.proven() else self._budget.interruption() or "time_limit"

    def _ask_highs(self, standing: DisplayStanding, share: float, patches: bool) -> None:
        if standing.proven() or self._budget.interruption():
            return
        # Many problems end without HiGHS, and need not wait for it to load.
        from solver.allocation.display.mip import DisplayModel

        model = partial(DisplayModel, standing, self._table.owner, patches=patches)
        with standing.for_share(share):
            close_gap(standing, self._prices, model)
