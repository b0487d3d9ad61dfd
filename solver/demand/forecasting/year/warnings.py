"""What to bear in mind about the coming holidays, closures and drivers, in words."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from solver.demand.daily import DailySales
from solver.demand.forecasting.calendar import Occasion, occasions_of
from solver.demand.forecasting.public_holidays import lacking_without_region
from solver.demand.forecasting.year.closures import Closures
from solver.demand.forecasting.year.drivers import Driver
from solver.demand.forecasting.year.timeline import Timeline
from solver.demand.trading import WEEK
from solver.runtime.arrays import Flags, Ints
from solver.runtime.phrases import listed, shown
from solver.schema.forecast import Calendar
from solver.schema.plan import PlanWarning

Notes = Iterator[tuple[str, str]]
"""Codes and messages."""

_RUN_UP = 4
"""A factor for one of so many days before a holiday shows that the user has thought of it."""


def calendar_notes(
    daily: DailySales, line: Timeline, closures: Closures, calendar: Calendar, days: int
) -> Notes:
    """Of the first `days` that are forecast, and of the week from the first in any case."""
    first = int(line.day[line.coming.start])
    last = first + max(days - 1, WEEK)
    soon, coming = (line.day >= first) & (line.day <= last), occasions_of(calendar, first, last)
    if (closed := closures.guessed & soon).any():
        yield (
            "closed_holidays",
            f"The store is taken to be closed on {_named(line.day[closed], coming)}, as at past "
            "holidays. If it opens, give the date in special_dates.",
        )
    if (reopened := closures.reopened & soon).any():
        yield (
            "open_holidays",
            f"The store is taken to open on {_named(line.day[reopened], coming)}, as at past "
            "holidays. If it stays closed, give the date in closed_days.",
        )
    if unseen := _unseen(daily, line, closures, calendar, coming):
        yield (
            "special_date_unseen",
            f"The history has no day like {_named(np.array(unseen), coming)}. The forecast has at "
            "most other holidays and closures to go by, and may be far off then and on the days "
            "before. Give your own factors in special_dates, and any closure in closed_days.",
        )
    if calendar.country is None:
        yield from _country_wanted(daily, line, closures, calendar, line.day[soon])
        return
    lacking, regions = lacking_without_region(calendar.country, date.fromordinal(first).year)
    if lacking:
        codes = ", ".join(f"{calendar.country.strip().upper()}-{each}" for each in regions)
        yield (
            "country_region",
            f"Without a region, the country lacks {listed(lacking)}, which most of it keeps. Give "
            f"one of {codes}.",
        )


def notes_without_history(calendar: Calendar, today: int) -> list[PlanWarning]:
    """For an order that has no sales to learn the coming week's holidays or any driver from."""
    coming, stated = occasions_of(calendar, today, today + WEEK), _thought_of(calendar)
    days = [day for day in coming if day not in stated]
    notes = []
    if days:
        message = (
            f"Without a history, usual demand is taken for {_named(np.array(days), coming)} and "
            "the days before. Give your own factors in special_dates."
        )
        notes.append(PlanWarning(code="special_date_unseen", message=message))
    if calendar.drivers:
        message = "The drivers are not used: there is no history to learn their effects from."
        notes.append(PlanWarning(code="driver_unused", message=message))
    return notes


def driver_notes(drivers: list[Driver], line: Timeline, closed: Flags, days: int) -> Notes:
    """The first `days` that are forecast should have values, unless they are `closed`."""
    wanted = np.zeros_like(closed)
    wanted[line.coming][:days] = ~closed[line.coming][:days]
    for driver in drivers:
        name = f"The driver {shown(driver.name)}"
        if driver.fault:
            yield "driver_unused", f"{name} {driver.fault}, so it is not used."
            continue
        if len(missing := line.day[wanted & np.isnan(driver.given)]):
            message = f"{name} has no value for {_named(missing, {})}, so its recent mean is used."
            yield "driver_missing", message
        if len(extreme := line.day[wanted & driver.extreme]):
            yield (
                "driver_extreme",
                f"{name} is far outside its past values on {_named(extreme, {})}, so the nearest "
                "of those is used. Check its unit.",
            )


def _unseen(
    daily: DailySales,
    line: Timeline,
    closures: Closures,
    calendar: Calendar,
    coming: dict[int, Occasion],
) -> list[int]:
    """The coming occasions that the history has not seen, and the user has given no factor for."""
    if not coming:
        return []
    within = line.day[: line.past][daily.trading.within & (not daily.totals)]
    start, end = (int(within[0]), int(within[-1])) if len(within) else (1, 0)
    seen = {name for day, name in (*line.feasts, *line.observances) if start <= day <= end}
    traded = set(line.day[: line.past][~closures.closed[: line.past]].tolist())
    dates = [(each.date.toordinal(), each) for each in calendar.special_dates]
    named = {each.name or "" for day, each in dates if start <= day <= end and day in traded}
    stated = _thought_of(calendar)
    feasts = dict(line.feasts + line.observances)

    def is_unseen(day: int, occasion: Occasion) -> bool:
        if occasion.kind != "named":
            return occasion.name not in seen and day not in stated
        known = occasion.name in named or feasts.get(day) in seen
        return occasion.factor is None and not known and not closures.closed[line.places([day])[0]]

    return [day for day, occasion in coming.items() if is_unseen(day, occasion)]


def _thought_of(calendar: Calendar) -> set[int]:
    days = [each.date.toordinal() for each in calendar.special_dates if each.factor is not None]
    return {day + later for day in days for later in range(_RUN_UP + 1)}


def _country_wanted(
    daily: DailySales, line: Timeline, closures: Closures, calendar: Calendar, days: Ints
) -> Notes:
    """A year ago, one of these days looked like a holiday's."""
    before = days[:WEEK] - 365 - daily.first_day
    before = before[(before >= 0) & (before < line.past)]
    if not len(before) or calendar.special_dates:
        return
    burst = daily.burst[:, before].sum(axis=0) > 0.8 * daily.counted[:, before].sum(axis=0)
    if len(odd := before[burst | (closures.closed & ~closures.weekly)[before]]):
        yield (
            "country_unknown",
            f"A year ago the store was closed or unusually busy on {_named(line.day[odd], {})}. "
            "If that was for a holiday, give country, so that the forecast expects it.",
        )


def _named(days: Ints, occasions: dict[int, Occasion]) -> str:
    names = {day: f" ({shown(each.name)})" for day, each in occasions.items() if each.name}
    return listed([f"{date.fromordinal(day)}{names.get(day, '')}" for day in days.tolist()])
