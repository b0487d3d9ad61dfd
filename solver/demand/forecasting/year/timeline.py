"""The past days and the coming ones in a row, with what the calendar says of each."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.demand.forecasting.calendar import holiday_years
from solver.demand.trading import WEEK
from solver.runtime.arrays import Flags, Ints
from solver.schema.forecast import Calendar

MARGIN = 3 * WEEK
"""No holiday or closure acts from further away."""


@dataclass(frozen=True, kw_only=True)
class Timeline:
    """Arrays are by day. A long gap between the history and the forecast is cut out."""

    day: Ints
    """Ordinals."""
    past: int
    """How many of the days are the history's."""
    coming: slice
    """The days to forecast."""
    holiday: Flags
    in_lieu: Flags
    working_weekend: Flags
    weekend: tuple[int, ...]
    feasts: list[tuple[int, str]]
    """The first day of each holiday, and Easter Sunday, as ordinals in order."""
    observances: list[tuple[int, str]]

    @property
    def has_year(self) -> bool:
        """The history is so long that a holiday in the coming weeks may be in it."""
        return self.past >= 48 * WEEK

    @cached_property
    def weekday(self) -> Ints:
        """Monday is 0."""
        return np.asarray((self.day - 1) % WEEK)

    @cached_property
    def on_weekend(self) -> Flags:
        """For each day."""
        return np.array([each in self.weekend for each in range(WEEK)])[self.weekday]

    def places(self, days: list[int] | Ints) -> Ints:
        """Where these ordinals are; −1 for one that is not there."""
        return _places(self.day, days)

    def marked(self, days: list[int] | Ints) -> Flags:
        """For each day: it is one of these ordinals."""
        return _marked(self.day, days)


def timeline_of(calendar: Calendar, start: int, end: int, first_day: int, days: int) -> Timeline:
    """The history is from `start` to before `end`, and the forecast from `first_day` on."""
    resume, stop = max(end, first_day - MARGIN), first_day + days + WEEK
    day = np.concatenate([np.arange(start, end), np.arange(resume, stop)])
    spans = (start - MARGIN, end + MARGIN), (resume - MARGIN, stop + MARGIN)
    years = list({id(y): y for span in spans for y in holiday_years(calendar, *span)}.values())
    holidays = {each for year in years for each in year.holidays}
    feasts = {(at, name) for at, name in holidays if (at - 1, name) not in holidays}
    dates = {at for at, _ in holidays}
    feasts |= {(y.easter, "Easter Sunday") for y in years if y.easter and y.easter not in dates}

    first = end - start + first_day - resume
    return Timeline(
        day=day,
        past=end - start,
        coming=slice(first, first + days),
        holiday=_marked(day, list(dates)),
        in_lieu=_marked(day, [each for year in years for each in year.days_in_lieu]),
        working_weekend=_marked(day, [each for year in years for each in year.working_weekends]),
        weekend=years[-1].weekend if years else (5, 6),
        feasts=sorted(feasts),
        observances=[each for year in years for each in year.observances],
    )


def _places(day: Ints, wanted: list[int] | Ints) -> Ints:
    ordinals = np.asarray(wanted, dtype=np.int64)
    at = np.minimum(day.searchsorted(ordinals), len(day) - 1)
    return np.where(day[at] == ordinals, at, -1)


def _marked(day: Ints, wanted: list[int] | Ints) -> Flags:
    marked = np.zeros(len(day) + 1, dtype=np.bool_)
    if len(wanted):
        marked[_places(day, wanted)] = True
    return marked[:-1]
