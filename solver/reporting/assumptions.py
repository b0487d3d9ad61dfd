"""The values that stood in for fields that the items did not give."""

import numpy as np

from solver.arrays import Flags
from solver.catalogue import BUILT_IN, FIELDS, Catalogue
from solver.phrases import counted
from solver.plan import Assumption

_BITS = 1 << np.arange(len(FIELDS))
_ALWAYS = np.array([name in BUILT_IN or name == "decay_rate" for name in FIELDS])
_CURRENT = FIELDS.index("current_facings")


def assumed_by_item(catalogue: Catalogue) -> list[tuple[str, ...]]:
    masks = (_assumed(catalogue) @ _BITS).tolist()
    names = {
        mask: tuple(name for bit, name in enumerate(FIELDS) if mask >> bit & 1)
        for mask in set(masks)
    }
    return [names[mask] for mask in masks]


def assumptions_of(catalogue: Catalogue) -> list[Assumption]:
    counts = _assumed(catalogue).sum(axis=0).tolist()
    return [_assumption(catalogue, name, n) for name, n in zip(FIELDS, counts, strict=True) if n]


def _assumed(catalogue: Catalogue) -> Flags:
    """Item by field. A rule that is simply not set is no assumption."""
    shared = _ALWAYS
    if catalogue.defaults:
        shared = shared | [getattr(catalogue.defaults, name) is not None for name in FIELDS]
    assumed: Flags = catalogue.lacking & shared
    records = catalogue.records
    assumed[:, _CURRENT] |= (records["current_facings"] < 0) & ~np.isnan(records["daily_sales"])
    return assumed


def _assumption(catalogue: Catalogue, field: str, count: int) -> Assumption:
    items = counted(count, "item")
    value = getattr(catalogue.defaults, field, None)
    if value is not None:
        message = f"{field} is {value:g} for {items}, from defaults."
        return Assumption(field=field, source="defaults", value=value, count=count, message=message)
    if field == "decay_rate":
        message = f"Demand is assumed to halve over the shelf_life of {items}."
    elif field == "current_facings":
        value, message = 1.0, f"The daily_sales of {items} are assumed to come from one facing."
    else:
        value = BUILT_IN[field]
        message = f"{field} is assumed to be {value:g} for {items}."
    return Assumption(field=field, source="built_in", value=value, count=count, message=message)
