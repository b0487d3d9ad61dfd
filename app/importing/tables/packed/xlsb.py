"""Binary workbooks. calamine gives the values; errors, padding and merges are in the records."""

import struct
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import fromstring

from app.importing.tables.packed.cells import (
    ERRORS,
    Asked,
    Book,
    Merge,
    Rows,
    padded,
    parts_of,
    with_calamine,
    zeros_in,
)

# The kinds of record, as the format's specification (MS-XLSB) numbers them.
_ROW, _FORMAT, _STYLE, _SHEET, _MERGE, _CELL_STYLES = 0, 44, 47, 156, 176, 617
_BOOK_PROPERTIES = 153
_NUMBER_CELLS, _ERROR_CELLS = (2, 5, 9), (3, 11)


def read(content: bytes, asked: Asked) -> Book:
    parts = parts_of(content)
    sheets, digits = _sheets(parts), _padding_styles(parts.get("xl/styles.bin", b""))

    def mend(sheet: Any, rows: Rows) -> list[Merge]:
        merges, row = [], 0
        for kind, data in _records(sheets[sheet.name]):
            if kind == _ROW:
                (row,) = struct.unpack_from("<I", data)
            elif kind == _MERGE:
                merges.append(struct.unpack_from("<3I", data))
            elif kind in _ERROR_CELLS or (digits and kind in _NUMBER_CELLS):
                column, style = struct.unpack_from("<2I", data)
                rows += [[] for _ in range(row + 1 - len(rows))]
                rows[row] += [""] * (column + 1 - len(rows[row]))
                if kind in _ERROR_CELLS:
                    rows[row][column] = ERRORS.get(data[8], "#N/A")
                elif pad := digits.get(style & 0xFFFFFF):
                    rows[row][column] = padded(rows[row][column], pad)
        return merges

    records = _records(parts["xl/workbook.bin"])
    from_1904 = any(kind == _BOOK_PROPERTIES and data[0] & 1 for kind, data in records)
    return *with_calamine(parts, asked, mend)[:2], from_1904


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each begins with its kind and its size, at seven bits a byte."""
    at = 0
    while at < len(data):
        kind, at = _number(data, at)
        size, at = _number(data, at)
        yield kind, data[at : at + size]
        at += size


def _number(data: bytes, at: int) -> tuple[int, int]:
    if data[at] < 128:
        return data[at], at + 1
    rest, end = _number(data, at + 1)
    return data[at] - 128 + 128 * rest, end


def _text(data: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * max(struct.unpack_from("<i", data, at)[0], 0)
    return data[at + 4 : end].decode("utf-16-le", "replace"), end


def _sheets(parts: dict[str, bytes]) -> dict[str, bytes]:
    """Each sheet's records, by its name."""
    links = fromstring(parts["xl/_rels/workbook.bin.rels"])
    targets = {link.get("Id"): link.get("Target", "").removeprefix("/xl/") for link in links}
    sheets = {}
    for kind, data in _records(parts["xl/workbook.bin"]):
        if kind == _SHEET:
            link, end = _text(data, 8)
            sheets[_text(data, end)[0]] = parts.get(f"xl/{targets.get(link)}", b"")
    return sheets


def _padding_styles(styles: bytes) -> dict[int, int]:
    formats: dict[int, int] = {}
    used: list[int] = []
    for kind, data in _records(styles):
        if kind == _FORMAT:
            formats[struct.unpack_from("<H", data)[0]] = zeros_in(_text(data, 2)[0])
        elif kind == _CELL_STYLES:
            used.clear()  # Those before it were named styles.
        elif kind == _STYLE:
            used.append(struct.unpack_from("<H", data, 2)[0])
    return {at: formats[each] for at, each in enumerate(used) if formats.get(each)}
