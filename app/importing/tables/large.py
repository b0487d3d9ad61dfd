"""The quick way through a large, regular CSV. Anything irregular is left to `delimited`."""

import io
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from app.importing.tables.grid import Body, Column, Row

_MOMENT = re.compile(r"\d[^:]{5,}\d:\d\d")
_SAMPLE = 1_000


def regular_body(text: str, separator: str, header: Row, places: Sequence[int]) -> Body | None:
    """None unless each row is one line, with as many cells as the header."""
    width = len(header.cells)
    # pandas takes its number of columns from the first row.
    content = (separator.join("x" * width) + "\n").encode() + text.encode()
    try:
        frame = pd.read_csv(
            io.BytesIO(content),
            sep=separator,
            header=None,
            names=range(width),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        )
    except ValueError:
        return None
    columns = [_column(frame.pop(at).to_numpy()[1:]) for at in range(width)]
    filled = [column.filled() for column in columns]
    between = np.count_nonzero(np.frombuffer(content, np.uint8) == ord(separator))
    for column in columns if '"' in text else ():
        joined = "".join(map(str, column.values))
        if "\n" in joined or "\r" in joined:
            return None
        if separator in joined:
            inside = np.array([str(value).count(separator) for value in column.values])
            between -= inside[column.codes].sum()
    if not np.logical_or.reduce(filled).sum() + 1 <= between / (width - 1) <= len(frame):
        return None
    rows = np.logical_or.reduce([filled[place] for place in places])
    wanted = [columns[place].only(rows) for place in places]
    return Body(np.flatnonzero(rows) + header.number + 1, wanted)


def _column(cells: Any) -> Column:
    """Where each row has a date and time of its own, the hour is enough, and far fewer differ."""
    sample = set(cells[:: len(cells) // _SAMPLE + 1])
    is_timed = sum(bool(_MOMENT.search(cell)) for cell in sample) > max(0.9 * len(sample), 500)
    if is_timed:
        cells = np.array([cell[: cell.find(":") + 1] or cell for cell in cells], dtype=object)
    codes, distinct = pd.factorize(cells)
    values = distinct.tolist()
    if is_timed:
        values = [re.sub(r"(?<=\d:)$", "00", value) for value in values]
    return Column(values, codes.astype(np.int32))
