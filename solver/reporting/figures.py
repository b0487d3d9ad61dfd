"""What each item's decisions lead to, as columns, and their totals."""

from collections.abc import Sequence
from dataclasses import fields
from operator import itemgetter
from typing import Any, get_args

import numpy as np

from solver.inventory.cycle import TIE, Cycle, Display, cycle_of, display_of
from solver.runtime.arrays import Floats, Ints, Record, Records
from solver.runtime.compiled import formula, kernel
from solver.schema.plan import ItemPlan, Totals
from solver.table.instance import Decisions, Instance

_OTHERS = ("order_quantity", "cases_per_day", "empty_shelf_share", "display")
_WHOLE = [field.name for field in fields(ItemPlan) if get_args(field.type)[0] is int]
_FRACTIONAL = [field.name for field in fields(ItemPlan) if get_args(field.type)[0] is float]
_FRACTIONAL.append("refills_per_day")  # It is null only in the plans of earlier releases.

FIGURES = np.dtype(
    [(name, np.int64) for name in _WHOLE]
    + [(name, np.float64) for name in (*_FRACTIONAL, *_OTHERS)]
)
"""Every number of an `ItemPlan` that is never null, and a few that only the totals need."""

_WIDTH, _FIRST_FRACTIONAL = FIGURES.itemsize // 8, len(_WHOLE)
_SLICES = [slice(place, None, _WIDTH) for place in range(len(_WHOLE + _FRACTIONAL))]
_whole_columns = itemgetter(*_SLICES[:_FIRST_FRACTIONAL])
_fractional_columns = itemgetter(*_SLICES[_FIRST_FRACTIONAL:])
_SUMMED = [field.name for field in fields(Totals) if field.name.endswith("_per_day")]


def figures_of(instance: Instance, decisions: Decisions) -> Records:
    """A record of `FIGURES` for each item."""
    fixture, figures = instance.fixture, np.zeros(len(decisions.facings), FIGURES)
    _explain(
        instance.catalogue.records,
        decisions.facings,
        decisions.shelves,
        decisions.policies,
        fixture.facing_ticks,
        fixture.scale,
        fixture.factors,
        instance.problem.shelf_cost,
        figures,
    )
    return figures


def columns_of(figures: Records) -> dict[str, Sequence[Any]]:
    """A memoryview makes each number just as its row needs it: twice as fast as `tolist()`."""
    content = figures.view(np.uint8).data
    views = _whole_columns(content.cast("q")) + _fractional_columns(content.cast("d"))
    return dict(zip(_WHOLE + _FRACTIONAL, views, strict=True))


def totals_of(instance: Instance, figures: Records, changes: int) -> Totals:
    fractional, stocked, facings, back_room = _sums(figures)
    sums = dict(zip((*_FRACTIONAL, *_OTHERS), fractional.tolist(), strict=True))
    sums["change_cost_per_day"] = changes * instance.problem.change_cost
    sales, surplus = sums["sales_per_day"], sums["surplus_per_day"]
    return Totals(
        **{name: sums[name] for name in _SUMMED},
        items_stocked=stocked,
        items_dropped=len(figures) - stocked,
        changes=changes,
        facings=facings,
        surplus_share=surplus / (sales + surplus) if surplus else 0.0,
        days_of_supply=sums["display"] / sales if sales else 0.0,
        peak_back_room=int(back_room),
        empty_shelf_share=sums["empty_shelf_share"] / (stocked or 1),
    )


@kernel
def _sums(figures: Records) -> tuple[Floats, int, int, float]:
    """Of the fractional fields; the items with facings; the facings; the back-room stock."""
    numbers, sums = figures.view(np.float64), np.zeros(_WIDTH - _FIRST_FRACTIONAL)
    stocked, facings, back_room = 0, 0, 0.0
    for index in range(len(figures)):
        row = figures[index]
        stocked += row.facings != 0
        facings += row.facings
        back_room += row.peak_back_room
        for place in range(len(sums)):
            sums[place] += numbers[index * _WIDTH + _FIRST_FRACTIONAL + place]
    return sums, stocked, facings, back_room


@kernel
def _explain(
    items: Records,
    facings: Ints,
    shelves: Ints,
    policies: Records,
    ticks: Ints,
    scale: float,
    factors: Floats,
    shelf_cost: float,
    figures: Records,
) -> None:
    for index in range(len(items)):
        row, policy, factor = figures[index], policies[index], factors[shelves[index]]
        row.facings, row.width = facings[index], facings[index] * ticks[index] / scale
        if policy.length > 0:
            display = display_of(items[index], float(facings[index]), factor, shelf_cost)
            row.profit = policy.profit
            row.refill_cost_per_day = items[index].refill_cost * display.refills
            _describe(row, display, cycle_of(display, policy.order, policy.surplus, policy.length))


@formula
def _describe(row: Record, display: Display, cycle: Cycle) -> None:
    often = 1 / cycle.length
    row.order_quantity, row.surplus, row.cycle_length = cycle.order, cycle.surplus, cycle.length
    cases = cycle.order / display.case_size
    row.cases = np.ceil(cases - min(TIE * cases, 1e-6))  # Fractional cases are rounded.
    row.cases_per_day = row.cases * often
    row.sales_per_day = (cycle.order - cycle.surplus) * often
    row.surplus_per_day = cycle.surplus * often
    row.surplus_share = cycle.surplus / cycle.order
    row.surplus_loss_per_day = (display.unit_cost - display.salvage) * row.surplus_per_day
    row.revenue_per_day = display.price * row.sales_per_day
    row.surplus_revenue_per_day = display.salvage * row.surplus_per_day + 0.0  # Not −0.0.
    row.purchase_cost_per_day = display.unit_cost * cycle.order * often
    row.order_cost_per_day = display.order_cost * often
    row.holding_cost_per_day = display.holding_cost * cycle.stock_days * often
    row.shelf_cost_per_day = display.rent
    row.display, row.refills_per_day = display.capacity, display.refills
    row.days_of_supply = display.capacity / row.sales_per_day if row.sales_per_day > 0 else 0.0
    row.peak_back_room = np.ceil(cycle.order - display.capacity - 1e-9)
    row.empty_shelf_days = cycle.length - cycle.stocked_until
    row.empty_shelf_share = row.empty_shelf_days * often
