"""A country's holidays, from the `holidays` package, and the other days that move food."""

import re
from datetime import date
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from solver.demand.trading import WEEK, weekday_of
from solver.runtime.errors import Fault, ProblemError
from solver.runtime.phrases import shown

if TYPE_CHECKING:
    from holidays import HolidayBase

_REMARK = re.compile(r"\s*\((observed|estimated)[^)]*\)")
_IN_LIEU = re.compile(r"\(substituted from ")
_CHRISTIAN = re.compile("Christmas|Easter|Good Friday")
_ORTHODOX = ["BG", "BY", "CY", "ET", "GE", "GR", "MD", "ME", "MK", "RO", "RS", "RU", "UA"]
_MOST_REGIONS = 0.6
"""A bare country is warned of if more than this share of its regions have a holiday it lacks."""
_MOTHERS_DAYS = {
    "NO": (2, 8, True),
    "AE BH EG IQ JO KW LB OM QA SA": (3, 21, False),
    "ES HU LT PT RO": (5, 1, True),
    "KR": (5, 8, False),
    "GT MX SV": (5, 10, False),
    "DZ FR MA SE TN": (5, 25, True),
    "PL": (5, 26, False),
    "TH": (8, 12, False),
    "AR": (10, 15, True),
    "RU": (11, 24, True),
    "ID": (12, 22, False),
}
"""The month and day, and whether it is the Sunday from then on. Elsewhere, May's second Sunday."""


class HolidayYear(NamedTuple):
    """One year's days, as ordinals."""

    holidays: tuple[tuple[int, str], ...]
    """On their own dates. A day with two has an entry for each."""
    days_in_lieu: tuple[int, ...]
    """Days off for a holiday that fell on a weekend, or in exchange for a weekend's work."""
    working_weekends: tuple[int, ...]
    observances: tuple[tuple[int, str], ...]
    """No public holidays, but days for which people shop."""
    easter: int | None
    """Easter Sunday, in a country with Christian holidays."""
    weekend: tuple[int, ...]
    """Its weekdays, where Monday is 0."""


@lru_cache(maxsize=256)
def holiday_year(code: str, year: int) -> HolidayYear:
    """Raises `ProblemError` for an unknown country or region."""
    from dateutil.easter import EASTER_ORTHODOX, EASTER_WESTERN, easter

    country, region = _place(code)
    own, observed = (_listed(country, region, year, each) for each in (False, True))
    holidays = sorted(
        (day.toordinal(), _REMARK.sub("", name))
        for day in own
        for name in own.get_list(day)
        # Some countries list every Sunday, which is the weekday pattern's business.
        if name != "Sunday" and not _IN_LIEU.search(name)
    )
    dates = {day for day, _ in holidays}
    days_off = {day.toordinal() for day, name in observed.items() if name != "Sunday"}
    sunday = easter(year, EASTER_ORTHODOX if country in _ORTHODOX else EASTER_WESTERN).toordinal()
    christian = any(_CHRISTIAN.search(name) for _, name in holidays)
    return HolidayYear(
        holidays=tuple(holidays),
        days_in_lieu=tuple(sorted(days_off - dates)),
        working_weekends=tuple(d.toordinal() for d in observed.weekend_workdays if d.year == year),
        observances=tuple(_observances(country, year, sunday, holidays)),
        easter=sunday if christian else None,
        weekend=tuple(sorted(own.weekend)),
    )


@lru_cache(maxsize=64)
def lacking_without_region(code: str, year: int) -> tuple[list[str], list[str]]:
    """The holidays that most regions keep but the bare country `code` lacks, and the regions."""
    country, region = _place(code)
    whole = _listed(country, None, year, True)
    regions = [] if region else list(whole.subdivisions)
    kept: dict[date, list[str]] = {}
    for each in regions:
        for day, name in _listed(country, each, year, False).items():
            if day not in whole and day.weekday() not in whole.weekend:
                kept.setdefault(day, []).append(name)
    common = [
        names for _, names in sorted(kept.items()) if len(names) > _MOST_REGIONS * len(regions)
    ]
    return [max(names, key=names.count) for names in common], regions


def _listed(country: str, region: str | None, year: int, observed: bool) -> "HolidayBase":
    import holidays

    return holidays.country_holidays(country, region, year, observed=observed, language="en_US")


def _observances(
    country: str, year: int, easter: int, holidays: list[tuple[int, str]]
) -> list[tuple[int, str]]:
    days = [
        (date(year, 2, 14).toordinal(), "Valentine's Day"),
        (_mothers_day(country, year, easter), "Mother's Day"),
        (date(year, 10, 31).toordinal(), "Halloween"),
        (date(year, 12, 24).toordinal(), "Christmas Eve"),
        (date(year, 12, 31).toordinal(), "New Year's Eve"),
    ]
    if any(_CHRISTIAN.search(name) for _, name in holidays):
        days.append((easter - 47, "Shrove Tuesday"))
    new_year = [day for day, name in holidays if re.match(r"Chinese New Year(?!'s Eve)", name)]
    days += [(day + 14, "the Lantern Festival") for day in new_year[:1]]
    return [each for each in days if each not in holidays]


def _mothers_day(country: str, year: int, easter: int) -> int:
    if country in ("GB", "IE", "NG"):
        return easter - 3 * WEEK
    rules = (rule for codes, rule in _MOTHERS_DAYS.items() if country in codes.split())
    month, earliest, on_sunday = next(rules, (5, 8, True))
    day = date(year, month, earliest).toordinal()
    day += on_sunday * (WEEK - 1 - weekday_of(day))
    return day + WEEK * (country == "FR" and day == easter + 7 * WEEK)  # Never on Whit Sunday.


@lru_cache(maxsize=64)
def _place(code: str) -> tuple[str, str | None]:
    """The two-letter country, and the region as the package spells it."""
    import holidays
    from holidays.registry import COUNTRIES

    given, _, region = code.strip().upper().partition("-")
    country = next((names[1] for names in COUNTRIES.values() if given in names[1:]), None)
    if country is None:
        raise _unknown(code, "It must be an ISO code such as US, GB or DE-BY.")
    regions = {each.upper(): each for each in holidays.country_holidays(country).subdivisions}
    if region and region not in regions:
        raise _unknown(code, f"The regions of {country} are {', '.join(regions) or 'not known'}.")
    return country, regions.get(region)


def _unknown(code: str, cure: str) -> ProblemError:
    message = f"No public holidays are known for the country {shown(code)}. {cure}"
    return ProblemError([Fault("invalid", "country", message)])
