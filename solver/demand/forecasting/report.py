"""Answers a request for a forecast."""

import math
from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np

from solver.demand.forecasting.outlook import Outlook, outlook_of
from solver.demand.forecasting.plans import Coming
from solver.demand.forecasting.quantiles import quantiles_of
from solver.demand.history import Sales, sales_of
from solver.demand.notes import about_items
from solver.demand.predecessors import taken_over
from solver.runtime.arrays import Floats
from solver.runtime.errors import Fault, LimitError
from solver.runtime.oversight import claim_memory
from solver.schema.forecast import (
    DayForecast,
    Forecast,
    ForecastOptions,
    ForecastRequest,
    ItemForecast,
)
from solver.schema.item import ItemDefaults
from solver.schema.limits import Limits
from solver.schema.validation import validated

_MOST_ITEM_DAYS = 1_000_000
_DAY_BYTES = 600


def forecast(
    request: ForecastRequest | Mapping[str, Any], *, limits: Limits | None = None
) -> Forecast:
    """Forecast each item's demand on each coming day, from its sales.

    Args:
        request: A `ForecastRequest`, or a mapping of its fields: the history, the days to
            forecast, and what is known of them.
        limits: The largest request to accept. By default `Limits()`.

    Returns:
        For each item and day, the mean and the 10%, 50% and 90% quantiles of demand, and what
        moved it from the usual. Its `warnings` say what was assumed.

    Raises:
        ProblemError: The request is not valid, its country is unknown, or the history has no day
            before the first to forecast. Its `faults` name each cause.
        LimitError: There are more items than `limits` allows, or over a million items × days.
    """
    asked = validated(ForecastRequest, request)
    return forecast_of(sales_of(asked.history), asked, limits or Limits())


def forecast_of(sales: Sales, asked: ForecastOptions, limits: Limits) -> Forecast:
    """`forecast`, for a history that has been read."""
    given, defaults = (
        {item.id: item for item in asked.items or ()},
        asked.defaults or ItemDefaults(),
    )
    sales, unmatched = taken_over(sales, asked.items or ())
    categories = dict(zip(sales.ids, sales.categories, strict=True))
    names = dict(zip(sales.ids, sales.names, strict=True))
    items = [
        Coming(
            item.id,
            item.category or categories.get(item.id) or defaults.category,
            defaults.price if item.price is None else item.price,
            item.offers or (),
            item.sold_by or defaults.sold_by,
        )
        for item in given.values()
    ]
    replaced = {old.id for item in given.values() for old in item.replaces or ()}
    others = [each for each in sales.ids if each not in given and each not in replaced]
    items += [Coming(each, categories[each], sold_by=defaults.sold_by) for each in others]
    _check_size(len(items), asked.days, limits)
    first_day = asked.date.toordinal() if asked.date else int(sales.history.day.max()) + 1
    outlook = outlook_of(
        sales, first_day, asked.days, items=items, calendar=asked, warned_days=asked.days
    )
    dates = [date.fromordinal(first_day + day) for day in range(asked.days)]
    own = [item.id for item in given.values() if item.forecast or item.daily_sales]
    message = "This forecast is from the history, and ignores the demand that was given for {}."
    return Forecast(
        date=dates[0],
        closed_days=[day for day, closed in zip(dates, outlook.closed, strict=True) if closed],
        items=[
            ItemForecast(
                id=item.id,
                name=(given[item.id].name if item.id in given else None) or names.get(item.id),
                category=item.category,
                basis=basis,
                note=reason,
                days=[] if basis == "unknown" else days,
            )
            for item, basis, reason, days in zip(
                items, outlook.basis, outlook.reasons, _days(outlook, dates), strict=True
            )
        ],
        warnings=[
            *unmatched,
            *outlook.warnings,
            *about_items("demand_given", own, message),
            *sales.warnings,
        ],
    )


def _check_size(items: int, days: int, limits: Limits) -> None:
    for count, limit, what, path in (
        (items, limits.items, "items", "items"),
        (items * days, _MOST_ITEM_DAYS, "items × days", "days"),
    ):
        if count > limit:
            message = f"The forecast has {count:,} {what}; the limit is {limit:,}."
            raise LimitError([Fault("limit", path, message)])
    claim_memory("forecast", _DAY_BYTES * items * days)


def _days(outlook: Outlook, dates: list[date]) -> list[list[DayForecast]]:
    tables = _rounded(np.stack([outlook.mean, *quantiles_of(outlook)])).tolist()
    items = [
        [
            DayForecast(
                date=day,
                mean=mean,
                low=low,
                median=median,
                high=high,
                price=None if math.isnan(price) else price,
            )
            for day, mean, low, median, high, price in zip(dates, *columns, strict=True)
        ]
        for columns in zip(*tables, outlook.price.tolist(), strict=True)
    ]
    for row, day in np.argwhere(outlook.moved()).tolist():
        items[row][day].cause = outlook.cause(row, day, day + 1)
    return items


def _rounded(values: Floats) -> Floats:
    """To four digits, but no coarser than whole units."""
    scale = 10.0 ** np.clip(3 - np.floor(np.log10(np.maximum(values, 1e-300))), 0, 12)
    return np.asarray(np.rint(values * scale) / scale)
