"""The paper's proc_qr: one item's best order and surplus for its facings."""

from dataclasses import dataclass

import numpy as np
from pydantic import validate_call

from solver.arrays import Floats, Ints, Records
from solver.catalogue import catalogue_of
from solver.compiled import kernel
from solver.fields import Count, NonNegative
from solver.inventory.cycle import Cycle, display_of, level
from solver.inventory.free_search import best_free_cycle
from solver.inventory.timed_search import best_timed_cycle
from solver.item import Item
from solver.limits import Limits, check_demand, check_facings

POLICY = np.dtype([(name, np.float64) for name in ("order", "surplus", "length", "profit")])
"""One item's decisions and its profit a day, which is −inf if no policy is valid."""

_SLICE_WORK = 200_000


@dataclass(frozen=True, slots=True, kw_only=True)
class Policy:
    """Order `order_quantity` every `cycle_length` days, and mark down `surplus` units."""

    order_quantity: int
    surplus: float
    cycle_length: float
    profit: float


@validate_call
def proc_qr(item: Item, facings: Count, *, shelf_cost: NonNegative = 0.0) -> Policy | None:
    """The policy with the most profit a day for these facings, or None if none is valid.

    It keeps the item's order rules, but not its bounds on facings. With no facings, all is zero.
    """
    catalogue = catalogue_of([item], None)
    counts = np.array([facings], dtype=np.int64)
    check_facings(catalogue, {"facings": counts}, Limits())
    check_demand(catalogue, counts, 1.0)
    policies = np.zeros(1, POLICY)
    fill_policies(
        catalogue.records, np.zeros(1, np.int64), counts, np.ones(1), shelf_cost, False, policies, 0
    )
    order, surplus, length, profit = policies[0].tolist()
    if profit == -np.inf:
        return None
    return Policy(order_quantity=int(order), surplus=surplus, cycle_length=length, profit=profit)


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
) -> int:
    """Run proc_qr for entry after entry, for one slice of work; returns the next entry.

    Entry e is item `owners[e]` with `facings[e]`, and a demand factor of `factors[e]`. In a run
    of entries for one item and factor, each search starts where the last one ended. With
    `fewest_only`, a run's entries after its first valid one count as invalid, but for today's.
    """
    levels = np.empty(16)
    known = work = 0
    surplus_share = fresh = 0.0
    found = False
    for entry in range(begin, len(owners)):
        item, policy = items[owners[entry]], policies[entry]
        if (
            entry == begin
            or owners[entry] != owners[entry - 1]
            or factors[entry] != factors[entry - 1]
        ):
            known, surplus_share, fresh, found = 0, 0.0, 0.0, False
        if work > _SLICE_WORK:
            return entry
        if facings[entry] == 0:
            continue
        if fewest_only and found and facings[entry] != item.current_facings:
            policy.profit = -np.inf
            continue
        display = display_of(item, float(facings[entry]), factors[entry], shelf_cost)
        cycle: Cycle
        if display.delivery_interval > 0:
            cycle = best_timed_cycle(display)
            work += 10 + 10 * int(display.life / display.delivery_interval)
        else:
            capacity = int(display.capacity)
            if capacity >= len(levels):
                levels, known = np.empty(2 * capacity), 0
            while known <= capacity:
                levels[known] = level(display.elasticity, float(known))
                known += 1
            cycle = best_free_cycle(display, levels, surplus_share, fresh)
            surplus_share, fresh = cycle.surplus / display.capacity, cycle.fresh_length
            work += 10 + capacity
        found = found or cycle.length > 0
        policy.order, policy.surplus, policy.length = cycle.order, cycle.surplus, cycle.length
        policy.profit = cycle.profit - display.rent
    return len(owners)
