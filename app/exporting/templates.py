"""Tables to fill in, begun with the invented rows of the example department."""

import csv
from collections.abc import Callable
from datetime import date
from importlib.resources import files
from typing import Literal

from app.exporting.writers.csv_file import as_csv
from app.importing.vocabulary.descriptions import field_descriptions
from app.importing.vocabulary.headers import VOCABULARIES

TemplateName = Literal["items", "history", "counts", "suppliers"]
TemplateFormat = Literal["csv", "xlsx"]

_SAMPLES = {
    "items": "produce-items.csv",
    "history": "produce-sales.csv",
    "counts": "produce-counts.csv",
    "suppliers": "produce-suppliers.csv",
}
_FIRST_ROWS = 3


def template(table: TemplateName, form: TemplateFormat, whole: bool) -> bytes:
    """The example's first rows, or all of them if `whole`."""
    text = (files("app.examples") / _SAMPLES[table]).read_text("utf-8")
    header, *rows = csv.reader(text.splitlines(keepends=True))
    rows = rows if whole else rows[:_FIRST_ROWS]
    return as_csv([header, *rows]) if form == "csv" else _workbook(table, header, rows)


def _workbook(table: TemplateName, header: list[str], rows: list[list[str]]) -> bytes:
    from app.exporting.writers.xlsx_file import DATE, GENERAL, TEXT, ColumnTitle, Page, as_xlsx

    terms = VOCABULARIES[table].terms
    styles = {"id": TEXT, "text": TEXT, "date": DATE}
    headings = [ColumnTitle(name, styles.get(terms[name].kind, GENERAL)) for name in header]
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
    meanings = field_descriptions(table)
    guide = [("", f"The rows of the sheet {table.title()} are invented. Replace them with yours.")]
    guide += [(name, meanings[name]) for name in dict.fromkeys([*header, *terms])]
    return as_xlsx(
        [
            Page(table.title(), headings, cells, frozen_columns=1),
            Page("Columns", [ColumnTitle("field"), ColumnTitle("meaning")], guide),
        ]
    )
