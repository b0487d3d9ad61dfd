"""Cells by column. A column keeps each distinct value once, so each is parsed once."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress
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
HEADER_ROWS = 100
"""The header is looked for in this many rows."""


class Row(NamedTuple):
    number: int
    """As a spreadsheet shows it: from 1, with titles and empty rows counted."""
    cells: Sequence[Cell]


@dataclass(frozen=True)
class Column:
    """The cells of one column."""

    values: Sequence[Cell]
    """A `range` where only which cells are equal is known, as of a large file's receipts."""
    codes: NDArray[np.signedinteger]
    """For each row, its place in `values`."""

    def where(self, marks: Iterable[bool]) -> Flags:
        """The rows whose value is marked."""
        marked = np.fromiter(marks, np.bool_, len(self.values))
        if marked.all() or not marked.any():
            return np.full(len(self.codes), marked.any())
        return marked.take(self.codes)

    def cell(self, at: int) -> Cell:
        return self.values[int(self.codes[at])]

    def filled(self) -> Flags:
        """The rows that are not blank."""
        if isinstance(self.values, range):
            return np.ones(len(self.codes), dtype=np.bool_)
        marks = [not isinstance(cell, str) or cell.strip() != "" for cell in self.values]
        return self.where(marks)

    def only(self, rows: Flags | Ints) -> "Column":
        """The rows that are marked, or that are at these places."""
        if rows.dtype == np.bool_ and rows.all():
            return self
        codes = self.codes[rows]
        if isinstance(self.values, range):
            return Column(self.values, codes)
        used = np.zeros(len(self.values), dtype=np.bool_)
        used[codes] = True
        values = list(compress(self.values, used.tolist()))
        return Column(values, (used.cumsum() - 1).astype(codes.dtype)[codes])

    def where_blank(self, other: "Column") -> "Column":
        """With the other's cell in each blank one's place."""
        rows = np.arange(len(self.codes))
        return stacked([self, other]).only(np.where(self.filled(), rows, rows + len(rows)))


def repeated(cell: Cell, rows: int) -> Column:
    return Column([cell], np.zeros(rows, dtype=np.int32))


def stacked(columns: Iterable[Column]) -> Column:
    """One column below another."""
    known: dict[Cell, int] = {}
    codes = [
        np.array([known.setdefault(v, len(known)) for v in each.values], np.int32)[each.codes]
        for each in columns
    ]
    return Column(list(known), np.concatenate(codes))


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
        if len(numbers) == most:
            raise too_many_rows(findings)
        numbers.append(number)
        codes.extend([k.setdefault(cell, len(k)) for k, cell in zip(known, cells, strict=True)])
    table = np.array(codes, dtype=np.int32).reshape(-1, width)
    columns = [Column(list(k), table[:, at].copy()) for at, k in enumerate(known)]
    return Body(np.array(numbers, dtype=np.int64), columns)


def too_many_rows(findings: Findings) -> ProblemError:
    most = findings.most_rows
    return findings.refusal("limit", f"it has more than {most:,} rows; the limit is {most:,}.")


def letters(index: int) -> str:
    """A spreadsheet's name for the column: A for 0, AA for 26."""
    before, last = divmod(index, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)
