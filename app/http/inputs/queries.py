"""The query strings of the routes that take files."""

import datetime
from typing import Literal

from pydantic import BaseModel

from app.importing.requests.options import HELP
from app.schemas.imports import Decimal, SavedReading, TableName
from solver.internal import MONEY_A_DAY, about


class FileQuery(SavedReading):
    """How to read a route's one file, or its first. `reading_from(query)` takes it."""

    mapping: str | None = about(HELP["mapping"], default=None)


class OneFileQuery(FileQuery):
    table: TableName = about("What the file holds.", default="items")
    date: datetime.date | None = about(
        "The day from which use-by dates count, and on which undated orders arrive. By default "
        "today.",
        default=None,
    )


class CalibrateQuery(FileQuery):
    format: Literal["json", "csv"] = about(
        "`csv` has a row for each item, and no warnings.", default="json"
    )


class _ProblemQuery(BaseModel):
    shelf_width: float | None = about(
        "Width of the shelf, in the unit of the items' widths. Give this or the file `shelves`.",
        "width",
        default=None,
    )
    shelf_cost: float | None = about(
        "Cost of the width in use. Default 0.", "money a unit of width a day", default=None
    )
    change_cost: float | None = about(
        "Charged for each item whose facings change. Default 0.", MONEY_A_DAY, default=None
    )
    max_changes: int | None = about("Most items whose facings may change.", "items", default=None)
    keep_together: bool | None = about("As in a problem.", default=None)
    min_fill: float | None = about("As in a problem.", "share", default=None)
    category_order: list[str] | None = about(
        "Categories from left to right, separated by commas or each on its own.", default=None
    )
    each_store: bool = about(
        "If the files hold several stores, answer with `stores` in place of a 422.", default=False
    )
    preview: bool = about(
        "Answer 200 with the table's cells and its faults, even if no problem can be made yet.",
        default=False,
    )


class ItemsAndHistoryQuery(FileQuery):
    """For an item table, and a history under the prefix `history_`."""

    default: list[str] = about(HELP["default"], default=[])
    history_column: list[str] = about("As `column`, for the history.", default=[])
    history_where: list[str] = about("As `where`, for the history.", default=[])
    history_sheet: str | None = about("As `sheet`, for the history.", default=None)
    history_encoding: str | None = about("As `encoding`, for the history.", default=None)
    history_decimal: Decimal | None = about("As `decimal`, for the history.", default=None)


class SupplierFileQuery(ItemsAndHistoryQuery):
    """Also for suppliers, under the prefix `suppliers_`."""

    suppliers_column: list[str] = about("As `column`, for the suppliers.", default=[])
    suppliers_where: list[str] = about("As `where`, for the suppliers.", default=[])
    suppliers_sheet: str | None = about("As `sheet`, for the suppliers.", default=None)
    suppliers_encoding: str | None = about("As `encoding`, for the suppliers.", default=None)
    suppliers_decimal: Decimal | None = about("As `decimal`, for the suppliers.", default=None)


class OrderFilesQuery(SupplierFileQuery):
    """Also for stock counts, under the prefix `counts_`. `OrderFiles.of` takes it."""

    counts_column: list[str] = about("As `column`, for the counts.", default=[])
    counts_where: list[str] = about("As `where`, for the counts.", default=[])
    counts_sheet: str | None = about("As `sheet`, for the counts.", default=None)
    counts_encoding: str | None = about("As `encoding`, for the counts.", default=None)
    counts_decimal: Decimal | None = about("As `decimal`, for the counts.", default=None)


class ImportQuery(ItemsAndHistoryQuery, _ProblemQuery):
    shelves_column: list[str] = about("As `column`, for the shelves.", default=[])
    shelves_where: list[str] = about("As `where`, for the shelves.", default=[])
    shelves_sheet: str | None = about("As `sheet`, for the shelves.", default=None)
    shelves_encoding: str | None = about("As `encoding`, for the shelves.", default=None)
    shelves_decimal: Decimal | None = about("As `decimal`, for the shelves.", default=None)
