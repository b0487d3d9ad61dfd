"""An item table's rows as items, each field checked against its own range."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import date
from functools import cache, partial
from typing import Any

import numpy as np
from pydantic import BaseModel, TypeAdapter, ValidationError

from app.importing.items.defaults import WORDED
from app.importing.json.bounds import BYTES_AN_ITEM
from app.importing.rows.catalogue import TableCatalogue
from app.importing.rows.headings import skip_headings
from app.importing.rows.identities import identify, report_spellings, spellings
from app.importing.rows.measures import ItemMeasure, in_one_measure, item_units, length_unit, scaled
from app.importing.rows.money import (
    check_margins,
    costs_from_margins,
    in_one_currency,
    pass_over_unclear_rates,
    without_tax,
)
from app.importing.rows.stores import pass_over_aisles
from app.importing.rows.subtotals import report_totals, totals_among_items
from app.importing.tables.cells.dates import days_of
from app.importing.tables.cells.numbers import numbers_of
from app.importing.tables.cells.texts import text_of
from app.importing.tables.grid import Cell, is_blank, too_many_rows
from app.importing.tables.headers.terms import OWN
from app.importing.tables.reader import read_table, report_headings
from app.importing.tables.reading import Reading
from app.importing.tables.spelling.units import KILOS
from app.importing.tables.table import Table
from app.importing.unread.kinds import ask_about_items, leave_out_inactive
from app.importing.unread.stock import take_stock_columns
from app.importing.vocabulary.headers import INDIRECT, ITEMS
from app.settings import Settings
from solver import Item
from solver.internal import Floats, about_items, claim_memory, faults_of

Fields = dict[str, Any]

_SEASON = ("first_date", "last_date")
_ZERO_IS_NONE = {"unit_cost", "min_order", "case_size", "units_per_facing", "delivery_interval"}
_ZERO_IS_NONE |= {"height", "max_refills", "min_display"}


def item_table(
    content: bytes, reading: Reading, settings: Settings, excused: frozenset[str]
) -> Table:
    """The file's rows, of all its stores. `excused` are the fields that are not needed."""
    limits = settings.max_items, settings.max_body_bytes
    return settled_items(read_table(content, ITEMS, reading, *limits, excused | INDIRECT))


def settled_items(table: Table) -> Table:
    """Decides what each column is."""
    pass_over_unclear_rates(table)
    pass_over_aisles(table)
    _pass_over_namesakes(table)
    if "stock" not in table.findings.excused:
        take_stock_columns(table)
    report_headings(table)
    return table


def _pass_over_namesakes(table: Table) -> None:
    """An export's Last date is of anything, and its Supplier code is often the supplier's own."""
    for field in _SEASON:
        heading = table.heading(field)
        if heading and heading.rank == OWN and heading.text.casefold() != field:
            table.read_as(heading, None)
    heading, key = table.heading("supplier_code"), table.key_column
    if heading and key and not heading.given and heading.text != "supplier_code":
        codes = table.columns["supplier_code"]
        rows = codes.filled()
        if len(codes.only(rows).values) < 0.9 * len(key.only(rows).values):
            table.read_as(heading, None)


class ItemRows:
    """One store's rows, read and checked. `needed` are the fields that only they can give."""

    def __init__(self, table: Table, defaults: Mapping[str, Any], needed: Collection[str]) -> None:
        self.table = table
        skip_headings(table, [name for name in needed if name not in defaults])
        skip_totals(table)
        self._inactive = leave_out_inactive(table)
        ask_about_items(table)
        if len(table.rows) > table.findings.most_rows:
            raise too_many_rows(table.findings)
        claim_memory("items", BYTES_AN_ITEM * len(table.rows))
        self.identities = identify(table)
        self.ids = self.identities.by_row()
        report_spellings(table, spellings(self.identities.ids), "similar_ids", "are separate items")
        self.values = self._numbers(defaults)
        """By numeric field, row by row."""
        self.unsold = self._take_zeros()
        """The rows whose sales are given as 0."""
        self._read = self._by_field()
        valid = {name: checked(table, Item, name, cells) for name, cells in self._read.items()}
        self.items = records({n: c for n, c in valid.items() if n not in table.findings.dropped})
        """Each row's good cells."""
        self.bases: list[ItemMeasure] = [
            basis._replace(
                is_weighed=basis.measure in KILOS or {**defaults, **item}.get("sold_by") == "weight"
            )
            for basis, item in zip(self.bases, self.items, strict=True)
        ]

    def catalogue(self) -> TableCatalogue:
        """What the other files need to know of these items."""
        table = self.table
        columns = [column for heading, column in table.spare.items() if "id" in heading.could]
        columns += filter(None, [table.columns.get("name")])
        texts = [[text_of(cell) or "" for cell in column.values] for column in columns]
        names = {
            own: [each[column.codes[at]] for each, column in zip(texts, columns, strict=True)]
            for at, own in enumerate(self.ids)
            if own
        }
        bases = {own: basis for own, basis in zip(self.ids, self.bases, strict=True) if own}
        return TableCatalogue(names, bases, self._currencies, self._inactive)

    def as_written(self) -> list[Fields]:
        """Each row's values, with a cell's own text where it could not be read."""
        cells = {name: list(values) for name, values in self._read.items()}
        for name in cells.keys() & self.table.faulty.keys() & self.table.columns.keys():
            for at in np.flatnonzero(self.table.faulty[name]).tolist():
                if cells[name][at] is None and not is_blank(self.table.columns[name].cell(at)):
                    cells[name][at] = self.table.columns[name].cell(at)
        return records({n: c for n, c in cells.items() if n not in self.table.findings.dropped})

    def _numbers(self, defaults: Mapping[str, Any]) -> dict[str, Floats]:
        table, rows = self.table, len(self.table.rows)
        numbers = numbers_of(table)
        values = scaled(table, numbers)
        self.length_units: dict[str, str] = {
            name: length_unit(numbers[name])
            for name in ("facing_width", "height")
            if name in numbers
        }
        self._currencies = in_one_currency(table, numbers, values, ())
        rates = without_tax(table, values, np.full(rows, np.nan))
        size = defaults.get("case_size", np.nan)
        names = [each or "" for each in self.ids]
        bases = [ItemMeasure(case_size=size)] * rows
        measures = in_one_measure(table, numbers, values, np.arange(rows), names, bases)
        sizes = np.nan_to_num(values.get("case_size", np.zeros(rows)))
        units = item_units(table, measures, values.get("price", np.full(rows, np.nan)))
        measures = [
            unit if unit in KILOS else own for unit, own in zip(units, measures, strict=True)
        ]
        self.bases = list(
            map(ItemMeasure, measures, np.where(sizes > 0, sizes, size), rates, units)
        )
        if "unit_cost" in values and "unit_cost" not in defaults:
            costless = [names[at] for at in np.flatnonzero(values["unit_cost"] == 0)]
            message = "Item table: a cost of 0 was taken for none on record, for {}."
            table.findings.warnings += about_items("zero_cost", costless, message)
        for name in values.keys() & _ZERO_IS_NONE:
            values[name] = np.where(values[name] == 0, np.nan, values[name])
        costs_from_margins(table, values)
        check_margins(table, values)
        return values

    def _take_zeros(self) -> list[bool]:
        unsold = np.zeros(len(self.ids), dtype=np.bool_)
        demand = [name for name in ("daily_sales", "demand_scale") if name in self.values]
        for name in demand:
            unsold |= self.values[name] == 0
            self.values[name] = np.where(self.values[name] == 0, np.nan, self.values[name])
        for name in demand:
            unsold &= np.isnan(self.values[name])
        return list(unsold)

    def _by_field(self) -> dict[str, Sequence[Any]]:
        table = self.table
        read: dict[str, Sequence[Any]] = {"id": self.ids}
        for name, values in self.values.items():
            read[name] = [plain_number(value) for value in values.tolist()]
        for name in table.columns.keys() & _SEASON:
            days = np.nan_to_num(days_of(table, name)).astype(int).tolist()
            read[name] = [date.fromordinal(day).isoformat() if day else None for day in days]
        read["unit"] = [basis.unit or None for basis in self.bases]
        for name in table.columns.keys() & Item.model_fields.keys() - read.keys():
            distinct = table.parsed(name, partial(_worded, WORDED.get(name, str)))
            read[name] = [distinct[code] for code in table.columns[name].codes.tolist()]
        blank = [None] * len(self.ids)
        flags, sizes = read.get("sold_by_weight", blank), read.get("case_size", blank)
        weighed = [
            flag or (basis.measure in KILOS and size and size % 1)
            for flag, basis, size in zip(flags, self.bases, sizes, strict=True)
        ]
        if any(weighed):
            pairs = zip(read.get("sold_by", blank), weighed, strict=True)
            read["sold_by"] = [own or ("weight" if flag else None) for own, flag in pairs]
        return {n: read[n] for n in Item.model_fields if n in read and n != "on_order"}


def skip_totals(table: Table) -> None:
    """Of an item table, or of counts."""
    # Read from a copy, because a total's cells would be reported as faults.
    numbers = numbers_of(table.copy())
    totals = totals_among_items(table, {name: each.values for name, each in numbers.items()})
    if totals.all():
        raise table.findings.refusal("empty", "it has nothing but totals.")
    report_totals(table, totals)


def checked(table: Table, model: type[BaseModel], field: str, values: Sequence[Any]) -> list[Any]:
    """Each row's value if the model's field takes it. The others are reported, and None."""
    errors = {}
    try:
        _adapter(model, field).validate_python(values)
    except ValidationError as error:
        for detail in error.errors(include_url=False):
            fault = next(faults_of(detail | {"loc": (field,)}))
            errors[int(detail["loc"][0])] = fault.code, fault.message
    table.refuse(field, np.isin(np.arange(len(values)), list(errors)), errors.__getitem__)
    return [None if at in errors else value for at, value in enumerate(values)]


def plain_number(value: float) -> float | None:
    """None for a blank, and a whole number without its point."""
    if math.isnan(value):
        return None
    return int(value) if value.is_integer() and abs(value) <= 1e15 else value


def records(columns: Mapping[str, Sequence[Any]]) -> list[Fields]:
    return [
        {field: value for field, value in zip(columns, row, strict=True) if value is not None}
        for row in zip(*columns.values(), strict=True)
    ]


def _worded(parse: Callable[[str], Any], cell: Cell) -> Any:
    text = text_of(cell)
    return text and parse(text)


@cache
def _adapter(model: type[BaseModel], field: str) -> TypeAdapter[Any]:
    annotation = model.model_fields[field].rebuild_annotation()
    return TypeAdapter(list[annotation | None])  # type: ignore[valid-type]
