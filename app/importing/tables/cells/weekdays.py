"""Cells as days of the week: `Mon, Thu`, `mon-sat`, `Mo-Fr`, `daily`."""

import re
from collections import defaultdict
from functools import cache

from app.importing.tables.spelling.calendar_names import LANGUAGES, weekday_names
from app.importing.tables.table import CellError
from solver.internal import WEEKDAYS, key_of, shown

_SPANS = dict.fromkeys(
    ("daily", "everyday", "all", "taglich", "touslesjours", "diario", "dagelijks", "每天"), 7
)
_SPANS |= dict.fromkeys(("ognigiorno", "tuttiigiorni", "todoslosdias", "todososdias", "每日"), 7)
_SPANS |= dict.fromkeys(("weekdays", "工作日"), 5)
_TO = re.compile(r"\s*[-–—~至到]\s*|\s+(?:to|through|thru|bis|au|à|a|al|tot|t/m)\s+")
_AND = re.compile(r"\s+(?:and|und|et|y|en|e)\s+|[\s,;/|&+、，和]+")  # noqa: RUF001


def weekdays_in(text: str) -> list[str]:
    """Raises `CellError` unless the words are weekdays of one language."""
    if span := _SPANS.get(key_of(text)):
        return list(WEEKDAYS[:span])
    plain = _TO.sub("-", text[:200].casefold().replace("-feira", ""))
    parts = [[key_of(end) for end in part.split("-")] for part in _AND.split(plain) if part]
    readings = [days for language in LANGUAGES if (days := _days(parts, _names(language)))]
    if not readings or any(days != readings[0] for days in readings):
        raise CellError(f"must be weekdays such as 'Mon, Thu' or 'mon-sat', but is {shown(text)}.")
    return [WEEKDAYS[day] for day in sorted(readings[0])]


def _days(parts: list[list[str]], names: dict[str, int]) -> set[int] | None:
    days: set[int] = set()
    for ends in parts:
        if not all(end in names for end in ends):
            return None
        numbers = [names[end] for end in ends]
        if len(numbers) == 2:
            numbers = [(numbers[0] + n) % 7 for n in range((numbers[1] - numbers[0]) % 7 + 1)]
        days.update(numbers)
    return days


@cache
def _names(language: str) -> dict[str, int]:
    """With each beginning that only one day has, such as `thur`."""
    days = defaultdict(set)
    for name, day in weekday_names(language).items():
        for size in range(2, len(name) + 1):
            days[name[:size]].add(day)
        days[f"{name}s"].add(day)
    return {name: min(found) for name, found in days.items() if len(found) == 1}
