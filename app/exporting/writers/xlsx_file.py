"""Sheets of rows as a formatted workbook. Text is never taken for a formula, number or link."""

import io
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from datetime import date
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import xlsxwriter
from rich.cells import cell_len

from app.memory import refuse_if_stopped

TEXT, WHOLE, DECIMAL, PERCENT, GENERAL, DATE = (
    "@",
    "#,##0",
    "#,##0.00",
    "0.0%",
    "General",
    "yyyy-mm-dd",
)
_TEXT_HEADER, _NUMBER_HEADER, _LABEL = "text header", "number header", "label"
_WIDEST = 80
_LINE_HEIGHT = 15
_MEASURED_ROWS = 500
_ROWS_IN_MEMORY = 5_000
"""More go through a temporary folder, if one can be made. In memory, a cell takes 250 bytes."""


class ColumnTitle(NamedTuple):
    title: str
    style: str = TEXT


class Styled(NamedTuple):
    """A value whose number format is not its column's."""

    value: object
    style: str


@dataclass(frozen=True)
class Page:
    name: str
    headings: Sequence[ColumnTitle]
    rows: Sequence[Sequence[object]]
    frozen_columns: int = 0
    printed_columns: int = 0
    """0 for all."""
    above: Sequence[tuple[str, str]] = ()
    """Labels and their texts, to stand above the table."""


def as_xlsx(pages: Sequence[Page]) -> bytes:
    with ExitStack() as stack:
        storage: dict[str, object] = {"in_memory": True}
        if sum(len(page.rows) for page in pages) > _ROWS_IN_MEMORY:
            with suppress(OSError):
                folder = stack.enter_context(TemporaryDirectory(prefix="freshshelf-"))
                storage = {"constant_memory": True, "tmpdir": folder}
        return _workbook(pages, storage)


def _workbook(pages: Sequence[Page], storage: dict[str, object]) -> bytes:
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, storage | {"nan_inf_to_errors": True}) as book:
        cell: dict[str, Any] = {"valign": "top"}
        header = {"bold": True, "bg_color": "#E2EFDA", "bottom": 1}
        text = {"align": "left", "indent": 1}
        kinds: dict[str, dict[str, Any]] = {
            style: cell | {"num_format": style}
            for style in (WHOLE, DECIMAL, PERCENT, GENERAL, DATE)
        }
        kinds |= {
            TEXT: cell | text | {"num_format": TEXT, "text_wrap": True},
            _LABEL: {"bold": True},
            _TEXT_HEADER: header | text,
            # The indent keeps the title clear of its filter button.
            _NUMBER_HEADER: header | {"align": "right", "indent": 2},
        }
        styles = {name: book.add_format(kind) for name, kind in kinds.items()}
        for page in pages:
            _write(book.add_worksheet(page.name), page, styles)
    return stream.getvalue()


def _write(sheet: Any, page: Page, styles: dict[str, Any]) -> None:
    for number, (label, text) in enumerate(page.above):
        _write_cell(sheet, number, 0, label, styles[_LABEL])
        _write_cell(sheet, number, 1, text, styles[GENERAL])
    top = len(page.above) + bool(page.above)
    for at, heading in enumerate(page.headings):
        texts = (row[at] for row in page.rows[:_MEASURED_ROWS] if row)
        widest = max((cell_len(text) for text in texts if isinstance(text, str)), default=0)
        width = min(max(widest + 4, len(heading.title) + 4, 12), _WIDEST)
        sheet.set_column(at, at, width, styles[heading.style])
        header = _TEXT_HEADER if heading.style == TEXT else _NUMBER_HEADER
        sheet.write_string(top, at, heading.title, styles[header])
    for number, row in enumerate(page.rows, top + 1):
        if number % _MEASURED_ROWS == 0:
            refuse_if_stopped()
        # Not every program grows a row to fit its wrapped text.
        longest = max((len(cell) for cell in row if isinstance(cell, str)), default=0)
        if longest > _WIDEST - 4:
            sheet.set_row(number, _LINE_HEIGHT * (1 + longest // (_WIDEST - 4)))
        for at, cell in enumerate(row):
            value, style = cell if isinstance(cell, Styled) else (cell, page.headings[at].style)
            _write_cell(sheet, number, at, value, styles[style])
    last = len(page.headings) - 1
    if not page.above:
        sheet.freeze_panes(1, page.frozen_columns)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    if page.frozen_columns:
        sheet.autofilter(top, 0, top + len(page.rows), last)
    if page.printed_columns:
        sheet.print_area(0, 0, top + len(page.rows), page.printed_columns - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(top)


def _write_cell(sheet: Any, row: int, column: int, value: object, style: Any) -> None:
    if isinstance(value, str):
        # XlsxWriter copies a string of this shape into the file as XML.
        if value.startswith("<r>") and value.endswith("</r>"):
            sheet.write_rich_string(row, column, value[:1], value[1:2], value[2:], style)
        elif value:
            sheet.write_string(row, column, value, style)
    elif isinstance(value, date):
        sheet.write_datetime(row, column, value, style)
    elif value is not None:
        sheet.write_number(row, column, value, style)
