"""Lays a history's rows out as item by day, and decides which days count."""

from dataclasses import dataclass

import numpy as np

from solver.demand.history import SalesRows
from solver.runtime.arrays import Flags, Floats, Ints

WEEK = 7
RECENT_DAYS = 28
_MOST_WEEKS = 104
_CLOSED_BELOW = 5
"""A day with no sale at all is a closed day only where this many items usually sell."""
_MISSED_DAYS = 5
"""A silence is an absence if the item would usually have sold on this many of its days."""


@dataclass(frozen=True, kw_only=True)
class DailySales:
    """Each table is item by day, in whole weeks that end with the history's last day."""

    first_day: int
    sales: Floats
    """At full price."""
    discounted: Floats | None
    counted: Flags
    """The shop was open and the item on sale."""
    sold_out: Flags
    facings: Floats | None
    age: Floats | None
    price: Floats | None
    on_sale: Flags
    """For each item: its last silence is too short to be an absence."""
    closed_days: int
    absent_days: int
    merged_rows: int
    old_rows: int


class _Layout:
    """Puts a column of the history into a table."""

    def __init__(self, history: SalesRows, items: int) -> None:
        last = int(history.day.max())
        self.span = last - int(history.day.min()) + 1
        # Many items with a few rows each must not take more memory than their rows justify.
        room = min(max(20 * len(history.day), 2_000_000), 10_000_000) // (items * WEEK)
        days = WEEK * min(-(-self.span // WEEK), _MOST_WEEKS, max(room, 4))
        self.first_day, self.shape = last - days + 1, (items, days)
        offset = history.day - self.first_day
        self.size = items * days
        # Older rows go to one spare place beyond the table.
        self.place = np.where(offset >= 0, history.item * days + offset, self.size)

    def total(self, values: Floats | None) -> Floats:
        weights = None if values is None else np.where(np.isnan(values), 0.0, values)
        sums = np.bincount(self.place, weights, self.size + 1)
        return sums[:-1].astype(np.float64, copy=False).reshape(self.shape)

    def highest(self, values: Floats) -> Floats:
        table = np.full(self.size + 1, np.nan)
        np.fmax.at(table, self.place, values)
        return table[:-1].reshape(self.shape)


def daily_sales_of(history: SalesRows, items: int) -> DailySales:
    """The one reading of a history. `items` is how many it has."""
    layout = _Layout(history, items)
    rows = layout.total(None)
    sales = np.maximum(layout.total(history.quantity), 0)
    sold_out = np.zeros(layout.shape, dtype=np.bool_)
    if history.sold_out is not None:
        sold_out = layout.total(history.sold_out) > 0
    seen = (sales > 0) | sold_out
    within = np.arange(layout.shape[1]) >= layout.shape[1] - layout.span
    is_open = _open_days(sales > 0) & within
    listed = _listed(seen, int(within.sum()))
    counted = listed & is_open
    discounted = facings = price = None
    if history.discounted_quantity is not None:
        discounted = np.clip(layout.total(history.discounted_quantity), 0, sales)
        sales -= discounted
    if history.facings is not None:
        facings = _filled(layout.highest(history.facings))
        counted &= facings != 0
    if history.price is not None and facings is not None:
        price = _filled(layout.highest(np.where(history.price > 0, history.price, np.nan)))
    age = _ages(history, layout)
    if age is not None:
        # An item's days before its first known age count only if it has too few others.
        aged = counted & ~np.isnan(age)
        enough = (aged & (sales > 0)).sum(axis=1) >= np.minimum(seen.sum(axis=1) / 2, WEEK)
        counted = np.where(enough[:, None], aged, counted)
        age[~enough] = np.nan
    return DailySales(
        first_day=layout.first_day,
        sales=sales * counted,
        discounted=discounted,
        counted=counted,
        sold_out=sold_out & counted,
        facings=facings,
        age=age,
        price=price,
        on_sale=listed[:, -1],
        closed_days=int((within & ~is_open).sum()),
        absent_days=int((~listed & is_open)[seen.any(axis=1)].sum()),
        merged_rows=int(rows.sum()) - int(np.count_nonzero(rows)),
        old_rows=len(history.day) - int(rows.sum()),
    )


def recent_days(counted: Flags) -> Flags:
    """Each item's last four weeks of counted days."""
    recent: Flags = (
        counted & (counted[:, ::-1].cumsum(axis=1, dtype=np.int16) <= RECENT_DAYS)[:, ::-1]
    )
    return recent


def _open_days(sold: Flags) -> Flags:
    selling = sold.sum(axis=0)
    if selling.any() and np.median(selling[selling > 0]) >= _CLOSED_BELOW:
        return np.asarray(selling > 0)
    return np.ones(len(selling), dtype=np.bool_)


def _listed(seen: Flags, span: int) -> Flags:
    """False during a silence that is too long to be chance."""
    days = seen.shape[1]
    before = np.maximum(_latest(seen), days - span - 1)
    after = days - 1 - _latest(seen[:, ::-1])[:, ::-1]
    first, last = after[:, 0], before[:, -1]
    share = seen.sum(axis=1) / np.maximum(last - first + 1, WEEK)
    longest = np.clip(_MISSED_DAYS / np.maximum(share, 1e-9), WEEK, RECENT_DAYS)
    listed: Flags = (after - before - 1 < longest[:, None]) & (share > 0)[:, None]
    return listed


def _latest(marked: Flags) -> Ints:
    """The last marked day up to each day, or −1."""
    days = np.arange(marked.shape[1], dtype=np.int16)
    latest: Ints = np.maximum.accumulate(np.where(marked, days, np.int16(-1)), axis=1)
    return latest


def _filled(table: Floats) -> Floats:
    """A blank takes the value before it, or else the item's first."""
    given = ~np.isnan(table)
    source = np.maximum(_latest(given), given.argmax(axis=1)[:, None])
    return np.take_along_axis(table, source, axis=1)


def _ages(history: SalesRows, layout: _Layout) -> Floats | None:
    """Stock is new on the day of a delivery, and otherwise a day older than it was yesterday."""
    if history.age is None and history.delivered is None:
        return None
    ages = np.full(layout.shape, np.nan) if history.age is None else layout.highest(history.age)
    if history.delivered is not None:
        ages[np.isnan(ages) & (layout.total(history.delivered) > 0)] = 0
    source = _latest(~np.isnan(ages))
    elapsed = np.arange(layout.shape[1]) - source
    carried: Floats = np.take_along_axis(ages, np.maximum(source, 0), axis=1) + elapsed
    return carried
