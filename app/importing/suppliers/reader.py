"""Suppliers from a table or from JSON, as the fields of a request."""

import json
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from app.importing.items.checks import check_ids
from app.importing.items.reader import Fields, checked, plain_number, records
from app.importing.json.parsing import parse_json
from app.importing.rows.identities import identify
from app.importing.rows.measures import scaled
from app.importing.rows.money import in_one_currency
from app.importing.rows.stores import check_stores, of_store, stores_in
from app.importing.suppliers.cells import closed_days_in, lines_in, time_in, weekdays_or_none
from app.importing.suppliers.columns import ask_about_columns, split_minimum
from app.importing.tables.cells.numbers import numbers_of
from app.importing.tables.cells.texts import text_of
from app.importing.tables.grid import too_many_rows
from app.importing.tables.reader import read_table, report_headings
from app.importing.tables.reading import Reading
from app.importing.tables.table import Table
from app.importing.vocabulary.headers import ADDRESS_PARTS, SUPPLIERS
from app.settings import Settings
from solver import PlanWarning, ProblemError
from solver.internal import (
    MOST_SUPPLIERS,
    Input,
    Shop,
    Supplier,
    Suppliers,
    duplicate_ids,
    key_of,
    listed,
    shown,
    validated,
)

_WORDED: dict[str, Any] = {
    **dict.fromkeys(("name", "email", "account_number"), text_of),
    **dict.fromkeys(("delivery_days", "working_days"), weekdays_or_none),
    **dict.fromkeys(ADDRESS_PARTS, lines_in),
    "cutoff": time_in,
}


class _InJson(Input):
    suppliers: Suppliers
    shop: Shop | None = None


class SupplierFile:
    """A table, which may have rows for each store; or a JSON list; or `{suppliers, shop}`."""

    def __init__(self, content: bytes, reading: Reading, settings: Settings) -> None:
        self.table: Table | None = None
        self._fields: Fields = {}
        opening = content[:400].decode(json.detect_encoding(content[:4]), "ignore").lstrip()
        if opening[:1] == "{" or "".join(opening.split())[:2] in ("[{", "[]"):
            self._fields = _from_json(content)
        else:
            limits = MOST_SUPPLIERS, settings.max_body_bytes
            self.table = settled_suppliers(read_table(content, SUPPLIERS, reading, *limits))

    def of_store(
        self, store: str | None = None, currencies: Iterable[str] = ()
    ) -> tuple[Fields, list[PlanWarning]]:
        """The request's fields. `currencies` are those that the item table names."""
        if self.table is None:
            return self._fields, []
        if store is None and "store" in self.table.columns:
            store = check_stores([self.table])
        table = of_store(self.table, store)
        return {"suppliers": suppliers_in(table, currencies)}, table.findings.warnings

    def for_chain(self) -> tuple[Callable[[str], list[Fields]], list[PlanWarning]]:
        """What gives the suppliers of any store. Every row is checked first."""
        stores = stores_in(self.table) if self.table else []
        if not stores:
            fields, warnings = self.of_store()
            return lambda _: fields["suppliers"], warnings
        warnings = [warning for store in stores for warning in self.of_store(store)[1]]
        return lambda store: self.of_store(store)[0]["suppliers"], warnings


def _from_json(content: bytes) -> Fields:
    data = parse_json(content)
    fields: Fields = data if isinstance(data, dict) else {"suppliers": data}
    if faults := duplicate_ids([s.id for s in validated(_InJson, fields).suppliers], "suppliers"):
        raise ProblemError(faults)
    return fields


def settled_suppliers(table: Table) -> Table:
    """Decides what each column is."""
    split_minimum(table)
    ask_about_columns(table)
    report_headings(table)
    return table


def suppliers_in(table: Table, currencies: Iterable[str] = ()) -> list[Fields]:
    """One store's. Any fault refuses them all: an order without its terms would be wrong."""
    if len(table.rows) > table.findings.most_rows:
        raise too_many_rows(table.findings)
    found = identify(table)
    check_ids(table, found)
    read = _numbers(table, currencies) | _words(table) | {"id": found.by_row()}
    columns = {n: checked(table, Supplier, n, read[n]) for n in Supplier.model_fields if n in read}
    if table.findings.faults:
        raise table.findings.error()
    return records(columns)


def _numbers(table: Table, currencies: Iterable[str]) -> dict[str, Sequence[Any]]:
    numbers = numbers_of(table)
    values = scaled(table, numbers)
    in_one_currency(table, numbers, values, currencies)
    for name, column in numbers.items():
        is_cases = table.vocabulary.terms[name].kind == "amount"
        foreign = [
            u.per or u.tax == "included" or (is_cases and u.name not in ("", "case"))
            for u in column.units
        ]
        rows = np.array([*map(bool, foreign)])[column.which] & (column.values > 0)
        unit = "in cases" if is_cases else "for a whole order, and without tax"
        table.refuse_all(name, rows, "invalid", f"{name} must be {unit}.")
    for name in values.keys() & {"max_cases", "free_from"}:
        if (zeros := values[name] == 0).any():
            values[name] = np.where(zeros, np.nan, values[name])
            message = f"a {name} of 0 was taken for none, in {table.rows_in_words(zeros)}."
            table.findings.warn("zero_term", message)
    read: dict[str, Sequence[Any]] = {
        name: [plain_number(value) for value in each.tolist()] for name, each in values.items()
    }
    if flags := read.get("closed_on_holidays"):
        read["closed_on_holidays"] = [each == 1 if each in (0, 1) else each for each in flags]
    return read


def _words(table: Table) -> dict[str, Sequence[Any]]:
    read: dict[str, Sequence[Any]] = {}
    for name in (each for each in _WORDED if each in table.columns):
        distinct = table.parsed(name, _WORDED[name])
        read[name] = [distinct[code] for code in table.columns[name].codes.tolist()]
    if parts := [read[name] for name in ADDRESS_PARTS if name in read]:
        read["address"] = ["\n".join(filter(None, row)) or None for row in zip(*parts, strict=True)]
    if "closed_days" in table.columns:
        read["closed_days"] = closed_days_in(table)
    return read


def link_items(items: Iterable[Fields], suppliers: Sequence[Fields]) -> list[PlanWarning]:
    """Puts a supplier's id where an item has its name, or the id in another spelling."""
    ids = {str(each["id"]) for each in suppliers}
    meant: dict[str, set[str]] = {}
    for each in suppliers:
        for text in (str(each["id"]), each.get("name")):
            meant.setdefault(_loosely(text or ""), set()).add(str(each["id"]))
    unlisted: dict[str, None] = {}
    for item in items:
        if (named := item.get("supplier")) and named not in ids:
            if _loosely(named) and len(found := meant.get(_loosely(named), set())) == 1:
                item["supplier"] = min(found)
            else:
                unlisted[named] = None
    if not unlisted:
        return []
    names = listed([*map(shown, unlisted)])
    message = f"Suppliers: the file lacks {names}, whose items are ordered with no terms."
    return [PlanWarning(code="unlisted_suppliers", message=message)]


def _loosely(text: str) -> str:
    """A spreadsheet drops a code's leading zeros."""
    return key_of(text).lstrip("0")
