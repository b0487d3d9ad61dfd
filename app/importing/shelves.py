"""A table with a row for each shelf."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from app.importing.items.checks import check_ids
from app.importing.items.reader import checked, plain_number, records
from app.importing.rows.identities import identify
from app.importing.rows.measures import length_unit, report_conversion, scaled, tidy
from app.importing.rows.stores import check_stores, of_store
from app.importing.tables.cells.numbers import numbers_of
from app.importing.tables.grid import Column, too_many_rows
from app.importing.tables.headers.matching import Heading
from app.importing.tables.reader import read_table, report_headings
from app.importing.tables.reading import Reading
from app.importing.tables.spelling.units import METRES
from app.importing.tables.table import Table
from app.importing.vocabulary.headers import SHELVES
from app.settings import Settings
from solver import Shelf


def read_shelves(content: bytes, reading: Reading, settings: Settings) -> list[dict[str, Any]]:
    """For a problem whose items are not from a table."""
    table = shelf_table(content, reading, settings)
    if "store" in table.columns:
        table = of_store(table, check_stores([table]))
    return shelves_in(table, {})


def shelf_table(content: bytes, reading: Reading, settings: Settings) -> Table:
    """The file's rows, of all its stores."""
    table = read_table(content, SHELVES, reading, settings.max_shelves, settings.max_body_bytes)
    report_headings(table)
    return table


def shelves_in(table: Table, item_units: Mapping[str, str]) -> list[dict[str, Any]]:
    """One store's shelves, in the units of the items' `facing_width` and `height`."""
    if len(table.rows) > table.findings.most_rows:
        raise too_many_rows(table.findings)
    if "width" not in table.columns:
        table.missing_column("width")
        raise table.findings.error()
    if "id" not in table.columns:
        places = np.arange(len(table.rows))
        table.put(
            Heading(-1, "the order", "id"), Column([at + 1 for at in range(len(places))], places)
        )
    found, numbers = identify(table), numbers_of(table)
    check_ids(table, found)
    values = scaled(table, numbers)
    for name, item_field in (("width", "facing_width"), ("height", "height")):
        own = length_unit(numbers[name]) if name in numbers else ""
        wanted = item_units.get(item_field)
        if own and wanted and own != wanted:
            values[name] = tidy(values[name] * METRES[own] / METRES[wanted])
            report_conversion(table, name, [own], wanted)
        elif own and wanted == "":
            message = f"{name} is in {own}, so the items' {item_field} must be too."
            table.findings.warn("width_unit", message)
    table.refuse_all("width", np.isnan(values["width"]), "missing", "width is missing.")
    columns = {"id": found.by_row()} | {
        name: checked(table, Shelf, name, [plain_number(value) for value in each.tolist()])
        for name in Shelf.model_fields
        if (each := values.get(name)) is not None
    }
    if table.findings.faults:
        raise table.findings.error()
    return records(columns)
