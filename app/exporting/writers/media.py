"""The formats in which a result can leave the service or the command."""

from typing import Literal

FileFormat = Literal["json", "csv", "xlsx", "svg"]

MEDIA_TYPES: dict[FileFormat, str] = {
    "json": "application/json",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "svg": "image/svg+xml",
}
DOCUMENT_TYPES = {"pdf": "application/pdf", "zip": "application/zip"}
"""Those that only suppliers' documents come in."""

PICTURE_WIDTHS = range(320, 2401)
"""In pixels: from a small phone to a poster."""
