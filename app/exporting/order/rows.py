"""An order sheet's lines as rows, by supplier and delivery date."""

from dataclasses import fields
from datetime import date
from itertools import groupby

from solver import OrderLine, OrderSheet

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
