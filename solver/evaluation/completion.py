"""Fills in the decisions that a plan leaves open, and works out each cycle."""

import math
from dataclasses import replace

import numpy as np

from solver.inventory.cycle import (
    TIE,
    Cycle,
    Display,
    cycle_of,
    display_of,
    level,
    no_cycle,
    run_down,
)
from solver.inventory.free_search import best_order
from solver.inventory.timed_search import best_order_for
from solver.runtime.arrays import Flags, Floats, Ints, Records
from solver.runtime.budget import Budget
from solver.runtime.compiled import formula, kernel
from solver.schema.fields import SMALLEST
from solver.table.instance import Decisions, Instance

_NO_POLICY = 0.0, 0.0, 0.0, -math.inf


def completed(instance: Instance, wanted: Decisions, budget: Budget) -> Decisions:
    """`wanted` has NaN for an open decision. A profit of −inf marks decisions with no cycle."""
    order = wanted.policies["order"]
    items = instance.catalogue.records.copy()
    given = ~np.isnan(order)
    items["min_order"][given] = items["max_order"][given] = order[given]
    items["case_size"][given] = np.where(order[given] % 1 > 0, order[given], 1)
    pinned = replace(instance, catalogue=replace(instance.catalogue, records=items))
    factors = instance.fixture.factors[wanted.shelves]
    policies = pinned.policies(np.arange(len(items)), wanted.facings, factors, budget)
    # Only an item's smallest order may outlast its life, and pinning made any order the smallest.
    policies[_oversized(instance, wanted, policies) & ~_smallest(instance, wanted)] = _NO_POLICY
    _impose(items, wanted.facings, factors, instance.problem.shelf_cost, wanted.policies, policies)
    return replace(wanted, policies=policies)


def _oversized(instance: Instance, wanted: Decisions, policies: Records) -> Flags:
    items = instance.catalogue.records
    left_over = policies["surplus"] > wanted.facings * items["units_per_facing"]
    oversized: Flags = left_over & (items["delivery_interval"] == 0)
    return oversized


def _smallest(instance: Instance, wanted: Decisions) -> Flags:
    """Whether one case fewer would be too few. An order that was left open counts too."""
    items, order = instance.catalogue.records, wanted.policies["order"]
    least = np.maximum(wanted.facings * items["units_per_facing"], items["min_order"])
    smallest: Flags = np.isnan(order) | (order - items["case_size"] < least * (1 - TIE))
    return smallest


@kernel
def _impose(
    items: Records,
    facings: Ints,
    factors: Floats,
    shelf_cost: float,
    wanted: Records,
    policies: Records,
) -> None:
    """Replace the best policy wherever the plan says how the cycle ends."""
    for index in range(len(items)):
        wish, policy = wanted[index], policies[index]
        timed = items[index].delivery_interval > 0
        if facings[index] == 0 or math.isnan(wish.length if timed else wish.surplus):
            continue
        display = display_of(items[index], float(facings[index]), factors[index], shelf_cost)
        if not timed and min(wish.surplus, policy.surplus) > display.capacity:
            continue  # An oversized case, whose surplus follows from the rest.
        cycle = _cycle_with(display, wish.order, wish.surplus, wish.length)
        if not math.isfinite(cycle.profit) or not math.isfinite(cycle.length):
            cycle = no_cycle()
        policy.order, policy.surplus, policy.length = cycle.order, cycle.surplus, cycle.length
        policy.profit = cycle.profit - display.upkeep


@formula
def _cycle_with(display: Display, order: float, surplus: float, length: float) -> Cycle:
    timed = display.delivery_interval > 0
    if order < display.capacity:
        return no_cycle()
    if length < SMALLEST if timed else surplus > display.capacity or surplus >= order:
        return no_cycle()
    if not math.isnan(order):
        return cycle_of(display, order, surplus, length)
    if timed:
        return best_order_for(display, no_cycle(), length)
    dwindling = run_down(display, level(display.elasticity, surplus))
    return best_order(display, no_cycle(), surplus, dwindling, 0.0)
