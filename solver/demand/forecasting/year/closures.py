"""The days on which the store was closed, and those on which it will be."""

from datetime import date
from typing import NamedTuple

import numpy as np

from solver.demand.daily import DailySales
from solver.demand.forecasting.year.timeline import Timeline
from solver.demand.trading import WEEK
from solver.runtime.arrays import Flags, Ints
from solver.schema.forecast import Calendar
from solver.schema.supply import WEEKDAYS

_DISTANCES = range(-1, 8)
"""A store may close from a holiday's eve to a week after it."""
_BUSY = 10
"""A store that sells this much on a usual day, and nothing on a holiday, was closed."""
_KEPT = 0.6
"""A year counts this much of the next."""


class Closures(NamedTuple):
    """For each day of the timeline."""

    closed: Flags
    weekly: Flags
    """The store is closed on this weekday as a rule, at this time."""
    guessed: Flags
    """A coming day that is taken to be closed because of the holiday at or near it."""
    reopened: Flags
    """A coming day that is taken to be open because of one, though its weekday is closed."""


def closures_of(daily: DailySales, line: Timeline, calendar: Calendar, infer: bool) -> Closures:
    """With `infer`, the history's closures go on. Otherwise only the calendar's do."""
    past, trading = line.past, daily.trading
    named = calendar.closed_days or ()
    rule = np.array([name in named for name in WEEKDAYS])
    given = rule[line.weekday] | line.marked([d.toordinal() for d in named if isinstance(d, date)])
    known = trading.within.copy()
    known[-1] &= not trading.unfinished
    total = daily.sales.sum(axis=0)
    # Where one item is all there is, only the calendar tells a closure from a blank day.
    blank = line.holiday[:past] & (total == 0) & (total.sum() > _BUSY * known.sum())
    was_closed = known & (~daily.counted.any(axis=0) | blank & ~daily.sold_out.any(axis=0))
    closed, weekly = given.copy(), np.zeros_like(given)
    closed[:past] = was_closed | (given[:past] & known)
    if closed.any():
        weekly[:past] = _as_a_rule(closed[:past], known)
    ahead = np.arange(len(closed)) >= past
    weekly[past:] = (rule | (trading.closed_weekdays & infer))[line.weekday[past:]]
    closed |= weekly & ahead
    guessed = np.zeros_like(given)
    reopened = guessed.copy()
    if infer and line.feasts and closed[:past].any():
        free = ahead & ~given
        as_before = _as_on_past_holidays(line, closed, weekly, known, free)
        guessed, reopened = free & as_before & ~closed, free & ~as_before & closed
        guessed &= ~line.marked([each.date.toordinal() for each in calendar.special_dates])
    return Closures((closed | guessed) & ~reopened, weekly, guessed, reopened)


def _as_a_rule(closed: Flags, known: Flags) -> Flags:
    """Closed on the same weekday in most of the weeks around, in which the store traded."""
    closed, known = closed.reshape(-1, WEEK), known.reshape(-1, WEEK)
    known = known & (known & ~closed).any(axis=1, keepdims=True)
    votes = np.zeros((len(closed) + 6, WEEK))
    votes[3:-3] = known * np.where(closed, 1, -1)
    around = sum(votes[at : at + len(closed)] for at in (0, 1, 2, 4, 5, 6))
    return np.asarray(around > 0).ravel()


def _as_on_past_holidays(
    line: Timeline, closed: Flags, weekly: Flags, known: Flags, free: Flags
) -> Flags:
    """`closed`, but each coming day at or near a holiday is as that day was in past years."""
    result, past = closed.copy(), line.past
    starts = np.array([day for day, _ in line.feasts])
    # A day belongs to the last holiday before it, or else to the one whose eve it is.
    owner = np.searchsorted(starts, line.day, side="right") - 1
    is_eve = line.marked(starts - 1) & ((owner < 0) | (line.day != starts[owner]))
    owner = np.where(is_eve, np.searchsorted(starts, line.day + 1, side="right") - 1, owner)
    distance = line.day - starts[owner]
    near = (owner >= 0) & (distance >= _DISTANCES[0]) & (distance <= _DISTANCES[-1])
    names = {name: code for code, (_, name) in enumerate(line.feasts)}
    key = np.array([names[name] for _, name in line.feasts])[owner] * 100 + distance
    key = np.where(line.in_lieu & (distance < 3), -100, key)
    for at in np.flatnonzero(free & near).tolist():
        # A holiday that fell on a closed weekday says nothing of one that does not.
        alike = known & near[:past] & (weekly[:past] == weekly[at])
        same = np.flatnonzero(alike & (key[:past] == key[at]))
        is_holiday = bool(line.holiday[at] or distance[at] <= 0)
        # One blank day near a holiday may be chance, unless the holiday's closure ran on to it.
        runs_on = distance[at] > 0 and result[at - 1] and not weekly[at - 1]
        if len(same) >= 2 or (len(same) and (is_holiday or runs_on)):
            result[at] = _mostly(closed, same, 0.5 if is_holiday or runs_on else 0.9, weekly[at])
        elif line.holiday[at]:
            others = closed[:past][alike & line.holiday[:past]]
            if len(others) >= 2 and (others != weekly[at]).all():
                result[at] = others[0]
    return result


def _mostly(closed: Flags, days: Ints, share: float, usually_closed: bool) -> bool:
    """Whether it is closed: not as usual only if over `share` of these days were not."""
    weights = _KEPT ** np.arange(len(days))[::-1]
    differs = weights @ (closed[days] != usually_closed) > share * weights.sum()
    return bool(differs != usually_closed)
