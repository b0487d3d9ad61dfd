"""Rows as a CSV file that a spreadsheet opens safely."""

import csv
import io
from collections.abc import Iterable, Sequence

_FORMULA_STARTS = ("=", "+", "-", "@")


def as_csv(rows: Iterable[Sequence[object]]) -> bytes:
    """With a byte-order mark, without which Excel takes UTF-8 for the local code page."""
    stream = io.StringIO(newline="")
    csv.writer(stream).writerows([_inert(value) for value in row] for row in rows)
    return stream.getvalue().encode("utf-8-sig", "replace")


def _inert(value: object) -> object:
    if isinstance(value, float):
        return f"{value + 0.0:.12g}"
    if isinstance(value, str) and (
        value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("\t", "\r"))
    ):
        return f"'{value}"
    return value
