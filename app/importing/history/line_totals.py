"""Tells a price from a line's takings, which rise and fall with the quantity."""

import numpy as np

from app.importing.rows.measures import tidy
from app.importing.tables.table import Table
from solver.internal import Floats, Ints

_TOTALS = {"price": "revenue", "unit_cost": "total_cost"}
_SAMPLE = 50_000


def pass_over_needless_totals(table: Table) -> None:
    """A total counts only where there is no figure for one unit."""
    for field, total in _TOTALS.items():
        if heading := table.heading(total):
            own = table.heading(field)
            if own and (own.given or not heading.given):
                table.read_as(heading, None)
            elif own:
                table.read_as(own, None)


def to_unit_prices(table: Table, values: dict[str, Floats], item: Ints) -> None:
    """Changes `values`, so that `price` and `unit_cost` are for one unit."""
    quantity = values["quantity"]
    for field, total in _TOTALS.items():
        amounts = values.pop(total, None)
        if field in values and _are_totals(table, field, values[field], quantity, item):
            amounts = values[field]
        elif amounts is None or total in table.findings.dropped:
            continue
        else:
            message = f"{field} was worked out as {table.heading(total)} over the quantity."
            table.findings.warn("from_totals", message)
        each = np.abs(amounts / np.where(np.abs(quantity) < 1e-9, np.nan, quantity))
        values[field] = np.where((each > 0) & (each < 1e12), tidy(each), np.nan)


def _are_totals(table: Table, field: str, prices: Floats, quantity: Floats, item: Ints) -> bool:
    rows = np.flatnonzero((prices > 0) & (quantity > 0))[:_SAMPLE]
    rows = rows[np.argsort(item[rows], kind="stable")]
    # From each row of an item to its next, as logarithms.
    more, dearer = np.diff(np.log(quantity[rows])), np.diff(np.log(prices[rows]))
    telling = (np.diff(item[rows]) == 0) & (np.abs(more) > 0.02)
    more, dearer = more[telling], dearer[telling]
    heading = table.heading(field)
    if not len(more) or not heading:
        return False
    follows = float(np.mean(np.abs(dearer - more) < np.abs(dearer)))
    off = float(np.median(np.abs(dearer - more) / np.abs(more)))
    is_clear = follows > 0.8 and (off < 0.25 if len(more) >= 8 else off < 0.02 and len(more) > 1)
    if not is_clear and not (follows > 0.7 and (len(more) >= 8 or off < 0.1)):
        return False
    cause = f"{field} rises with the quantity, so it looks like each row's total."
    as_total, as_price = table.setting(heading, _TOTALS[field]), table.setting(heading, field)
    if heading.given:
        table.findings.warn("line_totals", f"{cause} If it is, set {as_total}.")
    elif is_clear:
        message = f"{cause} It was divided by the quantity. If it is for one unit, set {as_price}."
        table.findings.warn("line_totals", message)
    else:
        cause += f" If it is, set {as_total}; if it is for one unit, set {as_price}."
        table.column_fault(field, "ambiguous", cause)
    return is_clear and not heading.given
