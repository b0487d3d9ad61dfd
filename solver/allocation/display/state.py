"""A display that may break the rules, and what each breach costs it.

A *row* is a limit with a price: one for each shelf, and the last for `max_changes`. A dropped
item's shelf of −1 lands on that last row, with no width.
"""

from typing import NamedTuple

import numpy as np

from solver.runtime.arrays import Ints, Record, Records
from solver.runtime.compiled import formula

OPTION = np.dtype([("shelf", "i8"), ("width", "i8"), ("changed", "i8"), ("loss", "f8")])
ITEM = np.dtype([("option", "i8"), ("shelf", "i8"), ("patch", "i8")])
PATCH = np.dtype(
    [
        ("first", "i8"),  # Where its items begin and end in `members`.
        ("last", "i8"),
        ("rank", "i8"),
        ("top", "i8"),  # Its highest and lowest shelf; `top` is the larger if it has none.
        ("bottom", "i8"),
        ("holes", "i8"),  # Shelves between those on which it has nothing.
    ]
)
ROW = np.dtype(
    [
        ("floor", "i8"),
        ("capacity", "i8"),
        ("used", "i8"),
        ("end", "i8"),  # Of its last run: `used`, and the gaps that overlaps force.
        ("price", "f8"),
        ("unit", "f8"),  # A usual step: one facing's ticks, or one change.
        ("idle_weight", "f8"),  # For each tick that is left unsold at the price.
        ("over_weight", "f8"),
        ("under_weight", "f8"),
    ]
)
TALLY = np.dtype(
    [
        ("loss", "f8"),
        ("holes", "i8"),
        ("hole_weight", "f8"),
        ("overlap", "i8"),  # Ticks that a run must share with the one above.
        ("logged", "i8"),  # Entries of the log.
        ("shortfall", "f8"),  # Of the best display that kept every rule, below the bound.
    ]
)


class Draft(NamedTuple):
    """The first three arrays never change."""

    options: Records
    slots: Ints
    """Item i's options on shelf s begin at `slots[i, s + 1]`, and end where the next begin."""
    members: Ints
    items: Records
    patches: Records
    runs: Ints
    """Patch by shelf: ticks in use."""
    order: Ints
    rows: Records
    tally: Records
    log: Ints
    """The item and former option of each step of the move that is being tried."""


@formula
def put(draft: Draft, item: int, option: int) -> None:
    """Give the item this option, and keep every sum up to date."""
    entry, tally = draft.items[item], draft.tally[0]
    old, new = draft.options[entry.option], draft.options[option]
    entry.option, entry.shelf = option, new.shelf
    tally.loss += new.loss - old.loss
    draft.rows[old.shelf].used -= old.width
    draft.rows[new.shelf].used += new.width
    draft.rows[-1].used += new.changed - old.changed
    if len(draft.order):
        draft.runs[entry.patch, old.shelf] -= old.width
        draft.runs[entry.patch, new.shelf] += new.width
        if old.shelf != new.shelf:
            measure(draft, entry.patch)


@formula
def measure(draft: Draft, number: int) -> None:
    """Find a patch's top, bottom and holes from its runs."""
    patch, shelves = draft.patches[number], len(draft.rows) - 1
    top, bottom, count = shelves, -1, 0
    for shelf in range(shelves):
        if draft.runs[number, shelf]:
            top, bottom, count = min(top, shelf), shelf, count + 1
    holes = max(bottom - top + 1 - count, 0)
    draft.tally[0].holes += holes - patch.holes
    patch.top, patch.bottom, patch.holes = top, bottom, holes


@formula
def step(draft: Draft, item: int, option: int) -> None:
    """A `put` that `undo` can take back."""
    tally = draft.tally[0]
    draft.log[tally.logged, 0], draft.log[tally.logged, 1] = item, draft.items[item].option
    tally.logged += 1
    put(draft, item, option)


@formula
def undo(draft: Draft) -> None:
    """Take back the logged changes, the last first."""
    for entry in range(draft.tally[0].logged - 1, -1, -1):
        put(draft, draft.log[entry, 0], draft.log[entry, 1])


@formula
def idle(row: Record, used: int) -> int:
    """Ticks between the row's use and the limit that its price stands for."""
    return int(row.capacity - used if row.price > 0 else used - row.floor)


@formula
def penalty(row: Record, used: int) -> float:
    """For a shelf that is filled too little, or beyond its width."""
    return float(
        row.idle_weight * max(idle(row, used), 0)
        + row.over_weight * max(used - row.capacity, 0)
        + row.under_weight * max(row.floor - used, 0)
    )


@formula
def loose_energy(draft: Draft) -> float:
    """The losses and penalties, as if runs did not have to overlap."""
    tally = draft.tally[0]
    energy = tally.loss + tally.hole_weight * tally.holes
    for row in range(len(draft.rows)):
        energy += penalty(draft.rows[row], draft.rows[row].used)
    return float(energy)


@formula
def overhang(draft: Draft) -> float:
    """Push the patches left in their order. Returns the penalty for the gaps that this leaves."""
    rows, runs, overlap = draft.rows, draft.runs, draft.tally[0].overlap
    for shelf in range(len(rows)):
        rows[shelf].end = 0
    for place in range(len(draft.order)):
        number = draft.order[place]
        top, bottom = draft.patches[number].top, draft.patches[number].bottom
        for shelf in range(top, bottom + 1):
            rows[shelf].end += runs[number, shelf]
        for shelf in range(top, bottom):
            reach = rows[shelf].end - runs[number, shelf] + overlap
            rows[shelf + 1].end = max(rows[shelf + 1].end, reach)
        for shelf in range(bottom, top, -1):
            reach = rows[shelf].end - runs[number, shelf] + overlap
            rows[shelf - 1].end = max(rows[shelf - 1].end, reach)
    extra = 0.0
    for shelf in range(len(rows)):
        row = rows[shelf]
        row.end = max(row.end, row.used)
        extra += row.over_weight * max(row.end - max(row.capacity, row.used), 0)
    return extra
