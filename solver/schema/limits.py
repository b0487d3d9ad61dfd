"""How large a problem may be. Each check is quick, and gives both numbers."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from solver.runtime.arrays import Floats, Ints, Record, Records
from solver.runtime.compiled import formula, kernel
from solver.runtime.errors import MOST_FAULTS, Fault, LimitError
from solver.runtime.oversight import claim_memory
from solver.schema.catalogue import Catalogue

_LARGEST_ORDER = 1e15
"""Beyond this, a float no longer counts single units."""
_MOST_DELIVERIES = 100_000
_BYTES_AN_ENTRY = 90
"""At the peak of a solve."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Limits:
    """The most that one problem may ask for. Beyond it, a `LimitError` is raised.

    Attributes:
        items: In one problem.
        facings: Of one item.
        shelves: In one problem.
        table_entries: Ways to stock an item, over all items. docs/limits.md counts them.
        table_work: Steps to find the best order for each of those, as docs/limits.md counts them.
        threads: That share a profit table, or the items of orders and replays. None is one for
            each core.
        order_items: In one request for orders.
        simulated_days: Items times days, of a simulation.
        replayed_days: Items times days, of a backtest.
    """

    items: int = 100_000
    facings: int = 200
    shelves: int = 100
    table_entries: int = 5_000_000
    table_work: int = 1_000_000_000
    threads: int | None = None
    order_items: int = 20_000
    simulated_days: int = 100_000
    replayed_days: int = 2_000_000


def check_count(count: float, limit: int, path: str, what: str, advice: str = "") -> None:
    """Raise a `LimitError` if there are more of `what` than `limit`."""
    if count > limit:
        message = f"The problem has {count:,.0f} {what}; the limit is {limit:,}. {advice}"
        raise LimitError([Fault("limit", path, message.strip())])


def check_items(
    catalogue: Catalogue, facings: dict[str, Ints], demand_factor: float, limits: Limits
) -> Ints:
    """Refuse items that are too large to search. Returns the most of each item's `facings`."""
    most = reduce(np.maximum, facings.values())
    orders, deliveries, largest = _sizes(catalogue.records, most, demand_factor)
    if largest[0] > limits.facings:
        for field, counts in facings.items():
            _refuse(catalogue, counts, limits.facings, field, f"{field} is {{:,.0f}}")
    if largest[1] > _LARGEST_ORDER:
        cause = "its demand allows an order of {:.3g} units"
        _refuse(catalogue, orders, _LARGEST_ORDER, "demand_scale", cause)
    if largest[2] > _MOST_DELIVERIES:
        cause = "its shelf_life holds {:,.0f} delivery intervals"
        _refuse(catalogue, deliveries, _MOST_DELIVERIES, "delivery_interval", cause)
    return most


def check_table(records: Records, lowest: Ints, highest: Ints, limits: Limits) -> int:
    """Counts the entries. `highest` has a row a shelf, and is below `lowest` for no entry."""
    entries, work = _table_size(records, lowest, highest)
    advice = "Lower max_facings, or split the problem."
    check_count(entries, limits.table_entries, "items", "table entries", advice)
    advice = "Lower max_facings or units_per_facing, or split the problem."
    check_count(work, limits.table_work, "items", "steps of table work", advice)
    claim_memory("table", _BYTES_AN_ENTRY * entries)
    return entries


def can_search_deliveries(records: Records, shelves: int, limits: Limits) -> bool:
    """Whether the items' delivery intervals surely keep a table within the limits."""
    most = np.maximum(records["max_facings"], records["current_facings"]).astype(np.int64)
    work = shelves * _table_size(records, np.ones_like(most), most[None])[1]
    return work <= limits.table_work and _sizes(records, most, 1.0)[2][2] <= _MOST_DELIVERIES


@formula
def _deliveries(item: Record) -> float:
    return float(item.shelf_life / item.delivery_interval) if item.delivery_interval > 0 else 0.0


@kernel
def _sizes(
    items: Records, facings: Ints, factor: float
) -> tuple[Floats, Floats, tuple[int, float, float]]:
    """A bound on each item's order, its deliveries in a life, and the largest of all three."""
    orders, deliveries = np.empty(len(items)), np.empty(len(items))
    count, order, delivery = 0, 0.0, 0.0
    for index in range(len(items)):
        item = items[index]
        demand = item.demand_scale * factor * (facings[index] + 1.0) ** item.space_elasticity
        orders[index] = demand * item.shelf_life / max(item.shelf_life * item.decay_rate, 1.0)
        deliveries[index] = _deliveries(item)
        count, order = max(count, facings[index]), max(order, orders[index])
        delivery = max(delivery, deliveries[index])
    return orders, deliveries, (count, order, delivery)


@kernel
def _table_size(items: Records, lowest: Ints, highest: Ints) -> tuple[int, float]:
    entries, work = 0, 0.0
    for shelf in range(len(highest)):
        for index in range(len(items)):
            item, low, high = items[index], lowest[index], highest[shelf, index]
            count = max(high - low + 1, 0)
            entries += count
            work += count * (30 * _deliveries(item) or item.units_per_facing * (low + high) / 2)
    return entries, work


def _refuse(
    catalogue: Catalogue, values: Ints | Floats, limit: float, field: str, cause: str
) -> None:
    over = np.flatnonzero(values > limit).tolist()
    faults = [
        catalogue.fault(
            "limit", index, field, f"{cause.format(values[index])}; the limit is {limit:,.6g}"
        )
        for index in over[:MOST_FAULTS]
    ]
    if faults:
        raise LimitError(faults, len(over))
