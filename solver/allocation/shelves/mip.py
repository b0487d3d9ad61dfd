"""HiGHS on a subset of the table's options, under our budget."""

import math
import threading
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from solver.allocation.shelves.layout import Standing, fits, overfull, used_by
from solver.runtime.arrays import Floats, Ints
from solver.runtime.oversight import claim_memory

_LARGEST_COEFFICIENT = 1e6
_BYTES_A_COLUMN = 3_000
"""An estimate, with presolve and the search tree."""
_POLL_SECONDS = 0.05
_GRACE_SECONDS = 0.2


@dataclass
class _Findings:
    """What HiGHS's thread has found so far, in its own terms."""

    solution: Floats | None = None
    bound: float = math.inf
    stop: bool = False


class Submodel:
    """With `fix`, items with only one of the `options` get it, and HiGHS never sees them."""

    def __init__(
        self,
        standing: Standing,
        owner: Ints,
        options: Ints,
        floors: Ints | None = None,
        fix: bool = True,
    ) -> None:
        self._standing = standing
        layout = standing.layout
        _, firsts, counts = np.unique(owner[options], return_index=True, return_counts=True)
        self._base = options[firsts]
        fixed = (counts == 1) & fix
        self._columns = options[np.repeat(~fixed, counts)]
        self._owners = owner[self._columns]
        self._offset = float(layout.value[self._base].sum())
        gains = layout.value[self._columns] - layout.value[self._base[self._owners]]
        # HiGHS's tolerances are absolute, so the objective is scaled to dwarf them.
        self._scale = 1e4 / (np.abs(gains).max(initial=0.0) or 1.0)
        self._base_fits = fits(layout, self._base) and (
            floors is None or bool((used_by(layout, self._base) >= floors).all())
        )
        claim_memory("highs", _BYTES_A_COLUMN * len(self._columns))
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.passModel(self._model(gains * self._scale, self._base[fixed], floors))

    def solve(self, excluded_bound: float, most_nodes: int | None) -> None:
        """Improve the standing. `excluded_bound` holds for plans that use any other option."""
        standing = self._standing
        if not len(self._columns):
            standing.offer(self._base)
            self._tighten(self._offset if self._base_fits else -math.inf, excluded_bound)
            return
        while not standing.budget.interruption():
            choice = self._run(excluded_bound, most_nodes)
            if choice is None or not self._cut_off(choice):
                return

    def _model(self, gains: Floats, fixed: Ints, floors: Ints | None) -> Any:
        layout, columns = self._standing.layout, self._columns
        shelves = len(layout.capacities)
        room = np.append(layout.capacities, 0)
        np.subtract.at(room, layout.shelf[fixed], layout.width[fixed])
        widths = layout.width[columns]
        unit = max(int(np.gcd.reduce(widths)), 1)
        shrink = max(widths.max(initial=0) / unit / _LARGEST_COEFFICIENT, 1.0)
        items, item_rows = np.unique(self._owners, return_inverse=True)
        rows = np.column_stack(
            (layout.shelf[columns], np.full(len(columns), shelves), item_rows + shelves + 1)
        )
        entries = np.column_stack(
            (widths // unit / shrink, layout.changed[columns], np.ones(len(columns)))
        )
        changes = layout.max_changes - layout.changed[fixed].sum()
        least = np.full(shelves, -np.inf)
        if floors is not None:
            least = -((layout.capacities - floors - room[:-1]) // unit) / shrink
        model = highspy.HighsLp()
        model.sense_ = highspy.ObjSense.kMaximize
        model.num_col_, model.num_row_ = len(columns), shelves + 1 + len(items)
        model.col_cost_ = gains
        model.col_lower_, model.col_upper_ = np.zeros(len(columns)), np.ones(len(columns))
        model.integrality_ = [highspy.HighsVarType.kInteger] * len(columns)
        model.row_lower_ = np.r_[least, -np.inf, np.ones(len(items))]
        model.row_upper_ = np.r_[room[:-1] // unit / shrink, changes, np.ones(len(items))]
        model.a_matrix_.start_ = np.r_[0, np.cumsum((entries != 0).sum(axis=1))]
        model.a_matrix_.index_ = rows[entries != 0]
        model.a_matrix_.value_ = entries[entries != 0]
        return model

    def _run(self, excluded_bound: float, most_nodes: int | None) -> Ints | None:
        """HiGHS looks for a request to stop only now and then, so it gets a thread of its own."""
        standing, highs, found = self._standing, self._highs, _Findings()
        self._prepare(found, most_nodes)
        thread = threading.Thread(target=highs.run, name="highs")
        thread.start()
        try:
            while (
                thread.is_alive() and not standing.proven() and not standing.budget.interruption()
            ):
                thread.join(_POLL_SECONDS)
                self._adopt(found, excluded_bound)
        finally:
            found.stop = True
        thread.join(_GRACE_SECONDS)
        if not thread.is_alive():
            status, info = highs.getModelStatus(), highs.getInfo()
            if status == highspy.HighsModelStatus.kInfeasible:
                found.bound = -math.inf
            elif status == highspy.HighsModelStatus.kOptimal:
                found.bound = info.mip_dual_bound
            if info.primal_solution_status == highspy.kSolutionStatusFeasible:
                found.solution = np.array(highs.getSolution().col_value)
        choice = self._adopt(found, excluded_bound)
        return None if thread.is_alive() or standing.proven() else choice

    def _prepare(self, found: _Findings, most_nodes: int | None) -> None:
        standing, highs = self._standing, self._highs
        highs.setOptionValue("time_limit", standing.budget.remaining())
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("mip_abs_gap", self._allowed_gap() * self._scale)
        if most_nodes is not None:
            highs.setOptionValue("mip_max_nodes", most_nodes)
        if standing.choice is not None:
            self._start_from(standing.choice)

        def keep(event: Any) -> None:
            found.solution = np.array(event.data_out.mip_solution)

        def check(event: Any) -> None:
            found.bound = min(found.bound, event.data_out.mip_dual_bound)
            event.data_in.user_interrupt = found.stop

        highs.clearCallbacks()
        highs.cbMipImprovingSolution.subscribe(keep)
        highs.cbMipInterrupt.subscribe(check)

    def _start_from(self, choice: Ints) -> None:
        start = highspy.HighsSolution()
        start.col_value = self._values_of(choice)
        self._highs.setSolution(start)

    def _values_of(self, choice: Ints) -> Floats:
        """Of every column. HiGHS would complete fewer by a search, and report that one's bound."""
        values: Floats = (choice[self._owners] == self._columns).astype(np.float64)
        return values

    def _allowed_gap(self) -> float:
        return 0.99 * self._standing.slack()

    def _offer(self, choice: Ints, solution: Floats) -> None:
        self._standing.offer(choice)

    def _adopt(self, found: _Findings, excluded_bound: float) -> Ints | None:
        choice = None
        if (solution := found.solution) is not None:
            taken = solution[: len(self._columns)] > 0.5
            choice = self._base.copy()
            choice[self._owners[taken]] = self._columns[taken]
            self._offer(choice, solution)
        self._tighten(self._offset + found.bound / self._scale, excluded_bound)
        return choice

    def _tighten(self, bound: float, excluded_bound: float) -> None:
        standing = self._standing
        bound = max(bound, excluded_bound, standing.profit)
        standing.upper_bound = min(standing.upper_bound, bound)
        standing.report()

    def _cut_off(self, choice: Ints) -> bool:
        """Forbid a solution that fits only within HiGHS's tolerance; False if it truly fits."""
        layout = self._standing.layout
        shelves = np.flatnonzero(overfull(layout, choice))
        taken = choice[self._owners] == self._columns
        for shelf in shelves:
            cover = np.flatnonzero(taken & (layout.shelf[self._columns] == shelf))
            self._highs.addRow(-np.inf, len(cover) - 1, len(cover), cover, np.ones(len(cover)))
        return bool(len(shelves))
