"""Follows a moving level with a bank of Kalman filters, and weighs them by how well they foresaw.

Demand is `factor × (level + swing)` plus noise. The level is a random walk, and the swing fades.
The filters differ in how much of the change from day to day they put down to each. Their
covariances are relative to the squared level, so one bank serves sales of any size.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.demand.bursts import LONGEST_BURST
from solver.demand.forecasting.sellouts import uncensored
from solver.demand.trading import WEEK
from solver.runtime.arrays import Flags, Floats, Records
from solver.runtime.compiled import formula, kernel

_SETTINGS = ("weight", "level_step", "swing_step", "white")
_ESTIMATES = ("level", "swing", "level_variance", "covariance", "swing_variance")
STATE = np.dtype([(name, np.float64) for name in (*_SETTINGS, *_ESTIMATES, "evidence", "volume")])
"""One filter of one series. Its log likelihood is `evidence`, once `volume` is folded in."""
_EVIDENCE_KEPT = 0.84
"""From one week to the next."""
_ERRORS_KEPT = 0.93
"""From one day to the next."""
_OUTLIER = 3.0
"""A day counts as no more standard deviations from its forecast than this."""
_SLACK, _SHIFT = 0.9, 6.0
"""Surprises that pass the first by the second in all are a new level, and no outliers."""
_TAIL = 1.1
"""The factors were fitted to the same days, so a measured variance is this much too small."""
_LEAST_FACTOR = 0.02
"""A weekday on which the item sells less than this says nothing of its level."""
_FIRST_DAYS = 7
"""Their mean is where the level starts."""
_FIRST_DOUBT = 0.5


class FilterBank(NamedTuple):
    """The filters. `drift` and `swing` are variances of a day's step, over the series' own."""

    drift: Floats
    swing: Floats
    white: Floats
    prior: Floats
    fading: float
    """The share of a swing that is left the next day."""


class Series(NamedTuple):
    """Tables of series by day, then arrays by series."""

    sales: Floats
    counted: Flags
    sold_out: Flags
    in_stock: Floats
    factor: Floats
    doubt: Floats
    """The relative variance of `factor`, by which a day says less of the level."""
    noise: Floats
    dispersion: Floats
    """Half the variance of the relative change from day to day, beyond `noise`."""
    whole: Flags


class FilterResult(NamedTuple):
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


class _Day(NamedTuple):
    value: float
    """Demand over the day's factor."""
    scale: float
    counting: float
    """The relative variance that `noise` adds."""
    variance: float
    known: float
    """The share of a full day's information that the day holds."""


class _Cusum(NamedTuple):
    """The last days, for as long as they keep falling to one side of their forecasts (CUSUM)."""

    days: int
    excess: float
    total: float


def run_filters(series: Series, bank: FilterBank, weights: Floats) -> FilterResult:
    """`weights` mix the filters into the forecast by which sell-outs and outliers are judged."""
    count = len(weights)
    result = FilterResult(
        np.zeros(weights.shape, dtype=STATE),
        series.sales.copy(),
        np.zeros_like(series.sales),
        np.zeros(count),
        np.zeros(count),
    )
    state, dispersion = result.state, series.dispersion[:, None]
    state["weight"], state["white"] = weights, dispersion * bank.white
    state["level_step"], state["swing_step"] = dispersion * bank.drift, dispersion * bank.swing
    _follow_all(series, bank.fading, result)
    return result


@kernel
def _follow_all(series: Series, fading: float, result: FilterResult) -> None:
    for item in range(len(series.sales)):
        _follow(series, fading, result, item)


@formula
def _follow(series: Series, fading: float, result: FilterResult, item: int) -> None:
    sales, factors, state = series.sales[item], series.factor[item], result.state[item]
    counted, sold_out, in_stock = series.counted[item], series.sold_out[item], series.in_stock[item]
    doubt, noise, whole = series.doubt[item], series.noise[item], series.whole[item]
    demands, hiddens = result.demand[item], result.hidden[item]
    first, typical, overall, peak = _start(sales, factors, counted)
    if typical <= 0:
        return
    _restart(state, fading, typical, _FIRST_DOUBT)
    run, errors, error_days = _Cusum(0, 0.0, 0.0), 0.0, 0.0
    for day in range(first, len(sales)):
        if day % WEEK == 0 or day == first:
            _fold(state, day > first)
        level, variance = _step(state, fading)
        factor = factors[day]
        if not counted[day] or factor < _LEAST_FACTOR:
            continue
        scale = max(level, 0.1 * typical)
        mean, counting = scale * factor, noise / (scale * factor)
        spread = mean * math.sqrt(counting + variance + doubt[day])
        demand, known = sales[day], 1.0
        if sold_out[day]:
            spread *= 1.0 if whole else math.sqrt(_TAIL)
            demand, hidden = uncensored(demand, in_stock[day], mean, spread, noise, whole)
            # Without a limit, an item that always sells out would rise for ever.
            demand = max(min(demand, 2.5 * peak * factor), sales[day])
            known = max(1 - hidden / spread**2, 0.01)
            # Doubt about a small count's level would pass for dispersion, and grow each round.
            small = whole and counting > variance
            own = mean**2 * (counting + series.dispersion[item]) if small else spread**2
            demands[day], hiddens[day] = demand, (1 - known) * own
        surprise = (demand - level * factor) / spread
        errors = _ERRORS_KEPT * errors + min(surprise**2, _OUTLIER**2)
        error_days = _ERRORS_KEPT * error_days + known
        # A gain that rose with recent sales would follow falls faster than rises, and so run low.
        counting *= min(max(scale / overall, 0.5), 2.0)
        typical += 0.03 * (demand / factor - typical)

        run = _extended(run, surprise * (doubt[day] < variance + counting), demand / factor)
        if run.days > LONGEST_BURST and abs(run.excess) > _SHIFT and surprise / run.excess > 0.1:
            _restart(state, fading, run.total / run.days, (counting + variance) / run.days)
            run = _Cusum(0, 0.0, 0.0)
            continue
        counting += doubt[day]
        reach = _OUTLIER * spread + 3 * noise
        kept = min(max(demand, level * factor - reach), level * factor + reach)
        _update(state, _Day(kept / factor, scale, counting, variance, known))
    _fold(state, True)
    result.errors[item], result.error_days[item] = errors, error_days


@formula
def _extended(run: _Cusum, surprise: float, value: float) -> _Cusum:
    surprise = min(max(surprise, -_OUTLIER), _OUTLIER)
    excess = run.excess + surprise - math.copysign(_SLACK, run.excess)
    if excess * run.excess > 0:
        return _Cusum(run.days + 1, excess, run.total + value)
    if abs(surprise) > _SLACK:
        return _Cusum(1, surprise - math.copysign(_SLACK, surprise), value)
    return _Cusum(0, 0.0, 0.0)


@formula
def _fold(state: Records, started: bool) -> None:
    """One logarithm a week, in place of one a day, halves the time."""
    for k in range(len(state)):
        own = state[k]
        own.evidence = _EVIDENCE_KEPT * (own.evidence + math.log(own.volume) / 2) if started else 0
        own.volume = 1.0


@formula
def _start(sales: Floats, factors: Floats, counted: Flags) -> tuple[int, float, float, float]:
    """The first counted day, the mean until something sold, that of all days, and the highest."""
    first, days, total, exposure, opening, peak = -1, 0, 0.0, 1e-300, 0.0, 0.0
    for day in range(len(sales)):
        if counted[day] and factors[day] >= _LEAST_FACTOR:
            first = day if first < 0 else first
            peak = max(peak, sales[day] / factors[day])
            days, total, exposure = days + 1, total + sales[day], exposure + factors[day]
            if days <= _FIRST_DAYS or opening == 0:
                opening = total / exposure
    return first, opening, total / exposure, peak


@formula
def _restart(state: Records, fading: float, level: float, doubt: float) -> None:
    for k in range(len(state)):
        own = state[k]
        own.level, own.swing, own.level_variance, own.covariance = level, 0.0, doubt, 0.0
        own.swing_variance = own.swing_step / (1 - fading**2)


@formula
def _step(state: Records, fading: float) -> tuple[float, float]:
    """Moves on a day. Returns the mix's forecast, and its relative variance beyond `noise`."""
    level = variance = 0.0
    for k in range(len(state)):
        own = state[k]
        own.swing *= fading
        own.level_variance = min(own.level_variance + own.level_step, 4.0)
        own.covariance *= fading
        own.swing_variance = fading**2 * own.swing_variance + own.swing_step
        level += own.weight * (own.level + own.swing)
        doubt = own.level_variance + 2 * own.covariance + own.swing_variance
        variance += own.weight * (doubt + own.white)
    return level, variance


@formula
def _update(state: Records, day: _Day) -> None:
    inverse_scale = 1 / day.scale
    for k in range(len(state)):
        own = state[k]
        with_level = own.level_variance + own.covariance
        with_swing = own.swing_variance + own.covariance
        precision = 1 / (with_level + with_swing + day.counting + own.white)
        error = day.value - own.level - own.swing
        own.level += with_level * precision * error
        own.swing += with_swing * precision * error
        own.level_variance -= day.known * precision * with_level**2
        own.covariance -= day.known * precision * with_level * with_swing
        own.swing_variance -= day.known * precision * with_swing**2
        own.evidence -= precision * (error * inverse_scale) ** 2 / 2
        own.volume *= 1 + day.known * (precision * (day.counting + day.variance) - 1)
