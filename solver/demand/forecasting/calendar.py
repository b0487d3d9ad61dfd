"""The days that the calendar names: closed days, holidays and the user's special dates."""

from datetime import date
from typing import Literal, NamedTuple

import numpy as np

from solver.demand.forecasting.public_holidays import HolidayYear, holiday_year
from solver.demand.trading import WEEK, weekday_of
from solver.runtime.arrays import Flags
from solver.schema.forecast import Calendar
from solver.schema.supply import WEEKDAYS


class Occasion(NamedTuple):
    """Why a day is special."""

    kind: Literal["holiday", "observance", "named"]
    """A public holiday, another day for which people shop, or one of the user's special dates."""
    name: str
    factor: float | None = None


def closed_on(calendar: Calendar, first_day: int, days: int) -> Flags:
    """For each day from `first_day`, an ordinal: the calendar names it as closed."""
    named = calendar.closed_days or ()
    weekdays = np.array([name in named for name in WEEKDAYS])
    closed: Flags = weekdays[(weekday_of(first_day) + np.arange(days)) % WEEK]
    for each in named:
        if isinstance(each, date) and 0 <= each.toordinal() - first_day < days:
            closed[each.toordinal() - first_day] = True
    return closed


def holiday_years(calendar: Calendar, first_day: int, last_day: int) -> list[HolidayYear]:
    """Of the years that these days touch; none without a country."""
    if calendar.country is None:
        return []
    first, last = (date.fromordinal(day).year for day in (first_day, last_day))
    return [holiday_year(calendar.country, year) for year in range(first, last + 1)]


def occasions_of(calendar: Calendar, first_day: int, last_day: int) -> dict[int, Occasion]:
    """By ordinal, in order. The user's dates win over holidays, and those over observances."""
    found: dict[int, Occasion] = {}
    for year in holiday_years(calendar, first_day, last_day):
        if year.easter:  # Elsewhere these days are learned too, but seldom matter.
            days = [*year.observances, (year.easter, "Easter Sunday")]
            found |= {day: Occasion("observance", name) for day, name in days}
        found |= {day: Occasion("holiday", name) for day, name in year.holidays}
    for each in calendar.special_dates:
        found[each.date.toordinal()] = Occasion("named", each.name or "", each.factor)
    return {day: found[day] for day in sorted(found) if first_day <= day <= last_day}
