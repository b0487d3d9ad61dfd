"""Our bound, our starting plan, and then HiGHS on ever more of the options that could matter."""

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from solver.allocation.result import Allocation
from solver.allocation.shelves.layout import Standing, layout_of
from solver.allocation.shelves.prices import SpacePrices, find_prices
from solver.allocation.shelves.start import find_start
from solver.runtime.arrays import Ints
from solver.runtime.budget import Budget
from solver.schema.plan import StopReason
from solver.table.profits import ProfitTable

if TYPE_CHECKING:
    from solver.allocation.shelves.mip import Submodel

_FIRST_EXTRA_OPTIONS = 150
_MOST_EXTRA_OPTIONS = 200_000
_NODES_BEFORE_GROWING = 200


def solve_shelves(
    table: ProfitTable,
    capacities: Ints,
    max_changes: int | None,
    max_gap: float,
    budget: Budget,
    known: Ints | None = None,
) -> Allocation | None:
    """None if it is proven that no plan exists. `known` is a choice that may be worth keeping."""
    layout = layout_of(table, capacities, max_changes)
    prices = find_prices(layout, table.owner, budget.share(0.5))
    standing = Standing(layout, max_gap, budget, prices.upper_bound)
    standing.offer(known)
    find_start(standing, table.owner, prices.losses)
    reason = close_gap(standing, prices, partial(_submodel, standing, table.owner))
    if standing.choice is not None:
        return Allocation(standing.choice, standing.upper_bound, prices.shelves, reason)
    if reason == "max_gap":
        return None
    raise budget.no_plan("cancelled" if reason == "cancelled" else "time_limit")


def _submodel(standing: Standing, owner: Ints, options: Ints) -> "Submodel":
    # Most problems end without HiGHS, and need not wait for it to load.
    from solver.allocation.shelves.mip import Submodel

    return Submodel(standing, owner, options)


def close_gap(
    standing: Standing, prices: SpacePrices, model: Callable[[Ints], "Submodel"]
) -> StopReason:
    """Solve the `model` of ever more options, those with the least loss first."""
    extra = _FIRST_EXTRA_OPTIONS
    order: Ints | None = None
    last = False
    while not standing.proven():
        if reason := standing.budget.interruption():
            return reason
        if last:
            return "memory_limit" if extra > 4 * _MOST_EXTRA_OPTIONS else "completed"
        order = np.argsort(prices.losses, kind="stable") if order is None else order
        # Reduced-cost fixing: an option that loses more than the gap is in no better plan.
        room = prices.upper_bound - standing.profit - 0.99 * standing.slack()
        useful = int(np.searchsorted(prices.losses[order], room, side="right"))
        count = len(standing.layout.start) - 1 + extra
        last = useful <= 2 * count or extra > _MOST_EXTRA_OPTIONS
        count = useful if useful <= 2 * count else count
        excluded = prices.losses[order[count]] if count < len(order) else math.inf
        kept = np.zeros(len(order), np.bool_)
        kept[order[:count]] = True
        kept[prices.losses == 0] = True
        if standing.choice is not None:
            kept[standing.choice] = True
        model(np.flatnonzero(kept)).solve(
            prices.upper_bound - excluded, None if last else _NODES_BEFORE_GROWING
        )
        extra *= 4
    return "max_gap"
