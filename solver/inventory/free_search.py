"""The best order and surplus when a delivery can come at any moment: the paper's Figure 4.

The paper bisects on the slope of M, which can have two peaks. This bisects on the slope of
f(q) = (M(q) − λ)·T(q), where λ is the best profit so far. For a fixed surplus, f is concave, or
concave and then convex (docs/algorithms.md), so one evaluation always rules out a whole side.
"""

import math

import numpy as np

from solver.inventory.cycle import (
    LIFE_TOLERANCE,
    TIE,
    Cycle,
    Display,
    free_cycle,
    largest_order,
    no_cycle,
    run_down,
    tie_margin,
)
from solver.runtime.arrays import Floats
from solver.runtime.compiled import formula

_NEWTON_STEPS = 12


@formula
def best_free_cycle(display: Display, levels: Floats, surplus_share: float, order: float) -> Cycle:
    """`levels[r]` is level(r). The search starts from these guesses at r/S and q."""
    capacity = int(display.capacity)
    first = int(surplus_share * capacity + 0.5)
    best = no_cycle()
    step = 0
    while step <= capacity:
        # `best` stays the same in this inner loop, so the bound's terms are worked out once.
        early, late = _stretches(display, best)
        promise = surplus = dwindling = 0.0
        while promise <= 0 and step <= capacity:
            left = first - step if step <= first else step
            surplus, dwindling = float(left), run_down(display, levels[left])
            step += 1
            if largest_order(display, dwindling) < display.fewest_cases * display.case_size:
                step = max(step, first + 1)  # A smaller surplus would take longer still.
            elif best.length == 0:
                promise = 1.0
            else:
                promise, order = _promise(display, best, early, late, surplus, dwindling)
        if promise > 0:
            best = best_order(display, best, surplus, dwindling, order)
    return best


@formula
def _case_range(display: Display, surplus: float, dwindling: float) -> tuple[float, float]:
    """The fewest and most cases that keep constraints 4 to 6 and the store's order rules."""
    low = display.fewest_cases
    if low * display.case_size <= surplus * (1 + TIE):  # Fractional cases are rounded.
        low += 1
    high = np.floor(largest_order(display, dwindling) / display.case_size)
    return low, min(high, display.most_cases)


@formula
def _time_price(display: Display, best: Cycle, surplus: float) -> float:
    """What f loses for each day of the cycle. While it is not negative, f is concave."""
    return best.profit + display.holding_cost * (display.capacity + surplus) / 2


@formula
def _stretches(display: Display, cycle: Cycle) -> tuple[float, float]:
    """dt/dG when the back room empties, and at the cycle's end."""
    fresh_full = (cycle.order - display.capacity) * display.unit_time
    return 1 / (1 - display.decay * fresh_full), 1 / (1 - display.decay * cycle.fresh_length)


@formula
def best_order(
    display: Display, best: Cycle, surplus: float, dwindling: float, order: float
) -> Cycle:
    """The better of `best` and the best cycle with this surplus, searching from `order`."""
    low, high = _case_range(display, surplus, dwindling)
    cases = order / display.case_size
    case_time = display.case_size * display.unit_time
    flat = TIE * abs(display.price - display.unit_cost) * display.demand
    steps = 0
    while low <= high:
        cases = min(max(np.rint(cases), low), high)
        cycle = free_cycle(display, cases * display.case_size, surplus, dwindling)
        best = _better(display, best, cycle)
        if steps == 0 and cases < high and _time_price(display, best, surplus) < 0:
            # A convex stretch may follow, and its far end is the only peak that it can have.
            last = free_cycle(display, high * display.case_size, surplus, dwindling)
            best = _better(display, best, last)
        time_price = _time_price(display, best, surplus)
        early, late = _stretches(display, cycle)
        slope, bend = _stock_terms(display, cycle, surplus, early, early)
        slope -= time_price * late
        bend += time_price * display.decay * late**2
        # One case away, the bend is at least this share of what it is here.
        kept = 1 - 2 * display.decay * late * case_time
        if time_price >= 0 and 2 * abs(slope) < kept * bend * case_time:
            break
        if slope > flat and bend >= 0:
            low = cases + 1
            cases = cases + slope / (bend * case_time) if bend > 0 else high
        else:
            high = cases - 1
            cases = cases + slope / (bend * case_time) if bend > 0 else low
        steps += 1
        if steps >= _NEWTON_STEPS:
            cases = (low + high) / 2
    return best


@formula
def _stock_terms(
    display: Display, cycle: Cycle, surplus: float, early: float, stretch: float
) -> tuple[float, float]:
    """f's slope and downward bend in G1, but for time's price. A `stretch` of 1 bends least."""
    half_drop = (display.capacity - surplus) / 2
    held = display.demand * cycle.full_until + half_drop * early
    return (
        (display.price - display.unit_cost) * display.demand - display.holding_cost * held,
        display.holding_cost * stretch * (display.demand + half_drop * display.decay * stretch),
    )


@formula
def _better(display: Display, best: Cycle, other: Cycle) -> Cycle:
    return other if other.profit > best.profit + tie_margin(display, best) else best


@formula
def _promise(
    display: Display, best: Cycle, early: float, late: float, surplus: float, dwindling: float
) -> tuple[float, float]:
    """An upper bound on f for another surplus, and the order that reaches it, with no logarithm.

    Each convex cost is replaced by its tangent at `best` plus the least curvature it ever has,
    which leaves a concave parabola in the shift of G1.
    """
    held = best.back_room_days + (display.capacity - surplus) / 2 * best.full_until
    value = (
        (display.price - display.unit_cost) * best.order
        - display.order_cost
        - (display.price - display.salvage) * surplus
        - display.holding_cost * held
    )
    slope, bend = _stock_terms(display, best, surplus, early, 1.0)
    fresh_length = (best.order - display.capacity + dwindling) * display.unit_time
    time_price = _time_price(display, best, surplus)
    if time_price >= 0:
        ahead = fresh_length - best.fresh_length
        value -= time_price * (best.length + ahead * (late + display.decay / 2 * ahead))
        slope -= time_price * (late + display.decay * ahead)
        bend += time_price * display.decay
    else:  # Time now earns, so T needs a bound from above: its chord.
        chord = display.life * LIFE_TOLERANCE / display.horizon
        value -= time_price * chord * fresh_length
        slope -= time_price * chord
    if slope * slope + 2 * bend * value < 0:  # Even the parabola's top is below zero.
        return 0.0, 0.0
    low, high = _case_range(display, surplus, dwindling)
    if low > high:
        return 0.0, 0.0
    peak = slope / bend if bend > 0 else math.copysign(math.inf, slope)
    cases = np.rint((best.order + peak * display.demand) / display.case_size)
    order = min(max(cases, low), high) * display.case_size
    shift = (order - best.order) * display.unit_time
    return value + shift * (slope - bend * shift / 2), order
