"""Follows a moving level with a bank of Kalman filters, and weighs them by how well they foresaw.

Demand is `factor × (level + swing)` plus noise. The level is a random walk, and the swing fades.
The filters differ in how much of the change from day to day they put down to each. Their
covariances are relative to the squared level, so one bank serves sales of any size.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.demand.bursts import LONGEST_BURST
from solver.demand.forecasting.sellouts import demand_beyond, demand_in_full
from solver.runtime.arrays import Flags, Floats, Records
from solver.runtime.compiled import formula, kernel

STATE = np.dtype(
    [
        (name, np.float64)
        for name in (
            "level",
            "swing",
            "level_variance",
            "covariance",
            "swing_variance",
            "evidence",
        )
    ]
)
_FIRST_DAYS = 7
"""Their mean is where the level starts."""
_FIRST_DOUBT = 0.5


class Bank(NamedTuple):
    """The filters. `drift` and `swing` are variances of a day's step, over the series' own."""

    drift: Floats
    swing: Floats
    white: Floats
    prior: Floats
    fading: float
    """The share of a swing that is left the next day."""
    memory: float
    """The share of the evidence that is left the next day."""
    outlier: float
    """A day counts as no more standard deviations from its forecast than this."""
    error_memory: float


class Series(NamedTuple):
    """Tables of series by day, then arrays by series."""

    sales: Floats
    counted: Flags
    sold_out: Flags
    in_stock: Floats
    factor: Floats
    noise: Floats
    unrest: Floats
    """Half the variance of the relative change from day to day, beyond `noise`."""
    whole: Flags


class Followed(NamedTuple):
    """What the filters hold after the last day."""

    state: Records
    """Series by filter, as `STATE`."""
    demand: Floats
    """Series by day: sales, with what a sell-out is expected to have hidden."""
    hidden: Floats
    """The variance of that."""
    errors: Floats
    """For each series, the recent sum of squared errors over their expected variance."""
    error_days: Floats


def followed(series: Series, bank: Bank, weights: Floats) -> Followed:
    """`weights` mix the filters into the forecast by which sell-outs and outliers are judged."""
    count = len(weights)
    result = Followed(
        np.zeros(weights.shape, dtype=STATE),
        series.sales.copy(),
        np.zeros_like(series.sales),
        np.zeros(count),
        np.zeros(count),
    )
    _follow_all(series, bank, weights, result)
    return result


@kernel
def _follow_all(series: Series, bank: Bank, weights: Floats, result: Followed) -> None:
    for item in range(len(weights)):
        _follow(series, bank, weights[item], result, item)


@formula
def _follow(series: Series, bank: Bank, weights: Floats, result: Followed, item: int) -> None:
    sales, factors, state = series.sales[item], series.factor[item], result.state[item]
    noise, unrest = series.noise[item], series.unrest[item]
    first, usual, peak = _start(sales, factors, series.counted[item])
    if usual <= 0:
        return
    _restart(state, bank, unrest, usual, _FIRST_DOUBT)
    run, run_total, mean_so_far = 0, 0.0, usual
    for day in range(first, len(sales)):
        level, doubt, white = _step(state, bank, weights, unrest)
        factor = factors[day]
        if not series.counted[item, day] or factor < 0.02:
            continue
        scale = max(level, 0.1 * mean_so_far, 1e-6 * usual)
        mean, counting = scale * factor, noise / (scale * factor)
        spread = mean * math.sqrt(counting + white + doubt)
        demand, hidden = sales[day], 0.0
        if series.sold_out[item, day]:
            share = series.in_stock[item, day]
            if share < 1:
                demand, hidden = demand_in_full(demand, share, mean, noise, white + doubt)
            else:
                least = demand - 0.5 * series.whole[item]
                demand, hidden = demand_beyond(least, mean, spread)
            # Without a limit, an item that always sells out would rise for ever.
            demand = max(min(demand, 2.5 * peak * factor), sales[day])
            hidden = min(hidden, 0.99 * spread**2)
            result.demand[item, day], result.hidden[item, day] = demand, hidden
        known = 1 - hidden / spread**2
        surprise = (demand - level * factor) / spread
        result.errors[item] *= bank.error_memory
        result.errors[item] += min(surprise**2, 9.0)
        result.error_days[item] = bank.error_memory * result.error_days[item] + known
        mean_so_far += 0.03 * (demand / factor - mean_so_far)

        side = (surprise > 2) - (surprise < -2)
        if side * run <= 0:
            run, run_total = 0, 0.0
        run, run_total = run + side, run_total + demand / factor
        if abs(run) > LONGEST_BURST:
            _restart(state, bank, unrest, run_total / abs(run), (counting + white) / abs(run))
            run = 0
            continue
        # Counts that are mostly 0 have a long tail of their own, which is no outlier.
        reach = bank.outlier * spread + 3 * noise
        kept = min(max(demand, level * factor - reach), level * factor + reach)
        _update(state, bank, unrest, kept / factor, scale, counting, known)


@formula
def _start(sales: Floats, factors: Floats, counted: Flags) -> tuple[int, float, float]:
    """The first counted day, the mean from there until something sold, and the highest sales."""
    first, days, total, exposure, peak = -1, 0, 0.0, 1e-300, 0.0
    for day in range(len(sales)):
        if counted[day] and factors[day] >= 0.02:
            first = day if first < 0 else first
            peak = max(peak, sales[day] / factors[day])
            if days < _FIRST_DAYS or total == 0:
                days, total, exposure = days + 1, total + sales[day], exposure + factors[day]
    return first, total / exposure, peak


@formula
def _restart(state: Records, bank: Bank, unrest: float, level: float, doubt: float) -> None:
    for k in range(len(state)):
        own = state[k]
        own.level, own.swing, own.level_variance, own.covariance = level, 0.0, doubt, 0.0
        own.swing_variance = unrest * bank.swing[k] / (1 - bank.fading**2)


@formula
def _step(state: Records, bank: Bank, weights: Floats, unrest: float) -> tuple[float, float, float]:
    """Moves on a day. Returns the mix's forecast, its relative variance, and the day's own."""
    level = doubt = white = 0.0
    for k in range(len(state)):
        own = state[k]
        own.swing *= bank.fading
        own.level_variance = min(own.level_variance + unrest * bank.drift[k], 4.0)
        own.covariance *= bank.fading
        own.swing_variance = bank.fading**2 * own.swing_variance + unrest * bank.swing[k]
        level += weights[k] * (own.level + own.swing)
        doubt += weights[k] * (own.level_variance + 2 * own.covariance + own.swing_variance)
        white += weights[k] * unrest * bank.white[k]
    return level, doubt, white


@formula
def _update(
    state: Records,
    bank: Bank,
    unrest: float,
    value: float,
    scale: float,
    counting: float,
    known: float,
) -> None:
    """`known` is the share of a full day's information that this day holds."""
    for k in range(len(state)):
        own = state[k]
        with_level = own.level_variance + own.covariance
        with_swing = own.swing_variance + own.covariance
        precision = 1 / (with_level + with_swing + counting + unrest * bank.white[k])
        error = value - own.level - own.swing
        own.level += with_level * precision * error
        own.swing += with_swing * precision * error
        own.level_variance -= known * precision * with_level**2
        own.covariance -= known * precision * with_level * with_swing
        own.swing_variance -= known * precision * with_swing**2
        fit = known * math.log(precision) - precision * (error / scale) ** 2
        own.evidence = bank.memory * own.evidence + fit / 2
