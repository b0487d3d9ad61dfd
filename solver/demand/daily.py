"""Lays a history's rows out as item by day, and decides which days count."""

from dataclasses import dataclass, replace

import numpy as np

from solver.demand.bursts import bursts_of
from solver.demand.history import SalesRows
from solver.demand.silences import absences
from solver.demand.trading import WEEK, Trading, trading_of
from solver.runtime.arrays import Flags, Floats, Ints
from solver.runtime.oversight import claim_memory
from solver.schema.fields import SMALLEST

RECENT_DAYS = 28
MOSTLY_SOLD_OUT = 0.8
"""With more of its recent days sold out, an item's demand cannot be told from its supply."""
YEARS_WEEKS = 262
"""Five years, which is what a forecast reads."""
_CELL_BYTES = 220
"""For each item and day, at the peak of a fit."""
_OPENING_HOURS = 14
"""Unless the history shows them."""
_SHORTEST_DAY = 6
_SEASON_WEEKS = 2
"""An item that is absent for this many weeks of trading is out of season."""
_SEASON_DAYS = 56
"""So is one that is absent at all, and last sold this long ago."""
_STEP = 0.1
"""A price this far below the last, in logarithms, explains a rise of sales."""
_WEIGHED_DAY = 6 * np.pi
"""A weighed item's mean day, in the unit that it is given. No whole number, so never a count."""


@dataclass(frozen=True, kw_only=True)
class DailySales:
    """Each table is item by day, in whole weeks that end with the history's last day."""

    first_day: int
    sales: Floats
    """At full price."""
    unit: Floats
    """For each item: what 1 of `sales` and `discounted` is in the history's own unit."""
    discounted: Floats | None
    counted: Flags
    """The shop was open and the item on sale."""
    sold_out: Flags
    in_stock: Floats | None
    """The share of the opening hours, where `sold_out_hours` tells it; otherwise 1."""
    promotion: Flags | None
    burst: Flags
    """One of a few days that sold far more than usual, with no offer to explain it."""
    facings: Floats | None
    age: Floats | None
    price: Floats | None
    on_sale: Flags
    """For each item: it has sold, and is not out of season."""
    missing_days: Ints
    """For each item: the open days since its last sale, if they are too many for chance."""
    last_seen: Ints
    """For each item: the last day on which it sold or sold out; before `first_day` if none."""
    trading: Trading
    totals: bool
    """The history had weekly or monthly totals, which were spread over the days."""
    absent_days: int
    merged_rows: int
    old_rows: int

    @property
    def closed_days(self) -> int:
        """How many days of the history the store was closed."""
        trading = self.trading
        return int((trading.within & ~trading.is_open).sum()) - trading.unfinished


class _Tabulator:
    """Puts a column of the history into a table."""

    def __init__(self, history: SalesRows, items: int, weeks: int) -> None:
        last = int(history.day.max())
        self.span = last - int(history.day.min()) + 1
        # Many items with a few rows each must not take more memory than their rows justify.
        room = min(max(20 * len(history.day), 2_000_000), 10_000_000) // (items * WEEK)
        days = WEEK * min(-(-self.span // WEEK), weeks, max(room, 4))
        self.first_day, self.shape = last - days + 1, (items, days)
        offset = history.day - self.first_day
        self.size = items * days
        claim_memory("daily sales", _CELL_BYTES * self.size)
        # Older rows go to one spare place beyond the table.
        self.place = np.where(offset >= 0, history.item * days + offset, self.size)

    def total(self, values: Floats | None) -> Floats:
        weights = None if values is None else np.where(np.isnan(values), 0.0, values)
        sums = np.bincount(self.place, weights, self.size + 1)
        return sums[:-1].astype(np.float64, copy=False).reshape(self.shape)

    def highest(self, values: Floats) -> Floats:
        table = np.full(self.size + 1, np.nan)
        table[self.place] = values
        # `at` is slow, and only an item's second row of a day needs it.
        others = np.flatnonzero(~(table[self.place] >= values) & ~np.isnan(values))
        np.fmax.at(table, self.place[others], values[others])
        return table[:-1].reshape(self.shape)


def daily_sales_of(
    history: SalesRows, items: int, weighed: Flags | None = None, weeks: int = 104
) -> DailySales:
    """The one reading of a history's last `weeks`. `items` is how many it has.

    The `weighed` items are rescaled, so that it makes no difference whether they are in kg or g.
    """
    tables = _Tabulator(history, items, weeks)
    rows = tables.total(None)
    sales, unit = _without_dust(tables.total(history.quantity)), np.ones(items)
    if weighed is not None and weighed.any():
        mean = sales.sum(axis=1) / np.maximum(np.count_nonzero(sales, axis=1), 1)
        unit = np.where(weighed & (mean > 0), mean / _WEIGHED_DAY, 1.0)
        sales /= unit[:, None]
    sold_out, in_stock = _shortages(history, tables, sales)
    seen = (sales > 0) | sold_out
    trading = trading_of(sales, sold_out, tables.first_day, tables.span)
    if history.period_days > 1:
        trading = replace(trading, is_open=trading.within, unfinished=False)
    absent = np.zeros_like(seen)
    absent[:, trading.is_open] = absences(
        sales.compress(trading.is_open, axis=1), seen.compress(trading.is_open, axis=1)
    )
    counted = trading.is_open & ~absent
    discounted = facings = price = None
    if history.discounted_quantity is not None:
        discounted = np.clip(tables.total(history.discounted_quantity) / unit[:, None], 0, sales)
        sales = _without_dust(sales - discounted)
    if history.facings is not None:
        facings = _filled(tables.highest(history.facings))
        counted &= facings != 0
    if history.price is not None:
        price = _filled(tables.highest(np.where(history.price > 0, history.price, np.nan)))
    promotion = None if history.promotion is None else tables.total(history.promotion) > 0
    last = np.where(seen.any(axis=1), seen.shape[1] - 1 - seen[:, ::-1].argmax(axis=1), -1)
    silent = np.arange(seen.shape[1]) > last[:, None]
    missing = (absent & silent).sum(axis=1)
    gone = missing >= _SEASON_WEEKS * WEEK * trading.open_share
    gone |= (missing > 0) & (silent.sum(axis=1) >= _SEASON_DAYS)
    burst = np.zeros_like(seen)
    if history.period_days == 1:
        burst = bursts_of(sales, counted) & ~_on_offer(price, promotion)
    return DailySales(
        first_day=tables.first_day,
        sales=sales * counted,
        unit=unit,
        discounted=discounted,
        counted=counted,
        sold_out=sold_out & counted,
        in_stock=in_stock,
        promotion=promotion,
        burst=burst,
        facings=facings,
        age=_ages(history, tables),
        price=price,
        on_sale=(last >= 0) & ~gone,
        missing_days=missing,
        last_seen=tables.first_day + last,
        trading=trading,
        totals=history.period_days > 1,
        absent_days=int(absent[last >= 0].sum()),
        merged_rows=int(rows.sum()) - int(np.count_nonzero(rows)),
        old_rows=len(history.day) - int(rows.sum()),
    )


def recent_days(counted: Flags) -> Flags:
    """Each item's last four weeks of counted days."""
    recent: Flags = (
        counted & (counted[:, ::-1].cumsum(axis=1, dtype=np.int16) <= RECENT_DAYS)[:, ::-1]
    )
    return recent


def _without_dust(amounts: Floats) -> Floats:
    """Returns can outweigh a day's sales, or cancel them but for rounding."""
    amounts[amounts < SMALLEST] = 0
    return amounts


def _shortages(
    history: SalesRows, tables: _Tabulator, sales: Floats
) -> tuple[Flags, Floats | None]:
    """The sold-out days, and the share of each day with stock."""
    sold_out = np.zeros(tables.shape, dtype=np.bool_)
    if history.sold_out is not None:
        sold_out = tables.total(history.sold_out) > 0
    if history.sold_out_hours is None:
        return sold_out, None
    hours = np.nan_to_num(tables.highest(history.sold_out_hours))
    longest, sold_out = hours.max(), sold_out | (hours > 0)
    # An item that was out of stock all day shows how long the day is.
    if longest >= _SHORTEST_DAY and not sales[hours == longest].all():
        return sold_out, 1 - hours / longest
    # A wrong length would be a bias, so it is assumed only where flags alone would tell too little.
    mostly = sold_out.sum(axis=1, keepdims=True) > 0.7 * (sales > 0).sum(axis=1, keepdims=True)
    return sold_out, 1 - mostly * hours / max(longest + 1, _OPENING_HOURS)


def _on_offer(price: Floats | None, promotion: Flags | None) -> Flags | np.bool_:
    """Flagged, or clearly cheaper than a week before."""
    marked = np.False_ if promotion is None else promotion
    if price is None:
        return marked
    cheaper = np.zeros(price.shape, dtype=np.bool_)
    cheaper[:, WEEK:] = price[:, WEEK:] < np.exp(-_STEP) * price[:, :-WEEK]
    return cheaper | marked


def _latest(marked: Flags) -> Ints:
    """The last marked day up to each day, or −1."""
    days = np.arange(marked.shape[1], dtype=np.int16)
    latest: Ints = np.maximum.accumulate(np.where(marked, days, np.int16(-1)), axis=1)
    return latest


def _filled(table: Floats) -> Floats:
    """A blank takes the value before it, or else the item's first."""
    given = ~np.isnan(table)
    if given.all():
        return table
    source = np.maximum(_latest(given), given.argmax(axis=1)[:, None])
    return np.take_along_axis(table, source, axis=1)


def _ages(history: SalesRows, tables: _Tabulator) -> Floats | None:
    """Stock is new on the day of a delivery, and otherwise a day older than it was yesterday."""
    if history.age is None and history.delivered is None:
        return None
    ages = np.full(tables.shape, np.nan) if history.age is None else tables.highest(history.age)
    if history.delivered is not None:
        ages[np.isnan(ages) & (tables.total(history.delivered) > 0)] = 0
    source = _latest(~np.isnan(ages))
    elapsed = np.arange(tables.shape[1]) - source
    carried: Floats = np.take_along_axis(ages, np.maximum(source, 0), axis=1) + elapsed
    return carried
