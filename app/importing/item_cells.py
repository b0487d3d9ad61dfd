"""An item table's cells as item fields, each checked against the field's own range."""

import math
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

from pydantic import TypeAdapter, ValidationError

from app.importing.counts import COUNTED
from app.importing.defaults import WORDED
from app.importing.history import key_field
from app.importing.tables.grid import Cell, is_blank, letters
from app.importing.tables.numbers import numbers_of
from app.importing.tables.table import Table
from app.importing.tables.texts import ids_of, text_of
from app.schemas.imports import TableColumn, TableRow
from solver import Item
from solver.internal import faults_of


class ItemCells:
    """The table's cells, read and checked."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.key = key_field(table)
        numbers = numbers_of(table)
        self.counted = {
            field: numbers[field][table.columns[field].codes]
            for field in COUNTED
            if field in numbers
        }
        """Row by row, for `supply_of`."""
        read: dict[str, Sequence[Any]] = {
            field: [_number(value) for value in values.tolist()]
            for field, values in numbers.items()
            if field != "on_order"
        }
        for field in table.columns.keys() & Item.model_fields.keys() - numbers.keys():
            parse = partial(_worded, WORDED.get(field, str))
            read[field] = ids_of(table, field) if field == self.key else table.parsed(field, parse)
        self._read = {field: read[field] for field in Item.model_fields if field in read}
        self._valid = {field: self._checked(field, values) for field, values in self._read.items()}

    def items(self) -> list[dict[str, Any]]:
        """Each row's good cells."""
        return self._rows(self._valid)

    def as_written(self) -> tuple[list[TableColumn], list[TableRow]]:
        table = self.table
        cells = {
            field: [
                cell if value is None and not is_blank(cell) else value
                for value, cell in zip(values, table.columns[field].values, strict=True)
            ]
            for field, values in self._read.items()
        }
        columns = [
            TableColumn(letter=letters(h.place), header=h.text, field=h.field)
            for h in table.headings
        ]
        rows = zip(table.rows.tolist(), self._rows(cells), strict=True)
        return columns, [TableRow(row=number, cells=row) for number, row in rows]

    def _rows(self, distinct: dict[str, list[Any]]) -> list[dict[str, Any]]:
        columns = {
            field: [values[code] for code in self.table.columns[field].codes.tolist()]
            for field, values in distinct.items()
        }
        if self.key == "name":
            columns = {"id": columns["name"]} | columns
        return [
            {field: value for field, value in zip(columns, row, strict=True) if value is not None}
            for row in zip(*columns.values(), strict=True)
        ]

    def _checked(self, field: str, values: Sequence[Any]) -> list[Any]:
        errors = {}
        try:
            _adapter("id" if field == self.key else field).validate_python(values)
        except ValidationError as error:
            for detail in error.errors(include_url=False):
                fault = next(faults_of(detail | {"loc": (field,)}))
                errors[int(detail["loc"][0])] = fault.code, fault.message
        self.table.refuse_values(field, errors)
        return [None if code in errors else value for code, value in enumerate(values)]


def _worded(parse: Callable[[str], Any], cell: Cell) -> Any:
    text = text_of(cell)
    return text and parse(text)


def _number(value: float) -> float | None:
    if math.isnan(value):
        return None
    return int(value) if value.is_integer() and abs(value) <= 1e15 else value


@cache
def _adapter(field: str) -> TypeAdapter[Any]:
    annotation = Item.model_fields[field].rebuild_annotation()
    return TypeAdapter(list[annotation | None])  # type: ignore[valid-type]
