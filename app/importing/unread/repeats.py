"""Rows that are there twice, as when two exports that overlap are pasted together."""

from collections.abc import Iterable

import numpy as np

from app.importing.tables.cells.dates import days_of
from app.importing.tables.cells.numbers import numbers_of
from app.importing.tables.grid import Column
from app.importing.tables.reading import Answer
from app.importing.tables.table import Table
from app.importing.unread.columns import MOST_WORDS, Unread, follows, unread_in
from app.importing.vocabulary.cues import cues_in
from solver.internal import Flags, Floats, Ints

_MIXER = np.uint64(0x9E3779B97F4A7C15)
_BEYOND_CHANCE = 10
"""This many different rows are not each there twice by chance."""
_SHORTEST_RUN = 6
_FEW_EXPORTS = 4
_MOST_FOR_RUNS = 50_000
"""In a larger file, the receipts' numbers may not have been read."""
_ANSWERS = (
    Answer(label="they are copies", option="repeated_rows", value="once"),
    Answer(label="each counts", option="repeated_rows", value="add"),
)


def _groups(columns: Iterable[Column], rows: Ints) -> Ints:
    """For these rows, a number that is the same where all the cells are."""
    keys = np.zeros(len(rows), dtype=np.uint64)
    for column in columns:
        keys *= _MIXER
        keys += (column.codes if len(rows) == len(column.codes) else column.codes[rows]).astype(
            np.uint64
        )
    # Sorting the keys alone is several times quicker than finding each one's place.
    if np.diff(np.sort(keys)).all():
        return np.arange(len(rows))
    return np.unique(keys, return_inverse=True)[1]


def _turns(groups: Ints) -> Ints:
    """For each row, how many of its group come before it."""
    sizes, turns = np.bincount(groups), np.zeros(len(groups), dtype=np.int64)
    if len(sizes) < len(groups):
        order = np.argsort(groups, kind="stable")
        turns[order] = np.arange(len(groups)) - np.repeat(sizes.cumsum() - sizes, sizes)
    return turns


def _whole_rows(table: Table, rows: Ints) -> Ints:
    """Neither a row number nor the stamp of each export tells two copies apart."""
    cells = []
    for each in (Unread(table, heading, column) for heading, column in table.spare.items()):
        is_stamp = each.has("when") and np.count_nonzero(np.diff(each.column.codes)) < _FEW_EXPORTS
        is_number = not each.has("receipt") and each.counts_rows
        if (
            each.heading.place >= 0
            and not is_number
            and not (is_stamp and table.vocabulary.table == "history")
        ):
            cells.append(each.column)
    return _groups([*table.columns.values(), *cells], rows)


def leave_out_copies(table: Table, copies: Flags) -> None:
    message = "what repeats an earlier row was counted once: {}."
    if not table.reading.repeated_rows:
        message += " If each counts, set repeated_rows to add."
    table.leave_out(copies, "repeated_rows", message)


def leave_out_sums_of_parts(table: Table, field: str) -> None:
    """An item's row for All tills, or All bins, where its other rows add up to it."""
    for each in unread_in(table) if table.key_column and field in table.columns else ():
        if not 2 <= len(each.column.values) <= MOST_WORDS or not (key := table.key_column):
            continue
        if not (is_sum := each.column.where("sum" in cues_in(t) for t in each.texts)).any():
            continue
        trial, group = table.copy(), key.codes.astype(np.float64)
        if "date" in table.columns:
            group += np.nan_to_num(days_of(trial, "date")) * len(key.values)
        which = np.unique(group, return_inverse=True)[1]
        amounts = np.nan_to_num(numbers_of(trial)[field].values)
        whole, parts = (np.bincount(which, amounts * rows) for rows in (is_sum, ~is_sum))
        has_both = (whole != 0) & (parts != 0)
        if has_both.any() and np.isclose(whole, parts, atol=0.02)[has_both].mean() >= 0.9:
            message = f"totals over {each.heading} were skipped, in {{}}."
            table.leave_out(is_sum & has_both[which], "skipped_rows", message)
            leave_out_sums_of_parts(table, field)
            return


def copies_among_sales(table: Table, item: Ints, day: Floats, quantity: Floats) -> Flags:
    """Lines with the number of an earlier one, and days that are there twice over."""
    copies, rows = np.zeros(len(item), dtype=np.bool_), np.flatnonzero((item >= 0) & (day > 0))
    if table.reading.repeated_rows == "add" or len(rows) < 2:
        return copies
    if len(rows) < len(item):
        item, day, quantity = item[rows], day[rows], quantity[rows]
    days = (day - day.min()).astype(np.int64)
    lines = _numbered_lines(table, rows, item, days)
    if lines is not None:
        copies[rows] = _turns(lines) > 0
    elif table.reading.repeated_rows == "once":
        copies[rows] = _turns(_whole_rows(table, rows)) > 0
    else:
        copies[_doubled_days(table, rows, item, days, quantity)] = True
        if not copies.any() and len(rows) <= _MOST_FOR_RUNS:
            copies[rows] = _repeated_run(table, rows)
    return copies


def _numbered_lines(table: Table, rows: Ints, item: Ints, day: Ints) -> Ints | None:
    """The rows' groups, if they have a line's own id, or a receipt and a place on it."""
    unread = unread_in(table)
    for line in (each for each in unread if each.has("line") and not each.has("takings", "aside")):
        others = [each for each in unread if each is not line and not each.has("takings", "type")]
        receipts = [each.column for each in others if each.has("receipt") and each.shape != "empty"]
        if not line.column.filled()[rows].all() or line.counts_rows:
            continue
        tills = [each.column for each in others if each.has("till")]
        if receipts and line.is_numeric:
            numbered = _groups([line.column, *receipts, *tills, table.columns["date"]], rows)
        elif line.has("code") and follows(day, line.column.codes[rows].astype(np.int64)):
            numbered = line.column.codes[rows].astype(np.int64)
        else:
            continue
        if numbered.max() == len(rows) - 1:
            return numbered
        if follows(item, numbered):
            return _groups([line.column, *receipts, *tills, *table.columns.values()], rows)
    return _own_ids(table, rows, unread)


def _own_ids(table: Table, rows: Ints, unread: list[Unread]) -> Ints | None:
    """Under any other header, a line's own id is a code that no two different rows share."""
    for each in unread:
        distinct = len(each.column.values)
        is_code = not each.cues - {"code"} and (each.shape == "text" or each.has("code"))
        if is_code and max(0.5 * len(rows), MOST_WORDS) < distinct < len(rows):
            groups = _whole_rows(table, rows)
            if follows(groups, each.column.codes[rows].astype(np.int64)):
                return groups
    return None


def _repeated_run(table: Table, rows: Ints) -> Flags:
    """Where an overlap is less than a day, lines follow each other just as they did before."""
    copies = np.zeros(len(rows), dtype=np.bool_)
    if not any(each.has("receipt") for each in unread_in(table)):
        return copies
    groups = _whole_rows(table, rows)
    since = np.arange(len(rows)) - np.unique(groups, return_index=True)[1][groups]
    if not (far := since[since >= _SHORTEST_RUN]).size:
        return copies
    shift = int(np.bincount(far).argmax())
    places = np.flatnonzero(groups[shift:] == groups[:-shift]) + shift
    for run in np.split(places, np.flatnonzero(np.diff(places) > 1) + 1):
        copies[run] = len(np.unique(groups[run])) >= _SHORTEST_RUN
    return copies


def _divisors(day: Ints, counts: Ints, days: int) -> Ints:
    """For each day, the greatest common divisor of its counts. `day` is sorted."""
    starts = np.flatnonzero(np.r_[True, np.diff(day) > 0])
    divisors = np.zeros(days, dtype=np.int64)
    divisors[day[starts]] = np.gcd.reduceat(counts, starts)
    return divisors


def _doubled_days(table: Table, rows: Ints, item: Ints, day: Ints, quantity: Floats) -> Ints:
    """The copies, where every row of a run of days is there twice or more."""
    items, days = int(item.max()) + 1, int(day.max()) + 1
    if days * items <= 4 * len(rows):
        pairs = np.flatnonzero(counts := np.bincount(day * items + item))
        counts = counts[pairs]
    else:
        pairs, counts = np.unique(day * items + item, return_counts=True)
    by_item = _divisors(pairs // items, counts, days)
    if by_item.max() < 2:
        return rows[:0]
    suspect = np.flatnonzero(by_item[day] > 1)
    groups = _whole_rows(table, rows[suspect])
    sizes, turns = np.bincount(groups), _turns(groups)
    firsts = np.flatnonzero(turns == 0)
    firsts = firsts[np.argsort(day[suspect[firsts]], kind="stable")]
    times = _divisors(day[suspect[firsts]], sizes[groups[firsts]], days)
    is_plain = (by_item > 0) & (times < 2)
    run = is_plain.cumsum()[day[suspect]]
    doubled = times[day[suspect]] > 1
    evidence = np.bincount(run, doubled & (turns == 0))[run]
    # Where no other day has an item twice, a few rows are enough.
    is_daily = is_plain.any() and counts[is_plain[pairs // items]].max() == 1
    doubled &= evidence >= (2 if is_daily or not is_plain.any() else _BEYOND_CHANCE)
    is_copy = doubled & (turns * times[day[suspect]] >= sizes[groups])
    stretch = np.r_[0, np.diff(day) != 0].cumsum()[suspect]
    is_apart = not follows(stretch[doubled], groups[doubled])
    amounts = np.unique(quantity[suspect[doubled]])
    if not is_apart and not (amounts > 1).any() and len(amounts) < 2:
        return suspect[:0]  # A till writes a line for each unit.
    if is_daily or (evidence[doubled].max() >= _BEYOND_CHANCE and (is_apart or len(amounts) > 3)):
        return np.asarray(rows[suspect[is_copy]])
    cause = "every row is there twice, and they were added up."
    table.ask(None, cause, _ANSWERS, is_required=False, code="repeated_rows")
    return suspect[:0]


def copies_among_counts(table: Table) -> Flags:
    """A lot that is listed twice, or a file that is. Other equal rows may be two equal crates."""
    rows = np.arange(len(table.rows))
    lots = [each for each in unread_in(table) if each.has("lot") and each.shape != "empty"]
    groups = _whole_rows(table, rows)
    copies: Flags = (_turns(groups) > 0) & (table.reading.repeated_rows != "add")
    sizes = np.bincount(groups)
    if table.reading.repeated_rows or (len(sizes) > 1 and np.gcd.reduce(sizes) > 1):
        return copies
    has_lot = np.logical_or.reduce([np.zeros_like(copies), *(e.column.filled() for e in lots)])
    if (doubtful := copies & ~has_lot).any():
        cause = f"what repeats an earlier row was added to it: {table.rows_in_words(doubtful)}."
        table.ask(None, cause, _ANSWERS, is_required=False, code="repeated_rows")
    return np.asarray(copies & has_lot)
