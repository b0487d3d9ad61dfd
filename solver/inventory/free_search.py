"""The best order and surplus when a delivery can come at any moment: the paper's Figure 4.

The paper bisects on the slope of M, which can have two peaks. This bisects on the slope of
f(q) = (M(q) − λ)·T(q), where λ is the best profit so far. For a fixed surplus, f is concave, or
concave and then convex (docs/algorithms.md), so one evaluation always rules out a whole side.
"""

import math

import numpy as np

from solver.arrays import Floats
from solver.compiled import kernel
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

_NEWTON_STEPS = 12


@kernel
def best_free_cycle(display: Display, levels: Floats, surplus_share: float, fresh: float) -> Cycle:
    """`levels[r]` is level(r). The search starts from a neighbour's r/S and G(T), or from 0, 0."""
    capacity = int(display.capacity)
    first = int(surplus_share * capacity + 0.5)
    best = no_cycle()
    for step in range(capacity + 1):
        surplus = first - step if step <= first else step
        dwindling = run_down(display, levels[surplus])
        low, high = case_range(display, float(surplus), dwindling)
        if low > high:
            continue
        if best.length == 0:
            cases = (display.capacity + display.demand * fresh - dwindling) / display.case_size
        else:
            promise, cases = _promise(display, best, float(surplus), dwindling, low, high)
            if promise <= 0:
                continue
        best = best_order(display, best, float(surplus), dwindling, low, high, cases)
    return best


@kernel
def case_range(display: Display, surplus: float, dwindling: float) -> tuple[float, float]:
    """The fewest and most cases that keep constraints 4 to 6 and the store's order rules."""
    low = display.fewest_cases
    if low * display.case_size <= surplus:
        low += 1
    high = np.floor(largest_order(display, dwindling) / display.case_size)
    return low, min(high, display.most_cases)


@kernel
def _time_price(display: Display, best: Cycle, surplus: float) -> float:
    """What f loses for each day of the cycle. While it is not negative, f is concave."""
    return best.profit + display.holding_cost * (display.capacity + surplus) / 2


@kernel
def _stretches(display: Display, cycle: Cycle) -> tuple[float, float]:
    """dt/dG when the back room empties, and at the cycle's end."""
    fresh_full = (cycle.order - display.capacity) / display.demand
    return 1 / (1 - display.decay * fresh_full), 1 / (1 - display.decay * cycle.fresh_length)


@kernel
def best_order(
    display: Display,
    best: Cycle,
    surplus: float,
    dwindling: float,
    low: float,
    high: float,
    cases: float,
) -> Cycle:
    """The better of `best` and the best cycle with this surplus, searching from `cases`."""
    margin = display.price - display.unit_cost
    holding, decay, demand = display.holding_cost, display.decay, display.demand
    half_drop = (display.capacity - surplus) / 2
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
        slope = (
            margin * demand
            - holding * (demand * cycle.full_until + half_drop * early)
            - time_price * late
        )
        bend = holding * early * (demand + half_drop * decay * early) + time_price * decay * late**2
        if slope > TIE * abs(margin) * demand and bend >= 0:
            low = cases + 1
            cases = cases + slope / bend * demand / display.case_size if bend > 0 else high
        else:
            high = cases - 1
            cases = cases + slope / bend * demand / display.case_size if bend > 0 else low
        steps += 1
        if steps >= _NEWTON_STEPS:
            cases = (low + high) / 2
    return best


@kernel
def _better(display: Display, best: Cycle, other: Cycle) -> Cycle:
    return other if other.profit > best.profit + tie_margin(display, best) else best


@kernel
def _promise(
    display: Display, best: Cycle, surplus: float, dwindling: float, low: float, high: float
) -> tuple[float, float]:
    """An upper bound on f for another surplus, and the cases that reach it; no logarithm needed.

    Each convex cost is replaced by its tangent at `best` plus the least curvature it ever has,
    which leaves a concave parabola in the shift of G1.
    """
    holding, decay, demand = display.holding_cost, display.decay, display.demand
    margin = display.price - display.unit_cost
    half_drop = (display.capacity - surplus) / 2
    early, late = _stretches(display, best)
    value = (
        margin * best.order
        - (display.price - display.salvage) * surplus
        - display.order_cost
        - holding * (best.back_room_days + half_drop * best.full_until)
    )
    slope = margin * demand - holding * (demand * best.full_until + half_drop * early)
    bend = holding * (demand + half_drop * decay)
    fresh_length = (best.order - display.capacity + dwindling) / demand
    time_price = _time_price(display, best, surplus)
    if time_price >= 0:
        ahead = fresh_length - best.fresh_length
        value -= time_price * (best.length + ahead * (late + decay * ahead / 2))
        slope -= time_price * (late + decay * ahead)
        bend += time_price * decay
    else:  # Time now earns, so T needs a bound from above: its chord.
        chord = display.life * LIFE_TOLERANCE / display.horizon
        value -= time_price * chord * fresh_length
        slope -= time_price * chord
    peak = slope / bend if bend > 0 else math.copysign(math.inf, slope)
    cases = min(max(np.rint((best.order + peak * demand) / display.case_size), low), high)
    shift = (cases * display.case_size - best.order) / demand
    return value + shift * (slope - bend * shift / 2), cases
