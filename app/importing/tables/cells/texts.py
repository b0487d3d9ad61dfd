"""Cells as names, ids and yes or no."""

import re
import unicodedata

from app.importing.tables.grid import Cell
from app.importing.tables.table import CellError, Table
from solver.internal import shown

_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\u200b\ufeff\u200e\u200f]")
_SPACES = re.compile(r"[\x00-\x1f\x7f-\xa0\u2028\u2029\u202f]+")
_PROTECTED = re.compile(r"""="(.*)"|'([-+=@].*|\d+)""")
_ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d\d", re.IGNORECASE)
_WITH_POINT = re.compile(r"\d+[.,]0")
_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!")
FLAGS = dict.fromkeys(
    ("yes", "y", "true", "t", "x", "ja", "oui", "wahr", "vrai", "si", "sí", "sì", "sim", "是"), 1.0
)
FLAGS |= dict.fromkeys(
    ("no", "n", "false", "f", "nein", "non", "falsch", "faux", "nee", "não", "否"), 0.0
)


def text_of(cell: Cell) -> str | None:
    """Trimmed, on one line; None if it is blank."""
    if not isinstance(cell, str):
        return str(int(cell)) if cell == int(cell) else str(cell)
    text = _SPACES.sub(" ", _INVISIBLE.sub("", unicodedata.normalize("NFC", cell))).strip()
    # Ways in which an export keeps a spreadsheet from reinterpreting its text.
    if protected := _PROTECTED.fullmatch(text):
        text = protected[1] or protected[2] or ""
    return text or None


def ids_of(table: Table, field: str) -> list[str | None]:
    """Each distinct value of the column as an id."""
    ids = table.parsed(field, _id_of)
    # A program that took the codes for numbers has written every one as 417.0.
    if any(ids) and all(_WITH_POINT.fullmatch(each) for each in ids if each):
        table.findings.warn("ids_trimmed", "every id ended in '.0', which was left off.")
        return [each and each[:-2] for each in ids]
    return ids


def _id_of(cell: Cell) -> str | None:
    text = text_of(cell)
    if text in _ERRORS:
        raise CellError(f"is the spreadsheet error {text}.")
    if _ROUNDED.fullmatch(cell.strip()) if isinstance(cell, str) else abs(cell) >= 1e15:
        raise CellError(
            f"is {shown(cell)}: a spreadsheet has taken it for a number and may have lost digits. "
            "Format the column as text, and enter the ids again."
        )
    return text
