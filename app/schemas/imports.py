"""The answer of POST /import."""

from typing import Any

from pydantic import BaseModel

from solver import Fault, PlanWarning
from solver.internal import CalibratedItem, about


class TableColumn(BaseModel):
    """One column of the item table."""

    letter: str = about("Its letter in a spreadsheet.")
    header: str = about("Its header, as it was written.")
    field: str | None = about("The item field that it gives; null if it is ignored.")


class TableRow(BaseModel):
    """One item's row."""

    row: int = about("Its number in a spreadsheet, and in a fault's path.", "none")
    cells: dict[str, Any] = about(
        "By item field: the value as it was read, or the cell as it was written if it could not "
        "be read. Empty cells are left out."
    )


class Preview(BaseModel):
    """The item table's own cells, and all that is wrong so far."""

    columns: list[TableColumn] = about("Every column that has a header.")
    rows: list[TableRow] = about("Every row that holds an item.")
    errors: list[Fault] = about(
        "What would be a 422 without `preview`. A fault in a file has the path `TABLE:ROW:FIELD`, "
        "such as `items:7:price`; the row or the field is empty where it concerns them all."
    )


class Imported(BaseModel):
    """A problem made from an item table."""

    problem: dict[str, Any] | None = about(
        "A body for `POST /solve`. Null only in a preview that has errors."
    )
    warnings: list[PlanWarning] = about("What was ignored, renamed, chosen or replaced.")
    calibration: list[CalibratedItem] | None = about(
        "The estimates for the table's items; null without a history.", default=None
    )
    preview: Preview | None = about("Null unless it was asked for.", default=None)
