"""Last years' turn at this time of year, and the trend, each as far as it has proved useful."""

from typing import NamedTuple

import numpy as np

from solver.demand.forecasting.baseline import smoothed
from solver.demand.forecasting.year.effects import LongHistory
from solver.demand.trading import WEEK
from solver.runtime.arrays import Flags, Floats, Ints

_YEAR = 52
FEWEST_WEEKS = _YEAR + 2
"""In a store's first year, a trend cannot be told from the season."""
_SMOOTH = 0.5
_SPAN = 3
"""A path proves itself on changes over this many weeks."""
_YEARS_KEPT = 0.8
_EXPECTED_USE = 0.25
"""The share of last year's turn that is expected to repeat, before a second year shows more."""
_DAMPING = 0.98
"""A week's growth is this much of the last one's."""


class SeasonPaths(NamedTuple):
    """Item by day of the timeline, in log demand."""

    season: Floats
    trend: Floats


def paths_of(years: LongHistory, factor: Floats, offsets: Ints) -> SeasonPaths | None:
    """`factor` is what the calendar did. `offsets` counts the timeline's days from the first."""
    demand, noise = years.demand, years.scatter.noise
    items, weeks = len(demand), demand.shape[1] // WEEK
    if weeks < FEWEST_WEEKS:
        return None
    demand, weight = demand * years.usual, years.factor * factor * years.usual
    total, exposure = (each.reshape(items, weeks, WEEK).sum(axis=2) for each in (demand, weight))
    seen = exposure > 1.5
    logs = np.log((total + noise[:, None] / 2) / np.maximum(exposure, 1e-9)) * seen
    mean = total.sum(axis=1) / np.maximum(seen.sum(axis=1), 1)
    share = (mean / (noise + 0.02 * mean))[:, None]
    smooth = smoothed(logs, seen, _SMOOTH)
    ahead = min(int(offsets[-1]) // WEEK + 2, weeks + 2 * _YEAR)

    def common(table: Floats, known: Flags) -> Floats:
        return np.asarray(
            (table * known * share).sum(axis=0) / ((known * share).sum(axis=0) + 1e-9)
        )

    steps, paired = np.diff(smooth, prepend=0), seen & np.roll(seen, 1, axis=1)
    paired[:, 0] = False
    changes, known = np.zeros_like(logs), np.zeros_like(seen)
    changes[:, _SPAN:] = logs[:, _SPAN:] - logs[:, :-_SPAN]
    known[:, _SPAN:] = seen[:, _SPAN:] & seen[:, :-_SPAN]
    known[:, : _YEAR + _SPAN] = False
    store_steps, store_ripples = common(steps, paired), common(logs - smooth, seen)
    store_changes = common(changes, known)
    ripples = (logs - smooth - store_ripples) * seen
    traded = seen.any(axis=0, keepdims=True)
    candidates = (
        (
            _earlier(store_steps[None], paired.any(axis=0, keepdims=True), ahead).cumsum(axis=1),
            True,
        ),
        (_earlier(store_ripples[None], traded, ahead), True),
        (_earlier(steps - store_steps, paired, ahead).cumsum(axis=1), False),
        (_earlier(ripples, seen, ahead), False),
    )
    season = np.zeros((items, ahead))
    for path, of_store in candidates:
        if of_store:
            season += _proved(
                path, store_changes[None], known.any(axis=0, keepdims=True), _EXPECTED_USE
            )
        else:
            season += _proved(path, changes - store_changes, known, _EXPECTED_USE / 2)
    growth = np.zeros((items, ahead))
    both = seen[:, _YEAR:] & seen[:, :-_YEAR]
    yearly = (logs[:, _YEAR:] - logs[:, :-_YEAR]) * both
    # Each week's growth is that of the last eight weeks over the same ones a year before.
    sums, counts = (np.cumsum(each, axis=1) for each in (yearly, both))
    sums[:, 8:], counts[:, 8:] = sums[:, 8:] - sums[:, :-8], counts[:, 8:] - counts[:, :-8]
    rate = np.clip(sums / (counts + 1), -1, 1) / _YEAR
    growth[:, _YEAR + 1 : weeks + 1] = rate
    growth[:, weeks + 1 :] = rate[:, -1:] * _DAMPING ** np.arange(1, ahead - weeks)
    left = changes - (season - np.roll(season, _SPAN, axis=1))[:, :weeks]
    # A week's own noise is in its growth and in its change, so the growth is judged weeks later.
    path = np.roll(growth, _SPAN, axis=1)
    path[:, :_SPAN] = 0
    trend = _usefulness(path.cumsum(axis=1), left, known, 0.3) * growth.cumsum(axis=1)
    place = np.clip((offsets - WEEK // 2) / WEEK, 0, ahead - 1.001)
    week, part = place.astype(np.int64), place % 1

    def daily(path: Floats) -> Floats:
        path = np.clip(path - path[:, weeks - 1 : weeks], -1.5, 1.5)
        return np.asarray(path[:, week] * (1 - part) + path[:, week + 1] * part)

    return SeasonPaths(daily(season), daily(trend))


def _earlier(table: Floats, known: Flags, weeks: int) -> Floats:
    """For each week, the mean of the same week in earlier years; less where there is just one."""
    total, weight = np.zeros((2, len(table), weeks + _YEAR))
    for years in range(1, weeks // _YEAR + 1):
        start = years * _YEAR
        count = min(table.shape[1], weeks - start)
        total[:, start : start + count] += _YEARS_KEPT ** (years - 1) * (table * known)[:, :count]
        weight[:, start : start + count] += _YEARS_KEPT ** (years - 1) * known[:, :count]
    return np.asarray(1.3 * total / (weight + 0.3))[:, :weeks]


def _proved(path: Floats, changes: Floats, known: Flags, centre: float) -> Floats:
    return _usefulness(path, changes, known, centre) * path


def _usefulness(path: Floats, changes: Floats, known: Flags, centre: float) -> Floats:
    """For each row, the slope of its changes on those of `path`, shrunk towards all rows'."""
    weeks = changes.shape[1]
    foreseen = (path[:, :weeks] - np.roll(path[:, :weeks], _SPAN, axis=1)) * known
    variance = ((changes**2 * known).sum(axis=1) + 0.05) / (known.sum(axis=1) + 2)
    information = (foreseen**2).sum(axis=1) / variance / 2
    score = (foreseen * changes).sum(axis=1) / variance / 2
    own_variance = 0.2**2 * (len(path) > 1)
    kept = 1 / (1 + information * own_variance)
    common = (centre / 0.3**2 + score @ kept) / (0.3**-2 + information @ kept)
    return np.asarray(np.clip(kept * (common + own_variance * score), 0, 1.1)[:, None])
