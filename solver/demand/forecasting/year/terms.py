"""The terms of the regression: a column for each way in which a day can be special."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from solver.demand.forecasting.year.closures import Closures
from solver.demand.forecasting.year.design import DesignBuilder, EffectTerm
from solver.demand.forecasting.year.timeline import MARGIN, Timeline
from solver.demand.trading import WEEK
from solver.runtime.arrays import Flags, Floats, Ints
from solver.schema.forecast import Calendar

_DAYS = {-4: 0.02, -3: 0.025, -2: 0.04, -1: 0.09, 0: 0.14, 1: 0.05, 2: 0.03, 3: 0.025}
_DAYS |= {4: 0.015, 5: 0.015, 6: 0.015}
"""By distance from a holiday, how far that day's effect may lie from all holidays'."""
_WEEKS = {-6: (6, 0.04), -1: (5, 0.07), 1: (5, 0.05), 6: (5, 0.04), 12: (7, 0.025)}
"""By the distance of its peak, the half width and the spread of a rise and fall over days."""
_OBSERVANCE = {-2: 0.015, -1: 0.035, 0: 0.06}
_NAMED = 0.5
_WEDNESDAY = 2


def _shapes() -> Floats:
    """Term by distance, from −`MARGIN` on. No rise or fall crosses the holiday itself."""
    distance = np.arange(-MARGIN, MARGIN + 1)
    days = [distance == each for each in _DAYS]
    weeks = [
        np.maximum(1 - np.abs(distance - peak) / width, 0) * (distance * peak > 0)
        for peak, (width, _) in _WEEKS.items()
    ]
    return np.array([*days, *weeks], dtype=np.float64)


_SHAPES = _shapes()
_NEAREST = np.abs([*_DAYS, *_WEEKS])[:, None] <= 1
"""The terms of a store's first year, when they serve only to keep a holiday out of the level."""


def add_holidays(design: DesignBuilder, line: Timeline) -> None:
    """Each holiday's own days. A day is shaped by the nearest holidays before and after it."""
    if not line.feasts:
        return
    starts = np.array([day for day, _ in line.feasts])[:, None]
    slot, place = (_SHAPES if line.has_year else _SHAPES * _NEAREST).nonzero()
    days, bounds = starts + place - MARGIN, np.concatenate([[0], starts[:, 0], [10**7]])
    before, after = bounds.searchsorted(starts) - 1, bounds.searchsorted(starts, side="right")
    days = days * ((bounds[before] < days) & (days < bounds[after]))
    _add_each(design, line, line.feasts, days, slot, _SHAPES[slot, place], _holiday_terms)
    days = np.array([day for day, _ in line.observances])[:, None] + list(_OBSERVANCE)
    slot = np.arange(len(_OBSERVANCE))
    _add_each(design, line, line.observances, days, slot, np.ones(len(slot)), _observance_terms)


def _add_each(
    design: DesignBuilder,
    line: Timeline,
    occasions: list[tuple[int, str]],
    days: Ints,
    slot: Ints,
    value: Floats,
    terms_of: Callable[[str], list[EffectTerm]],
) -> None:
    """`days` is occasion by entry. An entry has a `value`, and a `slot` among a name's terms."""
    codes = {name: code for code, name in enumerate(dict.fromkeys(name for _, name in occasions))}
    terms = [term for name in codes for term in terms_of(name)]
    first = np.array([codes[name] for _, name in occasions]) * (len(terms) // len(codes))
    places = line.places(days)
    occasion, entry = (places >= 0).nonzero()
    design.add_all(terms, first[occasion] + slot[entry], places[occasion, entry], value[entry])


@lru_cache(maxsize=256)
def _holiday_terms(name: str) -> list[EffectTerm]:
    days = [EffectTerm("day", name, spread, at) for at, spread in _DAYS.items()]
    return days + [EffectTerm("weeks", name, spread, at) for at, (_, spread) in _WEEKS.items()]


@lru_cache(maxsize=16)
def _observance_terms(name: str) -> list[EffectTerm]:
    return [EffectTerm("day", name, spread, at) for at, spread in _OBSERVANCE.items()]


def add_days_off(design: DesignBuilder, line: Timeline) -> Ints:
    """What all days off have in common. Returns the weekday that each day may sell like."""
    like = line.weekday.copy()
    if not line.feasts:
        return like
    rest_day = line.weekend[-1]
    off = line.holiday | line.in_lieu
    weekend = line.on_weekend & ~line.working_weekend
    free, shopping = off | weekend, ~off & (line.weekday != rest_day)
    eve = ~off & _shifted(off, -1) & ~(_shifted(line.weekday == rest_day, -1) & weekend)
    # On the two eves at the year's end, the date counts and the weekday hardly, bar Sunday's hours.
    eves = [day for day, name in line.observances if name.endswith("Eve")]
    great_eve = shopping & line.marked(
        eves if any("Christmas" in n for _, n in line.feasts) else []
    )
    bridge = ~free & _shifted(free, 1) & _shifted(free, -1)
    for name, spread, days in (
        ("a holiday", 0.2, line.holiday & (line.weekday != rest_day)),
        ("a day off in place of a holiday", 0.15, line.in_lieu),
        ("the day before a holiday", 0.15, eve & shopping),
        ("two days before a holiday", 0.05, ~off & ~eve & _shifted(off, -2)),
        ("the day after a holiday", 0.08, shopping & _shifted(off, 1)),
        ("a bridge day", 0.12, bridge),
        ("a long weekend", 0.06, weekend & ~off & _beside_weekend(off, weekend)),
    ):
        design.add(EffectTerm("common", name, spread), days)
    for name, weekday, centre, days in (
        ("a day off", rest_day, 0.5, off),
        ("the day before a holiday", (rest_day - 1) % WEEK, 0.4, eve & ~great_eve),
        ("the day before a feast", (rest_day - 1) % WEEK, 0.9, great_eve),
        ("a bridge day", (rest_day - 1) % WEEK, 0.2, bridge & ~eve & ~great_eve),
        ("a working day at the weekend", _WEDNESDAY, 0.6, line.working_weekend & ~eve & ~great_eve),
    ):
        like[days] = weekday
        design.add(EffectTerm("likeness", name, 0.4, centre=centre), days)
    return like


def add_closures(design: DesignBuilder, closures: Closures) -> None:
    """The open days beside a closure that is not the weekly one. A longer one counts for more."""
    special = closures.closed & ~closures.weekly
    if not special.any():
        return
    open_days = np.flatnonzero(~closures.closed)
    # How many such days lie between each open day and the next.
    lost = np.sqrt(np.minimum(np.diff(special.cumsum()[open_days]), 4))
    for name, spread, days, sizes in (
        ("the day before a closure", 0.15, open_days[:-1], lost),
        ("two days before a closure", 0.05, open_days[:-2], lost[1:]),
        ("the day after a closure", 0.1, open_days[1:], lost),
    ):
        values = np.zeros(len(special))
        values[days] = sizes
        design.add(EffectTerm("closure", name, spread), values)


def add_special_dates(design: DesignBuilder, line: Timeline, calendar: Calendar) -> None:
    """A term for each name. The user's fair says nothing of their road works."""
    dates: dict[str, list[int]] = {}
    for each in calendar.special_dates:
        dates.setdefault(each.name or "", []).append(each.date.toordinal())
    for name, days in dates.items():
        design.add(EffectTerm("named", name, _NAMED), line.marked(days))


def _shifted(marked: Flags, days: int) -> Flags:
    """True so many days after a marked one, or before it for a negative number."""
    shifted = np.zeros_like(marked)
    if days > 0:
        shifted[days:] = marked[:-days]
    else:
        shifted[:days] = marked[-days:]
    return shifted


def _beside_weekend(off: Flags, weekend: Flags) -> Flags:
    beside = _shifted(off & ~weekend, 1) | _shifted(off & ~weekend, -1)
    return beside | _shifted(beside & weekend, 1) | _shifted(beside & weekend, -1)
