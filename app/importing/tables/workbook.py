"""XLSX."""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from itertools import repeat
from typing import Any

import openpyxl

from app.importing.tables.archive import unzipped
from app.importing.tables.grid import (
    HEADER_ROWS,
    MOST_CELLS,
    MOST_COLUMNS,
    Body,
    Cell,
    Row,
    body_of,
    too_many_rows,
)
from app.importing.tables.reading import Findings, Reading
from solver import ProblemError
from solver.internal import listed, shown

_EXCEL_ROWS = 1_048_576
_MOST_SHEETS = 100
_ESCAPE = re.compile("_x(00[01][0-9A-F])_")

# It warns of features that it would lose on saving, and we never save.
warnings.filterwarnings("ignore", module="openpyxl")


def sheets_of(content: bytes, limit: int, reading: Reading, findings: Findings) -> list["Sheet"]:
    """The sheet that was asked for, or else the visible ones."""
    with _reading_workbook(findings):
        archive, lacks_results = unzipped(content, limit, findings)
        book, formulas = _opened(archive, True), _opened(archive, False) if lacks_results else None
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        if reading.sheet is not None:
            sheets = [s for s in book.worksheets if s.title.casefold() == reading.sheet.casefold()]
        if not sheets:
            names = listed([shown(name) for name in book.sheetnames])
            cause = f"there is no sheet {shown(reading.sheet or '')}. The workbook has {names}."
            raise findings.refusal("unknown_sheet", cause)
        if len(sheets) > _MOST_SHEETS:
            cause = f"it has {len(sheets):,} sheets; the limit is {_MOST_SHEETS}."
            raise findings.refusal("limit", f"{cause} Set {reading.prefix}sheet.")
        return [Sheet(s, formulas[s.title] if formulas else None, findings) for s in sheets]


class Sheet:
    separator = ""

    def __init__(self, values: Any, formulas: Any, findings: Findings) -> None:
        self.name: str = values.title
        self._values, self._formulas, self.findings = values, formulas, findings
        rows = values.iter_rows(max_row=HEADER_ROWS, max_col=MOST_COLUMNS, values_only=True)
        self.head = [Row(number, [_plain(v) for v in row]) for number, row in enumerate(rows, 1)]

    def body(self, header: Row, places: Sequence[int], most: int, texts: Sequence[int]) -> Body:
        with _reading_workbook(self.findings):
            return body_of(self._rows(header, places, texts), len(places), most, self.findings)

    def _rows(self, header: Row, places: Sequence[int], texts: Sequence[int]) -> Iterator[Row]:
        area = {"min_row": header.number + 1, "max_col": max(places) + 1}
        last = min(_EXCEL_ROWS, MOST_CELLS // area["max_col"])
        # Some programs state a sheet's size wrongly, which would cut the table short.
        for sheet in filter(None, (self._values, self._formulas)):
            sheet.reset_dimensions()
        formulas = self._formulas.iter_rows(**area) if self._formulas else repeat(None)
        rows = zip(self._values.iter_rows(**area), formulas, strict=False)
        for number, (row, written) in enumerate(rows, header.number + 1):
            if number > last:
                raise too_many_rows(f"at least {number:,}", last, self.findings)
            yield Row(
                number, [_cell(row[at], written and written[at], at in texts) for at in places]
            )


def _opened(archive: bytes, results: bool) -> Any:
    return openpyxl.load_workbook(
        io.BytesIO(archive), read_only=True, data_only=results, keep_links=False
    )


def _cell(cell: Any, written: Any, is_text: bool) -> Cell:
    value = cell.value
    if value is None and written and written.data_type == "f" and cell.data_type == "n":
        return f"={str(written.value).removeprefix('=')}"
    # A code such as 00417 is often the number 417, formatted as 00000.
    if is_text and type(value) is int and set(cell.number_format) == {"0"}:
        padded = str(value).zfill(len(cell.number_format))
        return padded if padded != str(value) else value
    return _plain(value)


def _plain(value: object) -> Cell:
    if value is None:
        return ""
    if isinstance(value, str):
        return _ESCAPE.sub(" ", value) if "_x" in value else value
    if isinstance(value, datetime):
        return value.date().isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300:
        return value
    return str(value)


@contextmanager
def _reading_workbook(findings: Findings) -> Iterator[None]:
    try:
        yield
    except ProblemError:
        raise
    except Exception:  # On a damaged file, zipfile and openpyxl raise a dozen unrelated kinds.
        cause = "this is not an XLSX workbook, or it is damaged. Save it again as XLSX or CSV."
        raise findings.refusal("unsupported_file", cause) from None
