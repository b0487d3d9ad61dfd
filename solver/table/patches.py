"""Where each category's runs stand, in exact arithmetic.

Patches that keep the rule cannot cross, so one order from left to right serves all shelves
(docs/algorithms.md). In a given order, it is best to push every run as far left as it can go.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from solver.runtime.arrays import Ints
from solver.table.display import UNLISTED, Rules
from solver.table.fixture import NO_SHELF

Runs = dict[int, int]
"""One patch: a width, or a left edge, for each of its shelves from the top."""

_MOST_REORDERED = 12


class UndecidedError(Exception):
    """The search for an order was cut short."""


@dataclass(frozen=True)
class Patches:
    """Lengths are in `fine` parts of a tick. If runs can overlap at all, they can by one part."""

    runs: dict[int, Runs]
    capacities: list[int]
    rank: list[int]
    fine: int

    def scattered(self) -> list[int]:
        """The patches whose shelves are not neighbours."""
        return [patch for patch, on in self.runs.items() if max(on) - min(on) >= len(on)]

    def edges(self, order: Sequence[int], overlap: int = 1) -> dict[int, Runs] | None:
        """The runs' left edges, or None if they do not fit, or break `category_order`."""
        ends, edges = [0] * len(self.capacities), {}
        ranks = [UNLISTED] * len(ends)
        for patch in filter(self.runs.__contains__, order):
            edges[patch] = self._push_left(patch, ends, overlap)
            for shelf in edges[patch] if self.rank[patch] != UNLISTED else ():
                if ranks[shelf] > self.rank[patch]:
                    return None
                ranks[shelf] = self.rank[patch]
        return edges if all(map(int.__le__, ends, self.capacities)) else None

    def find_order(self, most_steps: int, hint: Sequence[int] = ()) -> list[int] | None:
        """An order that fits, or None if there is none. Raises `UndecidedError`."""
        if self.scattered():
            return None
        first = [patch for patch in dict.fromkeys([*hint, *self.runs]) if patch in self.runs]
        if self.edges(first) is not None:
            return first
        order: list[int] = []
        branches = [self._next_patches(first, [0] * len(self.capacities))]
        seen = set()
        while branches:
            if (step := next(branches[-1], None)) is None:
                branches.pop()
                continue
            patch, rest, ends = step
            order[len(branches) - 1 :] = [patch]
            if not rest:
                return order
            if (state := (*rest, *ends)) not in seen:
                seen.add(state)
                if (most_steps := most_steps - len(rest)) < 0:
                    raise UndecidedError
                branches.append(self._next_patches(rest, ends))
        return None

    def tidy_edges(self, order: Sequence[int], overlap: int) -> dict[int, Runs]:
        """For an order that fits: runs that overlap by as much as they can, up to `overlap`."""
        best = [patch for patch in order if patch in self.runs]
        reached = self._most_overlap(best, 1, overlap)
        improved = len(best) <= _MOST_REORDERED
        while improved and reached < overlap:
            improved = False
            for other in _reinsertions(best):
                if reached < overlap and self.edges(other, reached + 1) is not None:
                    best, improved = other, True
                    reached = self._most_overlap(best, reached + 1, overlap)
        return self.edges(best, reached) or {}

    def _most_overlap(self, order: Sequence[int], low: int, high: int) -> int:
        while low < high:
            middle = (low + high + 1) // 2
            low, high = (low, middle - 1) if self.edges(order, middle) is None else (middle, high)
        return low

    def _push_left(self, patch: int, ends: list[int], overlap: int) -> Runs:
        """Put the patch after the shelves' `ends`, which move on."""
        widths = self.runs[patch]
        left = {shelf: ends[shelf] for shelf in widths}
        for other, shelf in (*pairwise(widths), *pairwise(reversed(widths))):
            shared = min(overlap, widths[other], widths[shelf])
            left[shelf] = max(left[shelf], left[other] + shared - widths[shelf])
        for shelf, width in widths.items():
            ends[shelf] = left[shelf] + width
        return left

    def _next_patches(
        self, waiting: list[int], ends: list[int]
    ) -> Iterator[tuple[int, list[int], list[int]]]:
        """Each patch that can come next and leave room for the rest, with the rest and new ends."""
        room = self.capacities.copy()
        first_rank = [len(self.rank) + max(self.rank)] * len(ends)
        for patch in waiting:
            for shelf, width in self.runs[patch].items():
                room[shelf] -= width
                if self.rank[patch] != UNLISTED:
                    first_rank[shelf] = min(first_rank[shelf], self.rank[patch])
        for place, patch in enumerate(waiting):
            moved = ends.copy()
            left = self._push_left(patch, moved, 1)
            if all(left[on] <= room[on] and self.rank[patch] <= first_rank[on] for on in left):
                yield patch, waiting[:place] + waiting[place + 1 :], moved


def patches_of(rules: Rules, capacities: Ints, shelves: Ints, widths: Ints) -> Patches:
    """The runs of items that stand on these `shelves`, and take these `widths` in ticks."""
    fine = 10 ** len(str(len(shelves)))
    runs: dict[int, Runs] = {patch: {} for patch in range(len(rules.rank))}
    rows = zip(shelves.tolist(), rules.patch.tolist(), widths.tolist(), strict=True)
    for shelf, patch, width in sorted(rows):
        if shelf != NO_SHELF:
            runs[patch][shelf] = runs[patch].get(shelf, 0) + width * fine
    stocked = {patch: on for patch, on in runs.items() if on}
    return Patches(stocked, [c * fine for c in capacities.tolist()], rules.rank.tolist(), fine)


def _reinsertions(order: list[int]) -> Iterator[list[int]]:
    for place, patch in enumerate(order):
        rest = order[:place] + order[place + 1 :]
        yield from ([*rest[:to], patch, *rest[to:]] for to in range(len(order)) if to != place)
