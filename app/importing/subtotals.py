"""Rows that sum others up, and headings and footers. Words point to them, and values decide."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from app.importing.tables.grid import Column, repeated
from app.importing.tables.headers import Heading
from app.importing.tables.rows import TOTAL_WORDS
from app.importing.tables.spelled_dates import is_date
from app.importing.tables.table import Table
from app.importing.tables.texts import text_of
from app.importing.tables.units import NUMERIC
from solver.internal import Flags, Floats, Ints, key_of, listed, shown

_LABEL = re.compile(
    rf"^\W*(?:{TOTAL_WORDS}|all)\b|\b(?:{TOTAL_WORDS})\W*$|合计|总计|小计|汇总", re.IGNORECASE
)
_SUMMED = ("daily_sales", "stock", "price", "unit_cost", "demand_scale")


def skip_headings(table: Table, needed: Collection[str]) -> None:
    """Rows of one word in an item table. Without `needed` fields, such a row could be an item."""
    filled = {name: column.filled() for name, column in table.columns.items() if name != "store"}
    lone = (sum(rows.astype(int) for rows in filled.values()) == 1) & ~_kept(table)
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


def totals_among_items(table: Table, values: dict[str, Floats]) -> Flags:
    """The rows of an item table or of counts that are totals. Doubtful ones are warned of."""
    labelled, unnamed, anonymous = _labels(table)
    columns = [values[name] for name in _SUMMED if name in values]
    apart = labelled | unnamed
    if not columns:
        return labelled & anonymous
    sums = [_run_starts(each, apart) >= 0 for each in columns]
    blanks = [np.isnan(each) & ~np.isnan(each[~apart]).all() for each in columns]
    adds_up = np.logical_or.reduce(sums)
    # Alone in its group, an item is the same as its total; but so are two items at one price.
    wholly = np.logical_and.reduce([s | np.isnan(c) for s, c in zip(sums, columns, strict=True)])
    bare = anonymous | (not table.has_codes)
    is_sparse = np.logical_or.reduce(blanks)
    totals: Flags = labelled & (anonymous | (adds_up & wholly) | (bare & (sums[0] | is_sparse)))
    totals |= unnamed & adds_up
    totals |= _sums_in_every_column(table, values, apart)
    _doubt(table, labelled & ~totals & bare)
    return totals


def _sums_in_every_column(table: Table, values: dict[str, Floats], apart: Flags) -> Flags:
    """With no word to go by: each of a row's numbers is the sum of the same rows, or is blank."""
    names = [name for name in (*_SUMMED, "facing_width", "shelf_life") if name in values]
    starts = np.array([_run_starts(values[name], apart, least=2) for name in names])
    given = ~np.isnan([values[name] for name in names])
    agreed = ((starts == starts.max(axis=0)) | ~given).all(axis=0) & (starts.max(axis=0) >= 0)
    is_bare = (given.sum(axis=0) < np.median(given.sum(axis=0)) - 1) & given[0]
    enough = (given.sum(axis=0) >= 3) | (is_bare & (names[0] == "daily_sales"))
    return np.asarray(agreed & enough & ~_kept(table))


def totals_among_sales(table: Table, quantity: Floats, item: Ints, day: Floats) -> Flags:
    """The rows of a history that are totals. Doubtful ones are warned of, or refused."""
    labelled, unnamed, anonymous = _labels(table)
    apart, undated = labelled | unnamed, ~table.columns["date"].filled()
    totals = labelled & (anonymous | undated)
    count = np.bincount(item + 1)
    # Till lines have no totals but labelled ones, and would match a sum by chance.
    is_daily = count.max() <= np.nanmax(day, initial=0) - np.nanmin(day, initial=1e9) + 1
    if not apart.any() and not is_daily:
        return totals
    adds_up = _run_starts(quantity, apart) >= 0
    totals |= unnamed & adds_up
    totals |= (
        labelled
        & (np.bincount(item + 1, adds_up) >= 0.9 * count)[item + 1]
        & ((not table.has_codes) | (count[item + 1] >= 7))
    )
    for _ in range(2 * is_daily):  # Subtotals, and then their total.
        totals |= _always_a_sum(table, quantity, item, totals | apart)
    doubtful = labelled & ~totals & (not table.has_codes)
    sold = np.bincount(item + 1, np.nan_to_num(quantity) * ~totals)
    largest = doubtful & (sold[item + 1] >= sold[item[~doubtful] + 1].max(initial=0))
    if largest.any():
        at = int(largest.argmax())
        key = "name" if "name" in table.columns else "id"
        name = text_of(table.columns[key].cell(at))
        cause = (
            f"{shown(name)} may be a total, though the rows beside it do not add up to it. If it "
            f"is, set {table.reading.prefix}where to {f'{key}!={name}'!r}; if it is an item, set "
            f"keep to {name!r}."
        )
        table.fault(at, key, "ambiguous", cause)
    _doubt(table, doubtful)
    return totals


def _always_a_sum(table: Table, quantity: Floats, item: Ints, apart: Flags) -> Flags:
    """The rows of items that are, day after day, the sum of the same neighbours."""
    starts = _run_starts(quantity, apart, least=2)
    missed = np.bincount(item + 1, (starts < 0) & (quantity > 0))
    found = np.zeros(len(item), dtype=np.bool_)
    for each in np.flatnonzero((missed == 0) & (np.bincount(item + 1) >= 4))[:200] - 1:
        rows = np.flatnonzero((item == each) & (starts >= 0) & ~apart)
        if len(np.unique(quantity[rows])) < 4:
            continue
        # Steady or proportional sales can add up by chance, and then they do on every day.
        shares = np.round(quantity[starts[rows]] / quantity[rows], 2)
        if np.bincount(item[starts[rows]] + 1).max() >= 0.8 * len(rows) and np.ptp(shares) > 0.05:
            found |= item == each
    return found & ~_kept(table)


def _run_starts(values: Floats, apart: Flags, least: int = 1) -> Ints:
    """For a row that is the sum of a run of rows just above or below it, the run's far end."""
    own = np.flatnonzero(~apart)
    sums = np.r_[0, np.cumsum(np.nan_to_num(values[own]))]
    order = np.argsort(sums, kind="stable")
    place = np.searchsorted(own, np.arange(len(values)))
    found = np.full(len(values), -1)
    for sign, edge in ((1, place + ~apart), (-1, place)):
        wanted = sums[edge] + sign * values
        end = order[np.searchsorted(sums[order], wanted - 1e-6).clip(max=len(own))]
        fits = (np.abs(sums[end] - wanted) < 1e-6) & (sign * (end - edge) >= least) & (values > 0)
        found[fits] = own[end[fits] - (sign > 0)]
    return found


def _labels(table: Table) -> tuple[Flags, Flags, Flags]:
    """The rows that are called a total; those with no id or name; those that alone lack an id."""
    labelled = np.zeros(len(table.rows), dtype=np.bool_)
    named, anonymous = labelled.copy(), labelled.copy()
    for name in ("id", "name", "date", "category"):
        if column := table.columns.get(name):
            marks = column.where(bool(_LABEL.search(str(cell)[:200])) for cell in column.values)
            labelled |= marks & (~named | (name != "category"))
            named |= column.filled() & (name in ("id", "name"))
    if table.has_codes:
        both = table.columns["id"].filled() & table.columns["name"].filled()
        anonymous = ~both & both[~labelled].all()
    anonymous |= ~named
    if "date" in table.columns:
        dates = table.columns["date"]
        anonymous |= dates.where(bool(_LABEL.search(str(cell)[:200])) for cell in dates.values)
    return labelled & ~_kept(table), ~named, anonymous


def _kept(table: Table) -> Flags:
    kept, rows = set(map(key_of, table.reading.keep)), np.zeros(len(table.rows), dtype=np.bool_)
    for name in ("id", "name") if kept else ():
        if column := table.columns.get(name):
            rows |= column.where(key_of(text_of(cell) or "") in kept for cell in column.values)
    return rows


def names_in(table: Table, rows: Flags) -> list[str]:
    """What the marked rows are called."""
    column = repeated("", len(rows))
    for name in ("name", "id", "category"):
        column = column.where_blank(table.columns[name]) if name in table.columns else column
    return list(filter(None, map(text_of, column.only(rows).values)))


def _doubt(table: Table, rows: Flags) -> None:
    names = names_in(table, rows) if rows.any() else []
    if names := [name for name in names if not name.casefold().startswith("all")]:
        key = "name" if "name" in table.columns else "id"
        message = (
            f"{listed([*map(shown, names)])} was read as an item. If it is a total, set "
            f"{table.reading.prefix}where to {f'{key}!={names[0]}'!r}."
        )
        table.findings.warn("perhaps_a_total", message)


def report_totals(table: Table, rows: Flags) -> None:
    """Leaves the marked rows out. It is routine unless the values alone told."""
    if rows.any():
        names = names_in(table, rows)
        unlabelled = [name for name in names if not _LABEL.search(name)]
        message = f"totals were skipped, in {{}}{': ' * bool(names)}"
        message += f"{listed([*map(shown, names)]) if names else ''}."
        if unlabelled:
            message += f" If {shown(unlabelled[0])} is an item, set keep to {unlabelled[0]!r}."
        table.leave_out(rows, "sums_skipped" if unlabelled else "skipped_rows", message)
