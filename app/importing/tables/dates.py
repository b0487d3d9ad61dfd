"""Cells as days. The whole column decides whether 03/04 is in March or in April."""

import re
import unicodedata
from datetime import date
from functools import partial

from app.importing.tables.grid import Cell
from app.importing.tables.reading import DateOrder
from app.importing.tables.table import CellError, Table
from solver.internal import shown

_MONTHS = "january february march april may june july august september october november december"
_MONTH_OF = {name[:size]: at for at, name in enumerate(_MONTHS.split(), 1) for size in (3, 4, 9)}
_TIME = re.compile(r"(,? (at )?|(?<=\d)t)\d\d?:\d\d.*")
_FILLER = re.compile(
    r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)\b|\bof\b|[年月日년월일]"
)
_WORDS = re.compile(r"[0-9]+|[^\W\d]+")
_SERIAL = re.compile(r"[2-7][0-9]{4}([.,][0-9]*)?")
_SERIAL_ZERO = date(1899, 12, 30).toordinal()
_NAMES: dict[DateOrder, str] = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def days_of(table: Table, field: str) -> list[int | None]:
    """Each distinct value as an ordinal day; None if it is blank, or bad and now reported."""
    column = table.columns[field]
    order = table.reading.date_order
    texts = {cell: _without_time(cell) for cell in column.values}
    distinct = list(dict.fromkeys(texts.values()))
    readings = {
        each: [_day(text, each) for text in distinct] for each in _NAMES if order in (each, None)
    }
    if order is None:
        order = _order(table, field, distinct, readings)
    return table.parsed(
        field, partial(_checked, texts, dict(zip(distinct, readings[order], strict=True)))
    )


def _checked(texts: dict[Cell, str], days: dict[str, int | None], cell: Cell) -> int | None:
    if texts[cell] and days[texts[cell]] is None:
        raise CellError(
            f"must be a date such as 2025-01-31, or like the others, but is {shown(cell)}."
        )
    return days[texts[cell]]


def _order(
    table: Table, field: str, texts: list[str], readings: dict[DateOrder, list[int | None]]
) -> DateOrder:
    # On a tie the earlier wins, so 31/01/23 is not taken for 2031.
    order = min(readings, key=lambda each: readings[each].count(None))
    pairs = zip(texts, readings["dmy"], readings["mdy"], strict=True)
    doubtful = next((text for text, dmy, mdy in pairs if dmy != mdy), None)
    if doubtful is None:
        return order
    tied = readings["dmy"].count(None) == readings["mdy"].count(None) and order != "ymd"
    if tied and "." not in doubtful:  # Nobody puts the month first with dots.
        cause = (
            f"{shown(doubtful)} may have the day or the month first. Set date_order to dmy or mdy."
        )
        column = table.columns[field]
        first = column.where(_without_time(cell) == doubtful for cell in column.values).argmax()
        table.fault(int(first), field, "ambiguous", cause)
    else:
        table.findings.warn(
            "date_order", f"dates such as {shown(doubtful)} were read {_NAMES[order]}."
        )
    return order


def _without_time(cell: Cell) -> str:
    return _TIME.sub("", unicodedata.normalize("NFKC", str(cell)[:100]).lower()).strip()


def _day(text: str, order: DateOrder) -> int | None:
    if _SERIAL.fullmatch(text):
        return _SERIAL_ZERO + int(text[:5])
    if re.fullmatch(r"[0-9]{8}(\.0)?", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:8]}"
    words = _WORDS.findall(_FILLER.sub(" ", text))
    if len(words) != 3 or any(len(word) > 9 for word in words):
        return None
    if words[0] in _MONTH_OF:
        order = "mdy"
    elif len(words[0]) == 4:
        order = "ymd"
    elif words[1] in _MONTH_OF and order == "mdy":
        order = "dmy"
    year, month, day = (words[order.index(part)] for part in "ymd")
    try:
        found = date(
            int(year) + 2000 * (len(year) == 2), _MONTH_OF.get(month) or int(month), int(day)
        )
    except ValueError:
        return None
    return found.toordinal() if 1950 <= found.year < 2200 else None
