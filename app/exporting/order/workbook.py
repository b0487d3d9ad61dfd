"""An order sheet as a workbook: the order, the markdowns, its notes, and what the columns mean."""

from app.exporting.order.rows import COLUMNS, LEADING, order_rows
from app.exporting.writers.field_styles import described
from app.exporting.writers.xlsx_file import GENERAL, WHOLE, ColumnTitle, Page, as_xlsx
from solver import OrderLine, OrderSheet


def order_workbook(sheet: OrderSheet) -> bytes:
    """The first sheet prints the columns that a buyer needs."""
    about = described(OrderLine)
    # An amount is whole but for items sold by weight.
    amounts = dict.fromkeys(("cases", "order_quantity", "stock", "markdown_quantity"), GENERAL)
    headings = [ColumnTitle(name, amounts.get(name, about[name][0])) for name in COLUMNS]
    markdowns = [
        (line.id, line.name, each.quantity, each.days_left)
        for line in sheet.items
        for each in line.markdowns
    ]
    marked = [
        *map(ColumnTitle, ("id", "name")),
        ColumnTitle("quantity", GENERAL),
        ColumnTitle("days_left", WHOLE),
    ]
    notes = [("Date", f"This is the order of {sheet.date}.")]
    notes += [("Warning", warning.message) for warning in sheet.warnings]
    notes += [("Assumed", assumption.message) for assumption in sheet.assumptions]
    meanings = [(name, about[name][1]) for name in COLUMNS]
    return as_xlsx(
        [
            Page("Order", headings, order_rows(sheet), 5, printed_columns=len(LEADING)),
            Page("Mark down", marked, markdowns),
            Page("Notes", [ColumnTitle("kind"), ColumnTitle("message")], notes),
            Page("Columns", [ColumnTitle("field"), ColumnTitle("meaning")], meanings),
        ]
    )
