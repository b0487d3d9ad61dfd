"""One stock and one open order for each row, from the columns that make them up."""

from collections.abc import Mapping

import numpy as np

from app.importing.tables.table import Table
from app.importing.unread.kinds import kinds_of_counts
from app.importing.unread.units import sizes_ordered
from app.importing.vocabulary.cues import cues_in
from solver.internal import Floats

_LEAST_BARCODE = 10_000_000


def netted(table: Table, numbers: Mapping[str, Floats], sizes: Floats) -> dict[str, Floats]:
    """`stock` and `on_order`, row by row. `sizes` are those of each row's case."""
    blank = np.full(len(table.rows), np.nan)
    stock, cases, other = (numbers.get(n, blank) for n in ("stock", "stock_cases", "other_stock"))
    cause = "the count is so large that it looks like a barcode or a date."
    table.refuse_all("stock", stock >= _LEAST_BARCODE, "invalid", cause)
    if "stock_cases" in numbers and _has_cases_already(table, stock, cases, sizes):
        cases = other = blank
    cause = "the stock is in cases, but no case_size is given."
    table.refuse_all("stock_cases", (cases > 0) & ~(sizes > 0), "missing", cause)
    if "stock_cases" not in numbers and "unit" not in table.columns:
        _ask_about_sizes(table, stock, numbers.get("case_size", blank))
    stock = np.where(
        numbers.get("units_each", blank) > 0, stock * numbers.get("units_each", 1), stock
    )
    parts = np.array([stock, np.where(cases == 0, 0, cases * sizes), other])
    whole = np.nansum(parts, axis=0) - np.abs(np.nan_to_num(numbers.get("unsellable_stock", blank)))
    ordered, received = numbers.get("on_order", blank), numbers.get("on_order_received", blank)
    if (received > 0).any():
        _ask_about_received(table, ordered, received)
        ordered = np.where(received > 0, np.maximum(ordered - received, 0), ordered)
    unsellable, closed = kinds_of_counts(table, ordered)
    ordered = ordered * sizes_ordered(table, ordered, sizes)
    whole = np.where(np.isnan(parts).all(axis=0), np.nan, np.where(unsellable, 0, whole))
    return {"stock": whole, "on_order": np.where(closed & (ordered > 0), 0, ordered)}


def _has_cases_already(table: Table, stock: Floats, cases: Floats, sizes: Floats) -> bool:
    """Beside 2 cases of 12, a stock of 29 is the whole, and one of 5 is the rest."""
    heading, own = table.heading("stock_cases"), table.heading("stock")
    rows = (cases > 0) & (stock > 0)
    if not heading or heading.given or not own or "loose" in cues_in(own.text) or not rows.any():
        return False
    stock, cases, sizes = stock[rows], cases[rows], sizes[rows]
    is_multiple = (stock > cases) & (stock % cases == 0)
    is_whole = np.where(sizes > 0, np.abs(stock / sizes - cases) < 1, is_multiple)
    if (is_whole & ~((stock < sizes) & (cases >= 1))).all() or (cases == sizes).all():
        return True
    if (stock >= sizes).any():
        answers = [
            table.answer("they come on top", heading, "stock_cases"),
            table.answer("the stock includes them", heading),
        ]
        table.ask(heading, f"these cases may or may not be part of the stock in {own}.", answers)
    return False


def _ask_about_sizes(table: Table, stock: Floats, sizes: Floats) -> None:
    """Counts that give a case's size, and never have as much as one case."""
    heading, rows = table.heading("stock"), (sizes > 1) & (stock > 0)
    is_open = heading and not heading.given and not heading.unit.name and rows.any()
    if heading and is_open and table.vocabulary.table == "counts" and (stock < sizes)[rows].all():
        answers = [
            table.answer("it counts cases", heading, "stock_cases"),
            table.answer("it counts units", heading, "stock"),
        ]
        table.ask(heading, "every count is less than one case.", answers, is_required=False)


def _ask_about_received(table: Table, ordered: Floats, received: Floats) -> None:
    """Where goods were received with nothing on order, the order may be net of them already."""
    heading = table.heading("on_order_received")
    is_beyond = (received > 1.2 * np.nan_to_num(ordered)).any()
    if heading and not heading.given and is_beyond and ((received > 0) & (ordered > 0)).any():
        answers = [
            table.answer("it comes off what is on order", heading, "on_order_received"),
            table.answer("it does not matter", heading),
        ]
        table.ask(heading, "it may be the part of an open order that has arrived.", answers)
