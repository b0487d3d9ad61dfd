"""The forms in which an order sheet can leave the service or the command."""

from typing import Literal

from pydantic import TypeAdapter

from app.exporting.order.rows import COLUMNS, OF_SUPPLIER, rows_with_suppliers
from app.exporting.writers.csv_file import as_csv
from solver import OrderSheet

OrderFormat = Literal["json", "csv", "xlsx"]

ORDER_JSON = TypeAdapter(OrderSheet)


def render_order(sheet: OrderSheet, form: OrderFormat) -> bytes:
    """The sheet as the bytes of a file."""
    if form == "csv":
        return as_csv([(*COLUMNS, *OF_SUPPLIER), *rows_with_suppliers(sheet)])
    if form == "xlsx":
        from app.exporting.order.workbook import order_workbook

        return order_workbook(sheet)
    return ORDER_JSON.dump_json(sheet)
