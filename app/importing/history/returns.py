"""Each row's units and money with their sign: a return comes off, however it is marked."""

import numpy as np

from app.importing.tables.cells.numbers import Measured
from app.importing.tables.table import Table
from app.importing.unread.sales import against_the_sign, takings_in
from solver.internal import Floats, Ints


def take_returns(table: Table, numbers: dict[str, Measured], item: Ints) -> Floats | None:
    """Changes `numbers`. Gives each row's takings, if the file has them."""
    if weighed := numbers.pop("weighed_quantity", None):
        numbers["quantity"] = _with_weights(numbers["quantity"], weighed)
    quantity = numbers["quantity"].values
    if each := numbers.pop("units_each", None):
        quantity = np.where(each.values > 0, quantity * each.values, quantity)
        if price := numbers.get("price"):
            numbers["price"] = price._replace(
                values=price.values / np.where(each.values > 0, each.values, 1)
            )
    takings = numbers["revenue"].values if "revenue" in numbers else None
    if takings is None and (column := next(takings_in(table, item, quantity), None)):
        takings = column.numbers
    returns = np.zeros(len(quantity), dtype=np.bool_) if table.returns is None else table.returns
    if takings is not None:
        returns = returns | against_the_sign(takings, quantity)
    if (price := numbers.get("price")) and (price.values < 0).any():
        returns = returns | ((price.values < 0) & against_the_sign(price.values, quantity))
        unsigned = np.where(returns | (quantity < 0), np.abs(price.values), price.values)
        numbers["price"] = price._replace(values=unsigned)
    signed = np.where(returns, -np.abs(quantity), quantity) if returns.any() else quantity
    if refunded := numbers.pop("refunded_quantity", None):
        signed = signed - np.abs(np.nan_to_num(refunded.values))
    numbers["quantity"] = numbers["quantity"]._replace(values=signed)
    return None if takings is None else np.where(signed == 0, takings, np.copysign(takings, signed))


def _with_weights(own: Measured, weighed: Measured) -> Measured:
    rows = np.abs(weighed.values) > 0
    weights = np.where(own.values < 0, -np.abs(weighed.values), weighed.values)
    return Measured(
        np.where(rows, weights, own.values),
        [*own.units, *weighed.units],
        np.where(rows, len(own.units) + weighed.which, own.which),
    )
