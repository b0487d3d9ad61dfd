"""Random changes to a draft. One item leads, and neighbours on its shelves give way."""

import math

from numpy.random import Generator

from solver.allocation.display.state import Draft, penalty, step
from solver.runtime.compiled import formula
from solver.table.display import UNLISTED
from solver.table.fixture import NO_SHELF

_RUN_MOVES, _RESIZES, _SWAPS = 0.03, 0.25, 0.65
"""Running totals of the moves' shares. The rest take one item to another shelf."""
_LONGEST_RUN = 50
MOST_STEPS = 2 * _LONGEST_RUN + 8


@formula
def below(rng: Generator, count: int) -> int:
    """A random whole number from 0 to `count` − 1."""
    return int(rng.random() * count)


@formula
def move_items(draft: Draft, rng: Generator) -> None:
    """Try one move. If it logs no step, nothing has changed."""
    kind, item = rng.random(), below(rng, len(draft.items))
    source = target = draft.items[item].shelf
    other = -1
    if _RUN_MOVES <= kind < _RESIZES:
        option = draft.items[item].option + (1 if rng.random() < 0.5 else -1)
        if not draft.slots[item, source + 1] <= option < draft.slots[item, source + 2]:
            return
        step(draft, item, option)
    else:
        target = _near_shelf(draft, rng, item)
        if target == source or not _may_stand(draft, item, target):
            return
        if kind < _SWAPS:
            other = _item_on(draft, rng, target)
        if kind < _RUN_MOVES and len(draft.order):
            _swap_runs(draft, item, other if rng.random() < 0.7 else -1, source, target)
        elif other >= 0 and not _may_stand(draft, other, source):
            return
        else:
            step(draft, item, _at_the_price(draft, item, target))
            if other >= 0:
                step(draft, other, _at_the_price(draft, other, source))
    for turn in range(4):
        shelf = target if turn % 2 else source
        if shelf != NO_SHELF and rng.random() < 0.6:
            mover = item if turn == 3 else other if turn == 2 else -1
            if mover < 0 or source == target:
                mover = _item_on(draft, rng, shelf)
            if mover >= 0 and (mover != item or source != target):
                _give_way(draft, mover)


@formula
def reorder(draft: Draft, source: int, target: int) -> bool:
    """Take a patch to another place in the order, unless `category_order` forbids it."""
    order, way = draft.order, 1 if target > source else -1
    moved = order[source]
    if draft.patches[moved].rank != UNLISTED:
        for place in range(source, target, way):
            if draft.patches[order[place + way]].rank != UNLISTED:
                return False
    for place in range(source, target, way):
        order[place] = order[place + way]
    order[target] = moved
    return True


@formula
def _may_stand(draft: Draft, item: int, shelf: int) -> bool:
    return bool(draft.slots[item, shelf + 1] < draft.slots[item, shelf + 2])


@formula
def _near_shelf(draft: Draft, rng: Generator, item: int) -> int:
    """Mostly a shelf that the item's patch has or touches. It may be `NO_SHELF`."""
    top, bottom = 0, len(draft.rows) - 2
    if len(draft.order) and rng.random() < 0.8:
        patch = draft.patches[draft.items[item].patch]
        if patch.top <= patch.bottom:
            top, bottom = max(patch.top - 1, top), min(patch.bottom + 1, bottom)
    shelf = top + below(rng, bottom - top + 1 + _may_stand(draft, item, NO_SHELF))
    return shelf if shelf <= bottom else NO_SHELF


@formula
def _item_on(draft: Draft, rng: Generator, shelf: int) -> int:
    """A random item of the shelf, or −1 if none turns up."""
    for _ in range(3 * len(draft.rows)):
        item = below(rng, len(draft.items))
        if draft.items[item].shelf == shelf:
            return item
    return -1


@formula
def _at_the_price(draft: Draft, item: int, shelf: int) -> int:
    """The item's option on this shelf with the least loss."""
    best = draft.slots[item, shelf + 1]
    for option in range(best + 1, draft.slots[item, shelf + 2]):
        if draft.options[option].loss < draft.options[best].loss:
            best = option
    return int(best)


@formula
def _give_way(draft: Draft, item: int) -> None:
    """Give the item the facings that suit its shelf as that now is."""
    shelf, now = draft.items[item].shelf, draft.items[item].option
    row, changes = draft.rows[shelf], draft.rows[-1]
    others = row.used - draft.options[now].width
    other_changes = changes.used - draft.options[now].changed
    if_kept, if_changed = penalty(changes, other_changes), penalty(changes, other_changes + 1)
    best, least = now, math.inf
    for number in range(draft.slots[item, shelf + 1], draft.slots[item, shelf + 2]):
        option = draft.options[number]
        energy = option.loss + penalty(row, others + option.width)
        energy += if_changed if option.changed else if_kept
        if energy < least:
            best, least = number, energy
    if best != now:
        step(draft, item, best)


@formula
def _swap_runs(draft: Draft, item: int, other: int, source: int, target: int) -> None:
    """The item's whole run goes to `target`, and that of `other`, if any, to `source`."""
    for leader, old, new in ((item, source, target), (other, target, source)):
        if leader < 0:
            continue
        patch, left = draft.patches[draft.items[leader].patch], _LONGEST_RUN
        for place in range(patch.first, patch.last):
            member = draft.members[place]
            if left and draft.items[member].shelf == old and _may_stand(draft, member, new):
                step(draft, member, _at_the_price(draft, member, new))
                left -= 1
