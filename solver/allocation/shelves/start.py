"""A good plan without a MIP: put each item on a shelf, then solve every shelf as a knapsack."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from solver.allocation.knapsack import solve_knapsack
from solver.allocation.shelves.layout import ShelfOptions, Standing
from solver.runtime.arrays import Flags, Floats, Ints
from solver.runtime.compiled import kernel
from solver.table.fixture import NO_SHELF
from solver.table.profits import Options

_PATIENCE = 400
"""Moves tried without a gain before HiGHS takes over."""


def find_start(standing: Standing, owner: Ints, losses: Floats) -> None:
    """Offer `standing` a first plan, and improve it by moving items between shelves."""
    layout = standing.layout
    for usable in _usable_options(layout, owner, losses):
        shelf_losses, wanted, needed = _by_shelf(layout, usable, losses)
        for tight in (False, True):
            if standing.budget.interruption():
                return
            order = _urgency(shelf_losses, wanted, needed, tight)
            homes = _assign(layout, usable, losses, order, shelf_losses, needed, tight)
            choice = _refill(
                standing, usable, homes, layout.start[:-1], range(len(layout.capacities))
            )
            if choice is not None:
                standing.offer(choice)
                _relocate(standing, usable, shelf_losses, choice)
                return


def _usable_options(layout: ShelfOptions, owner: Ints, losses: Floats) -> Iterator[Flags]:
    """Options that keep `max_changes`: first by what a change earns, then by the width it frees."""
    firsts = layout.start[:-1]
    if layout.max_changes >= len(firsts):
        yield np.ones(len(losses), np.bool_)
        return
    for measure in (losses, layout.width):
        kept = np.minimum.reduceat(np.where(layout.changed, np.inf, measure), firsts)
        moved = np.minimum.reduceat(np.where(layout.changed, measure, np.inf), firsts)
        free = np.zeros(len(firsts), np.bool_)
        free[np.argsort(moved - kept, kind="stable")[: layout.max_changes]] = True
        yield free[owner] | ~layout.changed


@kernel
def _by_shelf(layout: ShelfOptions, usable: Flags, losses: Floats) -> tuple[Floats, Floats, Ints]:
    """Item by shelf, with dropping last: the least loss, its width, and the least width."""
    shape = (len(layout.start) - 1, len(layout.capacities) + 1)
    least, wanted, needed = np.full(shape, math.inf), np.zeros(shape), np.zeros(shape, np.int64)
    for item in range(shape[0]):
        for option in range(layout.start[item], layout.start[item + 1]):
            shelf = layout.shelf[option]
            if usable[option] and losses[option] < least[item, shelf]:
                if least[item, shelf] == math.inf:
                    needed[item, shelf] = layout.width[option]
                least[item, shelf], wanted[item, shelf] = losses[option], layout.width[option]
    return least, wanted, needed


def _urgency(shelf_losses: Floats, wanted: Floats, needed: Ints, tight: bool) -> Ints:
    """First the items that lose most by their second-best shelf; if `tight`, the hardest to fit."""
    if tight:
        choices = np.isfinite(shelf_losses).sum(axis=1)
        optional = np.isfinite(shelf_losses[:, NO_SHELF])
        return np.lexsort((-needed.max(axis=1), choices, optional))
    ranked = np.sort(np.minimum(shelf_losses, 1e300), axis=1)
    widths = wanted[np.arange(len(wanted)), shelf_losses.argmin(axis=1)]
    return np.argsort((ranked[:, 0] - ranked[:, 1]) / np.maximum(widths, 1), kind="stable")


@kernel
def _assign(
    layout: ShelfOptions,
    usable: Flags,
    losses: Floats,
    order: Ints,
    shelf_losses: Floats,
    needed: Ints,
    tight: bool,
) -> Ints:
    """A shelf for each item: its best where there is room, or else where others can give way."""
    room = layout.capacities.copy()
    spare = layout.capacities.copy()  # The room left if every item shrank as far as it may.
    homes = np.full(len(order), NO_SHELF)
    for item in order:
        best = -1
        for option in range(layout.start[item], layout.start[item + 1]):
            shelf = layout.shelf[option]
            fits = shelf == NO_SHELF or (not tight and layout.width[option] <= room[shelf])
            if usable[option] and fits and (best < 0 or losses[option] < losses[best]):
                best = option
        if best >= 0:
            home, width = layout.shelf[best], layout.width[best]
        else:
            home = NO_SHELF
            for shelf in range(len(room)):
                fits = shelf_losses[item, shelf] < math.inf and needed[item, shelf] <= spare[shelf]
                if fits and (home == NO_SHELF or room[shelf] > room[home]):
                    home = shelf
            width = needed[item, home]
        homes[item] = home
        if home != NO_SHELF:
            room[home] -= width
            if shelf_losses[item, NO_SHELF] == math.inf:
                spare[home] -= needed[item, home]
    return homes


def _refill(
    standing: Standing, usable: Flags, homes: Ints, choice: Ints, shelves: range | tuple[int, ...]
) -> Ints | None:
    """`choice` with these shelves solved anew, each for its own items and the dropped ones."""
    layout = standing.layout
    choice, homes = choice.copy(), homes.copy()
    for shelf in shelves:
        options, items, sources, fits = _shelf_options(layout, usable, homes, shelf)
        if not fits:
            return None
        best = solve_knapsack(options, int(layout.capacities[shelf]), standing.max_gap / 100)
        choice[items] = sources[best.choice]
        homes[items] = layout.shelf[choice[items]]
    return choice


@kernel
def _shelf_options(
    layout: ShelfOptions, usable: Flags, homes: Ints, shelf: int
) -> tuple[Options, Ints, Ints, bool]:
    """One shelf's knapsack, its items, each option's place in the table, and whether it can fit."""
    start = np.zeros(len(homes) + 1, np.int64)
    items = np.empty(len(homes), np.int64)
    sources = np.empty(len(usable), np.int64)
    width, value = np.empty(len(usable), np.int64), np.empty(len(usable))
    members = count = 0
    room = layout.capacities[shelf]
    for item in range(len(homes)):
        if homes[item] != shelf and homes[item] != NO_SHELF:
            continue
        for option in range(layout.start[item], layout.start[item + 1]):
            if usable[option] and layout.shelf[option] in (shelf, NO_SHELF):
                sources[count] = option
                width[count], value[count] = layout.width[option], layout.value[option]
                count += 1
        if count == start[members]:
            room = -1
            break
        room -= width[start[members]]
        items[members], start[members + 1] = item, count
        members += 1
    options = Options(start[: members + 1], width[:count], value[:count])
    return options, items[:members], sources, room >= 0


def _relocate(standing: Standing, usable: Flags, shelf_losses: Floats, choice: Ints) -> None:
    """Move one item, or swap two, as long as that gains and the gap is still too wide."""
    layout = standing.layout
    profit = layout.value[choice].sum()
    while True:
        homes = layout.shelf[choice]
        for moved, shelves in islice(_moves(homes, shelf_losses), _PATIENCE):
            if standing.proven() or standing.budget.interruption():
                return
            trial = _refill(standing, usable, moved, choice, shelves)
            if trial is not None and layout.value[trial].sum() > profit + 1e-12 * abs(profit):
                choice, profit = trial, layout.value[trial].sum()
                standing.offer(choice)
                break
        else:
            return


def _moves(homes: Ints, shelf_losses: Floats) -> Iterator[tuple[Ints, tuple[int, int]]]:
    """New homes and the two shelves touched, the most promising at the shelves' prices first."""
    stocked = np.flatnonzero(homes != NO_SHELF)
    here = np.arange(len(stocked)), homes[stocked]
    extra = shelf_losses[stocked, :NO_SHELF]
    extra = extra - extra[here][:, None]
    extra[here] = np.inf
    seen: dict[tuple[int, int], list[int]] = {}
    for flat in np.argsort(extra, axis=None, kind="stable")[:_PATIENCE].tolist():
        row, target = divmod(flat, extra.shape[1])
        if extra[row, target] == np.inf:
            return
        item, source = int(stocked[row]), int(homes[stocked[row]])
        moved = homes.copy()
        moved[item] = target
        yield moved, (target, source)
        for other in seen.get((target, source), [])[:3]:
            swapped = moved.copy()
            swapped[other] = source
            yield swapped, (target, source)
        seen.setdefault((source, target), []).append(item)
