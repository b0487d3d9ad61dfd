"""A barcode or a date that was typed in place of a quantity."""

import numpy as np

from app.importing.rows.subtotals import kept_rows, names_in
from app.importing.tables.cells.numbers import Measured
from app.importing.tables.grid import repeated
from app.importing.tables.table import Table
from solver.internal import Flags, Ints

_LEAST = 1_000
_TIMES_THE_USUAL, _TIMES_THE_MOST = 100, 20


def slips_among(table: Table, item: Ints, quantity: Measured) -> Flags:
    """The rows that are far beyond anything else that their item sold."""
    size = np.nan_to_num(np.abs(quantity.values))
    slips = np.zeros(len(item), dtype=np.bool_)
    large = (size >= _LEAST) & (item >= 0)
    if not large.any():
        return slips
    # 1,500 g among rows in kg are no slip.
    units = table.columns.get("unit") or repeated("", len(item))
    item = (item * len(units.values) + units.codes) * len(quantity.units) + quantity.which
    order = np.lexsort((size, item))
    order = order[size[order] > 0]
    for own in np.split(order, np.flatnonzero(np.diff(item[order])) + 1):
        if not large[own[-1]]:
            continue
        # An item with nothing else to go by is held against the other items.
        others = size[(item != item[own[0]]) & (size > 0)] if len(own) == 1 else size[own[:-1]]
        usual = np.quantile(others, 0.5, method="lower") if len(others) else np.inf
        beyond = large[own] & (size[own] > _TIMES_THE_USUAL * usual)
        rest = size[own[~beyond]] if len(own) > 1 else others * _TIMES_THE_MOST
        slips[own] = beyond & (size[own] > _TIMES_THE_MOST * rest.max(initial=0))
    return slips & ~kept_rows(table)


def leave_out_slips(table: Table, rows: Flags) -> None:
    if rows.any():
        at = int(rows.argmax())
        name = names_in(table, np.arange(len(rows)) == at)[0]
        message = (
            f"a quantity such as {table.columns['quantity'].cell(at)!s:.20} may be a barcode or "
            f"a date, and was left out: {{}}. If it is right, set keep to {name!r}."
        )
        table.leave_out(rows, "unlikely_quantity", message)
