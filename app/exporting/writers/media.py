"""The formats in which a result can leave the service or the command."""

from typing import Literal

FileFormat = Literal["json", "csv", "xlsx", "svg"]

MEDIA_TYPES: dict[FileFormat, str] = {
    "json": "application/json",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "svg": "image/svg+xml",
}

PICTURE_WIDTHS = range(320, 2401)
"""In pixels: from a small phone to a poster."""
