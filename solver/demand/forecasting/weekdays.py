"""Each item's pattern of weekdays, shrunk towards its category's, and that towards the store's."""

import math
from typing import NamedTuple

import numpy as np

from solver.demand.forecasting.groups import group_sums
from solver.demand.trading import WEEK
from solver.runtime.arrays import Floats, Ints
from solver.runtime.compiled import formula, kernel

_STORE_SPREADS = np.array([0.03, 0.12, 0.25, 0.6])
_STORE_PRIOR = np.array([0.5, 1, 1, 0.3])
_SPREADS = np.array([0.015, 0.06, 0.15, 0.35, 1.0])
"""How far a pattern may lie from the one above it. The sales weigh these against each other."""
_SPREAD_PRIOR = np.array([2.0, 1.5, 0.8, 0.2, 0.05])
_STRENGTH_SPREAD = 0.25
_KEPT = 0.985
"""A week counts this much of the next."""


class WeekdayPattern(NamedTuple):
    """Factors in the order of the table's first seven days. Those of open days average 1."""

    items: Floats
    store: Floats
    doubt: Floats
    """For each item, the mean relative variance of its factors."""


def pattern_of(ratio: Floats, precision: Floats, category: Ints, trust: float) -> WeekdayPattern:
    """`ratio` is item by day: demand over the level, whose relative variance is 1/`precision`.

    What sets a category or an item apart from the store counts `trust` times.
    """
    weeks = ratio.shape[1] // WEEK
    recency = _KEPT ** np.arange(weeks)[::-1]
    weighted = ratio * precision
    weight = recency @ precision.reshape(-1, weeks, WEEK)
    total = recency @ weighted.reshape(-1, weeks, WEEK)
    seen = np.maximum(total.sum(axis=0), 1e-9) / np.maximum(weight.sum(axis=0), 1e-9)
    store, store_doubt = _store(weighted.sum(axis=0), precision.sum(axis=0), recency, seen)
    # The items are compared with what the store did on the same days, chance and all.
    total, weight = trust * total / seen, trust * weight
    traded = weight.sum(axis=0) > 0
    items = np.ones_like(weight)
    if category.max() > 0:
        # Items' own patterns limit what any number of their days can say of the category's.
        share = 1 / (1 + weight * 0.1**2)
        sums = group_sums(total * share, category), group_sums(weight * share, category)
        several = np.bincount(category) > 1
        items = np.where(several[:, None], _shrunk(*sums, _SPREADS, _SPREAD_PRIOR)[0], 1)[category]
    # Many items follow the store's week, but more or less strongly.
    shape = np.log(store) - np.log(store)[traded].sum() / max(traded.sum(), 1)
    strength = (total / items - weight) @ shape / (weight @ shape**2 + _STRENGTH_SPREAD**-2)
    items = items * np.exp(np.clip(strength, -1, 1)[:, None] * shape)
    own, doubt = _shrunk(total / items, weight, _SPREADS, _SPREAD_PRIOR)
    items = items * own * store
    if traded.any():
        items /= items[:, traded].mean(axis=1, keepdims=True)
        store = store / store[traded].mean()
    return WeekdayPattern(items, store, doubt + store_doubt)


def _store(total: Floats, weight: Floats, recency: Floats, seen: Floats) -> tuple[Floats, float]:
    """The store's days share their shocks, so their own scatter says how much they prove."""
    proof = _store_precision(total, weight, recency, seen)
    pattern, doubt = _shrunk(seen * proof, proof, _STORE_SPREADS, _STORE_PRIOR)
    return pattern[0], float(doubt[0])


@kernel
def _store_precision(total: Floats, weight: Floats, recency: Floats, seen: Floats) -> Floats:
    """One row, by weekday."""
    days, squares, weights = np.zeros((1, WEEK)), 0.0, 0.0
    for day in range(len(total)):
        if weight[day] > 0:
            share = recency[day // WEEK]
            days[0, day % WEEK] += share
            squares += share * (total[day] / weight[day] / seen[day % WEEK] - 1) ** 2
            weights += share * weight[day]
    count = weekdays = 0.0
    for each in days[0]:
        count, weekdays = count + each, weekdays + (each > 0)
    variance = (squares + 3 * 0.2**2) / (max(count - weekdays, 0.0) + 3)
    return days / max(variance, count / max(weights, 1e-9) / 2)


@kernel
def _shrunk(total: Floats, weight: Floats, spreads: Floats, prior: Floats) -> tuple[Floats, Floats]:
    """Rows of factors around 1, from `total / weight`, and each row's mean variance."""
    rows = len(total)
    score, odds = np.empty((rows, WEEK)), np.empty((rows, len(spreads)))
    for row in range(rows):
        mean = max(total[row].sum(), 1e-9) / max(weight[row].sum(), 1e-9)
        for day in range(WEEK):
            score[row, day] = total[row, day] / mean - weight[row, day]
        _likelihoods(score[row], weight[row], spreads, odds[row])
    _weigh_together(odds, prior)
    factors, doubt = np.empty((rows, WEEK)), np.zeros(rows)
    for row in range(rows):
        for day in range(WEEK):
            variance = 0.0
            for k, spread in enumerate(spreads):
                variance += odds[row, k] * spread**2 / (1 + weight[row, day] * spread**2)
            factors[row, day] = max(1 + score[row, day] * variance, 1e-3)
            doubt[row] += min(variance, 0.25) * (weight[row, day] > 0) / WEEK
    return factors, doubt


@formula
def _likelihoods(score: Floats, weight: Floats, spreads: Floats, result: Floats) -> None:
    """Of one row under each spread, over the highest."""
    best = -np.inf
    for k, spread in enumerate(spreads):
        fit, volume = 0.0, 1.0
        for day in range(WEEK):
            widened = 1 + weight[day] * spread**2
            fit, volume = fit + (score[day] * spread) ** 2 / widened, volume * widened
        result[k] = (fit - math.log(volume)) / 2
        best = max(best, result[k])
    for k in range(len(spreads)):
        result[k] = math.exp(result[k] - best)


@formula
def _weigh_together(odds: Floats, prior: Floats) -> None:
    """Turns each row's likelihoods into chances, by how common each spread is among the rows."""
    shares = prior
    for turn in range(4):
        counts = prior.copy()
        for row in odds:
            total = 0.0
            for k in range(len(row)):
                total += row[k] * shares[k]
            for k in range(len(row)):
                chance = row[k] * shares[k] / total
                counts[k] += chance
                if turn == 3:
                    row[k] = chance
        shares = counts
