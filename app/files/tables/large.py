"""The quick way through a large, regular CSV. Anything irregular is left to `delimited`."""

import io
from collections.abc import Sequence

import numpy as np
import pandas as pd

from app.files.tables.grid import Body, Column, Row, is_blank, too_many_rows
from app.files.tables.reading import Findings


def regular_body(
    text: str, separator: str, header: Row, places: Sequence[int], most: int, findings: Findings
) -> Body | None:
    """None unless each row is one line, with as many cells as the header."""
    width = len(header.cells)
    try:
        frame = pd.read_csv(
            io.BytesIO(text.encode()),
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
    if not isinstance(frame.index, pd.RangeIndex):  # pandas takes surplus cells for an index.
        return None
    columns = [
        Column(frame[at].cat.categories.tolist(), frame[at].cat.codes.to_numpy(np.int64))
        for at in range(width)
    ]
    filled = [~column.where(map(is_blank, column.values)) for column in columns]
    between = text.count(separator)
    for column in columns if '"' in text else ():
        if any("\n" in str(value) or "\r" in str(value) for value in column.values):
            return None
        between -= np.array([str(v).count(separator) for v in column.values])[column.codes].sum()
    if not np.logical_or.reduce(filled).sum() <= between / (width - 1) <= len(frame):
        return None
    rows = np.logical_or.reduce([filled[place] for place in places])
    if rows.sum() > most:
        raise too_many_rows(f"{rows.sum():,}", most, findings)
    wanted = [columns[place] if rows.all() else columns[place].only(rows) for place in places]
    return Body(np.flatnonzero(rows) + header.number + 1, wanted)
