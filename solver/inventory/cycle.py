"""The formulas of one order cycle: Bai, Burke and Kendall (2008), equations 9 and 10.

Demand fades as e^(−σt), so stock falls most simply in fresh time G(t) = (1 − e^(−σt))/σ.
docs/model.md derives each formula.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.runtime.arrays import Record
from solver.runtime.compiled import formula

LIFE_TOLERANCE = 1 + 1e-9
TIE = 1e-13
"""Profits closer than this share of the turnover are equal."""

_CASE_ROUNDING = 1e-13
"""Three cases of 18.14 are 54.42, though the floats' quotient is not quite 3."""

_LAST_FRESHNESS = 1e-12
"""Once demand has faded to this share, a cycle's length would be rounding noise."""


class Display(NamedTuple):
    """One item with its facings chosen."""

    price: float  # p
    unit_cost: float  # ca
    salvage: float  # pd, but no more than ca
    order_cost: float  # Co
    holding_cost: float  # ch
    elasticity: float  # β
    decay: float  # σ
    life: float  # E
    horizon: float  # G(E)
    capacity: float  # S
    capacity_level: float  # level(S)
    capacity_power: float  # S^β
    demand: float  # d = α·s^β
    unit_time: float  # 1/d: the fresh time in which a full display sells one unit
    rent: float  # cs·s·A
    refills: float  # d/S, a day
    upkeep: float  # what the display costs a day, whatever is ordered: its rent and its refills
    case_size: float
    fewest_cases: float
    most_cases: float
    delivery_interval: float  # 0 if a delivery can come at any moment


class Cycle(NamedTuple):
    """One order, from its arrival to the next."""

    order: float  # q
    surplus: float  # r
    length: float  # T
    full_until: float  # t1: the back room is empty
    stocked_until: float  # the shelf is empty, or T
    fresh_length: float  # G(T)
    back_room_days: float  # unit-days in the back room
    stock_days: float  # H
    profit: float  # M before the display's upkeep; −inf for no cycle


@formula
def no_cycle() -> Cycle:
    return Cycle(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, -math.inf)


@formula
def fresh_time(decay: float, days: float) -> float:
    """G(t)."""
    fading = decay * days
    return days * (1 - fading / 2) if fading < 1e-9 else -math.expm1(-fading) / decay


@formula
def real_time(decay: float, fresh: float) -> float:
    """t(G); inf if demand fades away first."""
    faded = decay * fresh
    if abs(faded) < 1e-9:
        return fresh * (1 + faded / 2)
    left = 1 - faded
    # log1p(−faded), but quicker: the last term restores what rounding took from `left`.
    return (math.log(left) + (1 - left - faded)) * (-1 / decay) if left > 0 else math.inf


@formula
def _integral_of_time(decay: float, fresh: float, days: float) -> float:
    """The integral of t(G) from 0 to `fresh`, where t is `days`."""
    z = decay * fresh
    if abs(z) < 1e-2:  # The closed form cancels here; its series does not.
        tail = 1 / 20 + z * (1 / 30 + z * (1 / 42 + z * (1 / 56)))
        return fresh * fresh * (1 / 2 + z * (1 / 6 + z * (1 / 12 + z * tail)))
    return (fresh - (1 - z) * days) * (1 / decay)


@formula
def level(elasticity: float, stock: float) -> float:
    """(I^(1−β) − 1)/(1 − β): once the back room is empty, this falls evenly in fresh time."""
    if stock <= 0:
        return -1 / (1 - elasticity)
    return math.expm1((1 - elasticity) * math.log(stock)) / (1 - elasticity)


@formula
def horizon_of(item: Record) -> float:
    """The longest that a cycle may last, in fresh time."""
    horizon = fresh_time(item.decay_rate, item.shelf_life * LIFE_TOLERANCE)
    return float(min(horizon, (1 - _LAST_FRESHNESS) / abs(item.decay_rate)))


@formula
def display_of(item: Record, facings: float, demand_factor: float, shelf_cost: float) -> Display:
    """The item with these facings, on a shelf with this demand factor."""
    elasticity = item.space_elasticity
    levels = level(elasticity, facings), level(elasticity, facings * item.units_per_facing)
    return display_from(item, facings, demand_factor, shelf_cost, horizon_of(item), levels)


@formula
def display_from(
    item: Record,
    facings: float,
    demand_factor: float,
    shelf_cost: float,
    horizon: float,
    levels: tuple[float, float],
) -> Display:
    """For a caller that already has the horizon, and the levels of s and S."""
    capacity, exponent = facings * item.units_per_facing, 1 - item.space_elasticity
    demand = item.demand_scale * demand_factor * facings / (1 + exponent * levels[0])
    rounding = 0.0 if item.case_size == np.floor(item.case_size) else _CASE_ROUNDING
    rent, refills = shelf_cost * facings * item.facing_width, demand / capacity
    return Display(
        item.price,
        item.unit_cost,
        min(item.discount_price, item.unit_cost),
        item.order_cost,
        item.holding_cost,
        item.space_elasticity,
        item.decay_rate,
        item.shelf_life,
        horizon,
        capacity,
        levels[1],
        capacity / (1 + exponent * levels[1]),
        demand,
        1 / demand,
        rent,
        refills,
        rent + item.refill_cost * refills,
        item.case_size,
        np.ceil(max(capacity, item.min_order) / item.case_size * (1 - rounding)),
        np.floor(item.max_order / item.case_size * (1 + rounding)),
        item.delivery_interval,
    )


@formula
def run_down(display: Display, surplus_level: float) -> float:
    """What a full display would sell while a dwindling one falls from S to r."""
    return display.capacity_power * (display.capacity_level - surplus_level)


@formula
def largest_order(display: Display, dwindling: float) -> float:
    """Equation 10, before rounding down. `dwindling` is the surplus's `run_down`."""
    return display.capacity + display.demand * display.horizon - dwindling


@formula
def _cycle(
    display: Display,
    order: float,
    surplus: float,
    fresh_full: float,
    stocked_until: float,
    length: float,
    fresh_length: float,
) -> Cycle:
    full_until = min(real_time(display.decay, fresh_full), length)
    never_shelved = max(surplus - display.capacity, 0.0)
    back_room_days = (
        display.demand * _integral_of_time(display.decay, fresh_full, full_until)
        + never_shelved * full_until
    )
    stock_days = (
        back_room_days
        + display.capacity * full_until
        + (display.capacity + surplus) * (stocked_until - full_until) / 2  # The paper's trapezoid.
    )
    earned = (  # Equation 9.
        (display.price - display.unit_cost) * (order - surplus)
        - (display.unit_cost - display.salvage) * surplus
        - display.order_cost
        - display.holding_cost * stock_days
    )
    return Cycle(
        order,
        surplus,
        length,
        full_until,
        stocked_until,
        fresh_length,
        back_room_days,
        stock_days,
        earned / length,
    )


@formula
def free_cycle(display: Display, order: float, surplus: float, dwindling: float) -> Cycle:
    """The paper's cycle, which ends when stock is down to `surplus`."""
    fresh_full = (order - display.capacity) * display.unit_time
    fresh_length = fresh_full + dwindling * display.unit_time
    length = real_time(display.decay, fresh_length)
    return _cycle(display, order, surplus, fresh_full, length, length, fresh_length)


@formula
def timed_cycle(display: Display, order: float, length: float, fresh_length: float) -> Cycle:
    """A cycle that ends on a delivery day, with whatever is left by then."""
    fresh_full = (order - display.capacity) / display.demand
    if fresh_full >= fresh_length:
        surplus = order - display.demand * fresh_length
        return _cycle(display, order, surplus, fresh_length, length, length, fresh_length)
    exponent = 1 - display.elasticity
    fresh_to_sell_out = display.capacity / (exponent * display.demand)
    gone = (fresh_length - fresh_full) / fresh_to_sell_out
    if gone >= 1:
        sold_out = min(real_time(display.decay, fresh_full + fresh_to_sell_out), length)
        return _cycle(display, order, 0.0, fresh_full, sold_out, length, fresh_length)
    surplus = display.capacity * math.exp(math.log1p(-gone) / exponent)
    return _cycle(display, order, surplus, fresh_full, length, length, fresh_length)


@formula
def oversized_cycle(display: Display) -> Cycle:
    """For a smallest order that outlasts the item's life: all that is left then is surplus."""
    order = display.fewest_cases * display.case_size
    if display.fewest_cases > display.most_cases:
        return no_cycle()
    cycle = timed_cycle(display, order, display.life, fresh_time(display.decay, display.life))
    sold = display.demand * cycle.fresh_length * LIFE_TOLERANCE
    return cycle if cycle.surplus > display.capacity and sold >= 1 else no_cycle()


@formula
def cycle_of(display: Display, order: float, surplus: float, length: float) -> Cycle:
    """The cycle of given decisions: `length` counts with delivery days, `surplus` without.

    Only an oversized case leaves more than the display holds, and its cycle is timed too.
    """
    if display.delivery_interval > 0 or surplus > display.capacity:
        return timed_cycle(display, order, length, fresh_time(display.decay, length))
    dwindling = run_down(display, level(display.elasticity, surplus))
    return free_cycle(display, order, surplus, dwindling)


@formula
def tie_margin(display: Display, cycle: Cycle) -> float:
    """By how much a day another cycle must beat this one to be better."""
    if cycle.length == 0:
        return 0.0
    sales = min(cycle.order, display.demand * cycle.fresh_length) / cycle.length
    return TIE * (abs(display.price - display.unit_cost) * sales + abs(cycle.profit))
