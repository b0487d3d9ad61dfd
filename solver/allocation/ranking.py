"""The paper's two measures of an item's claim to space, for each option of the table."""

import math

import numpy as np

from solver.inventory.cycle import cycle_of, display_of
from solver.runtime.arrays import Floats, Ints, Record, Records
from solver.runtime.budget import Budget
from solver.runtime.compiled import kernel
from solver.table.instance import Instance
from solver.table.profits import ProfitTable

_EPSILON = 1e-6
_SLICE = 50_000


def average_profitability(instance: Instance, table: ProfitTable) -> Floats:
    """F1: profit for each unit of width."""
    widths = np.maximum(table.options.width, 1) / instance.fixture.scale
    return _with_unstocked(instance, table, table.options.value / widths)


def marginal_profitability(instance: Instance, table: ProfitTable, budget: Budget) -> Floats:
    """F2: the derivative of profit in continuous facings, for each unit of width."""
    ranks = np.zeros(len(table.owner))
    factor, shelf_cost = float(instance.fixture.factors[0]), instance.problem.shelf_cost
    for begin in range(0, len(ranks), _SLICE):
        if begin:
            budget.require_time()
        part = slice(begin, begin + _SLICE)
        entries = table.owner[part], table.facings[part], table.policies[part]
        _derivatives(instance.catalogue.records, *entries, factor, shelf_cost, ranks[part])
    return _with_unstocked(instance, table, ranks)


def _with_unstocked(instance: Instance, table: ProfitTable, ranks: Floats) -> Floats:
    """Neither measure exists for no facings, where the first facings' own F1 stands in."""
    _, width, value = table.options
    unstocked = np.flatnonzero((table.facings[:-1] == 0) & (table.owner[:-1] == table.owner[1:]))
    gain = value[unstocked + 1] - value[unstocked]
    ranks[unstocked] = gain / width[unstocked + 1] * instance.fixture.scale
    return ranks


@kernel
def _derivatives(
    items: Records,
    owners: Ints,
    facings: Ints,
    policies: Records,
    factor: float,
    shelf_cost: float,
    ranks: Floats,
) -> None:
    # Orders are whole, so as ε tends to 0 the best policy at s − ε is the one at s.
    for entry in range(len(owners)):
        if facings[entry] == 0:
            continue
        item, policy = items[owners[entry]], policies[entry]
        for shift in (-_EPSILON, _EPSILON):  # The second only if s − ε would never sell out.
            nearby = _profit(item, facings[entry] + shift, factor, shelf_cost, policy)
            if math.isfinite(nearby):
                ranks[entry] = (nearby - policy.profit) / (shift * item.facing_width)
                break


@kernel
def _profit(
    item: Record, facings: float, factor: float, shelf_cost: float, policy: Record
) -> float:
    display = display_of(item, facings, factor, shelf_cost)
    cycle = cycle_of(display, policy.order, policy.surplus, policy.length)
    return cycle.profit - display.upkeep
