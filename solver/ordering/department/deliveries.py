"""The days on which each item can be delivered."""

import numpy as np

from solver.demand.trading import WEEK, weekday_of
from solver.ordering.department.goods import Goods
from solver.runtime.arrays import Flags, Ints
from solver.schema.supply import WEEKDAYS


def intervals_of(goods: Goods) -> Ints:
    """Whole days between deliveries; 0 for an item that goes by weekdays."""
    days = np.rint(np.clip(np.nan_to_num(goods.numbers["delivery_interval"]), 1, 56))
    by_weekday = np.array([each is not None for each in goods.column("delivery_days")])
    return np.where(by_weekday | (days == 1), 0, days).astype(np.int64)


def delivery_days_of(goods: Goods, today: int, is_open: Flags, anchors: Ints) -> Flags:
    """Item by day. `anchors` has one delivery day of each item, counted from today.

    A closed store takes no delivery, unless the item would then have none at all.
    """
    days, named = np.arange(len(is_open)), goods.column("delivery_days")
    weeks = {each: [name in (each or WEEKDAYS) for name in WEEKDAYS] for each in set(named)}
    delivers = np.array([weeks[each] for each in named])[:, (weekday_of(today) + days) % WEEK]
    intervals = intervals_of(goods)
    if len(rows := np.flatnonzero(intervals)):
        delivers[rows] = (days - anchors[rows, None]) % intervals[rows, None] == 0
    usual = delivers & is_open
    return np.ascontiguousarray(np.where(usual.any(axis=1)[:, None], usual, delivers))
