"""One text as a day, a week or a month, in any of our languages."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import date
from functools import cache
from itertools import pairwise

from app.importing.tables.grid import Cell
from app.importing.tables.reading import DateOrder
from app.importing.tables.spelling.calendar_names import LANGUAGES, month_names, weekday_names
from solver.internal import key_of

_TIME = re.compile(r"(,? |(?<=\d)t|(?<=日)|(?<=午))\d\d?(:\d\d|h\d\d| ?h\b).*")
_FILLER = re.compile(
    r"(?<=\d)(st|nd|rd|th|er|o|°)\b|\b(of|at|de|del|den|um|à|a|las|om|alle|às|le|el)\b|-feira"
    r"|(星期|周)[一二三四五六日天]|[上下]午|[年月日号년월일]|^(week )?(ending|commencing)|^w/[ce]"
)
_RANGE = re.compile(r" (?:-|–|~|to|bis) ")
_WORDS = re.compile(r"[0-9]+|[^\W\d]+")
_ISO = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})")
_SERIAL = re.compile(r"[2-7][0-9]{4}([.,][0-9]*)?")
_FAR_YEAR = r"(?:2[2-9]\d\d|[3-9]\d{3}|1899|190[01]|1753|000[01])"
_NO_DATE = re.compile(
    rf"{_FAR_YEAR}(?:\W\w{{1,3}}\W\d\d?|\d{{4}})|\w{{1,3}}\W\w{{1,3}}\W+{_FAR_YEAR}|1970-01-01"
    r"|2958465|0|[-–—]|n/?a|none|null|false|never|no expiry"
)
_SERIAL_ZERO = date(1899, 12, 30).toordinal()
_WEEK_WORDS = {"w", "wk", "week", "kw", "woche", "s", "sem", "semaine", "semana", "settimana", "第"}


def without_time(cell: Cell) -> str:
    return _TIME.sub("", unicodedata.normalize("NFKC", str(cell)[:100]).lower()).strip()


def is_date(text: str) -> bool:
    """Whether a header names a day, a week or a month."""
    text = without_time(text)
    if not any(map(str.isdigit, text)) or _SERIAL.fullmatch(text):
        return False
    return any((day_in(text, "dmy"), day_in(text, "mdy"), week_in(text), month_in(text)))


def is_serial(text: str) -> bool:
    """Whether it is a spreadsheet's number of a day."""
    return bool(_SERIAL.fullmatch(text))


def is_no_date(text: str) -> bool:
    """What stock systems write for goods that never expire, such as 9999-12-31."""
    return bool(_NO_DATE.fullmatch(text))


def dates_among(headers: Sequence[str]) -> set[str]:
    """The headers that are dates. Serial numbers count only in a run of days or weeks."""
    serials = [int(text[:5]) for text in headers if _SERIAL.fullmatch(text)]
    is_run = len(serials) > 2 and all(0 < b - a <= 31 for a, b in pairwise(serials))
    return {text for text in headers if is_date(text) or (is_run and _SERIAL.fullmatch(text))}


def lacks_year(text: str) -> bool:
    """Whether a header is a weekday, or a day without its year."""
    text = without_time(text)
    is_weekday = len(text) > 2 and key_of(text) in _weekdays()
    return is_weekday or any(day_in(f"{text} 2024", order) for order in ("dmy", "mdy"))


def day_in(text: str, order: DateOrder) -> int | None:
    """The ordinal day. `order` counts only where the text itself does not show it."""
    if _SERIAL.fullmatch(text):
        return _SERIAL_ZERO + int(text[:5])
    if order != "ydm" and (iso := _ISO.fullmatch(text)):
        return _ordinal(*iso.groups())
    if re.fullmatch(r"[0-9]{8}(\.0)?", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:8]}"
    words = _words(text)
    if len(words) != 3:
        words = _words(_RANGE.split(text)[0])  # A span counts from its first day.
    if len(words) != 3:
        return None
    if not words[0].isdigit():
        order = "mdy"
    elif len(words[0]) == 4:
        order = "ydm" if order == "ydm" else "ymd"
    elif order == "ydm" or (not words[1].isdigit() and order == "mdy"):
        order = "dmy"
    return _ordinal(*(words[order.index(part)] for part in "ymd"))


def week_in(text: str) -> int | None:
    """The Monday of an ISO week such as 2025-W10 or KW 10/2025."""
    words = _words(text)
    numbers = sorted((word for word in words if word.isdigit()), key=len)
    if _WEEK_WORDS.isdisjoint(words) or len(numbers) != 2 or len(numbers[1]) != 4:
        return None
    try:
        return date.fromisocalendar(int(numbers[1]), int(numbers[0]), 1).toordinal()
    except ValueError:
        return None


def month_in(text: str) -> int | None:
    """The first day of a month such as 2025-03 or März 2025."""
    words = _words(text)
    if len(words) != 2:
        return None
    year, month = words if words[0].isdigit() and len(words[0]) == 4 else words[::-1]
    return _ordinal(year, month, "1") if len(year) == 4 or not month.isdigit() else None


def _words(text: str) -> list[str]:
    words = [w if w.isascii() else key_of(w) for w in _WORDS.findall(_FILLER.sub(" ", text))]
    if len(words) == 4 and words[0] in _weekdays():
        return words[1:]
    return words[:3] if len(words) == 4 and words[3] in _weekdays() else words


def _ordinal(year: str, month: str, day: str) -> int | None:
    try:
        number = int(month) if month.isdigit() else _months()[month]
        found = date(int(year) + 2000 * (len(year) == 2), number, int(day))
    except (ValueError, KeyError, OverflowError):
        return None
    return found.toordinal() if 1950 <= found.year < 2200 else None


@cache
def _months() -> dict[str, int]:
    names = {name: at for language in LANGUAGES for name, at in month_names(language).items()}
    # Excel has short forms of its own, such as Mrz.
    cut = {name[:size]: at for name, at in names.items() for size in (3, 4) if name[:size] != "jui"}
    return cut | names | {"mrz": 3, "maerz": 3, "janner": 1}


@cache
def _weekdays() -> set[str]:
    names = (name for language in LANGUAGES for name in weekday_names(language))
    return {name[:size] for name in names for size in range(2, len(name) + 1)}
