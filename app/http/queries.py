"""The query strings of POST /import and POST /calibrate."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from app.importing.options import HELP
from app.importing.tables.reading import DateOrder, Decimal
from solver.internal import MONEY_A_DAY, about


class _FileQuery(BaseModel):
    model_config = ConfigDict(extra="forbid")

    column: list[str] = about(HELP["column"], default=[])
    sheet: str | None = about(HELP["sheet"], default=None)
    encoding: str | None = about(HELP["encoding"], default=None)
    decimal: Decimal | None = about(HELP["decimal"], default=None)
    date_order: DateOrder | None = about(HELP["date_order"], default=None)


class CalibrateQuery(_FileQuery):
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
    default: list[str] = about(HELP["default"], default=[])
    preview: bool = about(
        "Answer 200 with the table's cells and its faults, even if no problem can be made yet.",
        default=False,
    )


class ImportQuery(_FileQuery, _ProblemQuery):
    history_column: list[str] = about("As `column`, for the history.", default=[])
    history_sheet: str | None = about("As `sheet`, for the history.", default=None)
    history_encoding: str | None = about("As `encoding`, for the history.", default=None)
    history_decimal: Decimal | None = about("As `decimal`, for the history.", default=None)
