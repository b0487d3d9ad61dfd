"""What demand probably was on a day that sold out. Each formula gives its mean and variance."""

import math

import numpy as np

from solver.demand.forecasting.scatter import Scatter
from solver.runtime.arrays import Flags, Floats
from solver.runtime.compiled import formula, kernel

_SUMMED = 40
"""Larger counts are as good as continuous."""


@kernel
def first_guess(
    sales: Floats, sold_out: Flags, in_stock: Floats, mean: Floats, scatter: Scatter, whole: Flags
) -> tuple[Floats, Floats]:
    """Tables of demand and its variance, from a fit that took sales for demand."""
    demand, hidden = sales.copy(), np.zeros_like(sales)
    for item in range(len(sales)):
        noise, dispersion = scatter.noise[item], scatter.dispersion[item]
        for day in range(sales.shape[1]):
            if sold_out[item, day] and mean[item, day] > 1e-20:
                usual = mean[item, day]
                spread = math.sqrt(noise * usual + dispersion * usual**2)
                demand[item, day], hidden[item, day] = uncensored(
                    sales[item, day], in_stock[item, day], usual, spread, noise, whole[item]
                )
    return demand, hidden


@formula
def uncensored(
    sales: float, in_stock: float, mean: float, spread: float, noise: float, whole: bool
) -> tuple[float, float]:
    """`mean` and `spread` are the day's forecast. `in_stock` is 1 if the hours are not known."""
    if in_stock < 1:
        cv_squared = max((spread**2 - noise * mean) / mean**2, 1e-6)
        return demand_in_full(sales, in_stock, mean, noise, cv_squared)
    return count_beyond(sales, mean, spread) if whole else demand_beyond(sales, mean, spread)


@formula
def demand_beyond(least: float, mean: float, spread: float) -> tuple[float, float]:
    """Given that it reached `least`, if it is gamma with this mean and standard deviation."""
    if least <= 0:
        return mean, spread**2
    shape, unit = (mean / spread) ** 2, spread**2 / mean
    edge = least / unit
    # The cube root of a gamma is close to normal (Wilson and Hilferty).
    z = ((edge / shape) ** (1 / 3) - 1 + 1 / (9 * shape)) * 3 * math.sqrt(shape)
    if z > 4 or shape < 0.3:
        # Far out, or with a very long tail, the excess is close to exponential.
        excess = unit * edge / (edge - shape + 1)
        return least + excess, excess**2
    tail = math.erfc(z / math.sqrt(2)) / 2
    gain = math.exp(shape * math.log(edge) - edge - math.lgamma(shape)) / tail
    variance = shape + gain * (edge + 1 - shape - gain)
    return mean + unit * gain, unit**2 * max(variance, 0.0)


@formula
def count_beyond(least: float, mean: float, spread: float) -> tuple[float, float]:
    """As `demand_beyond`, for whole units, which are negative binomial."""
    odds = max(spread**2 / mean - 1, 1e-6)
    if least > _SUMMED or least > mean + 4 * spread:
        return demand_beyond(least - 0.5, mean, spread)
    size = mean / odds
    mass = math.exp(-size * math.log1p(odds))
    tail, first, second = 1.0, mean, mean * (1 + odds) + mean**2
    for count in range(int(least)):
        tail, first, second = tail - mass, first - count * mass, second - count**2 * mass
        mass *= (count + size) / (count + 1) * odds / (1 + odds)
    return first / tail, max(second / tail - (first / tail) ** 2, 0.0)


@formula
def demand_in_full(
    sales: float, share: float, mean: float, noise: float, cv_squared: float
) -> tuple[float, float]:
    """Given the sales of a `share` of the day, if shoppers come evenly over it."""
    # How busy the day was is gamma, and the hours with stock are evidence of it.
    evidence = noise / cv_squared + share * mean
    busy = (noise / cv_squared + sales) / evidence
    rest = (1 - share) * mean
    return sales + rest * busy, noise * rest * busy * (1 + rest / evidence)
