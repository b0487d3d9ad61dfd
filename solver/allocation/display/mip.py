"""The display rules as rows for HiGHS: a left edge for each run, and an order for each pair."""

from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from itertools import combinations, pairwise
from typing import NamedTuple

import highspy
import numpy as np

from solver.allocation.display.standing import DisplayStanding
from solver.allocation.shelves.mip import Submodel
from solver.runtime.arrays import Floats, Ints
from solver.table.display import UNLISTED
from solver.table.fixture import NO_SHELF
from solver.table.patches import UndecidedError

_LONGEST = 1000.0
"""The widest shelf in the model's own unit."""


class _RunColumns(NamedTuple):
    """Its columns."""

    present: int
    left: int
    width: int
    begins: int


class DisplayModel(Submodel):
    """Without `patches`, only `min_fill` is modelled. That still bounds every display."""

    def __init__(
        self, standing: DisplayStanding, owner: Ints, options: Ints, patches: bool
    ) -> None:
        super().__init__(standing, owner, options, standing.rules.floors, fix=not patches)
        self._display, self._patches = standing, patches
        self._runs: dict[int, dict[int, _RunColumns]] = defaultdict(dict)
        self._firsts: dict[tuple[int, int], int] = {}
        """For two patches, the column that says that the first is left of the second."""
        self._tick = 1.0
        if patches:
            self._add_patches()

    def _add_patches(self) -> None:
        layout, rules = self._display.layout, self._display.rules
        widths = layout.width[self._columns]
        capacities = np.minimum(layout.capacities, widths.sum(dtype=np.float64) + 1)
        tick = self._tick = _LONGEST / max(capacities.max(), 1)
        groups: dict[tuple[int, int], list[int]] = defaultdict(list)
        places = zip(rules.patch[self._owners], layout.shelf[self._columns], strict=True)
        for column, (patch, shelf) in enumerate(places):
            if shelf != NO_SHELF:
                groups[int(patch), int(shelf)].append(column)
        for (patch, shelf), columns in sorted(groups.items()):
            run = self._add_run(columns, widths[columns] * tick, capacities[shelf] * tick)
            self._runs[patch][shelf] = run
        for runs in self._runs.values():
            self._join(runs, overlap=tick / (len(groups) + 1))
        for one, other in combinations(self._runs, 2):
            self._separate(one, other)

    def _add_run(self, columns: list[int], widths: Floats, capacity: float) -> _RunColumns:
        run = _RunColumns(self._column(1, whole=True), *map(self._column, (capacity, capacity, 1)))
        self._row(dict(zip(columns, widths.tolist(), strict=True)) | {run.width: -1}, 0, least=0)
        self._row({run.left: 1, run.width: 1}, capacity)
        self._row(dict.fromkeys(columns, -1.0) | {run.present: 1}, 0)
        owners = self._owners[columns]
        for item in np.unique(owners):
            self._row(
                dict.fromkeys(np.compress(owners == item, columns), 1.0) | {run.present: -1}, 0
            )
        return run

    def _join(self, runs: dict[int, _RunColumns], overlap: float) -> None:
        """The patch begins on one shelf only, and its runs overlap."""
        self._row({run.begins: 1.0 for run in runs.values()}, 1)
        far = _LONGEST + overlap
        for shelf, run in runs.items():
            begins = {run.present: 1.0, run.begins: -1.0}
            if (above := runs.get(shelf - 1)) is not None:
                begins[above.present] = -1
                for one, other in ((run, above), (above, run)):
                    reach = {one.left: 1.0, other.left: -1.0, other.width: -1.0}
                    self._row(reach | {run.present: far, above.present: far}, 2 * far - overlap)
            self._row(begins, 0)

    def _separate(self, one: int, other: int) -> None:
        """One of the two patches is left of the other, on every shelf that they share."""
        rank = self._display.rules.rank
        listed = UNLISTED not in (rank[one], rank[other])
        if listed and rank[one] > rank[other]:
            one, other = other, one
        if not listed:
            first = self._firsts[one, other] = self._column(1, whole=True)
        for shelf in self._runs[one].keys() & self._runs[other].keys():
            a, b = self._runs[one][shelf], self._runs[other][shelf]
            before = {a.left: 1.0, a.width: 1.0, b.left: -1.0}
            if listed:
                self._row(before | {a.present: _LONGEST, b.present: _LONGEST}, 2 * _LONGEST)
            else:
                self._row(before | {first: _LONGEST}, _LONGEST)
                self._row({b.left: 1, b.width: 1, a.left: -1, first: -_LONGEST}, 0)

    def _column(self, most: float, whole: bool = False) -> int:
        column: int = self._highs.getNumCol()
        self._highs.addVar(0.0, most)
        if whole:
            self._highs.changeColIntegrality(column, highspy.HighsVarType.kInteger)
        return column

    def _row(self, terms: dict[int, float], most: float, least: float = -np.inf) -> None:
        columns, weights = np.array(list(terms)), np.array(list(terms.values()), np.float64)
        self._highs.addRow(least, most, len(terms), columns, weights)

    def _values_of(self, choice: Ints) -> Floats:
        values = np.zeros(self._highs.getNumCol())
        values[: len(self._columns)] = super()._values_of(choice)
        if not self._patches:
            return values
        patches = self._display.patches_in(choice)
        order = list(dict.fromkeys([*self._display.order, *self._runs]))
        overlap = -(-patches.fine // (sum(map(len, self._runs.values())) + 1))
        edges, part = patches.edges(order, overlap) or {}, self._tick / patches.fine
        ends: dict[int, float] = defaultdict(float)
        for patch in order:
            lefts = edges.get(patch, {})
            for shelf, run in self._runs.get(patch, {}).items():
                values[run.left] = lefts[shelf] * part if shelf in lefts else ends[shelf]
                if shelf in lefts:
                    values[run.present], values[run.begins] = 1, shelf - 1 not in lefts
                    values[run.width] = patches.runs[patch][shelf] * part
                ends[shelf] = values[run.left] + values[run.width]
        for (one, other), column in self._firsts.items():
            values[column] = order.index(one) < order.index(other)
        return values

    def _allowed_gap(self) -> float:
        # The relaxation's plans are mostly no displays, so a gap from them proves nothing.
        relaxed = len(self._display.rules.rank) and not self._patches
        return 0.0 if relaxed else super()._allowed_gap()

    def _offer(self, choice: Ints, solution: Floats) -> None:
        self._display.offer(choice, self._order_in(solution))

    def _order_in(self, solution: Floats) -> list[int]:
        middles: dict[int, list[tuple[float, int]]] = defaultdict(list)
        for patch, runs in self._runs.items():
            for shelf, run in runs.items():
                if solution[run.present] > 0.5:
                    middles[shelf].append((solution[run.left] + solution[run.width] / 2, patch))
        sorter = TopologicalSorter[int]()
        for shelf_runs in middles.values():
            for (_, left), (_, right) in pairwise(sorted(shelf_runs)):
                sorter.add(right, left)
        try:
            return list(sorter.static_order())
        except CycleError:  # Runs that overlap only within HiGHS's tolerance can cross.
            return []

    def _cut_off(self, choice: Ints) -> bool:
        if super()._cut_off(choice):
            return True
        standing = self._display
        if standing.layout.value[choice].sum() <= standing.profit:
            return False
        try:
            if standing.filled(choice) and not (
                self._patches and standing.order_for(choice) is None
            ):
                return False
        except UndecidedError:
            return False
        taken = np.flatnonzero(choice[self._owners] == self._columns)
        self._row(dict.fromkeys(taken.tolist(), 1.0), len(taken) - 1)
        return True
