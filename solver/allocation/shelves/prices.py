"""A price for each shelf and one for a change: the Lagrangian bound.

Any prices that are not negative give a valid bound. The lowest is approached by Newton's method on
a smoothed bound, in which each item takes a soft maximum whose temperature falls step by step.
"""

import math
from dataclasses import dataclass

import numpy as np

from solver.allocation.shelves.layout import ShelfOptions
from solver.runtime.arrays import Floats, Ints
from solver.runtime.budget import Budget
from solver.runtime.compiled import kernel

_COOLING = 0.2
_LEVELS = 9
_STEPS = 25


@dataclass(frozen=True)
class SpacePrices:
    """What a tick of each shelf is worth, and the bound that follows."""

    shelves: Floats
    """Of one tick."""
    change: float
    upper_bound: float
    losses: Floats
    """A plan that uses an option stays at least this far below the bound."""

    def favourites(self, layout: ShelfOptions) -> Ints:
        """Each item's best option at these prices."""
        best = np.flatnonzero(self.losses == 0)
        return best[np.searchsorted(best, layout.start[:-1])]


def find_prices(layout: ShelfOptions, owner: Ints, budget: Budget) -> SpacePrices:
    """Prices that make the Lagrangian bound nearly as low as it can be."""
    firsts = layout.start[:-1]
    spread = np.maximum.reduceat(layout.value, firsts) - np.minimum.reduceat(layout.value, firsts)
    # Each constraint is scaled to a right-hand side of about 1, so its price is an amount of money.
    sides = np.append(layout.capacities, layout.max_changes)
    sizes = np.maximum(np.abs(sides), 1).astype(np.float64)
    limits = sides / sizes
    point = best = np.zeros(len(sizes))
    lowest = math.inf
    temperature = float(spread.mean()) * _COOLING
    for _ in range(_LEVELS if temperature > 0 else 0):
        point, bound = _descend(layout, sizes, limits, point, temperature, budget)
        if bound < lowest:
            best, lowest = point, bound
        temperature *= _COOLING
    prices = best / sizes
    priced = layout.value - prices[layout.shelf] * layout.width - prices[-1] * layout.changed
    tops = np.maximum.reduceat(priced, firsts)
    return SpacePrices(
        prices[:-1], prices[-1], float(tops.sum() + best @ limits), tops[owner] - priced
    )


def _descend(
    layout: ShelfOptions,
    sizes: Floats,
    limits: Floats,
    point: Floats,
    temperature: float,
    budget: Budget,
) -> tuple[Floats, float]:
    """Damped Newton steps at one temperature; returns the last point and its true bound."""
    if budget.interruption():
        return point, math.inf
    soft, hard, gradient, hessian = _smoothed(layout, sizes, limits, point, temperature)
    damping = 0.01 / (temperature * len(layout.start))
    for _ in range(_STEPS):
        free = np.flatnonzero((point > 0) | (gradient < 0))
        step = np.zeros(len(point))
        system = hessian[np.ix_(free, free)]
        system += np.eye(len(free)) * max(damping, 1e-10 * system.trace())
        step[free] = np.linalg.solve(system, -gradient[free])
        if -(gradient @ step) < 0.02 * temperature or budget.interruption():
            break
        trial = np.maximum(point + step, 0.0)
        result = _smoothed(layout, sizes, limits, trial, temperature)
        if result[0] < soft:
            point, (soft, hard, gradient, hessian) = trial, result
            damping /= 4
        else:
            damping *= 8
    return point, hard


@kernel
def _smoothed(
    layout: ShelfOptions, sizes: Floats, limits: Floats, point: Floats, temperature: float
) -> tuple[float, float, Floats, Floats]:
    """The smoothed bound, the true bound, and the former's gradient and Hessian."""
    start, width, value, shelf, changed, _, _ = layout
    count = len(point)
    last = count - 1  # The cap on changes. A dropped item's shelf of −1 lands here, with no width.
    prices = np.empty(count)
    soft = 0.0
    for row in range(count):
        prices[row] = point[row] / sizes[row]
        soft += point[row] * limits[row]
    hard = soft
    gradient, hessian = limits.copy(), np.zeros((count, count))
    priced = np.empty(len(value))
    mean, square, cross = np.empty(count), np.empty(count), np.empty(count)
    for item in range(len(start) - 1):
        top = -math.inf
        for option in range(start[item], start[item + 1]):
            cost = prices[shelf[option]] * width[option] + prices[last] * changed[option]
            priced[option] = value[option] - cost
            top = max(top, priced[option])
        total = 0.0
        mean[:], square[:], cross[:] = 0.0, 0.0, 0.0
        for option in range(start[item], start[item + 1]):
            if priced[option] < top - 20 * temperature:
                continue
            weight = math.exp((priced[option] - top) / temperature)
            row = shelf[option]
            space, change = width[option] / sizes[row], changed[option] / sizes[last]
            total += weight
            mean[row] += weight * space
            mean[last] += weight * change
            square[row] += weight * space * space
            square[last] += weight * change * change
            cross[row] += weight * space * change
        hard += top
        soft += top + temperature * math.log(total)
        scale = 1 / (total * temperature)
        for row in range(count):
            if mean[row] == 0:
                continue
            gradient[row] -= mean[row] / total
            hessian[row, row] += square[row] * scale
            hessian[row, last] += cross[row] * scale
            hessian[last, row] += cross[row] * scale
            for column in range(count):
                hessian[row, column] -= mean[row] * mean[column] * scale / total
    return soft, hard, gradient, hessian
