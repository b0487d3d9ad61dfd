"""Each item's pattern of weekdays, shrunk towards its category's, and that towards the store's."""

from typing import NamedTuple

import numpy as np

from solver.demand.forecasting.groups import group_sums
from solver.demand.forecasting.tuning import T
from solver.demand.trading import WEEK
from solver.runtime.arrays import Floats, Ints

_STORE_SPREADS = np.array([0.03, 0.12, 0.25, 0.6])
_SPREADS = np.array([0.015, 0.06, 0.15, 0.35, 1.0])
"""How far a pattern may lie from the one above it. The sales weigh these against each other."""
_SPREAD_PRIOR = np.array([2.0, 1.5, 0.8, 0.2, 0.05])


class Pattern(NamedTuple):
    """Factors in the order of the table's first seven days. Those of open days average 1."""

    items: Floats
    store: Floats
    doubt: Floats
    """For each item, the mean relative variance of its factors."""


def pattern_of(ratio: Floats, precision: Floats, category: Ints) -> Pattern:
    """`ratio` is item by day: demand over the level, whose relative variance is 1/`precision`."""
    weeks = ratio.shape[1] // WEEK
    recency = (1 - T["week_forget"]) ** np.arange(weeks)[::-1]
    weighted = ratio * precision
    weight = recency @ precision.reshape(-1, weeks, WEEK)
    total = recency @ weighted.reshape(-1, weeks, WEEK)
    seen = np.maximum(total.sum(axis=0), 1e-9) / np.maximum(weight.sum(axis=0), 1e-9)
    store, store_doubt = _store(weighted.sum(axis=0), precision.sum(axis=0), recency, seen)
    # The items are compared with what the store did on the same days, chance and all.
    total, weight = T["week_trust"] * total / seen, T["week_trust"] * weight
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
    strength = (total / items - weight) @ shape / (weight @ shape**2 + T["amp"] ** -2)
    items = items * np.exp(np.clip(strength, -1, 1)[:, None] * shape)
    own, doubt = _shrunk(total / items, weight, _SPREADS, _SPREAD_PRIOR)
    items = items * own * store
    if traded.any():
        items /= items[:, traded].mean(axis=1, keepdims=True)
        store = store / store[traded].mean()
    return Pattern(items, store, doubt + store_doubt)


def _store(total: Floats, weight: Floats, recency: Floats, seen: Floats) -> tuple[Floats, float]:
    """The store's days share their shocks, so their own scatter says how much they prove."""
    weight = weight.reshape(-1, WEEK)
    days = (weight > 0) * recency[:, None]
    index = total.reshape(-1, WEEK) / np.maximum(weight, 1e-300) / seen
    freedom = max(days.sum() - days.any(axis=0).sum(), 0)
    variance = ((days * (index - 1) ** 2).sum() + 3 * 0.2**2) / (freedom + 3)
    variance = max(variance, days.sum() / max((weight * days).sum(), 1e-9) / 2)
    proof = days.sum(axis=0, keepdims=True) / variance
    pattern, doubt = _shrunk(seen * proof, proof, _STORE_SPREADS, np.array([0.5, 1, 1, 0.3]))
    return pattern[0], float(doubt[0])


def _shrunk(total: Floats, weight: Floats, spreads: Floats, prior: Floats) -> tuple[Floats, Floats]:
    """Rows of factors around 1, from `total / weight`, and each row's mean variance."""
    mean = np.maximum(total.sum(axis=1), 1e-9) / np.maximum(weight.sum(axis=1), 1e-9)
    score = total / mean[:, None] - weight
    variance = 1 / (weight + spreads[:, None, None] ** -2)
    evidence = ((score**2 * variance + np.log(variance)) @ np.ones(WEEK)).T / 2
    evidence -= WEEK * np.log(spreads)
    likelihood = np.exp(evidence - evidence.max(axis=1, keepdims=True))
    shares = prior
    for _ in range(4):
        odds = likelihood * shares
        odds /= odds.sum(axis=1, keepdims=True)
        shares = odds.sum(axis=0) + prior
    mixed = np.einsum("is,siw->iw", odds, variance)
    return np.maximum(1 + score * mixed, 1e-3), np.minimum(mixed.mean(axis=1), 0.25)
