"""An order sheet's lines as rows, by supplier and delivery date."""

from dataclasses import fields
from datetime import date
from itertools import groupby

from solver import OrderLine, OrderSheet
from solver.internal import SupplierOrder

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
OF_SUPPLIER = {
    "supplier_cutoff": "The time of day to send the order by.",
    "supplier_value": "What the goods of the whole order cost.",
    "supplier_fee": "Its delivery fee.",
    "supplier_note": "What the terms did to it, and what needs a look.",
}
"""A CSV has these after `COLUMNS`, on the first row of each of a listed supplier's orders."""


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


def rows_with_suppliers(sheet: OrderSheet) -> list[list[object]]:
    """Under `COLUMNS` and `OF_SUPPLIER`."""
    orders, rows = supplier_orders(sheet), order_rows(sheet)
    for row in rows:
        if order := orders.pop((row[0], row[1]), None):
            row += cutoff_of(order), order.value, order.fee, note_on(order)
        else:
            row += [None] * len(OF_SUPPLIER)
    return rows


def supplier_orders(sheet: OrderSheet) -> dict[tuple[object, object], SupplierOrder]:
    """By the `supplier` and `delivery_date` of their lines."""
    return {(each.id, each.delivery_date): each for each in sheet.suppliers}


def cutoff_of(order: SupplierOrder) -> str:
    return f"{order.cutoff:%H:%M}" if order.cutoff else ""


def note_on(order: SupplierOrder) -> str:
    return " ".join((order.explanation, *(flag.message for flag in order.flags)))


def _looks(line: OrderLine) -> str:
    return " ".join(filter(None, (line.reason, *(flag.message for flag in line.flags))))
