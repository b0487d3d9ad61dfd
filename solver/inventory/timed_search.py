"""The best order and cycle when deliveries come only at multiples of an interval.

For one cycle length, profit is concave among the orders that sell out, and again among those
that do not (docs/algorithms.md). Each of the two ranges is bisected on its slope.
"""

import numpy as np

from solver.inventory.cycle import (
    LIFE_TOLERANCE,
    TIE,
    Cycle,
    Display,
    fresh_time,
    no_cycle,
    tie_margin,
    timed_cycle,
)
from solver.runtime.compiled import formula


@formula
def best_timed_cycle(display: Display) -> Cycle:
    """The best cycle over every multiple of the delivery interval."""
    best = no_cycle()
    for intervals in range(1, int(display.life * LIFE_TOLERANCE / display.delivery_interval) + 1):
        best = best_order_for(display, best, intervals * display.delivery_interval)
    return best


@formula
def best_order_for(display: Display, best: Cycle, length: float) -> Cycle:
    """The better of `best` and the best cycle of this length."""
    fresh = fresh_time(display.decay, length)
    most_sales = display.demand * fresh
    most_earned = max(display.price - display.unit_cost, 0.0) * most_sales - display.order_cost
    if most_earned / length < best.profit - tie_margin(display, best):
        return best
    # More than keeps the display full to the end only adds surplus, which never pays.
    always_full = np.ceil((display.capacity + most_sales) / display.case_size)
    low = display.fewest_cases
    high = min(max(always_full, low), display.most_cases)
    just_sold_out = display.capacity + most_sales - display.capacity / (1 - display.elasticity)
    split = np.floor(just_sold_out / display.case_size)
    best = _peak(display, best, length, fresh, low, min(split, high), True)
    return _peak(display, best, length, fresh, max(split + 1, low), high, False)


@formula
def _peak(
    display: Display,
    best: Cycle,
    length: float,
    fresh: float,
    low: float,
    high: float,
    sells_out: bool,
) -> Cycle:
    cases = high if sells_out else low  # Most peaks lie where the two ranges meet.
    while low <= high:
        cycle = timed_cycle(display, cases * display.case_size, length, fresh)
        margin = tie_margin(display, best)
        if cycle.profit > best.profit + margin or (
            cycle.profit >= best.profit - margin and cycle.order < best.order
        ):
            best = cycle
        if _slope(display, cycle, sells_out) > TIE * abs(display.price - display.unit_cost):
            low = cases + 1
        else:
            high = cases - 1
        cases = np.floor((low + high) / 2)
    return best


@formula
def _slope(display: Display, cycle: Cycle, sells_out: bool) -> float:
    """What one more unit in the order adds to the cycle's earnings."""
    if cycle.surplus >= display.capacity:
        return display.salvage - display.unit_cost - display.holding_cost * cycle.length
    # One more unit puts a moment off by one over the demand at that moment.
    rate = display.demand - display.decay * (cycle.order - display.capacity)
    held = cycle.full_until + (display.capacity - cycle.surplus) / (2 * rate)
    if sells_out:
        left = 0.0
        rate -= display.decay * display.capacity / (1 - display.elasticity)
        held += display.capacity / (2 * max(rate, 1e-100))
    else:
        left = (cycle.surplus / display.capacity) ** display.elasticity
        held += left * (cycle.length - cycle.full_until) / 2
    return (
        display.price
        - display.unit_cost
        - (display.price - display.salvage) * left
        - display.holding_cost * held
    )
