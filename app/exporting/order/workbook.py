"""An order sheet as a workbook: the order, suppliers, markdowns, notes and columns."""

from app.exporting.order.rows import COLUMNS, LEADING, cutoff_of, note_on, order_rows
from app.exporting.writers.field_styles import described
from app.exporting.writers.xlsx_file import GENERAL, TEXT, WHOLE, ColumnTitle, Page, as_xlsx
from solver import OrderLine, OrderSheet
from solver.internal import ShelfLot, SupplierOrder


def order_workbook(sheet: OrderSheet) -> bytes:
    """The first sheet prints the columns that a buyer needs."""
    about = described(OrderLine)
    # An amount is whole but for items sold by weight.
    amounts = dict.fromkeys(("cases", "order_quantity", "stock", "markdown_quantity"), GENERAL)
    headings = [ColumnTitle(name, amounts.get(name, about[name][0])) for name in COLUMNS]
    notes = [("Date", f"This is the order of {sheet.date}.")]
    notes += [("Warning", warning.message) for warning in sheet.warnings]
    notes += [("Assumed", assumption.message) for assumption in sheet.assumptions]
    meanings = [(name, about[name][1]) for name in COLUMNS]
    return as_xlsx(
        [
            Page("Order", headings, order_rows(sheet), 5, printed_columns=len(LEADING)),
            *[_suppliers(sheet)] * bool(sheet.suppliers),
            _shelf_list("Mark down", sheet, sheet.markdowns),
            *[_shelf_list("Will expire", sheet, sheet.expiring)] * bool(sheet.expiring),
            Page("Notes", [ColumnTitle("kind"), ColumnTitle("message")], notes),
            Page("Columns", [ColumnTitle("field"), ColumnTitle("meaning")], meanings),
        ]
    )


def _suppliers(sheet: OrderSheet) -> Page:
    styles = {name: style for name, (style, _) in described(SupplierOrder).items()}
    styles |= {"cases": GENERAL, "cutoff": TEXT}
    names = ("id", "name", "delivery_date", "order_by", "cutoff", "cases", "value", "fee")
    rows = [
        [*(cutoff_of(e) if n == "cutoff" else getattr(e, n) for n in names), note_on(e)]
        for e in sheet.suppliers
    ]
    headings = [*(ColumnTitle(name, styles[name]) for name in names), ColumnTitle("note")]
    return Page("Suppliers", headings, rows)


def _shelf_list(title: str, sheet: OrderSheet, lots: list[ShelfLot]) -> Page:
    styles = {name: style for name, (style, _) in described(ShelfLot).items()}
    styles |= {"quantity": GENERAL, "days_left": WHOLE}
    names = ("id", "name", "quantity", "days_left", "last_day", "price")
    rows = [
        (e.id, e.name, e.quantity, (e.last_day - sheet.date).days + 1, e.last_day, e.price)
        for e in lots
    ]
    return Page(title, [ColumnTitle(name, styles[name]) for name in names], rows)
