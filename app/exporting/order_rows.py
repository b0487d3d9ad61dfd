"""An order sheet's lines as rows, by supplier and delivery date, and as the bytes of a file."""

from dataclasses import fields
from datetime import date
from itertools import groupby
from typing import Literal

from pydantic import TypeAdapter

from app.exporting.csv_output import as_csv
from solver import OrderLine, OrderSheet

OrderFormat = Literal["json", "csv", "xlsx"]

ORDER_JSON = TypeAdapter(OrderSheet)
LEADING = (
    "supplier",
    "delivery_date",
    "order_by",
    "id",
    "name",
    "cases",
    "order_quantity",
    "stock",
    "markdown_quantity",
    "flags",
)
COLUMNS = (
    *LEADING,
    *(f.name for f in fields(OrderLine) if f.name not in (*LEADING, "markdowns", "forecast")),
)


def deliveries_of(sheet: OrderSheet) -> list[list[OrderLine]]:
    """The lines of each supplier and day, in the request's order. Those with no order come last."""

    def key(line: OrderLine) -> tuple[bool, bool, str, str, date]:
        if line.delivery_date is None:
            return True, True, "", "", date.max
        supplier = line.supplier or ""
        return False, not supplier, supplier.casefold(), supplier, line.delivery_date

    return [list(lines) for _, lines in groupby(sorted(sheet.items, key=key), key)]


def order_rows(sheet: OrderSheet) -> list[list[object]]:
    """Under `COLUMNS`."""
    return [
        [_looks(line) if name == "flags" else getattr(line, name) for name in COLUMNS]
        for lines in deliveries_of(sheet)
        for line in lines
    ]


def _looks(line: OrderLine) -> str:
    return " ".join(filter(None, (line.reason, *(flag.message for flag in line.flags))))


def render_order(sheet: OrderSheet, form: OrderFormat) -> bytes:
    """The sheet as the bytes of a file."""
    if form == "csv":
        return as_csv([COLUMNS, *order_rows(sheet)])
    if form == "xlsx":
        from app.exporting.order_workbook import order_workbook

        return order_workbook(sheet)
    return ORDER_JSON.dump_json(sheet)
