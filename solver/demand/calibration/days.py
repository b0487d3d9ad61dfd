"""Picks the days that are like those that a plan is for."""

from dataclasses import replace

import numpy as np

from solver.demand.daily import DailySales
from solver.demand.offers import offer_days
from solver.demand.trading import WEEK
from solver.runtime.arrays import Flags, Floats

_LIKE = (0.87, 1.3)
"""A day's price over the one that will be charged. Nearer prices are left to the regression."""
_ENOUGH_DAYS = 4


def comparable(daily: DailySales, price: Floats) -> DailySales:
    """Without bursts, offers, far prices and unknown ages, for each item that has other days.

    `price` is what will be charged; NaN where only the history tells.
    """
    daily = _without(_with_known_ages(daily), daily.burst)
    if daily.price is not None:
        ratio = daily.price / price[:, None]
        far = (ratio < _LIKE[0]) | (ratio > _LIKE[1])
        offers = offer_days(daily, small_cuts=True)
        daily = _without(daily, np.where(np.isnan(price)[:, None], offers, far))
    if daily.promotion is not None:
        daily = _without(daily, daily.promotion)
    if daily.in_stock is not None:
        daily = _without(daily, daily.in_stock == 0)
    return daily


def _without(daily: DailySales, days: Flags) -> DailySales:
    if not days.any():
        return daily
    enough = ((daily.sales > 0) & ~days).sum(axis=1, keepdims=True) >= _ENOUGH_DAYS
    return _counting(daily, daily.counted & ~(days & enough))


def _with_known_ages(daily: DailySales) -> DailySales:
    """An item's days before its first known age count only if it has too few others."""
    if daily.age is None:
        return daily
    sold = daily.sales > 0
    aged = daily.counted & ~np.isnan(daily.age)
    enough = ((aged & sold).sum(axis=1) >= np.minimum(sold.sum(axis=1) / 2, WEEK))[:, None]
    daily = replace(daily, age=np.where(enough, daily.age, np.nan))
    return _counting(daily, np.where(enough, aged, daily.counted))


def _counting(daily: DailySales, days: Flags) -> DailySales:
    return replace(daily, counted=days, sales=daily.sales * days, sold_out=daily.sold_out & days)
