"""OpenDocument spreadsheets."""

import io
import re
from collections import defaultdict
from xml.etree.ElementTree import iterparse

from app.importing.tables.packed.cells import Asked, Book, Merge, parts_of, with_calamine

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_CELL = rb"<table:table-cell\b([^<>]*%s[^<>]*)(?<!/)>\s*<text:p>(%s)</text:p>"
_SHOWN_AS_TEXT = (
    re.compile(_CELL % (rb'value-type="error"', rb"[^<]*")),
    re.compile(_CELL % (rb'office:value-type="float"', rb"0\d+")),
)
"""Errors, and codes that a format pads with zeros."""
_VALUE = re.compile(rb'\s(?:office|calcext):(?:string-)?value(?:-type)?="[^"]*"')


def read(content: bytes, asked: Asked) -> Book:
    parts = parts_of(content)
    xml = parts["content.xml"]
    for pattern in _SHOWN_AS_TEXT:
        xml = pattern.sub(_as_text, xml)
    parts["content.xml"] = xml
    merges = _merges(xml) if b"number-rows-spanned" in xml else {}
    return with_calamine(parts, asked, lambda sheet, _rows: merges.get(sheet.name, []))


def _as_text(cell: re.Match[bytes]) -> bytes:
    attributes = _VALUE.sub(b"", cell[1]) + b' office:value-type="string"'
    return b"<table:table-cell%s><text:p>%s</text:p>" % (attributes, cell[2])


def _merges(xml: bytes) -> dict[str, list[Merge]]:
    merges: dict[str, list[Merge]] = defaultdict(list)
    name, row = "", 0
    for event, element in iterparse(io.BytesIO(xml), ("start", "end")):
        if (event, element.tag) == ("start", f"{_TABLE}table"):
            name, row = element.get(f"{_TABLE}name", ""), 0
        elif (event, element.tag) == ("end", f"{_TABLE}table-row"):
            column = 0
            for cell in element:
                if (rows := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                    merges[name].append((row, row + rows - 1, column))
                column += int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            row += int(element.get(f"{_TABLE}number-rows-repeated", 1))
            element.clear()
    return merges
