"""Headings and footers among a table's rows."""

from collections.abc import Collection, Sequence

import numpy as np

from app.importing.rows.subtotals import kept_rows
from app.importing.tables.grid import Column, repeated
from app.importing.tables.headers.matching import Heading
from app.importing.tables.spelling.dates import is_date
from app.importing.tables.spelling.units import NUMERIC
from app.importing.tables.table import Table
from solver.internal import Flags, Ints, shown


def skip_headings(table: Table, needed: Collection[str]) -> None:
    """Rows of one word in an item table. Without `needed` fields, such a row could be an item."""
    filled = {name: column.filled() for name, column in table.columns.items() if name != "store"}
    lone = (sum(rows.astype(int) for rows in filled.values()) == 1) & ~kept_rows(table)
    texts = [name for name in ("id", "name", "category") if name in filled]
    lone &= np.logical_or.reduce([filled[name] for name in texts]) if texts else False
    if not lone.any() or lone.all():
        return
    has_both = {"id", "name"} <= filled.keys() and (filled["id"] & filled["name"])[~lone].all()
    numbers = [name for name in filled if table.vocabulary.terms[name].kind in NUMERIC]
    if len(numbers) > 1 and (has_both or any(name in filled for name in needed)):
        _take_headings(table, lone, texts, "skipped_rows" if has_both else "headings")


def skip_lines_without_sales(table: Table) -> None:
    """A history's headings and footers. A date as a heading holds for the rows below it."""
    dates = table.columns["date"]
    texts = [name for name in ("id", "name", "category") if name in table.columns]
    keys = [table.columns[name].filled() for name in texts if name != "category"]
    named, dated = np.logical_or.reduce(keys), dates.filled()
    empty = ~(named & dated)
    if "quantity" in table.columns:
        unsold = ~table.columns["quantity"].filled()
        # At the foot, "Printed by, Anna" fills both.
        foot = np.logical_and.accumulate(unsold[::-1])[::-1]
        wordy = np.isin(dates.codes, [c for c in dates.codes[foot][:99] if not _is_day(dates, c)])
        empty = unsold & (empty | (foot & wordy))
    else:
        empty &= sum(column.filled().astype(int) for column in table.columns.values()) == 1
    if not empty.any() or empty.all():
        return
    if (empty & dated & ~named).any() and not dated[~empty].any():
        table.columns["date"] = dates.only(_latest(empty & dated))
    _take_headings(table, empty, texts, "skipped_rows")


def _is_day(dates: Column, code: int) -> bool:
    return not isinstance(cell := dates.values[code], str) or is_date(cell)


def _take_headings(table: Table, rows: Flags, texts: Sequence[str], code: str) -> None:
    labels = repeated("", len(rows))
    for name in texts:
        labels = labels.where_blank(table.columns[name])
    heads = rows & labels.filled() & ~np.r_[rows[1:], True]
    message = "headings or footers were skipped, in {}"
    if heads.any():
        message += f", such as {shown(labels.cell(int(heads.argmax())))}"
        above = Column([*labels.values, ""], np.r_[labels.codes, len(labels.values)])
        above = above.only(np.where(heads.cumsum() > 0, _latest(heads), len(rows)))
        if "category" not in table.columns:
            table.put(Heading(-1, "the headings", "category"), above)
            message += ". Each is the category of the rows below it"
        elif not table.columns["category"].filled()[~rows].any():
            table.columns["category"] = above
    table.leave_out(rows, code, f"{message}.")


def _latest(marks: Flags) -> Ints:
    """For each row, the last marked one so far, or else the first row."""
    return np.maximum.accumulate(np.where(marks, np.arange(len(marks)), 0))
