"""What an item has lately sold for, and cost."""

from typing import NamedTuple

import numpy as np

from solver.demand.daily import RECENT_DAYS, DailySales, daily_sales_of
from solver.demand.history import SalesRows
from solver.demand.offers import offer_days
from solver.runtime.arrays import Flags, Floats, Ints


class RecentPrices(NamedTuple):
    """For each item; NaN where the history does not say."""

    price: Floats
    unit_cost: Floats
    discount_price: Floats


def prices_of(history: SalesRows, daily: DailySales) -> RecentPrices:
    """Each item's recent means. Offers are no part of its price, unless it has known no other."""
    items = len(daily.sales)
    sold = history.quantity
    discounted = history.discounted_quantity
    full = sold if discounted is None else sold - np.nan_to_num(discounted)
    if history.price is not None and (offers := offer_days(daily, small_cuts=True)).any():
        offers = offers & (~offers & (daily.sales > 0)).any(axis=1, keepdims=True)
        full = full * ~offers[history.item, np.maximum(history.day - daily.first_day, 0)]
    return RecentPrices(
        _recent_mean(history, history.price, full, items),
        _recent_mean(history, history.unit_cost, sold, items),
        _recent_mean(
            history, history.discount_price, sold if discounted is None else discounted, items
        ),
    )


def usual_prices(history: SalesRows, items: int) -> RecentPrices:
    """Each item's middle figure of its last four weeks on record, outside offers if it has any."""
    regular = np.ones(len(history.day), dtype=np.bool_)
    if history.price is not None or history.promotion is not None:
        daily = daily_sales_of(history, items)
        regular = ~offer_days(daily)[history.item, np.maximum(history.day - daily.first_day, 0)]
    columns = (history.price, history.unit_cost, history.discount_price)
    return RecentPrices(*(_recent_median(history, each, regular, items) for each in columns))


def _recent_median(history: SalesRows, values: Floats | None, regular: Flags, items: int) -> Floats:
    """The higher of two middle ones, so that it is a figure on record."""
    found = np.full(items, np.nan)
    if values is not None:
        given = values > 0
        has_regular = np.bincount(history.item, given & regular, items) > 0
        rows = _recent_rows(history, given & (regular | ~has_regular[history.item]), items)
        rows = rows[np.lexsort((values[rows], history.item[rows]))]
        known, first, count = np.unique(history.item[rows], return_index=True, return_counts=True)
        found[known] = values[rows[first + count // 2]]
    return found


def _recent_rows(history: SalesRows, given: Flags, items: int) -> Ints:
    """Of the `given` rows, those in the four weeks up to each item's last."""
    day = np.where(given, history.day, np.iinfo(np.int32).min)
    last = np.full(items, np.iinfo(np.int32).min + RECENT_DAYS, dtype=np.int64)
    np.maximum.at(last, history.item, day)
    return np.flatnonzero(day > (last - RECENT_DAYS)[history.item])


def _recent_mean(history: SalesRows, values: Floats | None, units: Floats, items: int) -> Floats:
    """Weighted by units, over the four weeks up to its last record. Exports write 0 for none."""
    if values is None:
        return np.full(items, np.nan)
    rows = _recent_rows(history, (values > 0) & (units > 0), items)
    item, weight = history.item[rows], units[rows]
    total = np.bincount(item, weight, items)
    mean: Floats = np.bincount(item, weight * values[rows], items) / np.where(total, total, np.nan)
    return mean
