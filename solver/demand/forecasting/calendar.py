"""Closed days, public holidays and the user's special dates."""

from datetime import date
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver.demand.trading import WEEK, weekday_of
from solver.runtime.arrays import Flags
from solver.runtime.errors import Fault, ProblemError
from solver.runtime.phrases import shown
from solver.schema.forecast import Calendar
from solver.schema.supply import WEEKDAYS


class Occasion(NamedTuple):
    """Why a day is special."""

    kind: str
    """`holiday`, `eve` or `named`. A new occasion is expected to be like others of its kind."""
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


def occasions_of(calendar: Calendar, first_day: int, last_day: int) -> dict[int, Occasion]:
    """By ordinal, in order. The user's dates win over holidays, and those over their eves."""
    found: dict[int, Occasion] = {}
    if calendar.country is not None:
        first, last = (date.fromordinal(max(day, 1)).year for day in (first_day, last_day + 1))
        days = [
            each for year in range(first, last + 1) for each in _holidays(calendar.country, year)
        ]
        found |= {day - 1: Occasion("eve", f"the day before {name}") for day, name in days}
        found |= {day: Occasion("holiday", name) for day, name in days}
    for each in calendar.special_dates:
        found[each.date.toordinal()] = Occasion("named", each.name or "", each.factor)
    return {day: found[day] for day in sorted(found) if first_day <= day <= last_day}


@lru_cache(maxsize=256)
def _holidays(code: str, year: int) -> tuple[tuple[int, str], ...]:
    import holidays
    from holidays.registry import COUNTRIES

    country, _, region = code.strip().upper().partition("-")
    if not any(country in names[1:] for names in COUNTRIES.values()):
        raise _unknown(code, "It must be an ISO code such as US, GB or DE-BY.")
    regions = {each.upper(): each for each in holidays.country_holidays(country).subdivisions}
    if region and region not in regions:
        raise _unknown(code, f"The regions of {country} are {', '.join(regions) or 'not known'}.")
    found = holidays.country_holidays(country, regions.get(region), year, language="en_US")
    # Some countries list every Sunday, which is the weekday pattern's business.
    return tuple((day.toordinal(), name) for day, name in found.items() if name != "Sunday")


def _unknown(code: str, cure: str) -> ProblemError:
    message = f"No public holidays are known for the country {shown(code)}. {cure}"
    return ProblemError([Fault("invalid", "country", message)])
