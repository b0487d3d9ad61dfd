"""Cells by column. A column keeps each distinct value once, so each is parsed once."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.importing.tables.reading import Findings
from solver import ProblemError
from solver.internal import Flags, Ints

Cell = str | float
"""Text, or a number that a workbook stored as one."""

MOST_COLUMNS = 1_000
MOST_CELLS = 100_000_000
SPARE_ROWS = 10
"""Beyond the limit, for the rows of totals or units that are skipped later."""
HEADER_ROWS = 100
"""The header is looked for in this many rows."""


class Row(NamedTuple):
    number: int
    """As a spreadsheet shows it: from 1, with titles and empty rows counted."""
    cells: Sequence[Cell]


@dataclass(frozen=True)
class Column:
    values: list[Cell]
    codes: NDArray[np.signedinteger]
    """For each row, its place in `values`."""

    def where(self, marks: Iterable[bool]) -> Flags:
        """The rows whose value is marked."""
        return np.fromiter(marks, np.bool_, len(self.values)).take(self.codes)

    def only(self, rows: Flags) -> "Column":
        codes = self.codes[rows]
        used = np.zeros(len(self.values), dtype=np.bool_)
        used[codes] = True
        values = [value for value, keep in zip(self.values, used.tolist(), strict=True) if keep]
        return Column(values, (used.cumsum() - 1).astype(codes.dtype)[codes])


class Body(NamedTuple):
    """The rows below the header, in the columns that were asked for."""

    rows: Ints
    columns: list[Column]


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip()


def body_of(rows: Iterable[Row], width: int, most: int, findings: Findings) -> Body:
    """Each row has `width` cells."""
    numbers, codes = array("q"), array("i")
    known: list[dict[Cell, int]] = [{} for _ in range(width)]
    for number, cells in rows:
        if all(map(is_blank, cells)):
            continue
        if len(numbers) == most + SPARE_ROWS:
            raise too_many_rows(f"more than {most:,}", most, findings)
        numbers.append(number)
        codes.extend([k.setdefault(cell, len(k)) for k, cell in zip(known, cells, strict=True)])
    table = np.array(codes, dtype=np.int32).reshape(-1, width)
    columns = [Column(list(k), table[:, at].copy()) for at, k in enumerate(known)]
    return Body(np.array(numbers, dtype=np.int64), columns)


def too_many_rows(count: str, most: int, findings: Findings) -> ProblemError:
    return findings.refusal("limit", f"it has {count} rows; the limit is {most:,}.")


def letters(index: int) -> str:
    """A spreadsheet's name for the column: A for 0, AA for 26."""
    before, last = divmod(index, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)
