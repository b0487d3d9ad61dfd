"""Cells as days. The whole column decides whether 03/04 is in March or in April."""

import re
from datetime import date
from itertools import pairwise

import numpy as np

from app.importing.tables.cells.zones import local_days
from app.importing.tables.grid import Cell
from app.importing.tables.reading import DateOrder
from app.importing.tables.spelling.dates import (
    day_in,
    is_no_date,
    is_serial,
    month_in,
    week_in,
    without_time,
)
from app.importing.tables.table import CellError, Table
from solver.internal import Floats, shown

Days = list[int | None]

_NAMES: dict[DateOrder, str] = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_LONG_AGO = 5 * 365
_DAYS_TO_1904 = 1_462
_ISO = re.compile(r"\d{4}-\d\d-\d\d")


def days_of(table: Table, field: str) -> Floats:
    """Each row's ordinal day; NaN if it is blank, or bad and now reported."""
    column = table.columns[field]
    texts = {cell: without_time(cell) for cell in column.values}
    if field != "date":
        texts = {cell: "" if is_no_date(text) else text for cell, text in texts.items()}
    distinct = [text for text in dict.fromkeys(texts.values()) if text]
    days = dict(zip(distinct, _days(table, field, distinct), strict=True))
    if table.findings.counts_from_1904:
        days = {text: day and day + _DAYS_TO_1904 * is_serial(text) for text, day in days.items()}

    def checked(cell: Cell) -> int | None:
        if texts[cell] and days[texts[cell]] is None:
            raise CellError(
                f"must be a date such as 2025-01-31, or like the others, but is {shown(cell)}."
            )
        return days.get(texts[cell])

    written = table.parsed(field, checked)
    local = local_days(table, written) if field == "date" else written
    return np.array(local, dtype=np.float64).take(column.codes)


def _days(table: Table, field: str, texts: list[str]) -> Days:
    order = table.reading.date_order
    readings = {
        each: [day_in(text, each) for text in texts] for each in ([order] if order else _NAMES)
    }
    if not any(map(any, readings.values())):
        return _periods(table, texts) if field == "date" else [None] * len(texts)
    order = order or _order(table, field, texts, readings)
    return readings[order] if order == "ydm" else _unswapped(table, texts, readings[order])


def _periods(table: Table, texts: list[str]) -> Days:
    """Weeks or months, each as its first day."""
    weeks, months = [week_in(text) for text in texts], [month_in(text) for text in texts]
    starts = sorted(filter(None, months))
    # Mar-25 and Mar-26 are more likely days without a year.
    if any(later - earlier >= 365 for earlier, later in pairwise(starts)):
        months = [None] * len(texts)
    if any(weeks) or any(months):
        table.findings.decided["period"] = "week" if any(weeks) else "month"
    return weeks if any(weeks) else months


def _order(
    table: Table, field: str, texts: list[str], readings: dict[DateOrder, Days]
) -> DateOrder:
    fewest = min(days.count(None) for days in readings.values())
    fitting = _likely([each for each in readings if readings[each].count(None) == fewest], readings)
    order = fitting[0]
    ways = list(zip(texts, *(readings[each] for each in fitting), strict=True))
    doubtful = next((text for text, *days in ways if len(set(days)) > 1), "")
    # Nobody puts the month first with dots, and few the year with slashes.
    if doubtful and (("mdy" in fitting and "." not in doubtful) or "-" in doubtful):
        either = " or ".join(_NAMES[each] for each in fitting)
        cause = f"{shown(doubtful)} may be {either}. Set date_order to {' or '.join(fitting)}."
        column = table.columns[field]
        at = column.where(without_time(cell) == doubtful for cell in column.values).argmax()
        table.fault(int(at), field, "ambiguous", cause)
        return order
    ways = list(zip(texts, *readings.values(), strict=True))
    if example := next((text for text, *days in ways if days[0] != days[1 + (order == "ymd")]), ""):
        table.findings.decided["date_order"] = order
        table.findings.warn(
            "date_order", f"dates such as {shown(example)} were read {_NAMES[order]}."
        )
    return order


def _likely(fitting: list[DateOrder], readings: dict[DateOrder, Days]) -> list[DateOrder]:
    """Of 25-03-03 and the like: the reading that keeps the dates close, or else is recent."""
    if "ymd" not in fitting[1:]:
        return fitting
    first, last = readings["ymd"], readings[fitting[0]]
    spans = _span(first), min(_span(readings[each]) for each in fitting[:-1])
    if spans[0] != spans[1]:
        return ["ymd"] if spans[0] < spans[1] else fitting[:-1]
    latest, otherwise = max(filter(None, first)), max(filter(None, last))
    if latest > date.today().toordinal() + 366 or latest <= otherwise:
        return fitting[:-1]
    return ["ymd"] if latest > otherwise + _LONG_AGO else fitting


def _span(days: Days) -> int:
    return max(filter(None, days), default=0) - min(filter(None, days), default=0)


def _unswapped(table: Table, texts: list[str], days: Days) -> Days:
    """Excel in another country takes 04/03 the other way round, and leaves 13/03 as text."""
    stored = [bool(_ISO.fullmatch(text)) for text in texts]
    left = [day for day, is_stored in zip(days, stored, strict=True) if day and not is_stored]
    if not left or not any(stored) or any(date.fromordinal(day).day <= 12 for day in left):
        return days
    cells = zip(texts, days, stored, strict=True)
    mended = [day_in(text, "ydm") if is_stored else day for text, day, is_stored in cells]
    if mended.count(None) > days.count(None) or _gaps(mended) >= _gaps(days):
        return days
    was, now = next(pair for pair in zip(days, mended, strict=True) if pair[0] != pair[1])
    table.findings.warn(
        "dates_swapped",
        "a spreadsheet has swapped the day and month of the dates up to the 12th. They were put "
        f"back: {date.fromordinal(was or 1)} was read as {date.fromordinal(now or 1)}.",
    )
    return mended


def _gaps(days: Days) -> int:
    """How often the days break off for over a week."""
    return sum(later - earlier > 7 for earlier, later in pairwise(sorted(filter(None, days))))
