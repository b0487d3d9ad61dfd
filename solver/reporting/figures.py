"""What each item's decisions lead to, as columns, and their totals."""

from typing import Any

import numpy as np

from solver.arrays import Floats, Ints, Records
from solver.compiled import kernel
from solver.instance import Decisions, Instance
from solver.inventory.cycle import cycle_of, display_of
from solver.plan import Totals

Figures = dict[str, Any]
"""Arrays, by the name of their field in `ItemPlan`."""

_SUMMED = (
    "facings",
    "sales_per_day",
    "surplus_per_day",
    "surplus_loss_per_day",
    "revenue_per_day",
    "surplus_revenue_per_day",
    "purchase_cost_per_day",
    "order_cost_per_day",
    "holding_cost_per_day",
    "shelf_cost_per_day",
)


def figures_of(instance: Instance, decisions: Decisions) -> Figures:
    items, fixture = instance.catalogue.records, instance.fixture
    facings, policies = decisions.facings, decisions.policies
    order, surplus, length = policies["order"], policies["surplus"], policies["length"]
    stock_days, empty_days = _stock(items, facings, fixture.factors[decisions.shelves], policies)
    orders_per_day = _ratio(np.ones(len(length)), length)
    sales, left = (order - surplus) * orders_per_day, surplus * orders_per_day
    salvage = np.minimum(items["discount_price"], items["unit_cost"])
    display = facings * items["units_per_facing"]
    width = facings * fixture.facing_ticks / fixture.scale
    return {
        "facings": facings,
        "order_quantity": order.astype(np.int64),
        "cases": np.ceil(order / items["case_size"]).astype(np.int64),
        "surplus": surplus,
        "cycle_length": length,
        "profit": policies["profit"],
        "sales_per_day": sales,
        "surplus_per_day": left,
        "surplus_share": _ratio(surplus, order),
        "surplus_loss_per_day": (items["unit_cost"] - salvage) * left,
        "revenue_per_day": items["price"] * sales,
        "surplus_revenue_per_day": salvage * left + 0.0,  # Not −0.0.
        "purchase_cost_per_day": items["unit_cost"] * order * orders_per_day,
        "order_cost_per_day": items["order_cost"] * orders_per_day,
        "holding_cost_per_day": items["holding_cost"] * stock_days * orders_per_day,
        "shelf_cost_per_day": instance.problem.shelf_cost * width,
        "days_of_supply": _ratio(display, sales),
        "peak_back_room": np.maximum(order - display, 0).astype(np.int64),
        "empty_shelf_days": empty_days,
        "width": width,
    }


def count_changes(instance: Instance, facings: Ints) -> int:
    current = instance.current_facings
    return int(np.count_nonzero((current >= 0) & (facings != current)))


def totals_of(instance: Instance, figures: Figures) -> Totals:
    facings, length = figures["facings"], figures["cycle_length"]
    sums = {name: figures[name].sum().item() for name in _SUMMED}
    stocked, changes = int(np.count_nonzero(facings)), count_changes(instance, facings)
    sales, surplus = sums["sales_per_day"], sums["surplus_per_day"]
    display = float(facings @ instance.catalogue.records["units_per_facing"])
    return Totals(
        **sums,
        items_stocked=stocked,
        items_dropped=len(facings) - stocked,
        changes=changes,
        cases_per_day=float(_ratio(figures["cases"], length).sum()),
        surplus_share=surplus / (sales + surplus) if surplus else 0.0,
        change_cost_per_day=changes * instance.problem.change_cost,
        days_of_supply=display / sales if sales else 0.0,
        peak_back_room=int(figures["peak_back_room"].sum(dtype=np.float64)),
        empty_shelf_share=float(_ratio(figures["empty_shelf_days"], length).sum()) / (stocked or 1),
    )


def _ratio(above: Floats, below: Floats) -> Floats:
    return np.divide(above, below, out=np.zeros(len(above)), where=below > 0)


@kernel
def _stock(
    items: Records, facings: Ints, factors: Floats, policies: Records
) -> tuple[Floats, Floats]:
    """Unit-days of stock, and days with none, in one cycle."""
    stock_days, empty_days = np.zeros(len(items)), np.zeros(len(items))
    for index in range(len(items)):
        policy = policies[index]
        if policy.length > 0:
            display = display_of(items[index], float(facings[index]), factors[index], 0.0)
            cycle = cycle_of(display, policy.order, policy.surplus, policy.length)
            stock_days[index] = cycle.stock_days
            empty_days[index] = cycle.length - cycle.stocked_until
    return stock_days, empty_days
