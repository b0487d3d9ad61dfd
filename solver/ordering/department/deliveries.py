"""The days on which each item can be delivered."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.demand.forecasting.calendar import closed_on, holiday_years
from solver.demand.trading import WEEK, weekday_of
from solver.ordering.day.terms import CALENDAR_DAY, Shared
from solver.ordering.department.goods import Goods
from solver.runtime.arrays import Flags, Ints, Records
from solver.schema.forecast import Calendar
from solver.schema.suppliers import Supplier
from solver.schema.supply import WEEKDAYS


class _Pattern(NamedTuple):
    weekdays: tuple[str, ...] | None
    interval: int
    phase: int
    lead_time: int
    supplier: int


def intervals_of(goods: Goods) -> Ints:
    """Whole days between deliveries; 0 for an item that goes by weekdays."""
    days = np.rint(np.clip(np.nan_to_num(goods.numbers["delivery_interval"]), 1, 56))
    by_weekday = np.array([each is not None for each in goods.column("delivery_days")])
    return np.where(by_weekday | (days == 1), 0, days).astype(np.int64)


def usually_open(is_open: Flags) -> Flags:
    """The same days, with only the closures that come every week."""
    opened = is_open[: len(is_open) // WEEK * WEEK].reshape(-1, WEEK).sum(axis=0)
    return np.resize(2 * opened >= opened.max(), len(is_open))


def calendars_of(
    goods: Goods, today: int, is_open: Flags, anchors: Ints, country: str | None = None
) -> Shared:
    """A row has the real days from today, and then the usual ones, as `CALENDAR_DAY`.

    `anchors` has one delivery day of each item, counted from today.
    """
    intervals = intervals_of(goods)
    patterns = zip(
        goods.column("delivery_days"),
        intervals.tolist(),
        (anchors % np.maximum(intervals, 1)).tolist(),
        goods.numbers["lead_time"].astype(np.int64).tolist(),
        goods.supplier_of.tolist(),
        strict=True,
    )
    places: dict[_Pattern, int] = {}
    of = np.array([places.setdefault(_Pattern(*each), len(places)) for each in patterns])
    rows, usual = np.zeros((len(places), 2, len(is_open)), CALENDAR_DAY), usually_open(is_open)
    holidays = _public_holidays(country, today, len(is_open), goods.suppliers)
    working = [_working_days(each, today, holidays) for each in goods.suppliers]
    working.append(np.ones((2, len(is_open)), np.bool_))  # For the items without a supplier.
    for pattern, row in zip(places, rows, strict=True):
        _fill(row[0], pattern, today, is_open, working[pattern.supplier][0])
        _fill(row[1], pattern, today, usual, working[pattern.supplier][1])
    return Shared(rows, of)


def _public_holidays(
    country: str | None, today: int, days: int, suppliers: Sequence[Supplier]
) -> Flags:
    if not any(each.closed_on_holidays for each in suppliers):
        return np.zeros(days, np.bool_)
    years = holiday_years(Calendar(country=country), today, today + days - 1)
    off = [day for year in years for day in (*dict(year.holidays), *year.days_in_lieu)]
    return np.isin(today + np.arange(days), off)


def _working_days(supplier: Supplier, today: int, holidays: Flags) -> Flags:
    """The real days, and the usual ones."""
    days, closed = len(holidays), supplier.closed_days or ()
    weekly = _on_weekdays(supplier.working_days, today, days)
    weekly &= ~closed_on(
        Calendar(closed_days=tuple(e for e in closed if e in WEEKDAYS)), today, days
    )
    shut = (
        closed_on(Calendar(closed_days=closed), today, days)
        | holidays & supplier.closed_on_holidays
    )
    return np.array([weekly & ~shut, weekly])


def _fill(calendar: Records, pattern: _Pattern, today: int, is_open: Flags, works: Flags) -> None:
    """A closed store takes no delivery, unless the item would then have none at all."""
    days = np.arange(len(is_open))
    delivers = _on_weekdays(pattern.weekdays, today, len(days))
    if pattern.interval:
        delivers = days % pattern.interval == pattern.phase
    delivers, working = delivers & works, np.append(np.flatnonzero(works), len(days))
    calendar["takes_orders"] = is_open
    calendar["delivers"] = delivers & is_open if (delivers & is_open).any() else delivers
    # An order counts from the first working day on, and its lead time in working days.
    soonest = np.minimum(np.searchsorted(working, days) + pattern.lead_time, len(working) - 1)
    calendar["wait"] = np.minimum(working[soonest] - days, 1000)


def _on_weekdays(names: Sequence[str] | None, today: int, days: int) -> Flags:
    week = np.array([name in (names or WEEKDAYS) for name in WEEKDAYS])
    return np.asarray(week[(weekday_of(today) + np.arange(days)) % WEEK])
