"""Stock and open orders, from a counts file or from the item table's own columns."""

import datetime
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.importing.items.reader import ItemRows, skip_totals
from app.importing.rows.catalogue import TableCatalogue
from app.importing.rows.identities import identify
from app.importing.rows.measures import in_one_measure, scaled
from app.importing.rows.stores import pass_over_aisles
from app.importing.tables.cells.dates import days_of
from app.importing.tables.cells.numbers import numbers_of
from app.importing.tables.reader import read_table, report_headings
from app.importing.tables.reading import Reading
from app.importing.tables.table import Table
from app.importing.unread.columns import unread_in
from app.importing.unread.kinds import ask_about_counts
from app.importing.unread.netting import netted
from app.importing.unread.repeats import (
    copies_among_counts,
    leave_out_copies,
    leave_out_sums_of_parts,
)
from app.importing.unread.stock import ask_about_season, ask_about_stock, take_stock_columns
from app.importing.unread.units import ask_about_units, take_units
from app.importing.vocabulary.headers import COUNTS, INDIRECT
from app.settings import Settings
from solver.internal import LARGEST, MOST_LOTS, Floats, about_items, shown

MOST_ROWS_AN_ITEM = 10
"""On average, over the most items that there may be."""

_LONGEST_LEFT = 3_650
"""A later date stands for none."""
_COUNTED = ("stock", "days_left", "on_order")
_RANGES = {"stock": (-LARGEST, LARGEST), "days_left": (-10_000, 10_000), "on_order": (0, LARGEST)}


def counts_table(content: bytes, reading: Reading, settings: Settings) -> Table:
    """The file's rows, of all its stores."""
    most_rows = MOST_ROWS_AN_ITEM * settings.max_items
    limits = most_rows, settings.max_body_bytes
    return settled_counts(read_table(content, COUNTS, reading, *limits, INDIRECT))


def settled_counts(table: Table) -> Table:
    """Decides what each column is."""
    table.findings.excused |= {"case_size"}
    pass_over_aisles(table)
    take_stock_columns(table)
    take_units(table)
    report_headings(table)
    return table


def counts_in(
    table: Table, today: datetime.date, catalogue: TableCatalogue
) -> dict[str, dict[str, Any]]:
    """By id, one store's `stock` and `on_order`, in the ids and the units of the `catalogue`."""
    if "id" not in table.columns and "name" not in table.columns:
        table.missing_column("id")
    if table.columns.keys().isdisjoint(("stock", "stock_cases", "on_order")):
        table.missing_column("stock")
    if table.findings.faults:
        raise table.findings.error()
    skip_totals(table)
    leave_out_sums_of_parts(table, "stock")
    _leave_out_earlier(table)
    leave_out_copies(table, copies_among_counts(table))
    found, numbers = identify(table), numbers_of(table)
    values = scaled(table, numbers)
    counted = np.logical_or.reduce([~np.isnan(each) for each in values.values()])
    table.refuse_all(found.key, (found.item < 0) & counted, "missing", "the cell is empty.")
    ids = catalogue.respelled(table, found)
    bases = catalogue.bases_of(ids)
    ask_about_units(table, found.item, bases)
    ask_about_counts(table, found.item)
    in_one_measure(table, numbers, values, found.item, ids, bases)
    sizes = np.array([*(basis.case_size for basis in bases), np.nan])[found.item]
    sizes = np.where(values.get("case_size", sizes) > 0, values.get("case_size", sizes), sizes)
    supply = _supply(table, found._replace(ids=ids).by_row(), values, sizes, today)
    table.set_aside(found.item, ids)
    inactive = {name for name in supply if catalogue.knows(name) and name not in catalogue.names}
    return {name: each for name, each in supply.items() if name not in inactive}


def _leave_out_earlier(table: Table) -> None:
    """Of an item that was counted on several days, the last day's rows hold."""
    if "day_of_count" in table.columns and (key := table.key_column):
        day, last = days_of(table, "day_of_count"), np.zeros(len(key.values))
        np.fmax.at(last, key.codes, day)
        table.leave_out(day < last[key.codes], "filtered_rows", "earlier counts were left out: {}.")


def supply_in(rows: ItemRows, today: datetime.date) -> dict[str, dict[str, Any]]:
    """The same, from an item table's own columns."""
    ask_about_season(rows.table, today)
    sizes = np.array([basis.case_size for basis in rows.bases])
    return _supply(rows.table, rows.ids, rows.values, sizes, today)


def _supply(
    table: Table,
    ids: Sequence[str | None],
    numbers: Mapping[str, Floats],
    sizes: Floats,
    today: datetime.date,
) -> dict[str, dict[str, Any]]:
    """Each field is there as far as the item's rows give it. `sizes` are of each row's case."""
    if counted := [numbers[name] for name in ("stock", "stock_cases") if name in numbers]:
        item = np.unique([name or "" for name in ids], return_inverse=True)[1]
        ask_about_stock(table, item, counted[0], today)
    numbers = {**numbers, **netted(table, numbers, sizes)}
    stock, left, ordered = (_checked(table, numbers, field) for field in _COUNTED)
    # On its use-by date, a unit can still be sold.
    left = np.where(np.isnan(left), _days(table, "use_by") - today.toordinal() + 1, left)
    left = np.where(left > _LONGEST_LEFT, np.nan, np.maximum(np.floor(left), 0))
    due = _days(table, "on_order_date")
    numbered = [each.column.codes for each in unread_in(table) if each.has("receipt")]
    rows: dict[str, list[int]] = defaultdict(list)
    for at, name in enumerate(ids):
        if name is not None:
            rows[name].append(at)
    notes: dict[str, list[str]] = defaultdict(list)
    supply = {}
    for name, own in rows.items():
        lots, coming = own, [at for at in own if ordered[at] > 0]
        # A report that joins lots and orders writes the one again on each row of the other.
        if len(coming) == len(own) > 1 and table.reading.repeated_rows != "add":
            if _is_same(own, ordered, due, *numbered) and not np.isnan(stock[own]).any():
                coming = own[:1]
                notes["order_on_each_lot"].append(name)
            elif _is_same(own, stock, left) and stock[own[0]] > 0:
                lots = own[:1]
                notes["stock_on_each_order"].append(name)
        count, note = _stock(stock[lots].tolist(), left[lots].tolist())
        notes[note].append(name)
        if np.isnan(due[coming]).any():
            notes["undated_order"].append(name)
        deliveries = _deliveries(ordered[coming].tolist(), due[coming].tolist(), today)
        fields = {"stock": count, "on_order": None if np.isnan(ordered[own]).all() else deliveries}
        supply[name] = {field: value for field, value in fields.items() if value is not None}
        if any(isinstance(each, list) and len(each) > MOST_LOTS for each in fields.values()):
            cause = f"{shown(name)} has more than {MOST_LOTS} lots or orders, which is the limit."
            table.fault(own[-1], "id", "limit", cause)
    _report(table, notes, today)
    return supply


def _is_same(rows: list[int], *columns: NDArray[Any]) -> bool:
    return all(len(np.unique(column[rows])) == 1 for column in columns)


def _checked(table: Table, numbers: Mapping[str, Floats], field: str) -> Floats:
    values = numbers.get(field, np.full(len(table.rows), np.nan))
    return np.where(table.refuse_outside(field, values, *_RANGES[field]), np.nan, values)


def _days(table: Table, field: str) -> Floats:
    if field not in table.columns:
        return np.full(len(table.rows), np.nan)
    return days_of(table, field)


def _stock(counts: list[float], left: list[float]) -> tuple[Any, str]:
    """An item's stock from its rows, and the code of a note on it."""
    lots = [(n, days) for n, days in zip(counts, left, strict=True) if not math.isnan(n)]
    if not lots:
        return None, ""
    if any(math.isnan(n) and not math.isnan(days) for n, days in zip(counts, left, strict=True)):
        return None, "lot_not_counted"
    dated = [(n, days) for n, days in lots if n > 0 and not math.isnan(days)]
    if not dated:
        return sum(n for n, _ in lots), "counts_added_up" if len(lots) > 1 else ""
    if len(dated) < sum(n != 0 for n, _ in lots):
        return sum(n for n, days in lots if days != 0), "lots_without_age"
    by_age: dict[int, float] = defaultdict(float)
    for n, days in dated:
        by_age[int(days)] += n
    return [{"quantity": by_age[days], "days_left": days} for days in sorted(by_age)], ""


def _deliveries(amounts: list[float], due: list[float], today: datetime.date) -> list[Any]:
    days = [today if math.isnan(day) else datetime.date.fromordinal(int(day)) for day in due]
    return [{"quantity": n, "date": d.isoformat()} for n, d in zip(amounts, days, strict=True)]


def _report(table: Table, notes: Mapping[str, list[str]], today: datetime.date) -> None:
    messages = {
        "undated_order": f"what is on order for {{}} has no date, so it arrives today, {today}.",
        "lot_not_counted": "the stock of {} is unknown, because a lot has a date but no count.",
        "lots_without_age": "only some lots of {} have a date, so their stock is one count.",
        "order_on_each_lot": "the same order is on each row of {}, and was counted once. If these "
        "are several, set repeated_rows to add.",
        "stock_on_each_order": "the same stock is on each order of {}, and was counted once. If it "
        "adds up, set repeated_rows to add.",
        "counts_added_up": "the several counts of {} were added up.",
    }
    for code, message in messages.items():
        text = f"{table.findings.title}: {message}"
        table.findings.warnings += about_items(code, notes.get(code, []), text)
