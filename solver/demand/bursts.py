"""Finds the few days, such as a holiday's, that sell far above the weeks before them."""

import math

import numpy as np

from solver.demand.trading import WEEK
from solver.runtime.arrays import Flags, Floats
from solver.runtime.compiled import formula, kernel

LONGEST_BURST = 4
"""Days. A longer rise is a new level."""
_RISE = 1.6
_DEVIATIONS = 5.0
_LEARNING_DAYS = 14
_RATE = 0.08
_MOSTLY_BLANK = 0.4


def bursts_of(sales: Floats, counted: Flags) -> Flags:
    """Item by day: the item's own bursts, and those of the whole store."""
    total, compared = _like_for_like(sales, counted)
    store = _bursts(total, compared)
    # An item that has sold on no other days has nothing to be unusual against.
    has_usual = ((sales > 0) & counted & ~store).any(axis=1, keepdims=True)
    found: Flags = (_bursts(sales, counted) | (store & has_usual)) & counted
    return found


@kernel
def _like_for_like(sales: Floats, counted: Flags) -> tuple[Floats, Flags]:
    """One row of the store's sales, in which an item that comes or goes makes no step."""
    total, usual = np.zeros((1, sales.shape[1])), np.zeros((1, sales.shape[1]))
    most_days = np.zeros(sales.shape[1], dtype=np.int64)
    for item in range(len(sales)):
        days = 0
        for day in range(sales.shape[1]):
            days += counted[item, day]
            most_days[day] = max(most_days[day], days)
    whole_range = 0.0
    for item in range(len(sales)):
        mean, days = (sales[item] * counted[item]).sum() / max(counted[item].sum(), 1), 0
        for day in range(sales.shape[1]):
            days += counted[item, day]
            if counted[item, day] and days >= min(most_days[day], _LEARNING_DAYS):
                total[0, day] += sales[item, day]
                usual[0, day] += mean
                whole_range = max(whole_range, usual[0, day])
    return total * whole_range / np.maximum(usual, 1e-300), usual > 0


@kernel
def _bursts(sales: Floats, counted: Flags) -> Flags:
    found = np.zeros(sales.shape, dtype=np.bool_)
    for item in range(len(sales)):
        _mark(sales[item], counted[item], found[item])
    return found


@formula
def _mark(sales: Floats, counted: Flags, found: Flags) -> None:
    weekday, visits = np.zeros(WEEK), np.zeros(WEEK)
    level = variance = excess = blank = 0.0
    learned = run = start = 0
    for day in range(len(sales)):
        if not counted[day]:
            continue
        slot = day % WEEK
        usual = max(level, weekday[slot])
        # Any sale of an item that mostly sells nothing is far above its mean.
        known = learned >= _LEARNING_DAYS and visits[slot] >= 2 and blank < _MOSTLY_BLANK
        if known and sales[day] > _RISE * usual > 0:
            if run == 0:
                start, excess = day, 0.0
            run += 1
            spread = math.sqrt(max(variance, 0.01 * level**2, min(level, 1.0)) * usual / level)
            excess += (sales[day] - usual) / spread
            is_burst = run <= LONGEST_BURST and excess > _DEVIATIONS * math.sqrt(run)
            found[start : day + 1] = is_burst
            if is_burst:
                continue
        else:
            run = 0
        learned += 1
        visits[slot] += 1
        expected = weekday[slot] if visits[slot] > 2 else level
        if learned > 1:
            variance += ((sales[day] - expected) ** 2 - variance) * max(1 / learned, _RATE / 2)
        blank += ((sales[day] == 0) - blank) * max(1 / learned, _RATE / 2)
        level += (sales[day] - level) * max(1 / learned, _RATE)
        weekday[slot] += (sales[day] - weekday[slot]) * max(1 / visits[slot], 0.3)
