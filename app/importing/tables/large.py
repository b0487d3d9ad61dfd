"""The quick way through a large, regular CSV. Anything irregular is left to `delimited`."""

import io
import re
from collections.abc import Sequence
from string import digits
from typing import Any

import numpy as np
import pandas as pd

from app.importing.tables.grid import Body, Cell, Column, Row

_MOMENT = re.compile(r"\d[^:]{5,}\d:\d\d")
_BLOCK = 250_000
"""Bytes that are compared at a time, which then stay in the cache."""
_SAMPLE = 1_000


def regular_body(
    content: bytes, start: int, separator: str, header: Row, places: Sequence[int]
) -> Body | None:
    """None unless each row is one line, as wide as the header, whose own line is at `start`."""
    width, stream = len(header.cells), io.BytesIO(content)
    stream.seek(start)
    try:
        # The header's words keep pandas from reading 007 as 7. Asking it for text is far slower.
        frame = pd.read_csv(
            stream,
            sep=separator,
            header=None,
            names=range(width),
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        )
    except ValueError:
        return None
    if not isinstance(frame.index, pd.RangeIndex) or any(kind != "str" for kind in frame.dtypes):
        return None
    codes = np.frombuffer(content, np.uint8, offset=start)
    blocks = np.array_split(codes, len(codes) // _BLOCK + 1)
    between = sum(np.count_nonzero(block == ord(separator)) for block in blocks)
    for at in range(width) if b'"' in content else ():
        if _holding(frame[at], "\n").any() or _holding(frame[at], "\r").any():
            return None
        between -= frame[at][_holding(frame[at], separator)].str.count(re.escape(separator)).sum()
    columns = [_column(frame.pop(place).iloc[1:]) for place in places]
    rows = np.logical_or.reduce([column.filled() for column in columns])
    if not rows.sum() + 1 <= between / (width - 1) <= len(frame):
        return None
    return Body(np.flatnonzero(rows) + header.number + 1, [column.only(rows) for column in columns])


def _holding(cells: Any, character: str) -> Any:
    return cells.str.contains(character, regex=False)


def _column(cells: Any) -> Column:
    """Where each row has a date and time of its own, the day is enough, and far fewer differ."""
    sample = set(cells.iloc[:: len(cells) // _SAMPLE + 1].tolist())
    colons = [cell.find(":") for cell in sample if _MOMENT.search(cell)]
    if len(colons) < max(0.9 * len(sample), _SAMPLE / 2):
        codes, distinct = pd.factorize(cells)
        return Column(distinct.tolist(), codes)
    # The longest date decides, so a shorter one keeps some of its minutes.
    end = max(max(colons), int(cells.str.find(":").max())) + 1
    codes, distinct = pd.factorize(cells.str.slice(0, max(end, 10)))
    days: dict[Cell, int] = {}
    places = [days.setdefault(_at_midnight(cell), len(days)) for cell in distinct.tolist()]
    return Column(list(days), np.array(places, dtype=np.int32).take(codes))


def _at_midnight(cell: str) -> str:
    before, colon, _ = cell.partition(":")
    return f"{before.rstrip(digits)}0:00" if colon and before[-1:].isdigit() else cell
