"""A forecast as rows: for a spreadsheet, or for a terminal."""

from dataclasses import fields
from typing import Any, Literal

from app.exporting.writers.csv_file import as_csv
from app.exporting.writers.terminal import aligned, label
from solver import Forecast
from solver.internal import DayForecast, ItemForecast, counted

ForecastFormat = Literal["json", "csv"]

_NO_DAY: list[Any] = [None]
_DAY = [each.name for each in fields(DayForecast) if each.name != "cause"]
_ITEM = ("id", "name", "category")
_SHOWN_DAYS = 7
_INSTEAD = {"out_of_season": "out of season", "unknown": "unknown"}


def render_forecast(result: Forecast, form: ForecastFormat) -> bytes:
    """As the bytes of a file. In a CSV, an item without days has one row, which says why."""
    if form == "json":
        return result.model_dump_json().encode()
    rows = (
        [
            *(getattr(item, name) for name in _ITEM),
            *(getattr(day, name, None) for name in _DAY),
            item.basis,
            item.note,
            day and day.cause,
        ]
        for item in result.items
        for day in item.days or _NO_DAY
    )
    return as_csv([[*_ITEM, *_DAY, "basis", "note", "cause"], *rows])


def forecast_text(result: Forecast) -> str:
    """A table of items by day for each week."""
    days = max((item.days for item in result.items), key=len)
    lines = []
    for start in range(0, max(len(days), 1), _SHOWN_DAYS):
        week = range(start, min(start + _SHOWN_DAYS, len(days)))
        rows = [["Item", *(f"{days[at].date:%a %d %b}" for at in week)]]
        closed = [days[at].date in result.closed_days for at in week]
        for item in result.items:
            cells = [_cell(item, at, shut) for at, shut in zip(week, closed, strict=True)]
            rows.append([label(item.name or item.id), *cells])
        lines += [*aligned(rows), "", *_causes(result, week)]
    return "\n".join([*lines, "Mean demand. In brackets: the range of 8 days in 10.", ""])


def _causes(result: Forecast, week: range) -> list[str]:
    """For each day on which something moved the forecast, the largest item that it moved."""
    lines = []
    for at in week:
        moved = [item for item in result.items if item.days and item.days[at].cause]
        if item := max(moved, key=lambda each: each.days[at].mean, default=None):
            day, name = item.days[at], label(item.name or item.id)
            others = f" Also moved: {counted(len(moved) - 1, 'other item')}." * (len(moved) > 1)
            lines.append(f"{day.date:%a %d %b}, {name}: {day.cause}.{others}")
    return [*lines, ""] if lines else []


def _cell(item: ItemForecast, at: int, closed: bool) -> str:
    if item.basis in _INSTEAD:
        return "" if at % _SHOWN_DAYS else _INSTEAD[item.basis]
    if closed:
        return "closed"
    day = item.days[at]
    digits = 0 if day.mean >= 10 else 1 if day.mean >= 1 else 2
    low, high = (f"{round(each, digits):,.12g}" for each in (day.low, day.high))
    return f"{day.mean:,.{digits}f} ({low}-{high})"
