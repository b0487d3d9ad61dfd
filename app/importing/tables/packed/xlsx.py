"""XLSX, plain or Strict. Cells that calamine would misread are first rewritten as text."""

import re
import warnings
from typing import Any
from xml.etree.ElementTree import fromstring

from app.importing.tables.packed.cells import (
    Asked,
    Book,
    Merge,
    Rows,
    coded,
    counts_from_1904,
    padded,
    parts_of,
    stored,
    with_calamine,
    zeros_in,
)

_EMPTY_RESULT = rb"\s*(?:<v\s*/>|<v></v>)?\s*</c>"
_MAY_LACK_RESULT = re.compile(rb"</f>" + _EMPTY_RESULT)
_NO_RESULT = re.compile(rb"<c ([^<>]*)>\s*<f\b[^<>]*?(?:/>|>([^<]*)</f>)" + _EMPTY_RESULT)
_TYPE = re.compile(rb'\s*\bt="(\w+)"')
_MERGE = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_HEAD_ROWS = 100


def read(content: bytes, asked: Asked) -> Book:
    parts = _mended(parts_of(content))
    has_merges = any(b"mergeCell" in part for part in parts.values())

    def merges(sheet: Any, _rows: Rows) -> list[Merge]:
        ranges = sheet.merged_cell_ranges if has_merges else []
        return [(first, last, column) for (first, column), (last, _) in ranges]

    return with_calamine(parts, asked, merges)


def read_sparse(content: bytes, asked: Asked) -> Book:
    """Row by row, which is slow. calamine lays out all the space between two far-apart cells."""
    import openpyxl

    warnings.simplefilter("ignore")
    parts = _mended(parts_of(content))
    merges = {name: _MERGE.findall(part) for name, part in parts.items()}
    from_1904 = counts_from_1904(parts)
    book = openpyxl.load_workbook(stored(parts), read_only=True, data_only=True, keep_links=False)
    visible = {sheet.title: sheet.sheet_state == "visible" for sheet in book.worksheets}
    sheets = []
    for name in asked.chosen(visible):
        sheet = book[name]
        sheet.reset_dimensions()  # Some programs state it wrongly, which would cut the table short.
        rows, width = {}, 0
        for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
            if number <= _HEAD_ROWS:
                width = max(width, min(len(row), asked.most_columns))
            if any(cell is not None for cell in row[:width]):
                rows[number] = list(row[:width])
        place = {number: at for at, number in enumerate(rows)}
        column_of = openpyxl.utils.column_index_from_string
        own = [
            (place[int(first)], place[int(last)], column_of(letters.decode()) - 1)
            for letters, first, last in merges.get(sheet._worksheet_path, ())
            if int(first) in place and int(last) in place
        ]
        sheets.append(coded(name, list(rows.values()), own, asked, list(rows)))
    return list(visible), sheets, from_1904


def _mended(parts: dict[str, bytes]) -> dict[str, bytes]:
    digits = _padding_styles(parts)
    for name, xml in parts.items():
        if b"sheetData" not in xml[:1_000_000]:
            continue
        xml = xml.replace(b' t="e"', b' t="str"').replace(b" t='e'", b' t="str"')
        if _MAY_LACK_RESULT.search(xml):
            xml = _NO_RESULT.sub(_formula_as_text, xml)
        parts[name] = _with_zeros(xml, digits) if digits else xml
    return parts


def _formula_as_text(cell: re.Match[bytes]) -> bytes:
    """A formula that was never calculated is no empty cell."""
    return _as_text(cell, b"=" + (cell[2] or b""))


def _as_text(cell: re.Match[bytes], text: bytes) -> bytes:
    """Rewrites a numeric cell, whose attributes are the first group."""
    if _TYPE.findall(cell[1]) not in ([], [b"n"]):
        return cell[0]
    return b'<c %s t="str"><v>%s</v></c>' % (_TYPE.sub(b"", cell[1]), text)


def _with_zeros(xml: bytes, digits: dict[bytes, int]) -> bytes:
    def rewritten(cell: re.Match[bytes]) -> bytes:
        value = padded(int(cell[3]), digits.get(cell[2], 0))
        return _as_text(cell, value.encode()) if isinstance(value, str) else cell[0]

    styles = b"|".join(digits) if len(digits) < 50 else rb"\d+"
    pattern = rb'<c ([^<>]*?\bs="(%s)"[^<>]*)>(?:<f>[^<]*</f>)?<v>(\d{1,15})</v></c>' % styles
    return re.sub(pattern, rewritten, xml)


def _padding_styles(parts: dict[str, bytes]) -> dict[bytes, int]:
    """By a style's number, the digits to which it pads."""
    xml = next((part for name, part in parts.items() if name.endswith("styles.xml")), b"")
    if b'"00' not in xml:
        return {}
    root = fromstring(xml)
    formats = {
        each.get("numFmtId"): zeros_in(each.get("formatCode", ""))
        for each in root.iterfind("{*}numFmts/*")
    }
    styles = (formats.get(each.get("numFmtId"), 0) for each in root.iterfind("{*}cellXfs/*"))
    return {b"%d" % at: digits for at, digits in enumerate(styles) if digits}
