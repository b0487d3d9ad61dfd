"""Gives an item the history of those that it replaces."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from solver.demand.history import Sales
from solver.demand.notes import about_items
from solver.runtime.oversight import claim_memory
from solver.schema.item import Item
from solver.schema.plan import PlanWarning

_POWERS = {
    **dict.fromkeys(("quantity", "discounted_quantity"), 1),
    **dict.fromkeys(("price", "unit_cost", "discount_price"), -1),
}
"""How each column goes with the factor."""
_OF_THE_STOCK = ("delivered", "age")
"""The old item's stock is not the new one's."""


def taken_over(sales: Sales, items: Sequence[Item]) -> tuple[Sales, list[PlanWarning]]:
    """The rows move, or are copied if the old item is among `items` too. Days with both add up."""
    heirs = [item for item in items if item.replaces]
    if not heirs:
        return sales, []
    rows, ids, listed = sales.history, [*sales.ids], {item.id: item for item in items}
    places, categories = {name: at for at, name in enumerate(ids)}, [*sales.categories]
    by_item = np.argsort(rows.item, kind="stable")
    edges = np.searchsorted(rows.item[by_item], np.arange(len(ids) + 1))
    parts, moved, unmatched = [], [], []
    for heir in heirs:
        found = {
            old: f
            for old, f in _forebears(heir, listed).items()
            if places.get(old, 1e18) < len(sales.ids)
        }
        if not found:
            unmatched.append(heir.id)
        for old, factor in found.items():
            if heir.id not in places:
                places[heir.id] = len(ids)
                ids.append(heir.id)
                categories.append(categories[places[old]])
            parts.append(
                (by_item[edges[places[old]] : edges[places[old] + 1]], places[heir.id], factor)
            )
            moved += [places[old]] * (old not in listed)
    message = "The history has no sales of what is named in replaces, for {}."
    warnings = about_items("nothing_to_take_over", unmatched, message)
    if not parts:
        return sales, warnings
    kept, taken = np.flatnonzero(~np.isin(rows.item, moved)), np.concatenate([e[0] for e in parts])
    claim_memory("history", 100 * (len(kept) + len(taken)))
    owner, factors = (np.repeat([e[n] for e in parts], [len(e[0]) for e in parts]) for n in (1, 2))
    columns: dict[str, Any] = {}
    for name, column in vars(rows).items():
        if np.ndim(column):
            added = owner if name == "item" else column[taken]
            added = added * factors ** _POWERS[name] if name in _POWERS else added
            columns[name] = np.append(
                column[kept], added * np.nan if name in _OF_THE_STOCK else added
            )
    names = [*sales.names, *[None] * (len(ids) - len(sales.ids))]
    history = replace(rows, **columns)
    return replace(sales, history=history, ids=ids, names=names, categories=categories), warnings


def _forebears(heir: Item, listed: dict[str, Item]) -> dict[str, float]:
    """What it replaces, and what those replace, each with its factor."""
    found, waiting = {heir.id: 1.0}, [heir]
    while waiting:
        item = waiting.pop()
        for each in item.replaces or ():
            if each.id not in found:
                found[each.id] = min(max(found[item.id] * each.factor, 1e-6), 1e6)
                waiting += [listed[each.id]] if each.id in listed else []
    del found[heir.id]
    return found
