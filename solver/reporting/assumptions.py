"""The values that stood in for fields that the items did not give."""

from functools import lru_cache

import numpy as np

from solver.runtime.phrases import counted
from solver.schema.catalogue import BUILT_IN, FIELDS, Catalogue
from solver.schema.plan import Assumption


def assumed_by_item(catalogue: Catalogue) -> list[tuple[str, ...]]:
    """For each item, the fields that it did not give."""
    if len(patterns := _patterns(catalogue)) == 1:
        return [_fields_in(patterns[0][0])] * len(catalogue.ids)
    return list(map(_fields_in, catalogue.assumed.tolist()))


def assumptions_of(catalogue: Catalogue) -> list[Assumption]:
    """Each value that stood in for a field, with how many items took it."""
    counts: dict[str, int] = {}
    for bits, items in _patterns(catalogue):
        for field in _fields_in(bits):
            counts[field] = counts.get(field, 0) + items
    return [_assumption(catalogue, name, counts[name]) for name in FIELDS if name in counts]


def _patterns(catalogue: Catalogue) -> list[tuple[int, int]]:
    """Each set of assumed fields, and how many items have it. Mostly there is just one."""
    assumed = catalogue.assumed
    if not np.count_nonzero(assumed != assumed[0]):
        return [(int(assumed[0]), len(assumed))]
    return list(
        zip(*(each.tolist() for each in np.unique(assumed, return_counts=True)), strict=True)
    )


@lru_cache(maxsize=1024)
def _fields_in(bits: int) -> tuple[str, ...]:
    return tuple(name for bit, name in enumerate(FIELDS) if bits >> bit & 1)


def _assumption(catalogue: Catalogue, field: str, count: int) -> Assumption:
    value = getattr(catalogue.defaults, field, None)
    if value is not None:
        message = f"{field} is {value:g} for {counted(count, 'item')}, from defaults."
        return Assumption(field=field, source="defaults", value=value, count=count, message=message)
    derived = field == "delivery_interval"
    value, message = _from_delivery_days(catalogue) if derived else _built_in(field, count)
    return Assumption(field=field, source="built_in", value=value, count=count, message=message)


def _from_delivery_days(catalogue: Catalogue) -> tuple[float | None, str]:
    items = catalogue.records[catalogue.lacks("delivery_interval")]
    intervals = items["delivery_interval"]
    message = (
        f"The delivery_interval of {counted(len(items), 'item')} is taken as the mean gap between "
        "the delivery_days"
    )
    if short := int(np.count_nonzero(intervals == items["shelf_life"])):
        message += f", but as the shelf_life for {short:,} that would not last longer"
    return float(intervals[0]) if np.ptp(intervals) == 0 else None, f"{message}."


@lru_cache(maxsize=1024)
def _built_in(field: str, count: int) -> tuple[float | None, str]:
    items = counted(count, "item")
    if field == "decay_rate":
        return None, f"Demand is assumed to halve over the shelf_life of {items}."
    if field == "current_facings":
        return 1.0, f"The daily_sales of {items} are assumed to come from one facing."
    return BUILT_IN[field], f"{field} is assumed to be {BUILT_IN[field]:g} for {items}."
