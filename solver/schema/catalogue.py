"""Items as one array of records, with defaults filled in: the form that kernels read."""

import math
import struct
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import attrgetter, iadd
from typing import Any

import numpy as np
from msgspec import Struct
from msgspec.structs import astuple

from solver.runtime.arrays import Flags, Floats, Ints, Records
from solver.runtime.errors import MOST_FAULTS, Fault, ProblemError
from solver.schema.item import Item, ItemDefaults
from solver.schema.supply import WEEKDAYS

REQUIRED = ("facing_width", "price", "unit_cost", "shelf_life")
BUILT_IN = {
    "discount_price": 0.0,
    "order_cost": 0.0,
    "holding_cost": 0.0,
    "space_elasticity": 0.17,  # The mean of 1,268 estimates in Eisend (2014).
    "min_facings": 1.0,
    "max_facings": 12.0,
    "units_per_facing": 1.0,
    "case_size": 1.0,
}
ABSENT = {
    "min_order": 1.0,
    "max_order": math.inf,
    "delivery_interval": 0.0,
    "current_facings": -1.0,
    "height": 0.0,
    "max_refills": math.inf,
    "refill_cost": 0.0,
}
"""What a record holds for a rule that is not set."""

FIELDS = (*REQUIRED, *BUILT_IN, *ABSENT, "demand_scale", "daily_sales", "decay_rate")
RECORD = np.dtype([(name, np.float64) for name in FIELDS])

_TEXTS = ("id", "name", "category", "allowed_shelves", "current_shelf", "delivery_days")
_numbers_of, _fields_of = attrgetter(*FIELDS), attrgetter(*FIELDS, *_TEXTS)
_FALLBACKS = np.array([(BUILT_IN | ABSENT).get(name, math.nan) for name in FIELDS])
_ASSUMED = np.array([name in BUILT_IN or name == "decay_rate" for name in FIELDS])
"""Fields whose built-in value is an assumption. A rule that is simply not set is none."""
_IN_CACHE = 500
"""Items that stay in the processor's cache while their columns are read."""
_AMOUNTS = ("case_size", "min_order", "max_order")
_SCALE, _SALES = FIELDS.index("demand_scale"), FIELDS.index("daily_sales")


@dataclass(frozen=True, eq=False)
class Catalogue:
    """The items with their defaults filled in: numbers as records, and text as lists."""

    items: Sequence[Item]
    defaults: ItemDefaults | None
    records: Records
    assumed: Ints
    """For each item, one bit for each of `FIELDS` whose value it did not give itself."""
    ids: list[str]
    names: list[str | None]
    categories: list[str | None]
    category_ranks: Ints
    """Categories, numbered in the order of their first mention."""
    allowed_shelves: list[tuple[str, ...] | None]
    current_shelves: list[str | None]
    """Empty if no item has one."""
    demand_factors: Mapping[str, float]
    """Of the shelves, as they were taken out of the `daily_sales` of the items on them."""
    delivery_gaps: Floats | None
    """The mean days between each item's `delivery_days`, or 0. None if no item has any."""
    limits_refills: bool
    """Whether any item has `max_refills`."""

    def __eq__(self, other: object) -> bool:
        # Problems compare their private attributes, and a cache must not tell two apart.
        return other is None or isinstance(other, Catalogue)

    def lacks(self, field: str) -> Flags:
        """The items for which we assumed `field`, since neither they nor `defaults` give it."""
        bit = (getattr(self.defaults, field, None) is None) << FIELDS.index(field)
        return np.asarray(self.assumed & bit != 0)

    def fault(self, code: str, index: int, field: str, cause: str) -> Fault:
        path = f"items[{index}].{field}" if field else f"items[{index}]"
        return Fault(code, path, f"Item {self.ids[index]!r}: {cause}.")


def catalogue_of(
    items: Sequence[Item],
    defaults: ItemDefaults | None,
    demand_factors: Mapping[str, float] | None = None,
    *,
    keep_delivery_days: bool = True,
) -> Catalogue:
    """Fill in what the items lack. Raises `ProblemError` for fields that do not go together."""
    shared = defaults or ItemDefaults()
    values, texts = _given(items, shared)
    lacking = np.isnan(values)
    # An item's own demand, in either form, overrides a default in either form.
    lacking[:, _SCALE] = lacking[:, _SALES] = lacking[:, _SCALE] & lacking[:, _SALES]
    fallbacks = np.array(_numbers_of(shared), dtype=np.float64)
    np.copyto(values, np.where(np.isnan(fallbacks), _FALLBACKS, fallbacks), where=lacking)
    records = values.view(RECORD)[:, 0]
    ranks = {name: rank for rank, name in enumerate(dict.fromkeys(texts["category"]))}
    catalogue = Catalogue(
        items,
        defaults,
        records,
        _assumed(records, lacking & (_ASSUMED | ~np.isnan(fallbacks))),
        texts["id"],
        texts["name"],
        texts["category"],
        np.fromiter(map(ranks.get, texts["category"]), np.int64, len(items)),
        texts["allowed_shelves"],
        texts["current_shelf"] if any(texts["current_shelf"]) else [],
        demand_factors or {},
        _mean_gaps(texts["delivery_days"]),
        bool(records["max_refills"].min() < math.inf),
    )
    _refuse_faults(catalogue)
    if keep_delivery_days:
        _derive_intervals(catalogue)
    _derive_demand(catalogue)
    return catalogue


def _given(items: Sequence[Item], shared: ItemDefaults) -> tuple[Floats, dict[str, list[Any]]]:
    """The numbers, with NaN for what is not given, and the texts with their defaults."""
    values = np.full((len(items), len(FIELDS)), np.nan)
    texts: dict[str, list[Any]] = {name: [] for name in _TEXTS}
    for start in range(0, len(items), _IN_CACHE):
        columns, rows = _columns_of(items[start : start + _IN_CACHE]), values[start:][:_IN_CACHE]
        for place, name in enumerate(FIELDS):
            column = columns[name]
            if column[0] is not None or column.count(None) < len(column):  # NumPy is slow at None.
                rows[:, place] = _floats(column)
        for name, known in texts.items():
            column, default = columns[name], getattr(shared, name, None)
            known += column if default is None else [default if x is None else x for x in column]
    return values, texts


def _floats(column: list[float | None]) -> Floats:
    try:  # Three times as fast as NumPy.
        return np.frombuffer(struct.Struct(f"{len(column)}d").pack(*column))
    except struct.error:
        return np.fromiter(column, np.float64, len(column))


def _columns_of(items: Sequence[Any]) -> dict[str, list[Any]]:
    """The service reads items as structs, which give up all their fields in one quick call."""
    is_struct = isinstance(items[0], Struct)
    names = items[0].__struct_fields__ if is_struct else (*FIELDS, *_TEXTS)
    # One flat list, since a tuple kept for each item would set off the garbage collector.
    cells: list[Any] = reduce(iadd, map(astuple if is_struct else _fields_of, items), [])
    return {name: cells[place :: len(names)] for place, name in enumerate(names)}


def _assumed(records: Records, flags: Flags) -> Ints:
    one_facing = (records["current_facings"] < 0) & ~np.isnan(records["daily_sales"])
    flags[:, FIELDS.index("current_facings")] |= one_facing
    bits: Ints = flags @ (1 << np.arange(len(FIELDS)))
    return bits


def duplicate_ids(ids: Sequence[str], collection: str) -> list[Fault]:
    """A fault for each id that an earlier entry of `collection` has too."""
    if len(set(ids)) == len(ids):
        return []
    first: dict[str, int] = {}
    return [
        Fault(
            "duplicate_id",
            f"{collection}[{index}].id",
            f"The id {name!r} is used twice: at {collection}[{first[name]}] and "
            f"{collection}[{index}].",
        )
        for index, name in enumerate(ids)
        if first.setdefault(name, index) != index
    ]


def fractional_amounts(items: Sequence[Item], defaults: ItemDefaults | None) -> list[Fault]:
    """A fault for each case or order bound that is not whole, on an item sold by the unit."""
    shared = defaults or ItemDefaults()
    faults = []
    for index, item in enumerate(items):
        if (item.sold_by or shared.sold_by) == "weight":
            continue
        for field in _AMOUNTS:
            if (value := getattr(item, field) or getattr(shared, field) or 1) % 1:
                message = (
                    f"Item {item.id!r}: {field} must be a whole number, but is {value:.13g}. If "
                    "the item is weighed, set sold_by to weight."
                )
                faults.append(Fault("invalid", f"items[{index}].{field}", message))
    return faults


def _refuse_faults(catalogue: Catalogue) -> None:
    faults = duplicate_ids(catalogue.ids, "items")
    if any((np.floor(column := catalogue.records[name]) != column).any() for name in _AMOUNTS):
        faults += fractional_amounts(catalogue.items, catalogue.defaults)
    total = len(faults)
    for broken, code, field, cause in _checks(catalogue.records):
        indices = broken.nonzero()[0]
        total += len(indices)
        for index in indices[:MOST_FAULTS].tolist():
            values = dict(zip(FIELDS, catalogue.records[index].tolist(), strict=True))
            faults.append(catalogue.fault(code, index, field, cause.format(**values)))
    if faults:
        raise ProblemError(faults, total)


def _checks(records: Records) -> Iterator[tuple[Flags, str, str, str]]:
    for field in REQUIRED:
        cause = f"{field} is missing; give it on the item or in defaults"
        yield np.isnan(records[field]), "missing", field, cause
    no_scale, no_sales = np.isnan(records["demand_scale"]), np.isnan(records["daily_sales"])
    yield no_scale & no_sales, "missing", "daily_sales", "give daily_sales or demand_scale"
    cause = "give daily_sales or demand_scale, not both"
    yield ~(no_scale | no_sales), "conflict", "daily_sales", cause
    cause = "min_facings is {min_facings:.0f}, above max_facings of {max_facings:.0f}"
    yield records["min_facings"] > records["max_facings"], "conflict", "min_facings", cause
    cause = "min_order is {min_order:.16g}, above max_order of {max_order:.16g}"
    yield records["min_order"] > records["max_order"], "conflict", "min_order", cause


def _mean_gaps(delivery_days: list[tuple[str, ...] | None]) -> Floats | None:
    if not any(delivery_days):
        return None
    return np.array([len(WEEKDAYS) / len(set(days)) if days else 0.0 for days in delivery_days])


def _derive_intervals(catalogue: Catalogue) -> None:
    """`delivery_days` stand in for a missing interval. No cycle may outlast the item's life."""
    if (gaps := catalogue.delivery_gaps) is not None:
        records = catalogue.records
        derived = (gaps > 0) & (records["delivery_interval"] == 0)
        records["delivery_interval"][derived] = np.minimum(gaps, records["shelf_life"])[derived]
        catalogue.assumed[derived] |= 1 << FIELDS.index("delivery_interval")


def _derive_demand(catalogue: Catalogue) -> None:
    records = catalogue.records
    decay = records["decay_rate"]
    np.copyto(decay, math.log(2) / records["shelf_life"], where=np.isnan(decay))
    # daily_sales is α·c^β, averaged over one delivery's fading freshness.
    interval = records["delivery_interval"]
    fading: Floats = np.maximum(decay * np.where(interval > 0, interval, 1.0), 1e-300)
    freshness = -np.expm1(-fading) / fading
    exposure = np.maximum(records["current_facings"], 1.0) ** records["space_elasticity"]
    if catalogue.current_shelves:
        factors = catalogue.demand_factors
        exposure *= [factors.get(shelf or "", 1.0) for shelf in catalogue.current_shelves]
    scale = records["demand_scale"]
    np.copyto(scale, records["daily_sales"] / (exposure * freshness), where=np.isnan(scale))
