"""The terms' effects on the whole store: a Bayesian regression of its log sales.

The errors are a random walk, a swing that fades, and each day's own noise, so a good month is not
put down to the holiday in it. A Kalman filter gives their weights (generalised least squares).
Most holidays do little and a few do much, so the prior variance of each one's terms is estimated
too (automatic relevance determination, by MacKay's updates).
"""

import math
from typing import NamedTuple

import numpy as np

from solver.demand.forecasting.year.design import TermValues, totals
from solver.runtime.arrays import Flags, Floats, Ints
from solver.runtime.compiled import formula, kernel

_FADING = 0.7
_LAGS = (1, 5, 21)
_TURNS = 3
_PRIOR_TERMS = 1.0
"""A group's variance is as expected, with the weight of this many terms that are well known."""
_TAIL = 2.0
"""And a term's is its group's with this weight, as under Student's t."""
_OUTLIER = 3.5
"""A usual day that is more standard deviations off than this counts for less."""


class TermPriors(NamedTuple):
    """By term."""

    centre: Floats
    variance: Floats
    group: Ints
    """YearTerms whose variances are scaled together."""
    is_holiday: Flags
    """By group: one holiday's, and so expected to be scaled like the other holidays'."""
    one_off: Floats
    """The variance of what each occurrence does differently, over that of the lasting effect."""


class Posterior(NamedTuple):
    """Of the effects on log demand."""

    effect: Floats
    covariance: Floats
    variance: Floats
    """By term: the prior's, as it was estimated."""
    one_off: Floats
    """By term: the variance of what each occurrence does differently."""


def store_effects(
    cells: TermValues, logs: Floats, noise: Floats, usual: Flags, prior: TermPriors
) -> Posterior:
    """`cells` are the past's. `noise` is the variance of counting: inf on a day without sales."""
    from scipy.linalg.lapack import dpotrf, dpotri

    white, swing, drift = _error_variances(logs, noise, usual)
    order = cells.day.argsort(kind="stable")
    term, day, value = cells.term[order], cells.day[order], cells.value[order]

    def by_day(effect: Floats, values: Floats) -> Floats:
        return totals(day, effect[term] * values, len(logs))

    logs = logs - by_day(prior.centre, value)
    outlying, variance, groups = np.ones(len(logs)), prior.variance, len(prior.is_holiday)
    scale = np.ones(groups)
    for turn in range(_TURNS + 1):
        one_off = prior.one_off * variance
        gains = _gains((noise + white + by_day(one_off, value**2)) * outlying, swing, drift)
        precision, score = _normal_equations(term, day, value, logs, gains, 1 / variance)
        root = dpotrf(precision.T, overwrite_a=True)[0]
        upper = dpotri(root, overwrite_c=True)[0]
        moved = upper @ score + score @ upper - upper.diagonal() * score
        if turn == _TURNS:
            break
        learned = 1 - upper.diagonal() / variance
        sizes = np.bincount(prior.group, moved**2 / variance * scale[prior.group], groups)
        counts = np.bincount(prior.group, learned, groups)
        own = (sizes + _PRIOR_TERMS) / (counts + _PRIOR_TERMS)
        typical = math.exp(
            np.log(own) @ (prior.is_holiday * counts) / (prior.is_holiday @ counts + 3)
        )
        scale = (sizes + _PRIOR_TERMS * np.where(prior.is_holiday, typical, 1)) / (
            counts + _PRIOR_TERMS
        )
        variance = (_TAIL * prior.variance * scale[prior.group] + moved**2) / (_TAIL + learned)
        if turn:
            errors = _squared_errors(logs - by_day(moved, value), gains)
            outlying = np.maximum(errors * outlying / _OUTLIER**2 * usual, 1)
    covariance = upper + upper.T - np.diag(upper.diagonal())
    return Posterior(prior.centre + moved, covariance, variance, one_off)


def _error_variances(logs: Floats, noise: Floats, usual: Flags) -> tuple[float, float, float]:
    """Of a day's own noise, the swing and the level's step: from how usual days differ."""
    halves = []
    for lag in _LAGS:
        pairs = usual[lag:] & usual[:-lag]
        squares = (logs[lag:] - logs[:-lag])[pairs] ** 2 / 2
        squares = np.minimum(squares, 9 * squares.sum() / max(len(squares), 1))
        halves.append((squares.sum() + 0.05) / (len(squares) + 2))
    counting = noise[usual].sum() / max(usual.sum(), 1)
    day, week, month = halves
    drift = max((month - week) / (_LAGS[2] - _LAGS[1]) * 2, 0.01 * day)
    swing = max((week - day - 2 * drift) / (_FADING - _FADING ** _LAGS[1]), 0.1 * day)
    return max(day - (1 - _FADING) * swing - counting, 0.1 * day), swing, drift


class _Gains(NamedTuple):
    """By day; 0 on one without sales. Tomorrow's state moves by these times today's error."""

    precision: Floats
    """Of that error."""
    level: Floats
    swing: Floats


@kernel
def _gains(noise: Floats, swing: float, drift: float) -> _Gains:
    gains = _Gains(np.zeros_like(noise), np.zeros_like(noise), np.zeros_like(noise))
    level_variance, covariance, swing_variance = 100.0, 0.0, swing
    for day in range(len(noise)):
        with_level, with_swing = level_variance + covariance, swing_variance + covariance
        precision = gains.precision[day] = 1 / (with_level + with_swing + noise[day])
        gains.level[day] = with_level * precision
        gains.swing[day] = _FADING * with_swing * precision
        level_variance += drift - precision * with_level**2
        covariance = _FADING * (covariance - precision * with_level * with_swing)
        swing_variance = swing + _FADING**2 * (swing_variance - precision * with_swing**2 - swing)
    return gains


@kernel
def _squared_errors(values: Floats, gains: _Gains) -> Floats:
    """Of predicting each day from those before, over their variance."""
    squares, level, swing = np.empty_like(values), 0.0, 0.0
    for day in range(len(values)):
        error = values[day] - level - swing
        squares[day] = error**2 * gains.precision[day]
        level, swing = level + gains.level[day] * error, _FADING * swing + gains.swing[day] * error
    return squares


@kernel
def _normal_equations(
    term: Ints, day: Ints, value: Floats, logs: Floats, gains: _Gains, prior: Floats
) -> tuple[Floats, Floats]:
    """XᵀWX plus the `prior` precisions, and XᵀWy. The cells of X are in the order of their days.

    W, the inverse of the errors' covariance, is never formed. Its part left of the diagonal acts
    on a column through the filter's state, so one pass forward gives half of each product.
    """
    diagonal, of_level, of_swing = _weights(gains)
    size = len(prior) + 1  # The last column is y.
    half, levels, swings = np.zeros((size, size)), np.zeros(size), np.zeros(size)
    today, weighted, last = np.zeros(size), np.empty(size), 0
    for at in range(len(logs)):
        first = last
        while last < len(day) and day[last] == at:
            today[term[last]] += value[last]
            last += 1
        today[-1] = logs[at]
        own, by_level, by_swing = diagonal[at] / 2, of_level[at], of_swing[at]
        level_gain, swing_gain = gains.level[at], gains.swing[at]
        for k in range(size):
            weighted[k] = own * today[k] - by_level * levels[k] - by_swing * swings[k]
            error = today[k] - levels[k] - swings[k]
            # A state left to fade for years would end among the slow subnormal numbers.
            levels[k] += level_gain * error + 1e-100
            swings[k] = _FADING * swings[k] + swing_gain * error
            today[k] = 0.0
        for cell in range(first, last + 1):
            row, times = (half[term[cell]], value[cell]) if cell < last else (half[-1], logs[at])
            for k in range(size):
                row[k] += times * weighted[k]
    precision = half[:-1, :-1] + half[:-1, :-1].T
    for k in range(size - 1):
        precision[k, k] += prior[k]
    return precision, half[-1, :-1] + half[:-1, -1]


@formula
def _weights(gains: _Gains) -> tuple[Floats, Floats, Floats]:
    """By day, W's diagonal, and the weights of the level and swing that earlier days predict.

    They come from the smoother's backward recursion N = ZᵀZ/F + LᵀNL, where L = T − KZ.
    """
    days = len(gains.level)
    diagonal, of_level, of_swing = np.empty(days), np.empty(days), np.empty(days)
    n_level = n_both = n_swing = 0.0
    for day in range(days - 1, -1, -1):
        level, swing = gains.level[day], gains.swing[day]
        nk_level, nk_swing = n_level * level + n_both * swing, n_both * level + n_swing * swing
        own = diagonal[day] = gains.precision[day] + level * nk_level + swing * nk_swing
        of_level[day], of_swing[day] = own - nk_level, own - _FADING * nk_swing
        n_level += own - 2 * nk_level
        n_both = _FADING * (n_both - nk_swing) + own - nk_level
        n_swing = _FADING * (_FADING * n_swing - 2 * nk_swing) + own
    return diagonal, of_level, of_swing
