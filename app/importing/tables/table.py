"""A table whose columns are known by field, and whose cells are still as they were written."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from app.importing.tables.grid import Cell, Column
from app.importing.tables.headers import Heading, Vocabulary
from app.importing.tables.reading import Findings, Reading
from solver.internal import MOST_FAULTS, Flags, Ints, listed, shown

Value = TypeVar("Value")


class CellError(ValueError):
    """A cell cannot be read. The message follows the field's name."""

    def __init__(self, cause: str, code: str = "invalid") -> None:
        super().__init__(cause)
        self.code = code


@dataclass(kw_only=True)
class Table:
    vocabulary: Vocabulary
    reading: Reading
    findings: Findings
    separator: str
    """Empty for a workbook."""
    headings: list[Heading]
    rows: Ints
    columns: dict[str, Column]

    def __post_init__(self) -> None:
        self.faulty: dict[str, Flags] = {}
        """By field, the rows that have a fault."""

    def heading(self, field: str) -> Heading | None:
        return next((heading for heading in self.headings if heading.field == field), None)

    def keep(self, rows: Flags) -> None:
        self.rows = self.rows[rows]
        self.columns = {name: column.only(rows) for name, column in self.columns.items()}

    def part(self, rows: Flags) -> "Table":
        """These rows as a table with findings of its own."""
        part = replace(self, findings=self.findings.copy())
        part.keep(rows)
        return part

    def parsed(self, field: str, parse: Callable[[Cell], Value | None]) -> list[Value | None]:
        """Each distinct value of a column; None if it is blank, or bad and now reported."""
        values: list[Value | None] = []
        errors = {}
        for code, cell in enumerate(self.columns[field].values):
            try:
                values.append(parse(cell))
            except CellError as error:
                values.append(None)
                errors[code] = error.code, f"{field} {error}"
        self.refuse_values(field, errors)
        return values

    def refuse_values(self, field: str, errors: dict[int, tuple[str, str]]) -> None:
        """A fault in every cell that has one of these distinct values."""
        if errors:
            codes = self.columns[field].codes
            self.refuse(field, np.isin(codes, list(errors)), lambda at: errors[int(codes[at])])

    def refuse(self, field: str, rows: Flags, why: Callable[[int], tuple[str, str]]) -> None:
        """A fault in each marked row that has none in this field yet."""
        before = self.faulty.get(field, np.zeros(len(self.rows), dtype=np.bool_))
        places = np.flatnonzero(rows & ~before)
        self.faulty[field] = before | rows
        self.findings.unlisted += max(len(places) - MOST_FAULTS, 0)
        for at in places[:MOST_FAULTS].tolist():
            self.fault(at, field, *why(at))

    def fault(self, at: int, field: str, code: str, cause: str) -> None:
        self.findings.fault(code, cause, int(self.rows[at]), field, str(self.heading(field) or ""))

    def missing_column(self, field: str, advice: str = "") -> None:
        spare = [shown(heading.text) for heading in self.headings if not heading.field]
        cause = f"no column gives {field}. Add one{advice}."
        if spare:
            option = f"{self.reading.prefix}column"
            cause += f" If it is among {listed(spare)}, set {option} to 'HEADER={field}'."
        self.findings.fault("missing", cause, name=field)
