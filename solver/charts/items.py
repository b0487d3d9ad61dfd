"""Each item's profit by facings, and its stock over the cycle."""

import numpy as np

from solver.charts.shapes import FacingsPoint, ItemCurves, StockPoint
from solver.inventory.cycle import display_of, fresh_time, timed_cycle
from solver.runtime.arrays import Floats, Ints, Record
from solver.runtime.budget import Budget
from solver.runtime.compiled import kernel
from solver.schema.amounts import as_amount
from solver.schema.limits import check_table
from solver.table.instance import Decisions, Instance
from solver.table.refills import refills_of

_MOMENTS = np.linspace(0, 1, 33)


def item_curves(
    instance: Instance, best: Decisions, chosen: Ints, budget: Budget
) -> list[ItemCurves]:
    """The curves of the `chosen` items, each on its shelf in the `best` plan."""
    records, counts = instance.catalogue.records, instance.max_facings[chosen]
    check_table(records[chosen], np.ones(len(chosen), np.int64), counts[None], instance.limits)
    factors = instance.fixture.factors_for(best.shelves)
    owners, ends = np.repeat(chosen, counts), np.cumsum(counts)
    facings = np.arange(len(owners)) - np.repeat(ends - counts, counts) + 1
    policies = instance.policies(owners, facings, factors[owners], budget).tolist()
    refills = refills_of(records, owners, facings, factors[owners]).tolist()
    points = [
        FacingsPoint(number, as_amount(order), surplus, length, profit, needed)
        for number, (order, surplus, length, profit), needed in zip(
            facings.tolist(), policies, refills, strict=True
        )
    ]
    return [
        ItemCurves(
            id=instance.catalogue.ids[index],
            facings=int(best.facings[index]),
            display=int(best.facings[index] * records[index]["units_per_facing"]),
            profit_by_facings=[point for point in points[end - n : end] if point.cycle_length > 0],
            stock_over_cycle=_stock_points(records[index], best, index, factors[index]),
        )
        for index, n, end in zip(chosen.tolist(), counts.tolist(), ends.tolist(), strict=True)
    ]


def _stock_points(item: Record, best: Decisions, index: int, factor: float) -> list[StockPoint]:
    order, _, length, _ = best.policies[index].tolist()
    if length == 0:
        return []
    days = length * _MOMENTS
    stock = _stock(item, float(best.facings[index]), factor, order, days)
    return list(map(StockPoint, days.tolist(), stock.tolist()))


@kernel
def _stock(item: Record, facings: float, factor: float, order: float, days: Floats) -> Floats:
    """The stock at a moment is the surplus of a cycle that ends then."""
    display = display_of(item, facings, factor, 0.0)
    stock = np.empty(len(days))
    for moment in range(len(days)):
        fresh = fresh_time(display.decay, days[moment])
        stock[moment] = timed_cycle(display, order, days[moment], fresh).surplus
    return stock
