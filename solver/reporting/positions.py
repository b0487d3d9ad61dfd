"""Where each item stands on its shelf."""

from collections.abc import Sequence

import numpy as np

from solver.runtime.arrays import Floats, Ints
from solver.runtime.compiled import kernel
from solver.table.display import rules_of
from solver.table.fixture import NO_SHELF
from solver.table.instance import Decisions, Instance
from solver.table.patches import Patches, patches_of


def positions_of(
    instance: Instance, decisions: Decisions, patch_order: Sequence[int] = ()
) -> Floats:
    """Left edges. Within a category, items stand in the order of the request."""
    fixture = instance.fixture
    if len(patch_order):
        return _in_patches(instance, decisions, patch_order) / fixture.scale
    order = np.lexsort((_category_ranks(instance), decisions.shelves))
    return _side_by_side(
        order, decisions.shelves, decisions.facings, fixture.facing_ticks, fixture.scale
    )


@kernel
def _side_by_side(order: Ints, shelves: Ints, facings: Ints, ticks: Ints, scale: float) -> Floats:
    positions, left, shelf = np.empty(len(order)), 0, NO_SHELF
    for item in order:
        if shelves[item] != shelf:
            left, shelf = 0, shelves[item]
        positions[item] = left / scale
        left += facings[item] * ticks[item]
    return positions


def patches_in(instance: Instance, decisions: Decisions) -> Patches:
    """An overfull shelf counts as just wide enough, so that its one fault brings no others."""
    fixture = instance.fixture
    capacities = np.maximum(fixture.capacities, fixture.used(decisions.facings, decisions.shelves))
    ticks = decisions.facings * fixture.facing_ticks
    return patches_of(rules_of(instance), capacities, decisions.shelves, ticks)


def _category_ranks(instance: Instance) -> Ints:
    """Those in `category_order` first, and the rest in the order of their first mention."""
    catalogue, listed = instance.catalogue, instance.problem.category_order
    if not listed:
        return catalogue.category_ranks
    places: dict[str | None, int] = {name: n - len(listed) for n, name in enumerate(listed)}
    pairs = zip(catalogue.categories, catalogue.category_ranks.tolist(), strict=True)
    return np.array([places.get(name, rank) for name, rank in pairs])


def _in_patches(instance: Instance, decisions: Decisions, order: Sequence[int]) -> Floats:
    fixture, rules = instance.fixture, rules_of(instance)
    shelves, ticks = decisions.shelves, decisions.facings * fixture.facing_ticks
    patches = patches_in(instance, decisions)
    # A run is pushed right for the sake of the eye only until it overlaps by half a facing.
    overlap = max(int(fixture.facing_ticks.min()) // 2, 1) * patches.fine
    edges, positions = patches.tidy_edges(order, overlap), np.zeros(len(ticks))
    for item in np.flatnonzero(ticks).tolist():
        runs, shelf = edges[int(rules.patch[item])], int(shelves[item])
        positions[item] = runs[shelf] / patches.fine
        runs[shelf] += int(ticks[item]) * patches.fine
    return positions
