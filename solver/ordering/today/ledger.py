"""The stock that should be there, from the history's deliveries and sales."""

from dataclasses import dataclass

import numpy as np

from solver.demand.daily import RECENT_DAYS
from solver.demand.history import Sales
from solver.ordering.day.lots import empty_shelf, live_day
from solver.ordering.day.shelf import Shoppers
from solver.ordering.day.terms import DAYS, TERMS
from solver.ordering.department.goods import Goods
from solver.runtime.arrays import Flags, Floats, Ints, Records
from solver.runtime.compiled import kernel


@dataclass(frozen=True, kw_only=True)
class Ledger:
    """For each item."""

    kept: Flags
    """Its deliveries are on record as amounts, up to last night."""
    complete: Flags
    """No stock from before the first of those can be left. If some can, `lots` is the least."""
    lots: Floats
    """Item by days left, less 1. With this morning's delivery, if that is on record."""
    this_morning: Floats
    """That delivery."""
    last_delivery: Floats
    """Days from today, so 0 or less; NaN if none is on record."""
    usual_delivery: Floats
    largest_delivery: Floats
    """Both of the last four weeks; NaN without amounts."""
    daily_sales: Floats
    """The mean of the last four weeks' days with a sale; NaN without any."""


def ledger_of(goods: Goods, sales: Sales | None, today: int) -> Ledger:
    """Replays the last `DAYS` days. Expiry or a sell-out wipes out an unknown start."""
    count = len(goods.ids)
    sold, delivered, discounted, sold_out = _tables(goods, sales, today)
    lots, recent = np.zeros((count, max(goods.life.max(), DAYS))), slice(-RECENT_DAYS - 1, -1)
    came, last = delivered > 0, delivered[:, recent]
    # A column of yes and no says when, but not how much.
    amounts = (came & (delivered != 1)).any(axis=1) | (delivered.sum(axis=1) >= sold.sum(axis=1))
    amounts &= came.any(axis=1)
    current = sales is not None and int(sales.history.day.max()) >= today - 1
    if sales and not current:  # Days on which the store is always closed leave no rows.
        weekdays = np.unique(sales.history.day % 7)
        missing = np.arange(int(sales.history.day.max()) + 1, today)
        current = len(missing) < 7 and not np.isin(missing % 7, weekdays).any()
    kept = amounts & current
    since = np.logical_or.accumulate(came, axis=1)
    complete = (since.sum(axis=1) >= np.minimum(goods.life, DAYS)) | (since * sold_out).any(axis=1)
    # A new item had no stock: the store sold others, but none of it.
    complete |= ~(~since * sold).any(axis=1) & (~since & sold.any(axis=0)).any(axis=1)
    terms = np.zeros(count, TERMS)
    terms["life"], terms["freshest_share"] = goods.life, goods.numbers["freshest_share"]
    _replay(np.flatnonzero(kept), terms, delivered, sold, discounted, sold_out, lots)
    orders = np.where(amounts & last.any(axis=1), (last > 0).sum(axis=1), np.nan)
    selling = (sold[:, recent] > 0).sum(axis=1)
    return Ledger(
        kept=kept,
        complete=complete,
        lots=lots,
        this_morning=delivered[:, -1] * kept,
        last_delivery=np.where(came.any(axis=1), -came[:, ::-1].argmax(axis=1), np.nan),
        usual_delivery=last.sum(axis=1) / orders,
        largest_delivery=np.where(orders > 0, last.max(axis=1), np.nan),
        daily_sales=sold[:, recent].sum(axis=1) / np.where(selling > 0, selling, np.nan),
    )


def _tables(goods: Goods, sales: Sales | None, today: int) -> list[Floats]:
    """Item by day, ending with today: sales, deliveries, discounted sales and sell-outs."""
    count = len(goods.ids)
    days = (DAYS if sales and sales.history.delivered is not None else RECENT_DAYS) + 1
    if sales is None:
        return [np.zeros((count, days))] * 4
    rows = sales.history
    owner = goods.places_of(sales.ids)[rows.item]
    offset = rows.day - (today - days + 1)
    within = np.flatnonzero((owner >= 0) & (offset >= 0) & (offset < days))
    place = owner[within] * days + offset[within]
    return [
        np.zeros((count, days))
        if column is None
        else np.bincount(place, np.nan_to_num(column[within]), count * days)
        .clip(0.0)
        .reshape(count, days)
        for column in (rows.quantity, rows.delivered, rows.discounted_quantity, rows.sold_out)
    ]


@kernel
def _replay(
    rows: Ints,
    terms: Records,
    delivered: Floats,
    sold: Floats,
    discounted: Floats,
    sold_out: Floats,
    lots: Floats,
) -> None:
    for at in rows:
        item, own = terms[at], lots[at]
        shelf = empty_shelf(item.life, 0.0)
        for day in range(delivered.shape[1] - 1):
            newest = item.freshest_share * max(sold[at, day] - discounted[at, day], 0.0)
            shoppers = Shoppers(np.inf if sold_out[at, day] else sold[at, day], newest, 0.0)
            live_day(item, shelf, own, delivered[at, day], (shoppers,))
        own[item.life - 1] += delivered[at, -1]
