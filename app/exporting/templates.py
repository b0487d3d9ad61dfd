"""Tables to fill in, begun with the invented rows of the example department."""

import csv
from collections.abc import Callable
from datetime import date
from importlib.resources import files
from typing import Literal

from app.exporting.csv_output import as_csv
from app.importing.vocabulary import HISTORY, ITEMS
from solver import Item

TemplateName = Literal["items", "history"]
TemplateFormat = Literal["csv", "xlsx"]

_SAMPLES = {"items": "produce-items.csv", "history": "produce-sales.csv"}
_FIRST_ROWS = 3
_HISTORY_MEANINGS = {
    "date": "The day of the sales. Required.",
    "id": "The item's id, as in the item table. Required.",
    "quantity": "All units sold, the discounted ones too; negative for a return. Required.",
    "discounted_quantity": "Those of them that sold at a discount.",
    "facings": "Facings that day. If they vary, space_elasticity can be fitted.",
    "delivered": "Units delivered before opening, or yes or no. It lets decay_rate be fitted.",
    "age": "Days since the stock was delivered, in place of delivered.",
    "sold_out": "Yes or 1 if the item ran out that day.",
    "sold_out_hours": "Opening hours without stock, in place of sold_out.",
    "promotion": "Yes or 1 if the item was on offer that day.",
}
_OTHER_MEANINGS = {
    "store": "The store, in a file that holds several.",
    "days_left": "Days on which the stock can still be sold; 1 means that today is the last.",
    "use_by": "The last day on which the stock can be sold, in place of days_left.",
    "on_order_date": "When on_order arrives. By default today.",
}


def template(table: TemplateName, form: TemplateFormat, whole: bool) -> bytes:
    """The example's first rows, or all of them if `whole`."""
    text = (files("app.examples") / _SAMPLES[table]).read_text("utf-8")
    header, *rows = csv.reader(text.splitlines())
    rows = rows if whole else rows[:_FIRST_ROWS]
    return as_csv([header, *rows]) if form == "csv" else _workbook(table, header, rows)


def _workbook(table: TemplateName, header: list[str], rows: list[list[str]]) -> bytes:
    from app.exporting.xlsx_output import DATE, GENERAL, TEXT, Heading, Page, as_xlsx

    terms = (ITEMS if table == "items" else HISTORY).terms
    styles = {"id": TEXT, "text": TEXT, "date": DATE}
    headings = [Heading(name, styles.get(terms[name].kind, GENERAL)) for name in header]
    types: dict[str, Callable[[str], object]] = {
        TEXT: str,
        DATE: date.fromisoformat,
        GENERAL: float,
    }
    cells = [
        [
            types[each.style](text) if text else None
            for each, text in zip(headings, row, strict=True)
        ]
        for row in rows
    ]
    meanings = {name: field.description or "" for name, field in Item.model_fields.items()}
    meanings |= _OTHER_MEANINGS
    meanings |= _HISTORY_MEANINGS if table == "history" else {}
    guide = [("", f"The rows of the sheet {table.title()} are invented. Replace them with yours.")]
    guide += [(name, meanings[name].replace("`", "")) for name in dict.fromkeys([*header, *terms])]
    return as_xlsx(
        [
            Page(table.title(), headings, cells, frozen_columns=1),
            Page("Columns", [Heading("field"), Heading("meaning")], guide),
        ]
    )
