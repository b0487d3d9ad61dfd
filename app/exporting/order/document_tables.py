"""A supplier's document as a CSV for a program, and as a workbook for a person."""

from app.exporting.order.documents import Document
from app.exporting.writers.csv_file import as_csv
from app.exporting.writers.xlsx_file import (
    DATE,
    DECIMAL,
    GENERAL,
    TEXT,
    ColumnTitle,
    Page,
    as_xlsx,
)

_LINE = {
    "supplier_code": ColumnTitle("Your code"),
    "id": ColumnTitle("Our code"),
    "name": ColumnTitle("Item"),
    "cases": ColumnTitle("Cases", GENERAL),
    "case_size": ColumnTitle("Case size", GENERAL),
    "quantity": ColumnTitle("Quantity", GENERAL),
    "unit": ColumnTitle("Unit", TEXT),
    "unit_price": ColumnTitle("Unit price", GENERAL),
    "amount": ColumnTitle("Amount", DECIMAL),
}
_TOTALS = ("total_cases", "total_goods", "delivery_fee", "total")
_PARTIES = ("order_date", "shop", "shop_address", "supplier", "account_number")


def document_csv(document: Document) -> bytes:
    """Every row is a line, and only a delivery's first has its totals: each column adds up."""
    address = ", ".join(filter(None, map(str.strip, (document.shop_address or "").splitlines())))
    names = document.shop_name, address, document.supplier_name, document.account_number
    rows = [
        [
            each.date,
            *(getattr(line, name) for name in _LINE),
            *([None] * len(_TOTALS) if at else (each.cases, each.value, each.fee, each.total)),
            document.date,
            *names,
        ]
        for each in document.deliveries
        for at, line in enumerate(each.lines)
    ]
    return as_csv([["delivery_date", *_LINE, *_TOTALS, *_PARTIES], *rows])


def document_workbook(document: Document) -> bytes:
    """One sheet: who orders from whom, then each delivery's lines and totals."""
    facts = (
        ("Order of", str(document.date)),
        ("From", document.shop_name),
        ("Deliver to", document.shop_address),
        ("To", document.supplier_name),
        ("Address", document.supplier_address),
        ("E-mail", document.email),
        ("Account", document.account_number),
    )
    above = [
        ("" if at else label, line)
        for label, text in facts
        for at, line in enumerate((text or "").strip().splitlines())
    ]
    rows: list[list[object]] = []
    for each in document.deliveries:
        rows += [[each.date, *(getattr(line, name) for name in _LINE)] for line in each.lines]
        rows += [_sum("Delivery fee", None, each.fee)] * bool(each.fee)
        rows += [_sum(f"Total for {each.date}", each.cases, each.total), []]
    headings = [ColumnTitle("Delivery", DATE), *_LINE.values()]
    rows = rows or [_sum("Nothing is ordered", 0, 0)]
    return as_xlsx([Page("Order", headings, rows, above=above)])


def _sum(title: str, cases: float | None, amount: float) -> list[object]:
    return [None, *map({"name": title, "cases": cases, "amount": amount}.get, _LINE)]
