"""Each item's years of sales against those of its usual days at the time."""

import numpy as np

from solver.demand.forecasting.baseline import NEAR, baseline_of
from solver.demand.forecasting.scatter import Scatter
from solver.demand.trading import WEEK
from solver.runtime.arrays import Flags, Floats
from solver.runtime.compiled import kernel

_WEEKS_KEPT = 0.93
_BORROWED_WEEKS = 6.0
_MOST_RATIO = 20.0


@kernel
def weekdays_then(demand: Floats, usual: Flags, factor: Floats) -> Floats:
    """Item by day: a correction to `factor` for how that weekday sold in the months around."""
    level = baseline_of(demand, usual, factor, NEAR)
    result = np.empty_like(demand)
    days = demand.shape[1]
    totals, weights = np.zeros(days + WEEK), np.zeros(days + WEEK)
    ratios = np.empty(days)
    for item in range(len(demand)):
        for day in range(days):
            ratio = min(demand[item, day] / (level[item, day] * factor[item, day]), 4.0)
            ratios[day] = ratio * usual[item, day]
            totals[day + WEEK] = _WEEKS_KEPT * totals[day] + ratios[day]
            weights[day + WEEK] = _WEEKS_KEPT * weights[day] + usual[item, day]
        later, later_weight = np.zeros(WEEK), np.zeros(WEEK)
        for day in range(days - 1, -1, -1):
            slot = day % WEEK
            total = _WEEKS_KEPT * (totals[day] + later[slot]) + _BORROWED_WEEKS
            result[item, day] = total / (
                _WEEKS_KEPT * (weights[day] + later_weight[slot]) + _BORROWED_WEEKS
            )
            later[slot] = _WEEKS_KEPT * later[slot] + ratios[day]
            later_weight[slot] = _WEEKS_KEPT * later_weight[slot] + usual[item, day]
    return result


@kernel
def store_series(
    demand: Floats, counted: Flags, level: Floats, factor: Floats, scatter: Scatter
) -> tuple[Floats, Floats]:
    """By day, the store's log demand over `factor`, and its variance from counting (inf if closed).

    Each item counts by its precision, so the largest does not decide alone. The items' levels are
    chained, so that one that comes or goes makes no step.
    """
    days = demand.shape[1]
    total, weight, growth, counting = np.zeros(days), np.zeros(days), np.zeros(days), np.zeros(days)
    present = np.zeros(days)
    for item in range(len(demand)):
        noise, dispersion = scatter.noise[item], scatter.dispersion[item] + 0.02
        last = 0.0
        for day in range(days):
            own, mean = level[item, day], level[item, day] * factor[item, day]
            if own < 1e-20:
                continue
            precision = mean / (noise + dispersion * mean)
            if counted[item, day]:
                total[day] += precision * min(demand[item, day] / mean, _MOST_RATIO)
                weight[day] += precision
                counting[day] += precision**2 * noise / mean
            share = own / (noise + dispersion * own) * (1.0 if counted[item, day] else 1e-6)
            if last > 0:
                growth[day] += share * 2 * (own - last) / (own + last)
                present[day] += share
            last = own
    # Half a sale keeps the logarithm of a slow store's blank day finite.
    logs = np.log(np.maximum((total + 0.5) / (weight + 0.5), 1 / _MOST_RATIO))
    logs += np.cumsum(growth / (present + 1e-300))
    return logs, np.where(weight > 1e-9, counting / (weight**2 + 1e-300), np.inf)


@kernel
def item_residuals(
    demand: Floats, counted: Flags, usual: Flags, factor: Floats, scatter: Scatter
) -> tuple[Floats, Floats]:
    """Item by day: log demand over what `factor` and the usual days expect, and its precision.

    The logarithm is shifted so that it is all but linear for small counts, which may be 0.
    """
    level = baseline_of(demand, usual, factor, NEAR)
    residual, precision = np.zeros_like(demand), np.zeros_like(demand)
    for item in range(len(demand)):
        noise, dispersion = scatter.noise[item], scatter.dispersion[item]
        total = squares = expected = weight = 1e-300
        for day in range(demand.shape[1]):
            mean = level[item, day] * factor[item, day]
            if counted[item, day] and mean > 1e-20:
                shift = 0.15 + 2 * noise / mean
                ratio = min(demand[item, day] / mean, _MOST_RATIO + shift)
                residual[item, day] = (1 + shift) * np.log((ratio + shift) / (1 + shift))
                precision[item, day] = 1 / (noise / mean + dispersion)
                if usual[item, day]:
                    total += residual[item, day] * precision[item, day]
                    weight += precision[item, day]
                    squares += residual[item, day] ** 2 * precision[item, day]
                    expected += 1
        # Out of sample, and days away from the usual ones, errors are larger than these.
        trust = (expected + 10) / (squares + 10) / 1.3
        for day in range(demand.shape[1]):
            residual[item, day] -= total / weight * (weight > 1e-200)
            precision[item, day] *= trust
    return residual, precision
