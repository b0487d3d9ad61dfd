"""Rows that sum others up. Words point to them, and values decide."""

import re
from typing import NamedTuple

import numpy as np

from app.importing.tables.grid import repeated
from app.importing.tables.rows import TOTAL_WORDS
from app.importing.tables.table import Table
from app.importing.tables.texts import text_of
from solver.internal import Flags, Floats, Ints, key_of, listed, shown

_LABEL = re.compile(
    rf"\b(?!(?:sum|suma|soma)\b)(?:{TOTAL_WORDS})\W*$"
    r"|^\W*(?:sub-? ?total|sous-total|\w*summe)\b|合计|总计|小计|汇总",
    re.IGNORECASE,
)
_LEAD = re.compile(rf"^\W*(?:{TOTAL_WORDS})\b", re.IGNORECASE)
_HINT = re.compile(rf"{_LEAD.pattern}|^all\b|\bsum$", re.IGNORECASE)
"""Words that items have too, as in Choy sum and All butter croissant."""
_SUMMED = ("daily_sales", "stock", "price", "unit_cost", "demand_scale")


def totals_among_items(table: Table, values: dict[str, Floats]) -> Flags:
    """The rows of an item table or of counts that are totals. Doubtful ones are warned of."""
    words = _words(table)
    columns = [values[name] for name in _SUMMED if name in values]
    if not columns:
        return words.labelled & words.unnamed
    apart = words.labelled | words.unnamed | (words.hinted & words.uncoded)
    sums = np.array([_run_starts(each, apart) >= 0 for each in columns])
    blank = np.isnan(np.array(columns))
    # It lacks what every item has, or nothing in it is more than a sum.
    is_sparse = (blank & ~blank[:, ~apart].any(axis=1, keepdims=True)).any(axis=0)
    wholly = (sums | blank).all(axis=0) & sums.any(axis=0)
    is_bare = words.uncoded | (not table.has_codes)
    totals: Flags = words.labelled & (words.unnamed | wholly | (is_bare & (sums[0] | is_sparse)))
    of_several = _run_starts(columns[0], apart, least=2) >= 0
    totals |= words.hinted & is_bare & wholly & (of_several | is_sparse)
    totals |= words.led & is_bare & of_several
    totals |= words.unnamed & sums.any(axis=0)
    totals |= _sums_in_every_column(table, values, apart)
    _doubt(table, (words.labelled | words.led) & ~totals & is_bare)
    return totals


def _sums_in_every_column(table: Table, values: dict[str, Floats], apart: Flags) -> Flags:
    """With no word to go by: each of a row's numbers is the sum of the same rows, or is blank."""
    names = [name for name in (*_SUMMED, "facing_width", "shelf_life") if name in values]
    starts = np.array([_run_starts(values[name], apart, least=2) for name in names])
    given = ~np.isnan([values[name] for name in names])
    agreed = ((starts == starts.max(axis=0)) | ~given).all(axis=0) & (starts.max(axis=0) >= 0)
    is_bare = (given.sum(axis=0) < np.median(given.sum(axis=0)) - 1) & given[0]
    enough = (given.sum(axis=0) >= 3) | (is_bare & (names[0] == "daily_sales"))
    return np.asarray(agreed & enough & ~kept_rows(table))


def totals_among_sales(table: Table, quantity: Floats, item: Ints, day: Floats) -> Flags:
    """The rows of a history that are totals. Doubtful ones are warned of, or refused."""
    words = _words(table)
    worded, count = words.labelled | words.hinted, np.bincount(item + 1)
    totals = worded & (words.unnamed | np.isnan(day))
    is_daily = count.max() <= np.nanmax(day, initial=0) - np.nanmin(day, initial=1e9) + 1
    if not is_daily and not (worded | words.unnamed).any():
        return totals
    apart = words.labelled | words.unnamed | totals
    of_one, of_several = (_run_starts(quantity, apart, least) >= 0 for least in (1, 2))
    totals |= words.unnamed & of_one
    # Among till lines, or beside slow sellers, an item matches one row by chance.
    is_bare = words.uncoded | (not table.has_codes)
    adds_up = np.where(words.labelled & is_bare & is_daily, of_one, of_several)
    is_proven = (np.bincount(item + 1, adds_up) >= 0.9 * count)[item + 1]
    totals |= words.labelled & is_proven & (is_bare | (count[item + 1] >= 3))
    if (words.hinted & is_bare).any():
        totals |= words.hinted & is_bare & _same_run(quantity, item, apart | words.hinted)
    for _ in range(2 * is_daily):  # Subtotals, and then their total.
        totals |= _always_a_sum(table, quantity, item, totals | apart)
    doubtful = (words.labelled | words.led) & ~totals & is_bare
    if not doubtful.any():
        return totals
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


def _same_run(quantity: Floats, item: Ints, apart: Flags) -> Flags:
    """The rows of items whose runs all end at one item."""
    starts = _run_starts(quantity, apart, least=2)
    ends = np.where(starts >= 0, item[starts], -1)
    one = np.zeros(item.max() + 2, dtype=np.int64)
    one[item + 1] = ends
    agreeing = np.bincount(item + 1, (ends == one[item + 1]) & (ends >= 0))
    return np.asarray((agreeing >= 0.8 * np.bincount(item + 1))[item + 1])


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
    return found & ~kept_rows(table)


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


class _Words(NamedTuple):
    """What the words of each row suggest."""

    labelled: Flags
    hinted: Flags
    led: Flags
    """It is hinted at by a first word such as Total."""
    unnamed: Flags
    """It has neither an id nor a name."""
    uncoded: Flags
    """It lacks one of them, while the items have both."""


def _words(table: Table) -> _Words:
    labelled, hinted, led, named, uncoded = np.zeros((5, len(table.rows)), dtype=np.bool_)
    for name in ("id", "name", "date", "category"):
        if column := table.columns.get(name):
            texts, counts = (
                [str(cell)[:200] for cell in column.values],
                ~named | (name != "category"),
            )
            labelled |= column.where(bool(_LABEL.search(text)) for text in texts) & counts
            hinted |= column.where(bool(_HINT.search(text)) for text in texts) & counts
            led |= column.where(bool(_LEAD.search(text)) for text in texts) & counts
            named |= column.filled() & (name in ("id", "name"))
    if table.has_codes:
        both = table.columns["id"].filled() & table.columns["name"].filled()
        uncoded = ~both & both[named & ~labelled & ~hinted].all()
    free = ~kept_rows(table)
    return _Words(labelled & free, hinted & ~labelled & free, led & free, ~named, uncoded)


def kept_rows(table: Table) -> Flags:
    """Those that the option `keep` names."""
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
    if names := names_in(table, rows) if rows.any() else []:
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
