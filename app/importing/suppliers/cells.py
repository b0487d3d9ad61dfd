"""A supplier's cells that are no numbers: its address, its cut-off and its closed days."""

import re
from dataclasses import replace
from datetime import date, time

import numpy as np

from app.importing.tables.cells.dates import days_of
from app.importing.tables.cells.texts import text_of
from app.importing.tables.cells.weekdays import weekdays_in
from app.importing.tables.grid import Cell, Column
from app.importing.tables.table import CellError, Table
from solver.internal import key_of, shown

_TIME = re.compile(
    r"(?:1(?:899|900|904|970)-\d\d-\d\d[ t])?(?:by |before |bis )?(?P<hour>\d\d?)"
    r"(?:[:.h]? ?(?P<minute>\d\d)(?::\d\d(?:\.0+)?)?)? ?(?:(?P<half>[ap])\.?m\.?|h|hrs|uhr|uur)?"
)
_NAMED_TIMES = {"noon": "12:00", "12noon": "12:00", "midday": "12:00", "midnight": "24:00"}
_NOTHING = ("", "none", "na", "never", "no")
_ENTRIES = re.compile(r"[;|\n]|(?<![a-z] \d)(?<![a-z] \d\d),|,(?! ?\d{4}(?![-./\d]))| and | & ")
_NEXT_DATE = re.compile(r"(?<=\d) +(?=\d+[-./]\d+[-./]\d)")
_SPAN = re.compile(r" (?:-|to|until|bis|au) | ?(?:[–—]|\.\.) ?")
_LONGEST_CLOSURE = 366

_Closures = tuple[list[str], list[tuple[str, str]]]
"""Weekdays, and the first and last day of each span, as they were written."""


def lines_in(cell: Cell) -> str | None:
    """Text that keeps its lines."""
    parts = cell.splitlines() if isinstance(cell, str) else [cell]
    return "\n".join(filter(None, map(text_of, parts))) or None


def weekdays_or_none(cell: Cell) -> list[str] | None:
    text = text_of(cell) or ""
    return weekdays_in(text) if key_of(text) not in ("", "na") else None


def time_in(cell: Cell) -> str | None:
    """14:00, 2pm, 14h30, or a workbook's part of a day."""
    if not isinstance(cell, str):
        hours, minutes = divmod(round(cell * 24 * 60), 60)
        cell = f"{hours}:{minutes:02}" if 0 < cell < 1 else f"{cell:.2f}" if cell % 1 else cell
    text = (text_of(cell) or "").casefold()
    if key_of(text) in _NOTHING:
        return None
    if found := _TIME.fullmatch(_NAMED_TIMES.get(key_of(text), text)):
        hour, minute = int(found["hour"]), int(found["minute"] or 0)
        if found["half"] and hour <= 12:
            hour = hour % 12 + 12 * (found["half"] == "p")
        hour, minute = (23, 59) if (hour, minute) == (24, 0) else (hour, minute)
        if hour < 24 and minute < 60:
            return time(hour, minute).isoformat("minutes")
    raise CellError(f"must be a time of day such as 14:00, but is {shown(cell)}.")


def closed_days_in(table: Table) -> list[list[str] | None]:
    """Row by row: weekdays, dates and spans of dates. All the dates decide their order."""
    field = "closed_days"
    distinct = table.parsed(field, _closures)
    nothing: _Closures = [], []
    rows = [distinct[code] or nothing for code in table.columns[field].codes.tolist()]
    spans = [(at, span) for at, (_, own) in enumerate(rows) for span in own]
    closed = [list(weekdays) for weekdays, _ in rows]
    if spans:
        ends = table.copy()
        ends.keep(np.repeat([at for at, _ in spans], 2))
        texts: list[Cell] = [end for _, span in spans for end in span]
        column = Column(texts, np.arange(len(texts)))
        ends = replace(ends, findings=table.findings, columns={field: column})
        days = np.nan_to_num(days_of(ends, field)).astype(int).reshape(-1, 2).tolist()
        for (at, span), (first, last) in zip(spans, days, strict=True):
            if first and last and 0 <= last - first < _LONGEST_CLOSURE:
                closed[at] += [str(date.fromordinal(day)) for day in range(first, last + 1)]
            elif not table.findings.faults:
                cause = f"{field} cannot run from {shown(span[0])} to {shown(span[1])}."
                table.fault(at, field, "invalid", cause)
    return [list(dict.fromkeys(each)) or None for each in closed]


def _closures(cell: Cell) -> _Closures:
    text = (lines_in(cell) or "").casefold()
    if len(text) > 30_000:
        raise CellError("must be at most 30,000 characters long.")
    entries = [] if key_of(text) in _NOTHING else _ENTRIES.split(_NEXT_DATE.sub(";", text))
    weekdays, spans = [], []
    for entry in filter(None, map(str.strip, entries)):
        if any(map(str.isdigit, entry)):
            first, *last = _SPAN.split(entry, maxsplit=1)
            spans.append((first, last[0] if last else first))
        else:
            weekdays += weekdays_in(entry)
    return weekdays, spans
