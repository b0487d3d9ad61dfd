"""GRASP's construction phase (Figure 9), in logarithmic time for each facing added.

An option's F2 never changes, so the options are sorted by it once. The candidate list is then a
set of places in that order, held in a Fenwick tree, and the restricted list is its upper end.
"""

from typing import NamedTuple

import numpy as np

from solver.runtime.arrays import Floats, Ints, Record
from solver.runtime.compiled import kernel
from solver.search.chance import below
from solver.table.profits import ProfitTable

_SLICE = 20_000


class Candidates(NamedTuple):
    order: Ints
    """The options by ascending F2. A place is an index into this."""
    ranks: Floats
    """F2. Like the next three, it has an entry for each option."""
    owner: Ints
    wider: Ints
    """Ticks to the item's next option; 0 if it has none."""
    place: Ints
    tree: Ints
    """Entry 0 counts all the candidates."""


def candidates_of(table: ProfitTable, ranks: Floats, order: Ints) -> Candidates:
    """The options by rank, ready for plans to be built from them."""
    start, width, _ = table.options
    wider = np.diff(width, append=0)
    wider[start[1:] - 1] = 0
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    tree = np.zeros(len(order) + 1, np.int64)
    return Candidates(order, ranks, table.owner, wider, place, tree)


@kernel
def enlist(candidates: Candidates, choice: Ints) -> None:
    """Start an empty list with every item."""
    for option in choice:
        _count(candidates.tree, candidates.place[option], 1)


def construct(run: Record, candidates: Candidates, theta: float, choice: Ints) -> bool:
    """Add facings to `choice` for one slice, while `run` has room. True once the list is empty."""
    _add_facings(run, candidates, theta, choice, _SLICE)
    return not candidates.tree[0]


@kernel
def _add_facings(
    run: Record, candidates: Candidates, theta: float, choice: Ints, steps: int
) -> None:
    order, ranks, owner, wider, place, tree = candidates
    for _ in range(steps):
        if tree[0] == 0:
            return
        # Room only shrinks, so an item that cannot grow is struck off whenever it is next met.
        lowest, highest = order[_nth(tree, np.int64(0))], order[_nth(tree, tree[0] - 1)]
        if not 0 < wider[lowest] <= run.room:
            chosen = lowest
        elif not 0 < wider[highest] <= run.room:
            chosen = highest
        else:
            threshold = ranks[lowest] + theta * (ranks[highest] - ranks[lowest])
            if theta == 1 or threshold > ranks[highest]:  # The sum may round to either side.
                threshold = ranks[highest]
            excluded = _ranked_below(tree, order, ranks, threshold)
            chosen = order[_nth(tree, excluded + below(run, tree[0] - excluded))]
        _count(tree, place[chosen], -1)
        if 0 < wider[chosen] <= run.room:
            run.room -= wider[chosen]
            choice[owner[chosen]] += 1
            _count(tree, place[chosen + 1], 1)


@kernel
def _count(tree: Ints, place: int, change: int) -> None:
    tree[0] += change
    node = place + 1
    while node < len(tree):
        tree[node] += change
        node += node & -node


@kernel
def _top_stride(tree: Ints) -> int:
    stride = 1
    while 2 * stride < len(tree):
        stride *= 2
    return stride


@kernel
def _nth(tree: Ints, before: int | np.int64) -> int:
    """The place of the candidate that has so many before it."""
    node, stride = 0, _top_stride(tree)
    while stride:
        if node + stride < len(tree) and tree[node + stride] <= before:
            node += stride
            before -= tree[node]
        stride //= 2
    return node


@kernel
def _ranked_below(tree: Ints, order: Ints, ranks: Floats, threshold: float) -> int:
    node, count, stride = 0, 0, _top_stride(tree)
    while stride:
        if node + stride < len(tree) and ranks[order[node + stride - 1]] < threshold:
            node += stride
            count += tree[node]
        stride //= 2
    return count
