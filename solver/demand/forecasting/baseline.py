"""Each item's level in hindsight, and what the days leave over."""

import math

import numpy as np

from solver.demand.forecasting.scatter import Scatter
from solver.runtime.arrays import Flags, Floats
from solver.runtime.compiled import kernel

NEAR, FAR = 0.86, 0.96
"""For a baseline that follows an item within days, or within a month."""
_OUTLIER = 2.7


@kernel
def baseline_of(values: Floats, counted: Flags, factor: Floats, kept: float) -> Floats:
    """Item by day: Σ values / Σ factor over the counted days around it.

    A day counts `kept` times as much as its nearer neighbour.
    """
    means = np.empty_like(values)
    days = values.shape[1]
    earlier = np.empty(days)
    for item in range(len(values)):
        total = weight = 0.0
        for day in range(days):
            total = kept * total + values[item, day] * counted[item, day]
            weight = kept * weight + factor[item, day] * counted[item, day]
            means[item, day], earlier[day] = total, weight
        total = weight = 0.0
        for day in range(days - 1, -1, -1):
            means[item, day] = (means[item, day] + total) / (earlier[day] + weight + 1e-300) + 1e-30
            total = kept * (total + values[item, day] * counted[item, day])
            weight = kept * (weight + factor[item, day] * counted[item, day])
    return means


@kernel
def residuals_of(
    demand: Floats, counted: Flags, baseline: Floats, factor: Floats, scatter: Scatter
) -> tuple[Floats, Floats]:
    """Demand over its expectation, with outliers drawn in, and its precision on an average day."""
    ratio, precision = np.empty_like(demand), np.empty_like(demand)
    for item in range(len(demand)):
        noise, dispersion = scatter.noise[item], scatter.dispersion[item]
        for day in range(demand.shape[1]):
            level = baseline[item, day]
            inverse = 1 / (level * factor[item, day])
            # Counts that are mostly 0 have a long tail of their own, which is no outlier.
            most = 1 + _OUTLIER * math.sqrt(noise * inverse + dispersion) + 3 * noise * inverse
            ratio[item, day] = min(demand[item, day] * inverse, most)
            precision[item, day] = counted[item, day] * level / (noise + dispersion * level)
    return ratio, precision


def smoothed(values: Floats, known: Flags, kept: float) -> Floats:
    """Row by day: the mean of the known values around it, weighted as in `baseline_of`."""
    return baseline_of(np.ascontiguousarray(values), known, np.ones(values.shape), kept)
