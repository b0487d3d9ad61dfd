"""The query strings of the routes that take files."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from app.importing.options import HELP
from app.importing.tables.reading import DateOrder, Decimal
from solver.internal import MONEY_A_DAY, about


class FileQuery(BaseModel):
    """How to read a route's one file, or its first. `reading_from(query)` takes it."""

    model_config = ConfigDict(extra="forbid")

    column: list[str] = about(HELP["column"], default=[])
    sheet: str | None = about(HELP["sheet"], default=None)
    encoding: str | None = about(HELP["encoding"], default=None)
    decimal: Decimal | None = about(HELP["decimal"], default=None)
    date_order: DateOrder | None = about(HELP["date_order"], default=None)
    store: str | None = about(HELP["store"], default=None)


class CalibrateQuery(FileQuery):
    format: Literal["json", "csv"] = about(
        "`csv` has a row for each item, and no warnings.", default="json"
    )


class _ProblemQuery(BaseModel):
    shelf_width: float | None = about(
        "Width of the shelf, in the unit of the items' widths. Required, except for a preview.",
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
    preview: bool = about(
        "Answer 200 with the table's cells and its faults, even if no problem can be made yet.",
        default=False,
    )


class ItemsAndHistoryQuery(FileQuery):
    """For an item table, and a history under the prefix `history_`."""

    default: list[str] = about(HELP["default"], default=[])
    history_column: list[str] = about("As `column`, for the history.", default=[])
    history_sheet: str | None = about("As `sheet`, for the history.", default=None)
    history_encoding: str | None = about("As `encoding`, for the history.", default=None)
    history_decimal: Decimal | None = about("As `decimal`, for the history.", default=None)


class OrderFilesQuery(ItemsAndHistoryQuery):
    """Also for stock counts, under the prefix `counts_`. `OrderFiles.of` takes it."""

    counts_column: list[str] = about("As `column`, for the counts.", default=[])
    counts_sheet: str | None = about("As `sheet`, for the counts.", default=None)
    counts_encoding: str | None = about("As `encoding`, for the counts.", default=None)
    counts_decimal: Decimal | None = about("As `decimal`, for the counts.", default=None)


class ImportQuery(ItemsAndHistoryQuery, _ProblemQuery):
    pass
