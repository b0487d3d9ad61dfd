"""What the formats share: the choice of sheets, merged cells, and rows as coded columns."""

import gc
import io
import re
import zipfile
from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, datetime
from itertools import islice, zip_longest
from typing import Any, NamedTuple

Rows = list[list[Any]]
Merge = tuple[int, int, int]
"""Cells merged downward: the first row, the last, and the column, each from 0."""
Coded = tuple[str, bytes, list[tuple[list[Any], bytes]]]
"""A sheet's name, its row numbers, and for each column its distinct cells and their places."""
Book = tuple[list[str], list[Coded], bool]
"""The names of all sheets, the chosen ones, and whether its days count from 1904."""

ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
"""By the binary formats' codes. Any other is #N/A."""
_BOOK_PARTS = ("workbook.xml", "content.xml")
_FROM_1904 = re.compile(rb"""date1904=["'](1|true)|null-date [^<>]*"1904-""")
_ESCAPE = re.compile("_x(00[01][0-9A-F])_")


class TooLargeError(Exception):
    """Its text names the limit that the file is past."""


class Asked(NamedTuple):
    sheet: str | None
    most_sheets: int
    most_columns: int
    most_cells: int

    def chosen(self, visible: Mapping[str, bool]) -> list[str]:
        """Of the sheets by name, the one that was asked for, or else the visible ones."""
        if self.sheet is not None:
            return [name for name in visible if name.casefold() == self.sheet.casefold()]
        if sum(visible.values()) > self.most_sheets:
            raise TooLargeError("sheets")
        return [name for name in visible if visible[name]]


def parts_of(content: bytes) -> dict[str, bytes]:
    """A zip's parts, each no larger than it claimed to be."""
    parts = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for part in archive.infolist():
            # zipfile bounds what it inflates only for deflate, and only if read() is given a size.
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with archive.open(part) as stream:
                parts[part.filename] = stream.read(part.file_size)
            if b"<!ENTITY" in parts[part.filename][:100_000].replace(b"\0", b""):
                raise zipfile.BadZipFile
    return parts


def stored(parts: dict[str, bytes]) -> io.BytesIO:
    """Moves the parts to a zip without compression."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name in list(parts):
            archive.writestr(name, parts.pop(name))
    stream.seek(0)
    return stream


def with_calamine(
    parts: dict[str, bytes], asked: Asked, mend: Callable[[Any, Rows], Iterable[Merge]]
) -> Book:
    """`mend` puts back into a sheet's rows what calamine drops, and gives its merged cells."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    from_1904 = counts_from_1904(parts)
    gc.disable()  # Millions of new cells, none of them garbage.
    book = CalamineWorkbook.from_filelike(stored(parts))
    visible = {
        sheet.name: sheet.visible == SheetVisibleEnum.Visible
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    }
    sheets = []
    for name in asked.chosen(visible):
        sheet = book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        if (last_row + 1) * (last_column + 1) > asked.most_cells // 4:
            raise MemoryError
        rows = sheet.to_python(skip_empty_area=False)
        sheets.append(coded(name, rows, mend(sheet, rows), asked))
    return list(visible), sheets, from_1904


def counts_from_1904(parts: dict[str, bytes]) -> bool:
    """Old Macs did. It matters where a date is a plain number, with no format."""
    books = (part for name, part in parts.items() if name.endswith(_BOOK_PARTS))
    return any(_FROM_1904.search(part[:1_000_000]) for part in books)


def coded(
    name: str, rows: Rows, merges: Iterable[Merge], asked: Asked, numbers: Sequence[int] = ()
) -> Coded:
    """`numbers` are the rows' own, if some were left out."""
    for first, last, column in merges:
        if first < len(rows) and column < len(rows[first]):
            for row in rows[first + 1 : last + 1]:
                row += [""] * (column + 1 - len(row))
                row[column] = rows[first][column]
    columns = islice(zip_longest(*rows, fillvalue=""), asked.most_columns)
    places = array("i", numbers or range(1, len(rows) + 1))
    return name, places.tobytes(), [_column(cells) for cells in columns]


def _column(cells: Sequence[Any]) -> tuple[list[Any], bytes]:
    distinct = dict.fromkeys(cells)
    # To a dictionary, True is 1.
    if (0 in distinct or 1 in distinct) and bool in set(map(type, cells)):
        return _column([str(cell) if isinstance(cell, bool) else cell for cell in cells])
    values: dict[Any, int] = {}
    codes = {cell: values.setdefault(plain(cell), len(values)) for cell in distinct}
    return list(values), array("i", map(codes.__getitem__, cells)).tobytes()


def plain(value: object) -> str | float:
    """A cell as text or a number."""
    if isinstance(value, str):
        return _ESCAPE.sub(" ", value) if "_x" in value else value
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300:
        return int(value) if abs(value) < 1e15 and value == int(value) else value
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    return "" if value is None else str(value)


def padded(value: Any, digits: int) -> Any:
    """A code such as 00417 is often the number 417, formatted as 00000."""
    whole = type(value) in (int, float) and 0 <= value < 10 ** min(digits - 1, 15) and not value % 1
    return str(int(value)).zfill(digits) if whole else value


def zeros_in(number_format: str) -> int:
    """The digits to which a format pads, or 0."""
    return len(number_format) if re.fullmatch("0{2,30}", number_format) else 0
