"""What an item has lately sold for, and cost."""

from typing import NamedTuple

import numpy as np

from solver.demand.daily import RECENT_DAYS, DailySales
from solver.demand.history import SalesRows
from solver.demand.offers import offer_days
from solver.runtime.arrays import Floats


class Prices(NamedTuple):
    """For each item; NaN where the history does not say."""

    price: Floats
    unit_cost: Floats
    discount_price: Floats


def prices_of(history: SalesRows, daily: DailySales) -> Prices:
    """Each item's recent means. Offers are no part of its price, unless it has known no other."""
    items = len(daily.sales)
    sold = history.quantity
    discounted = history.discounted_quantity
    full = sold if discounted is None else sold - np.nan_to_num(discounted)
    if history.price is not None and (offers := offer_days(daily, small_cuts=True)).any():
        offers = offers & (~offers & (daily.sales > 0)).any(axis=1, keepdims=True)
        full = full * ~offers[history.item, np.maximum(history.day - daily.first_day, 0)]
    return Prices(
        _recent_mean(history, history.price, full, items),
        _recent_mean(history, history.unit_cost, sold, items),
        _recent_mean(
            history, history.discount_price, sold if discounted is None else discounted, items
        ),
    )


def _recent_mean(history: SalesRows, values: Floats | None, units: Floats, items: int) -> Floats:
    """Weighted by units, over the four weeks up to its last record. Exports write 0 for none."""
    if values is None:
        return np.full(items, np.nan)
    day = np.where((values > 0) & (units > 0), history.day, np.iinfo(np.int32).min)
    last = np.full(items, np.iinfo(np.int32).min + RECENT_DAYS, dtype=np.int64)
    np.maximum.at(last, history.item, day)
    rows = np.flatnonzero(day > (last - RECENT_DAYS)[history.item])
    item, weight = history.item[rows], units[rows]
    total = np.bincount(item, weight, items)
    mean: Floats = np.bincount(item, weight * values[rows], items) / np.where(total, total, np.nan)
    return mean
