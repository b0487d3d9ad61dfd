"""Weekly and monthly totals, spread evenly over their days."""

import re
from calendar import monthrange
from dataclasses import replace
from datetime import date

import numpy as np

from app.importing.tables.cells.texts import text_of
from app.importing.tables.grid import too_many_rows
from app.importing.tables.table import Table
from solver.internal import Ints, SalesRows, claim_memory, key_of

_WEEKLY = re.compile("week|woche|^kw$|semaine|semana|settimana|周")
_MONTHLY = re.compile("month|monat|mois|^mes$|maand|mese|月")
_BY_END = re.compile("(?<![vl])end")  # Not that of vendita, venda or calendar.
_MONTH = 30
_NAMES = {7: "weekly", 14: "two-weekly", 28: "four-weekly", _MONTH: "monthly"}


def over_days(table: Table, rows: SalesRows) -> SalesRows:
    """Daily rows come back as they are. Dates that are neither get a fault."""
    days = np.flatnonzero(np.bincount(rows.day - rows.day.min())) + rows.day.min()
    step, by_end = _period(table, days)
    if step == 1:
        return rows
    if step in (7, _MONTH):  # One week's file alone would look like one day's.
        name = "month" if step == _MONTH else "week_ending" if by_end else "week"
        table.findings.decided["period"] = name
    first, last = _months(days) if step == _MONTH else _weeks(days, step, by_end)
    # The period that is still running has had only its days so far.
    today = date.today().toordinal()
    last = np.where((first < today) & (today <= last), today - 1, last)
    period = np.searchsorted(days, rows.day)
    lengths = (last - first + 1)[period]
    if lengths.sum() > table.findings.most_rows:
        raise too_many_rows(table.findings)
    claim_memory("table cells", 100 * int(lengths.sum()))
    _report(table, rows, step, first, last, period)
    source = np.repeat(np.arange(len(lengths)), lengths)
    within = np.arange(len(source)) - np.repeat(lengths.cumsum() - lengths, lengths)
    shared = {
        name: (values / lengths if "quantity" in name else values)[source]
        for name in (
            "quantity",
            "discounted_quantity",
            "price",
            "unit_cost",
            "discount_price",
            "facings",
            "promotion",
        )
        if (values := getattr(rows, name)) is not None
    }
    # What happened on one day of a period cannot be spread over it.
    daily = SalesRows(
        item=rows.item[source], day=first[period][source] + within, quantity=shared["quantity"]
    )
    return replace(daily, period_days=step, **shared)


def _period(table: Table, days: Ints) -> tuple[int, bool]:
    """The days that a row covers, and whether it is dated by the last of them."""
    header = key_of(getattr(table.heading("date"), "text", ""))
    period, gaps = table.reading.period or table.findings.decided.get("period"), np.diff(days)
    # Only the first or the last period may be cut short, and that shows how they are dated.
    by_end = bool(_BY_END.search(header)) or (len(gaps) > 1 and gaps[-1] < 7 <= gaps[0])
    # A mapping that was saved with weekly totals may meet the first daily file.
    if period and (gaps[1:] + gaps[:-1] == 2).any():
        period = table.findings.decided["period"] = "day"
    if period:
        return {"day": 1, "month": _MONTH}.get(period, 7), by_end or period == "week_ending"
    whole = gaps if len(gaps) < 2 else gaps[:-1] if by_end else gaps[1:]
    dates = [date.fromordinal(day) for day in days.tolist()]
    # Three dates such as the 3rd, the 4th and the 11th are too few to tell.
    if len(whole) and (whole.min() < 7 or (len(gaps) == 2 and gaps.min() < 3)):
        if len(gaps) > 3 and gaps[1:-1].min() >= 5 and np.median(gaps[1:-1]) in (6.5, 7, 7.5):
            _refuse_sparse(table, dates, 7)
        return 1, False
    if _MONTHLY.search(header) or _are_months(dates):
        return _MONTH, False
    if len(whole) and not (whole % 7).any() and np.mean(whole == whole.min()) >= 0.5:
        step = int(whole.min())
        if step == 7 or (step in _NAMES and len(whole) > 1):
            return step, by_end
    if _WEEKLY.search(header):
        return 7, by_end
    if len(gaps) >= 2 and (gaps.min() >= 28 or not (gaps % 7).any()):
        _refuse_sparse(table, dates, int(np.median(gaps)))
    return 1, False


def _are_months(dates: list[date]) -> bool:
    """Each is a month's first day, or each a last; one at an end may be any day."""
    firsts = [each.day == 1 for each in dates]
    lasts = [each.day == monthrange(each.year, each.month)[1] for each in dates]
    if len(dates) < 3:
        return len(dates) == 2 and (all(firsts) or all(lasts)) and (dates[1] - dates[0]).days <= 31
    return all(firsts[1:]) or all(lasts[:-1])


def _refuse_sparse(table: Table, dates: list[date], gap: int) -> None:
    cause = (
        f"its dates are about {gap} days apart. Set period to week or month if the rows are "
        "totals, or else to day."
    )
    if len({each.day for each in dates}) == 1 and dates[0].day <= 12:
        cause += " If a spreadsheet has swapped the day and month, set date_order to ydm."
    table.column_fault("date", "ambiguous", cause)


def _weeks(days: Ints, step: int, by_end: bool) -> tuple[Ints, Ints]:
    if by_end:
        return np.maximum(days - step + 1, np.r_[0, days[:-1] + 1]), days
    return days, np.minimum(days + step - 1, np.r_[days[1:] - 1, days[-1] + step])


def _months(days: Ints) -> tuple[Ints, Ints]:
    dates = [date.fromordinal(day) for day in days.tolist()]
    first = days - np.array([each.day - 1 for each in dates], dtype=np.int64)
    last = first + np.array([monthrange(d.year, d.month)[1] - 1 for d in dates], dtype=np.int64)
    if len(days) > 1 and (days == first)[1:].all():
        return days, last
    if len(days) > 1 and (days == last)[:-1].all():
        return first, days
    return first, last


def _report(
    table: Table, rows: SalesRows, step: int, first: Ints, last: Ints, period: Ints
) -> None:
    message = (
        f"its rows were read as {_NAMES[step]} totals, the last from {date.fromordinal(first[-1])} "
        f"to {date.fromordinal(last[-1])}. They give a level, but no weekday pattern."
    )
    if not table.reading.period:
        message += " If each is one day's sales, set period to day."
    table.findings.warn("period_totals", message)
    rates = np.bincount(period, rows.quantity) / (last - first + 1)
    if len(rates) > 2 and rates[-1] < 0.7 * rates[-5:-1].min():
        cell = text_of(table.columns["date"].cell(int(period.argmax())))
        message = (
            f"the last period sold {rates[-1] / rates[-5:-1].mean():.0%} of the usual. If it is "
            f"not complete, set {table.reading.prefix}where to {f'date!={cell}'!r}."
        )
        table.findings.warn("short_period", message)
