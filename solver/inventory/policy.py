"""The paper's proc_qr: one item's best order and surplus for its facings."""

import math
from dataclasses import dataclass

import numpy as np
from pydantic import validate_call

from solver.inventory.cycle import (
    Display,
    display_from,
    display_of,
    horizon_of,
    level,
    oversized_cycle,
)
from solver.inventory.free_search import best_free_cycle
from solver.inventory.timed_search import best_timed_cycle
from solver.runtime.arrays import Floats, Ints, Records
from solver.runtime.compiled import formula, kernel
from solver.schema.amounts import as_amount
from solver.schema.catalogue import catalogue_of
from solver.schema.fields import Count, NonNegative
from solver.schema.item import Item
from solver.schema.limits import Limits, check_items

POLICY = np.dtype([(name, np.float64) for name in ("order", "surplus", "length", "profit")])
"""One item's decisions and its profit a day, which is −inf if no policy is valid."""

_SLICE_WORK = 200_000


@dataclass(frozen=True, slots=True, kw_only=True)
class Policy:
    """What `proc_qr` returns: how to order one item.

    Attributes:
        order_quantity: Units in each order (q); whole, unless the item is sold by weight.
        surplus: Units to mark down when the next order arrives (r).
        cycle_length: Days from one order to the next (T).
        profit: Money a day (M), after the costs of the shelf and of refills.
    """

    order_quantity: int | float
    surplus: float
    cycle_length: float
    profit: float


@validate_call
def proc_qr(item: Item, facings: Count, *, shelf_cost: NonNegative = 0.0) -> Policy | None:
    """The order and the surplus that earn most a day, for one item with given facings.

    Args:
        item: Its order rules are kept, but not its bounds on facings, nor its `max_refills`.
        facings: With none, every figure of the policy is zero.
        shelf_cost: Money a day for each unit of width in use (cs).

    Returns:
        The best policy, or None if none is valid, as when the item sells too slowly for its life.

    Raises:
        LimitError: The facings or the item's demand are beyond the default `Limits`.
        ProblemError: The item lacks a required field, or has fields that do not go together.
        pydantic.ValidationError: An argument has the wrong type, or is negative.
    """
    catalogue = catalogue_of([item], None)
    counts = np.array([facings], dtype=np.int64)
    check_items(catalogue, {"facings": counts}, 1.0, Limits())
    policies = np.zeros(1, POLICY)
    entry = np.zeros(1, np.int64), counts, np.ones(1)
    fill_policies(catalogue.records, *entry, shelf_cost, False, policies, 0, 1)
    order, surplus, length, profit = policies[0].tolist()
    if profit == -np.inf:
        return None
    return Policy(
        order_quantity=as_amount(order), surplus=surplus, cycle_length=length, profit=profit
    )


@kernel
def fill_policies(
    items: Records,
    owners: Ints,
    facings: Ints,
    factors: Floats,
    shelf_cost: float,
    fewest_only: bool,
    policies: Records,
    begin: int,
    end: int,
) -> int:
    """Run proc_qr for entry after entry, for one slice of work; returns the next entry.

    Entry e is item `owners[e]` with `facings[e]`, and a demand factor of `factors[e]`. In a run
    of entries for one item and factor, each search starts where the last one ended. With
    `fewest_only`, a run's entries after its first valid one count as invalid, but for today's.
    """
    levels = np.empty(16)
    known = work = earlier_work = 0
    horizon = surplus_share = order_scale = 0.0
    found = False
    for entry in range(begin, end):
        item, policy, count = items[owners[entry]], policies[entry], facings[entry]
        if (
            entry == begin
            or owners[entry] != owners[entry - 1]
            or factors[entry] != factors[entry - 1]
        ):
            horizon, known, surplus_share, order_scale, found = horizon_of(item), 0, 0.0, 0.0, False
            earlier_work = work
        # A run is cut only if it is long by itself, so warm starts do not depend on `begin`.
        if max(earlier_work, work - earlier_work) > _SLICE_WORK:
            return entry
        if count == 0:
            continue
        if fewest_only and found and count != item.current_facings:
            policy.profit = -np.inf
            continue
        if item.delivery_interval > 0:
            display = display_of(item, float(count), factors[entry], shelf_cost)
            cycle = best_timed_cycle(display)
            work += 10 + 10 * int(display.life / display.delivery_interval)
        else:
            capacity = count * int(item.units_per_facing)
            if capacity >= len(levels):
                levels, known = np.empty(2 * capacity), 0
            known = _extend_levels(levels, known, capacity, item.space_elasticity)
            pair = levels[count], levels[capacity]
            display = display_from(item, float(count), factors[entry], shelf_cost, horizon, pair)
            # Like the economic order quantity, the best order grows as the root of demand.
            root = math.sqrt(display.demand)
            order = order_scale * root if order_scale else _economic_order(display)
            cycle = best_free_cycle(display, levels, surplus_share, order)
            surplus_share, order_scale = cycle.surplus / display.capacity, cycle.order / root
            if cycle.length == 0:
                cycle = oversized_cycle(display)
            work += 10 + capacity
        found = found or cycle.length > 0
        policy.order, policy.surplus, policy.length = cycle.order, cycle.surplus, cycle.length
        policy.profit = cycle.profit - display.upkeep
    return end


@formula
def _extend_levels(levels: Floats, known: int, last: int, elasticity: float) -> int:
    for stock in range(known, last + 1):
        if stock > 2 and stock % 2 == 0:  # A product's power is the product of the powers.
            half = levels[stock // 2]
            levels[stock] = levels[2] + half + (1 - elasticity) * levels[2] * half
        else:
            levels[stock] = level(elasticity, float(stock))
    return max(known, last + 1)


@formula
def _economic_order(display: Display) -> float:
    """The classical √(2·Co·d/h), with fading demand as a cost of holding."""
    holding = display.holding_cost + display.decay * max(display.price - display.unit_cost, 0.0)
    return math.sqrt(2 * display.order_cost * display.demand / holding) if holding > 0 else 0.0
