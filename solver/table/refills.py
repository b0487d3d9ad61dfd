"""How often a display has to be refilled, and which facings `max_refills` rules out."""

from dataclasses import replace

import numpy as np

from solver.inventory.cycle import display_of
from solver.runtime.arrays import Flags, Floats, Ints, Records
from solver.runtime.compiled import kernel
from solver.table.instance import Instance

REFILL_TOLERANCE = 1 + 1e-9
"""Facings that need just `max_refills` keep to it, however the floats round."""


@kernel
def refills_of(items: Records, owners: Ints, facings: Ints, factors: Floats) -> Floats:
    """Refills a day for item `owners[e]`, with `facings[e]` and a demand factor of `factors[e]`."""
    refills = np.zeros(len(owners))
    for entry in range(len(owners)):
        item, count = items[owners[entry]], float(facings[entry])
        if count > 0:
            refills[entry] = display_of(item, count, factors[entry], 0.0).refills
    return refills


def too_few(items: Records, owners: Ints, facings: Ints, factors: Floats) -> Flags:
    """Which entries need more than `max_refills`, though the item could have more facings."""
    refills = refills_of(items, owners, facings, factors)
    over = refills > items["max_refills"][owners] * REFILL_TOLERANCE
    return np.asarray(over & (facings < _most_facings(items)[owners]))


def _most_facings(items: Records) -> Floats:
    """`max_facings`, or fewer if the largest order could not fill them."""
    case = items["case_size"]
    largest_order = np.floor(items["max_order"] / case * (1 + 1e-13)) * case
    filled = np.floor(largest_order / items["units_per_facing"] * (1 + 1e-13))
    return np.asarray(np.minimum(items["max_facings"], filled))


def fewest_facings(instance: Instance, item: int) -> int:
    """That the item can be stocked with, on the shelf where it needs the fewest refills."""
    fixture, fewest = instance.fixture, max(int(instance.min_facings[item]), 1)
    if not instance.catalogue.limits_refills:
        return fewest
    factor = fixture.factors.min(where=fixture.permitted[:, item], initial=fixture.factors.max())
    facings = np.arange(fewest, instance.max_facings[item] + 1)
    own, factors = instance.catalogue.records[item : item + 1], np.full(len(facings), factor)
    return fewest + int(too_few(own, np.zeros_like(facings), facings, factors).sum())


def with_refills_of(instance: Instance, allowed: float) -> Instance:
    """The same, but that every item may be refilled at least `allowed` times a day."""
    items = instance.catalogue.records.copy()
    items["max_refills"] = np.maximum(items["max_refills"], allowed)
    return replace(instance, catalogue=replace(instance.catalogue, records=items))
