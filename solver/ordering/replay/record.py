"""The history as a replay reads it: each item's demand by day, and the days that count."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from solver.demand.daily import RECENT_DAYS, YEARS_WEEKS, daily_sales_of
from solver.demand.history import Sales, SalesRows, history_refusal
from solver.demand.trading import WEEK
from solver.ordering.department.goods import Goods
from solver.runtime.arrays import Flags, Floats, Ints
from solver.runtime.errors import Fault, LimitError, ProblemError
from solver.runtime.oversight import claim_memory
from solver.schema.limits import Limits
from solver.schema.simulation import BacktestOptions

LEARNING_DAYS = 7
"""Of an item that is new or back on offer, these are history only."""
_HISTORY_ONLY = 42
AWAY_DAYS = 14
_LONGEST = 104 * WEEK
_REMEMBERED = YEARS_WEEKS * WEEK
"""Earlier years are not replayed, but the forecast learns holidays from them."""


@dataclass(frozen=True, kw_only=True)
class Record:
    """Tables are item by day, from `first_day`. The replay is from the day `start` on."""

    first_day: int
    start: int
    demand: Floats
    delivered: Floats | None
    """Where every item that sold has amounts on record."""
    traded: Flags
    """For each day: the store sold something."""
    shut: Flags
    """For each day: it sold nothing, and that was no slow day's chance."""
    on_offer: Flags
    """Known only in hindsight, so it decides what counts and never what is ordered."""
    in_play: Flags
    """The rules run the item. Before that, they watch its recorded sales."""
    opening: Floats
    """The stock with which an item comes into play: one mean day."""
    sales: Sales
    """One row for each item and day, in the order of the days, with nothing of the stock."""
    owner: Ints
    """Each row's place among the goods, or −1."""


def days_to_replay(asked: BacktestOptions, rows: SalesRows, limits: Limits) -> tuple[int, int, int]:
    """The first day of the history, the first to replay, and the one after the last."""
    if rows.period_days > 1:
        raise history_refusal("invalid", "date", "it has totals, but a replay needs daily sales.")
    end = min(int(rows.day.max()) + 1, asked.date.toordinal() if asked.date else 10**9)
    first = max(int(rows.day.min()), end - _LONGEST)
    if end - first < 2 * WEEK:
        cause = f"it has {max(end - first, 0)} days, and a replay needs at least {2 * WEEK}."
        raise history_refusal("too_short", "date", cause)
    start = (
        asked.start.toordinal() if asked.start else first + min(_HISTORY_ONLY, (end - first) // 2)
    )
    if not first + WEEK <= start < end:
        earliest, latest = date.fromordinal(first + WEEK), date.fromordinal(end - 1)
        message = f"start is {asked.start}, but must be from {earliest} to {latest}."
        raise ProblemError([Fault("invalid", "start", message)])
    if (
        size := (int(rows.item.max()) + 1 + len(asked.items)) // 2 * (end - start)
    ) > limits.replayed_days:
        message = (
            f"The replay has {size:,} item-days; the limit is {limits.replayed_days:,}. Give a "
            "later start, or fewer items."
        )
        raise LimitError([Fault("limit", "start", message)])
    return first, start, end


def record_of(goods: Goods, sales: Sales, first: int, start: int, end: int) -> Record:
    """The days are ordinals, as `days_to_replay` gives them."""
    rows, days = sales.history, end - first
    claim_memory("replay", 300 * len(goods.ids) * days + 80 * len(rows.day))
    within = np.flatnonzero((rows.day >= end - _REMEMBERED) & (rows.day < end))
    cells, cell = np.unique(
        (rows.day[within] - first) * len(sales.ids) + rows.item[within], return_inverse=True
    )
    day, item = np.divmod(cells, len(sales.ids))
    owner = goods.places_of(sales.ids)[item]

    def summed(column: Floats | None) -> Floats:
        values = np.zeros(len(within)) if column is None else np.nan_to_num(column[within])
        return np.asarray(np.bincount(cell, values), np.float64)

    def highest(column: Floats | None) -> Floats | None:
        found = np.full(len(cells), np.nan)
        if column is not None:
            np.fmax.at(found, cell, column[within])
        return None if column is None else found

    def table(values: Floats) -> Floats:
        found = np.zeros((len(goods.ids), days))
        own = (owner >= 0) & (day >= 0)
        found[owner[own], day[own]] = values[own]
        return found

    # Where the model sells leftovers at a discount, those on record were no demand.
    marked = summed(rows.discounted_quantity) * ((owner >= 0) & (goods.marked_down > 0)[owner])
    quantity = np.maximum(summed(rows.quantity) - marked, 0)
    seen = SalesRows(
        item=item,
        day=day + first,
        quantity=quantity,
        price=highest(rows.price),
        promotion=highest(rows.promotion),
    )
    demand, delivered = table(quantity), table(np.maximum(summed(rows.delivered), 0))
    in_play = _in_play(demand > 0) & (np.arange(days) >= start - first)
    amounts = delivered.sum(axis=1) >= demand.sum(axis=1) / 2
    traded = np.bincount(day[day >= 0], quantity[day >= 0], days) > 0
    return Record(
        first_day=first,
        start=start - first,
        demand=demand,
        delivered=delivered if amounts.all() and (delivered > 1).any() else None,
        traded=traded,
        shut=_shut(seen.before(end), len(sales.ids), first, days),
        on_offer=_on_offer(demand, first),
        in_play=in_play,
        opening=_recent_mean(demand)
        * in_play
        * ~np.roll(in_play & (np.arange(days) < days - 1), 1, axis=1),
        sales=replace(sales, history=seen),
        owner=owner,
    )


def _shut(rows: SalesRows, items: int, first: int, days: int) -> Flags:
    daily = daily_sales_of(rows, items)
    blank = daily.trading.within & ~daily.counted.any(axis=0) & ~daily.trading.is_open
    return np.isin(np.arange(days) + first, np.flatnonzero(blank) + daily.first_day)


def _in_play(sold: Flags) -> Flags:
    """From what each morning knew: a sale after a long silence begins a new spell."""
    days = np.arange(sold.shape[1])
    last_sale = np.maximum.accumulate(np.where(sold, days, -_LONGEST), axis=1)
    before = np.pad(last_sale[:, :-1], ((0, 0), (1, 0)), constant_values=-_LONGEST)
    spell = np.maximum.accumulate(np.where(sold & (days - before > AWAY_DAYS), days, -1), axis=1)
    known = np.pad(spell[:, :-1], ((0, 0), (1, 0)), constant_values=-1)
    return np.asarray((known >= 0) & (days - known >= LEARNING_DAYS))


def _on_offer(demand: Floats, first: int) -> Flags:
    """As the forecast reads it: the store was open, and the item in no long silence."""
    item, day = np.nonzero(demand)
    on_offer = np.zeros(demand.shape, dtype=np.bool_)
    if len(item):
        rows = SalesRows(item=item, day=day + first, quantity=demand[item, day])
        daily = daily_sales_of(rows, len(demand))
        days = np.arange(daily.counted.shape[1]) + daily.first_day - first
        on_offer[:, days[days >= 0]] = daily.counted[:, days >= 0]
    return np.asarray(on_offer | (demand > 0))


def _recent_mean(demand: Floats) -> Floats:
    """Of the four weeks before each day, or of as many days as have passed since the first sale."""
    sums = np.pad(demand.cumsum(axis=1), ((0, 0), (RECENT_DAYS + 1, 0)))[:, :-1]
    days = np.arange(demand.shape[1]) - (demand > 0).argmax(axis=1)[:, None]
    return np.asarray(
        (sums[:, RECENT_DAYS:] - sums[:, :-RECENT_DAYS]) / np.clip(days, 1, RECENT_DAYS)
    )
