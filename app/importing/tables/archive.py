"""Unzips a workbook within the limit, before any XML is parsed."""

import io
import re
import zipfile
from typing import NamedTuple

from app.importing.tables.reading import Findings

_MOST_PARTS = 5_000
_LARGEST_INDEX = 8 * 1024 * 1024
"""For the parts that are loaded whole, at a far higher cost a byte than a sheet."""
_INDEXES = ("styles.xml", "workbook.xml", ".rels", "[Content_Types].xml", "core.xml", "custom.xml")
_NO_RESULT = re.compile(rb"</f>\s*(?:<v\s*/>|<v></v>)?\s*</c>")


class Unzipped(NamedTuple):
    archive: bytes
    """The same parts, stored without compression and no larger than they claimed to be."""
    lacks_results: bool
    """Some formula may never have been calculated."""


def unzipped(content: bytes, limit: int, findings: Findings) -> Unzipped:
    _within(content.count(b"PK\x01\x02"), _MOST_PARTS, "the workbook has {} parts", findings)
    copy, lacks_results = io.BytesIO(), False
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(copy, "w") as target:
        parts = {part.filename: part for part in source.infolist()}
        size = sum(part.file_size for part in parts.values())
        _within(size, limit, "the workbook has {} bytes once unzipped", findings)
        for name, part in parts.items():
            if name.endswith(_INDEXES):
                cause = "the workbook's styles or lists of parts have {} bytes"
                _within(part.file_size, _LARGEST_INDEX, cause, findings)
            # zipfile bounds what it inflates only for deflate, and only if read() is given a size.
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with source.open(part) as stream:
                data = stream.read(part.file_size)
            lacks_results = lacks_results or bool(_NO_RESULT.search(data))
            target.writestr(name, data)
    return Unzipped(copy.getvalue(), lacks_results)


def _within(count: int, limit: int, cause: str, findings: Findings) -> None:
    if count > limit:
        advice = "Save the table alone, as CSV."
        raise findings.refusal(
            "limit", f"{cause.format(f'{count:,}')}; the limit is {limit:,}. {advice}"
        )
