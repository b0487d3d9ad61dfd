"""Each item's level in hindsight, and how its days scatter around it."""

from typing import NamedTuple

import numpy as np

from solver.demand.forecasting.tuning import T
from solver.runtime.arrays import Flags, Floats
from solver.runtime.compiled import kernel

ASSUMED_CV = 0.3


class Scatter(NamedTuple):
    """For each item: a day's variance is `noise·μ + unrest·μ²`, going by the day before."""

    noise: Floats
    unrest: Floats


@kernel
def local_means(values: Floats, weights: Floats, keep: float) -> Floats:
    """Σ values / Σ weights around each day, where a day counts `keep` times its nearer one."""
    means = np.empty_like(values)
    days = values.shape[1]
    earlier = np.empty(days)
    for item in range(len(values)):
        total = weight = 0.0
        for day in range(days):
            total, weight = keep * total + values[item, day], keep * weight + weights[item, day]
            means[item, day], earlier[day] = total, weight
        total = weight = 0.0
        for day in range(days - 1, -1, -1):
            means[item, day] = (means[item, day] + total) / (earlier[day] + weight + 1e-300)
            total, weight = keep * (total + values[item, day]), keep * (weight + weights[item, day])
    return means


def baseline_of(demand: Floats, counted: Flags, factor: Floats) -> Floats:
    """Item by day: the level that the days around it show, once `factor` is taken out."""
    return np.maximum(local_means(demand * counted, factor * counted, 1 - T["base"]), 1e-30)


def scatter_of(
    demand: Floats, hidden: Floats, counted: Flags, mean: Floats, whole: Flags
) -> Scatter:
    """From the changes between days, so that a moving level does not pass for noise."""
    days, squares, counting = _changes(demand, hidden, counted, mean, 1 - T["scatter_forget"])
    some = np.maximum(days, 1e-9)
    total, counting = squares / some, np.maximum(counting / some, 1e-30)
    # Weights have no natural unit, so a set share of their variance is taken to grow with the mean.
    likely = (squares + 2 * 2 * ASSUMED_CV**2) / (days + 2)
    noise = np.where(whole, 1.0, T["share"] * likely / counting)
    noise = np.where(days > 0, noise, np.where(whole, 1.0, 0.1 * mean[:, -1]))
    own = total - noise * counting
    # Where counting noise drowns the rest, a day says little of it.
    worth = days * (0.1 / (0.1 + whole * counting)) ** 2
    typical = (worth @ np.clip(own, 0, 1) + 5 * ASSUMED_CV**2) / (worth.sum() + 5)
    unrest = (worth * own + T["scatter_days"] * typical) / (worth + T["scatter_days"])
    return Scatter(noise, np.clip(unrest, T["floor"] * np.minimum(10 * total + 0.1, 1), 4))


@kernel
def _changes(demand: Floats, hidden: Floats, counted: Flags, mean: Floats, keep: float) -> Floats:
    """Recent sums for each item: of pairs of days, half their squared change, and 1/mean."""
    sums = np.zeros((3, len(demand)))
    for item in range(len(demand)):
        days = squares = counting = 0.0
        last = last_doubt = last_inverse = -1.0
        typical = 0.0
        for day in range(demand.shape[1]):
            typical = max(0.9 * typical, mean[item, day])
            # A weekday on which the item hardly sells has wild ratios.
            if not counted[item, day] or mean[item, day] < 0.15 * typical + 1e-20:
                continue
            inverse = 1 / mean[item, day]
            ratio, doubt = demand[item, day] * inverse, hidden[item, day] * inverse**2
            if last >= 0:
                square = ((ratio - last) ** 2 + doubt + last_doubt) / 2
                pair = (inverse + last_inverse) / 2
                most = 10 * (squares + 0.3) / (days + 1) + 10 * min(pair, 10.0)
                days, counting = keep * days + 1, keep * counting + pair
                squares = keep * squares + min(square, most)
            last, last_doubt, last_inverse = ratio, doubt, inverse
        sums[0, item], sums[1, item], sums[2, item] = days, squares, counting
    return sums
