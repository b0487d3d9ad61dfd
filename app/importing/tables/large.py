"""The quick way through a large, regular CSV. Anything irregular is left to `delimited`."""

import io
from collections.abc import Sequence

import numpy as np
import pandas as pd

from app.importing.tables.grid import Body, Column, Row, is_blank
from solver.internal import Flags


def regular_body(text: str, separator: str, header: Row, places: Sequence[int]) -> Body | None:
    """None unless each row is one line, with as many cells as the header."""
    width = len(header.cells)
    # A first row of words keeps pandas from reading 007 as 7, as it does even for categories.
    content = (separator.join("x" * width) + "\n").encode() + text.encode()
    try:
        frame = pd.read_csv(
            io.BytesIO(content),
            sep=separator,
            header=None,
            names=range(width),
            dtype="category",
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        )
    except ValueError:
        return None
    columns = [
        Column(frame[at].cat.categories.tolist(), frame[at].cat.codes.to_numpy())
        for at in range(width)
    ]
    filled = [_filled(column) for column in columns]
    between = np.count_nonzero(np.frombuffer(content, np.uint8) == ord(separator))
    for column in columns if '"' in text else ():
        if any("\n" in str(value) or "\r" in str(value) for value in column.values):
            return None
        between -= np.array([str(v).count(separator) for v in column.values])[column.codes].sum()
    if not np.logical_or.reduce(filled).sum() <= between / (width - 1) <= len(frame):
        return None
    rows = np.logical_or.reduce([filled[place] for place in places])
    rows[0] = False
    wanted = [columns[place].only(rows) for place in places]
    return Body(np.flatnonzero(rows) + header.number, wanted)


def _filled(column: Column) -> Flags:
    marks = [not is_blank(value) for value in column.values]
    return np.ones(len(column.codes), dtype=np.bool_) if all(marks) else column.where(marks)
