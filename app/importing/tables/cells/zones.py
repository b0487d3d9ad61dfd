"""Times that carry an offset, moved to the day that it was in the shop."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from difflib import get_close_matches
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from app.importing.tables.grid import Cell, Column, repeated
from app.importing.tables.table import Table
from solver import Fault, ProblemError
from solver.internal import shown

_TIME = re.compile(
    r"(?<![\d:])(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)[.,]?\d*)? ?(?P<half>[ap]m)? ?"
    r"(?P<utc>z|utc|gmt)? ?(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?(?: \(.*\))?\s*$",
    re.IGNORECASE,
)
_SAYS_UTC = re.compile(r"(?<![a-z])(utc|gmt)\b", re.IGNORECASE)
_ADVICE = (
    "its times are in UTC, so a sale may land on the wrong day. Set time_zone to the shop's, such "
    "as America/Los_Angeles."
)
_OPENING_HOURS = range(5 * 60, 22 * 60)
_SAMPLE = 200


@cache
def _zones() -> dict[str, str]:
    return {name.casefold(): name for name in available_timezones()}


def zone_named(name: str) -> ZoneInfo:
    """Raises `ProblemError` with the path `time_zone`."""
    if known := _zones().get(name.strip().casefold().replace(" ", "_")):
        return ZoneInfo(known)
    nearest = get_close_matches(name[:80].casefold(), _zones(), 1, 0.5)
    example = _zones()[nearest[0]] if nearest else "America/Los_Angeles"
    message = f"time_zone is {shown(name)}, but must be the name of one, such as {example}."
    raise ProblemError([Fault("invalid", "time_zone", message)])


def take_utc_columns(table: Table) -> None:
    """Where the time, or the word UTC, has a column of its own, it joins the date."""
    date, heading = table.columns.get("date"), table.heading("date")
    if not date or not heading or not date.values or _time_in(date.values[0], False):
        return
    firsts = {h: str(column.values[0]).strip() for h, column in table.spare.items()}
    clock = next((h for h, cell in firsts.items() if _TIME.match(cell) or h.text == "Time"), None)
    is_utc = any(cell.upper() in ("UTC", "ETC/UTC") for cell in firsts.values())
    has_time = ":" in str(date.values[0])
    if clock and not has_time:
        is_utc |= bool(_SAYS_UTC.search(f"{heading.text} {clock.text}"))
        is_utc |= firsts[clock].upper().endswith(("Z", "UTC"))
    if not is_utc or not (clock or has_time):
        return
    times = table.spare[clock] if clock and not has_time else repeated("", len(table.rows))
    is_text = isinstance(date.values[0], str) and (has_time or ":" in str(times.values[0]))
    if not table.reading.time_zone or not is_text:
        advice = " For that, the date and the time must be in one column." * (not is_text)
        table.findings.warn("utc_times", _ADVICE + advice)
        return
    width = len(times.values)
    pairs, codes = np.unique(date.codes.astype(np.int64) * width + times.codes, return_inverse=True)
    cells = [f"{date.values[at // width]} {times.values[at % width]}".strip() for at in pairs]
    marked = [f"{cell}Z" if ":" in cell and not _time_in(cell, False) else cell for cell in cells]
    table.columns["date"] = Column([*marked], codes)


def local_days(table: Table, days: list[int | None]) -> list[int | None]:
    """`days` are those that the distinct cells of the column `date` spell."""
    cells, heading = table.columns["date"].values, table.heading("date")
    is_utc = bool(heading and _SAYS_UTC.search(heading.text))
    sample = cells[:: len(cells) // _SAMPLE + 1]
    times = [time for cell in sample if (time := _time_in(cell, is_utc))]
    # Midnight on every row is how a database writes a plain date.
    if not any(minute for minute, _ in times):
        return days
    if not table.reading.time_zone:
        _warn_of_utc(table, sample, times)
        return days
    zone = zone_named(table.reading.time_zone)

    def moved(cell: Cell, day: int) -> int:
        if not (time := _time_in(cell, is_utc)):
            return day
        moment = datetime.fromordinal(day) + timedelta(minutes=time[0] - time[1])
        return moment.replace(tzinfo=UTC).astimezone(zone).toordinal()

    return [day and moved(cell, day) for cell, day in zip(cells, days, strict=True)]


def _time_in(cell: Cell, is_utc: bool) -> tuple[int, int] | None:
    """The minute of the day, and the offset in minutes. None unless the cell gives both."""
    time = _TIME.search(str(cell)[:100])
    if not time or not (is_utc or time["utc"] or time["sign"]):
        return None
    hour = int(time["hour"])
    if time["half"]:
        hour = hour % 12 + 12 * (time["half"].lower() == "pm")
    offset = 60 * int(time["hours"] or 0) + int(time["minutes"] or 0)
    return 60 * hour + int(time["minute"]), -offset if time["sign"] == "-" else offset


def _warn_of_utc(table: Table, cells: Sequence[Cell], times: list[tuple[int, int]]) -> None:
    """+00:00 and GMT are also a London shop's own time, so there the hours must be odd too."""
    is_named = any(str(cell).rstrip().lower().endswith(("z", "utc")) for cell in cells)
    is_odd = any(minute not in _OPENING_HOURS for minute, _ in times)
    if not any(offset for _, offset in times) and (is_named or is_odd):
        table.findings.warn("utc_times", _ADVICE)
