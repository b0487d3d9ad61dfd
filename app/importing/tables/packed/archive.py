"""Checks a zipped workbook's stated sizes, before anything is inflated."""

import io
import zipfile

from app.importing.tables.reading import Findings

_MOST_PARTS = 5_000
_LARGEST_INDEX = 8 * 1024 * 1024
"""For the parts that are loaded whole, at a far higher cost a byte than a sheet."""
_INDEXES = ("styles.xml", "workbook.xml", ".rels", "[Content_Types].xml", "core.xml", "custom.xml")
_KINDS = {"workbook.bin": "xlsb", "content.xml": "ods"}


def inspected(content: bytes, limit: int, findings: Findings) -> tuple[str, int]:
    """The workbook's kind, and its size once unzipped."""
    _within(content.count(b"PK\x01\x02"), _MOST_PARTS, "the workbook has {} parts", findings)
    try:
        parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
    except Exception:  # On a damaged file, zipfile raises several unrelated kinds.
        return "damaged", 0
    size = sum(part.file_size for part in parts)
    _within(size, limit, "the workbook has {} bytes once unzipped", findings)
    for part in parts:
        if part.filename.endswith(_INDEXES):
            cause = "the workbook's styles or lists of parts have {} bytes"
            _within(part.file_size, _LARGEST_INDEX, cause, findings)
    names = {part.filename.rpartition("/")[2] for part in parts}
    return next((kind for name, kind in _KINDS.items() if name in names), "xlsx"), size


def _within(count: int, limit: int, cause: str, findings: Findings) -> None:
    if count > limit:
        advice = "Save the table alone, as CSV."
        raise findings.refusal(
            "limit", f"{cause.format(f'{count:,}')}; the limit is {limit:,}. {advice}"
        )
