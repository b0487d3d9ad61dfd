"""How large a problem may be. Each check is quick, and gives both numbers."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints, Records
from solver.catalogue import Catalogue
from solver.errors import MOST_FAULTS, Fault, LimitError

_LARGEST_ORDER = 1e15
"""Beyond this, a float no longer counts single units."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Limits:
    """The most that one problem may ask for. docs/api.md defines the table's size and work."""

    items: int = 100_000
    facings: int = 200
    shelves: int = 100
    table_entries: int = 5_000_000
    table_work: int = 1_000_000_000
    threads: int | None = None
    """That build the profit table. None is one for each core."""


def check_count(count: float, limit: int, path: str, what: str, advice: str = "") -> None:
    if count > limit:
        message = f"The problem has {count:,.0f} {what}; the limit is {limit:,}. {advice}"
        raise LimitError([Fault("limit", path, message.strip())])


def check_facings(catalogue: Catalogue, fields: dict[str, Ints], limits: Limits) -> None:
    for field, facings in fields.items():
        _refuse(catalogue, facings, limits.facings, field, f"{field} is {{:,.0f}}")


def check_demand(catalogue: Catalogue, facings: Ints, demand_factor: float) -> None:
    """Refuse items whose orders or cycles are too many to search, with up to these facings."""
    records = catalogue.records
    days = records["shelf_life"] / np.maximum(records["shelf_life"] * records["decay_rate"], 1.0)
    demand = records["demand_scale"] * demand_factor * (facings + 1) ** records["space_elasticity"]
    cause = "its demand allows an order of {:.3g} units"
    _refuse(catalogue, demand * days, _LARGEST_ORDER, "demand_scale", cause)
    cause = "its shelf_life holds {:,.0f} delivery intervals"
    _refuse(catalogue, _intervals(records), 100_000, "delivery_interval", cause)


def check_table(records: Records, lowest: Ints, highest: Ints, limits: Limits) -> None:
    """`highest` has a row for each shelf, and is below `lowest` where an item cannot stand."""
    entries = np.maximum(highest - lowest + 1, 0)
    advice = "Lower max_facings, or split the problem."
    check_count(entries.sum(), limits.table_entries, "items", "table entries", advice)
    surpluses = records["units_per_facing"] * (lowest + highest) / 2
    steps = np.where(records["delivery_interval"] > 0, 30 * _intervals(records), surpluses)
    advice = "Lower max_facings or units_per_facing, or split the problem."
    check_count((entries * steps).sum(), limits.table_work, "items", "steps of table work", advice)


def _intervals(records: Records) -> Floats:
    interval = records["delivery_interval"]
    count: Floats = records["shelf_life"] / np.where(interval > 0, interval, np.inf)
    return count


def _refuse(
    catalogue: Catalogue, values: Ints | Floats, limit: float, field: str, cause: str
) -> None:
    if values.max() <= limit:
        return
    over = np.flatnonzero(values > limit).tolist()
    faults = [
        catalogue.fault(
            "limit", index, field, f"{cause.format(values[index])}; the limit is {limit:,.6g}"
        )
        for index in over[:MOST_FAULTS]
    ]
    raise LimitError(faults, len(over))
