"""A sales export as arrays."""

from datetime import date

import numpy as np

from app.importing.stores import check_stores, of_store
from app.importing.tables.dates import days_of
from app.importing.tables.numbers import numbers_of
from app.importing.tables.reader import read_table
from app.importing.tables.reading import Reading
from app.importing.tables.table import Table
from app.importing.tables.texts import ids_of, text_of
from app.importing.vocabulary import HISTORY
from app.settings import Settings
from solver.internal import LARGEST, Floats, Ints, Sales, SalesRows

MOST_ROWS = 10_000_000
_STRAY_DAYS = 90
_RANGES = {"quantity": (-LARGEST, LARGEST), "discounted_quantity": (-LARGEST, LARGEST)}
_RANGES |= {"delivered": (-LARGEST, LARGEST), "discount_price": (-LARGEST, LARGEST)}
_RANGES |= {"facings": (0, 10_000), "age": (0, 1_000), "sold_out_hours": (0, 24)}


def read_history(content: bytes, reading: Reading, settings: Settings) -> Sales:
    """Raises `ProblemError` with every fault of the file."""
    table = history_table(content, reading, settings)
    check_stores([table])
    return sales_in(of_store(table, table.reading.store), settings)


def history_table(content: bytes, reading: Reading, settings: Settings) -> Table:
    """The file's rows, of all its stores."""
    return read_table(content, HISTORY, reading, MOST_ROWS, settings.max_body_bytes)


def sales_in(table: Table, settings: Settings) -> Sales:
    """One store's rows as arrays."""
    key = key_field(table)
    for field in ("date", key, "quantity"):
        if field not in table.columns:
            table.missing_column(field)
    if any(field not in table.columns for field in ("date", key, "quantity")):
        raise table.findings.error()
    ids, item = _items(table, key)
    day = np.array(days_of(table, "date"), dtype=np.float64)[table.columns["date"].codes]
    numbers = {name: _in_range(table, name, values) for name, values in numbers_of(table).items()}
    for field, blank in (
        (key, item < 0),
        ("date", np.isnan(day)),
        ("quantity", np.isnan(numbers["quantity"])),
    ):
        table.refuse(field, blank, lambda _: ("missing", "the cell is empty."))
    if len(ids) > settings.max_items:
        table.findings.fault(
            "limit", f"it has {len(ids):,} items; the limit is {settings.max_items:,}."
        )
    if not table.findings.faults:
        _check_days(table, day.astype(np.int64))
    if table.findings.faults:
        raise table.findings.error()
    history = SalesRows(item=item, day=day.astype(np.int64), period_days=1, **numbers)
    names, categories = (_latest(table, field, history, len(ids)) for field in ("name", "category"))
    return Sales(history, ids, names, categories, table.findings.warnings)


def key_field(table: Table) -> str:
    """The column that tells items apart."""
    if "id" in table.columns or "name" not in table.columns:
        return "id"
    table.findings.warn("names_as_ids", "no column gives an id, so the names are the ids.")
    return "name"


def _items(table: Table, key: str) -> tuple[list[str], Ints]:
    texts, codes = ids_of(table, key), table.columns[key].codes
    cause = "invalid", f"{key} must be at most 200 characters long."
    table.refuse_values(key, {at: cause for at, text in enumerate(texts) if len(text or "") > 200})
    first = np.full(len(texts), len(codes))
    np.minimum.at(first, codes, np.arange(len(codes)))
    ids = list(dict.fromkeys(text for at in first.argsort().tolist() if (text := texts[at])))
    place = {text: at for at, text in enumerate(ids)}
    return ids, np.array([place.get(text or "", -1) for text in texts])[codes]


def _in_range(table: Table, field: str, values: Floats) -> Floats:
    low, high = _RANGES.get(field, (0, LARGEST))
    errors = {
        at: ("invalid", f"{field} must be from {low:g} to {high:g}, but is {values[at]:g}.")
        for at in np.flatnonzero((values < low) | (values > high)).tolist()
    }
    table.refuse_values(field, errors)
    # Amounts far too small to weigh are the rounding noise of a formula.
    return np.where(np.abs(values) < 1e-9, 0.0, values).take(table.columns[field].codes)


def _latest(table: Table, field: str, history: SalesRows, items: int) -> list[str | None]:
    if field not in table.columns:
        return [None] * items
    column = table.columns[field]
    texts = [(text_of(cell) or "")[:500] or None for cell in column.values]
    rows = len(column.codes)
    moment = np.where(column.where(map(bool, texts)), history.day * rows + np.arange(rows), -1)
    last = np.full(items, -1)
    np.maximum.at(last, history.item, moment)
    return [texts[column.codes[at % rows]] if at >= 0 else None for at in last.tolist()]


def _check_days(table: Table, day: Ints) -> None:
    """Two mistakes that would change every estimate without a sign."""
    days = np.flatnonzero(np.bincount(day - day.min())) + day.min()
    gaps = np.diff(days)
    if len(gaps) >= 2 and gaps.min() >= 7 and (gaps.min() >= 28 or not (gaps % 7).any()):
        cause = f"its dates are at least {gaps.min()} days apart, but it must hold daily sales."
        table.findings.fault("invalid", cause, 0, "date", str(table.heading("date")))
    few = max(len(day) // 100, len(day) >= 10)
    ends = days[:-1][gaps > _STRAY_DAYS].tolist()
    if end := next((each for each in ends if (day > each).sum() <= few), None):
        cause = f"the date is long after the others, which end on {date.fromordinal(end)}."
        table.refuse("date", day > end, lambda _: ("invalid", cause))
