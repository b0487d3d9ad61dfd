"""What calibration finds. Each array has an entry for each of `Calibration.items`."""

from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from solver.demand.calibration.slopes import Slope
from solver.demand.daily import DailySales
from solver.demand.prices import RecentPrices
from solver.runtime.arrays import Flags, Floats, Ints

_Z = NormalDist().inv_cdf(0.95)


class Interval(NamedTuple):
    """A value, and the range that holds the truth nine times in ten."""

    value: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """The fitted demand of a history's items."""

    items: Ints
    """The history's items that sold anything at full price."""
    daily_sales: Interval
    """At full price, on an average calendar day, with `facings` and stock of the usual age."""
    demand_scale: Interval
    """NaN unless the facings, the stock's age and σ are all known."""
    space_elasticity: Slope
    decay_rate: Slope
    facings: Floats
    prices: RecentPrices
    discounted_sales: Floats
    always_sold_out: Flags
    """Demand was hardly ever seen in full, so the level is only a lower bound."""
    foreign_price: Flags
    """The item table's price is so far from the history's that demand is stated at the latter."""
    other_price: Flags
    """Days of the last week were left out for an offer, or another price."""
    recorded: Floats
    """Item by day: sales at full price, those of the days that were left out too."""
    daily: DailySales


def rate_interval(log_mean: Floats, variance: Floats) -> Interval:
    """From a normal law of the rate's logarithm."""
    reach = _Z * np.sqrt(variance)
    value, low, high = np.exp(np.clip([log_mean, log_mean - reach, log_mean + reach], -20, 27))
    return Interval(value, low, high)


def slope_interval(slope: Slope, highest: float = np.inf) -> Interval:
    """Around the value, so that a slope held at the edge of its range still shows its doubt."""
    reach = _Z * np.sqrt(slope.variance)
    low, high = np.clip([slope.value - reach, slope.value + reach], 0, highest)
    return Interval(slope.value, low, high)
