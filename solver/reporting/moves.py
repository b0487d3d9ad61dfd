"""The list for whoever resets the shelf."""

from typing import Literal

import numpy as np

from solver.reporting.items import Columns, no_collections
from solver.runtime.arrays import Flags, Floats
from solver.schema.plan import ShelfMove
from solver.table.fixture import NO_SHELF
from solver.table.instance import Decisions, Instance


def moves_of(
    instance: Instance,
    decisions: Decisions,
    positions: Floats,
    changed: Flags,
    columns: Columns,
) -> list[ShelfMove] | None:
    """One for each item that changes, or is not known to stand as planned already.

    What comes off is listed under today's shelf, if that is known.
    """
    today, unknown = instance.current_shelves, instance.current_facings < 0
    if len(instance.fixture.shelves) > 1:
        unknown |= (instance.current_facings > 0) & (today is None or today == NO_SHELF)
    elif today is None and np.count_nonzero(unknown) == len(unknown):
        return None
    items = (changed | unknown).nonzero()[0]
    shelves = decisions.shelves[items]
    stocked = shelves != NO_SHELF
    former: list[str | None] = [None] * len(changed)
    if today is not None:
        shelves = np.where(stocked, shelves, today[items])
        ids = [*(shelf.id for shelf in instance.fixture.shelves), None]
        former = [ids[shelf] for shelf in today.tolist()]
    ordered = items[np.lexsort((positions[items], stocked, shelves))].tolist()
    with no_collections():
        return [_move(columns, item, former[item], unknown[item]) for item in ordered]


def _move(columns: Columns, item: int, former: str | None, unknown: bool) -> ShelfMove:
    facings, change = columns["facings"][item], columns["facings_change"][item]
    shelf, position = columns["shelf"][item], columns["position"][item]
    action: Literal["remove", "add", "move", "grow", "shrink"]
    if facings == 0:
        action = "remove"
    elif change == facings:
        action = "add"
    elif unknown or (former is not None and former != shelf):
        action = "move"
    else:
        action = "grow" if change > 0 else "shrink"
    before = None if change is None else facings - change
    named = columns["id"][item], columns["name"][item]
    return ShelfMove(action, *named, shelf, position, facings, former, before)
