"""A history as the columns of `History`, with one row for each item and day."""

from datetime import date
from typing import Any

import numpy as np

from app.importing.items.reader import plain_number
from solver.internal import Floats, Ints, Sales

_ADDED = ("quantity", "discounted_quantity", "delivered")
_HIGHEST = ("facings", "age", "sold_out", "sold_out_hours", "promotion")
_WEIGHTED = ("price", "unit_cost", "discount_price")


def daily_columns(sales: Sales) -> dict[str, list[Any]]:
    """Amounts are added up, prices averaged over the units sold, and of the rest the highest."""
    rows, items = sales.history, len(sales.ids)
    pairs, place = np.unique(rows.day * items + rows.item, return_inverse=True)
    days, item = (each.tolist() for each in np.divmod(pairs, items))
    dates = {day: date.fromordinal(day).isoformat() for day in set(days)}
    columns: dict[str, list[Any]] = {"date": [dates[day] for day in days]}
    for name, texts in (("id", sales.ids), ("name", sales.names), ("category", sales.categories)):
        if any(texts):
            columns[name] = [texts[at] for at in item]
    marked = np.nan_to_num(0 if rows.discounted_quantity is None else rows.discounted_quantity)
    for name in (*_ADDED, *_WEIGHTED, *_HIGHEST):
        if (values := getattr(rows, name)) is None:
            continue
        result = np.full(len(pairs), np.nan)
        np.fmax.at(result, place, values)
        if name in _ADDED:
            result = np.where(np.isnan(result), np.nan, np.bincount(place, np.nan_to_num(values)))
        elif name in _WEIGHTED:
            sold = {"price": rows.quantity - marked, "discount_price": marked}.get(
                name, rows.quantity
            )
            result = _averaged(values, np.maximum(sold, 0) * (values != 0), place, result)
        columns[name] = [plain_number(value) for value in result.round(10).tolist()]
    return columns


def _averaged(values: Floats, weights: Floats, place: Ints, otherwise: Floats) -> Floats:
    total = np.bincount(place, np.where(np.isnan(values), 0, weights))
    sums = np.bincount(place, np.nan_to_num(values) * weights)
    return np.divide(sums, total, out=otherwise, where=total > 0)
