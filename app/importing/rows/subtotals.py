"""Rows that sum others up. Words point to them, and values decide."""

import re
from typing import NamedTuple

import numpy as np

from app.importing.tables.cells.texts import text_of
from app.importing.tables.grid import repeated
from app.importing.tables.rows import TOTAL_WORDS
from app.importing.tables.table import Table
from solver.internal import Flags, Floats, Ints, key_of, listed, shown

_LABEL = re.compile(
    rf"\b(?!(?:sum|suma|soma)\b)(?:{TOTAL_WORDS})\W*$"
    r"|^\W*(?:sub-? ?total|sous-total|\w*summe)\b|合计|总计|小计|汇总",
    re.IGNORECASE,
)
_LEAD = re.compile(rf"^\W*(?:{TOTAL_WORDS})\b", re.IGNORECASE)
_HINT = re.compile(rf"{_LEAD.pattern}|^all\b|\bsum$", re.IGNORECASE)
"""Words that items have too, as in Choy sum and All butter croissant."""
_SAMPLE = 50_000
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
    found = agreed & enough & ~kept_rows(table)
    # By chance, small numbers add up somewhere in a long table, but not over a whole group.
    far, rows = starts.max(axis=0), np.arange(len(apart))
    beyond = far + np.sign(far - rows)
    is_edge = np.r_[apart | found, True][beyond]
    if column := table.columns.get("category"):
        is_edge |= column.codes.take(beyond, mode="clip") != column.codes[far]
    return np.asarray(found & is_edge)


def totals_among_sales(table: Table, quantity: Floats, item: Ints, day: Floats) -> Flags:
    """The rows of a history that are totals. Doubtful ones are warned of, or refused."""
    words = _words(table)
    is_daily = (
        np.bincount(item + 1).max() <= np.nanmax(day, initial=0) - np.nanmin(day, initial=1e9) + 1
    )
    is_bare, totals = words.uncoded | (not table.has_codes), np.zeros(len(item), dtype=np.bool_)
    if (words.labelled | words.hinted | words.unnamed).any():
        totals = _worded_sums(_Sold(quantity, item, day), words, is_bare, is_daily)
    sample = _Sold(quantity[:_SAMPLE], item[:_SAMPLE], day[:_SAMPLE])
    for _ in range(2 * is_daily):  # Subtotals, and then their total.
        sums = _always_a_sum(sample, (totals | words.labelled | words.unnamed)[:_SAMPLE])
        if not sums:
            break
        totals |= np.isin(item, sums) & ~kept_rows(table)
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


class _Sold(NamedTuple):
    quantity: Floats
    item: Ints
    day: Floats

    def run_starts(self, apart: Flags, least: int) -> Ints:
        """For runs within the row's own day."""
        return _run_starts(self.quantity, apart, least, self.day)

    def mostly(self, marks: Flags, share: float) -> Flags:
        """The rows of the items that have this share of their rows marked."""
        places = self.item + 1
        return np.asarray((np.bincount(places, marks) >= share * np.bincount(places))[places])


def _worded_sums(sold: _Sold, words: "_Words", is_bare: Flags, is_daily: bool) -> Flags:
    totals: Flags = (words.labelled | words.hinted) & (words.unnamed | np.isnan(sold.day))
    apart = words.labelled | words.unnamed | totals
    of_one, of_several = (sold.run_starts(apart, least) >= 0 for least in (1, 2))
    totals |= words.unnamed & of_one
    # Among till lines, or beside slow sellers, an item matches one row by chance.
    adds_up = np.where(is_bare & is_daily, of_one, of_several)
    is_frequent = np.bincount(sold.item + 1)[sold.item + 1] >= 3
    totals |= words.labelled & sold.mostly(adds_up, 0.9) & (is_bare | is_frequent)
    totals |= words.led & is_bare & is_daily & is_frequent & sold.mostly(of_one, 1)
    # With a mere hint, the runs must also end at one item.
    starts = sold.run_starts(apart | words.hinted, least=2)
    ends, one = np.where(starts >= 0, sold.item[starts], -1), np.zeros(sold.item.max() + 2)
    one[sold.item + 1] = ends
    totals |= words.hinted & is_bare & sold.mostly((ends == one[sold.item + 1]) & (ends >= 0), 0.8)
    return totals


def _always_a_sum(sold: _Sold, apart: Flags) -> list[int]:
    """The items that are, day after day, the sum of the same neighbours."""
    (quantity, item, _), starts = sold, sold.run_starts(apart, least=2)
    missed = np.bincount(item + 1, (starts < 0) & (quantity > 0))
    found = []
    for each in np.flatnonzero((missed == 0) & (np.bincount(item + 1) >= 4))[:500] - 1:
        rows = np.flatnonzero((item == each) & (starts >= 0) & ~apart)
        # Small, steady or proportional sales can add up by chance.
        if (
            len(np.unique(quantity[rows])) < 4
            or quantity[rows].sum() < 30
            or (len(rows) < 7 and quantity[rows].sum() < 150)
        ):
            continue
        shares = np.round(quantity[starts[rows]] / quantity[rows], 2)
        if np.bincount(item[starts[rows]] + 1).max() >= 0.8 * len(rows) and np.ptp(shares) > 0.05:
            found.append(int(each))
    return found


def _run_starts(values: Floats, apart: Flags, least: int = 1, day: Floats | None = None) -> Ints:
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
        rows, far = np.flatnonzero(fits), own[end[fits] - (sign > 0)]
        on_the_day = slice(None) if day is None else (day[far] == day[rows]) | np.isnan(day[rows])
        found[rows[on_the_day]] = far[on_the_day]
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
