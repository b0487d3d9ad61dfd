"""The answers of the routes under /import, and a saved mapping."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from solver import Fault, PlanWarning
from solver.internal import CalibratedItem, about

TableName = Literal["items", "history", "counts", "shelves", "suppliers"]
Decimal = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy", "ymd", "ydm"]
Period = Literal["day", "week", "week_ending", "month"]
RepeatedRows = Literal["once", "add"]
Percent = Annotated[float, Field(ge=0, lt=100)]


class SavedReading(BaseModel):
    """How to read one file. Each field is the option of that name."""

    model_config = ConfigDict(extra="forbid")

    column: list[str] = about(
        "HEADER=FIELD reads a column as that field, and HEADER= ignores it. The column's letter "
        "can stand for its header. Repeatable.",
        default=[],
    )
    where: list[str] = about(
        "HEADER=VALUE reads only the rows that have the value, and HEADER!=VALUE only the others. "
        "Repeatable.",
        default=[],
    )
    sheet: str | None = about(
        "The workbook's sheet. By default, those with the most known columns.", default=None
    )
    encoding: str | None = about(
        "Of a CSV that is not Unicode, such as windows-1252. By default it is detected.",
        default=None,
    )
    decimal: Decimal | None = about(
        "The decimal mark. By default the table's numbers decide.", default=None
    )
    date_order: DateOrder | None = about(
        "Of a date's day, month and year; ydm undoes a spreadsheet's swap. By default the table's "
        "dates decide.",
        default=None,
    )
    store: str | None = about("The store to read, in files that hold several.", default=None)
    period: Period | None = about(
        "What a row of the history covers. By default its dates decide.", default=None
    )
    count_rows: bool = about("Each row of the history is one unit sold.", default=False)
    keep: list[str] = about(
        "The id or name of an item that only looks like a total or a heading. Repeatable.",
        default=[],
    )
    tax_rate: Percent | None = about(
        "The tax that selling prices include, unless their header or a column says otherwise.",
        "percent",
        default=None,
    )
    means: list[str] = about(
        "HEADER=VALUE=MEANING says what a cell means: its row is `ordinary`, `void` or a `return`, "
        "or its unit is a `case`. Repeatable.",
        default=[],
    )
    repeated_rows: RepeatedRows | None = about(
        "Whether equal rows count `once`, or `add` up. By default the file decides.", default=None
    )
    time_zone: Annotated[str, Field(max_length=100)] | None = about(
        "The shop's, such as America/Los_Angeles. Times that carry an offset are moved to it.",
        default=None,
    )
    driver: list[str] = about(
        "The header of a history's column with a number for each day that may move demand, such "
        "as the temperature. Repeatable.",
        default=[],
    )


class SavedMapping(BaseModel):
    """The options for a retailer's files, to keep and give again. Every later release opens it."""

    model_config = ConfigDict(extra="forbid")

    version: Literal[1] = about("Of this document's format.", "none")
    items: SavedReading | None = about("For the item table.", default=None)
    history: SavedReading | None = about("For the history.", default=None)
    counts: SavedReading | None = about("For the stock counts.", default=None)
    shelves: SavedReading | None = about("For the shelves.", default=None)
    suppliers: SavedReading | None = about("For the suppliers.", default=None)
    default: list[str] = about("As the option `default`.", default=[])


class CatalogueEntry(BaseModel):
    """What a history or counts need to know of one item."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    id: str = about("The item's id.")
    names: list[str] = about("What else it is called: its name, and its other codes.", default=[])
    measure: Annotated[str, Field(max_length=20)] | None = about(
        "What it is counted in, such as kg, if the table said.", default=None
    )
    case_size: Annotated[float, Field(ge=1e-9, le=1e12)] | None = about(
        "For amounts in cases.", "units", default=None
    )
    tax_rate: Annotated[float, Field(ge=0, le=1)] | None = about(
        "If its price was given with tax.", "share", default=None
    )
    unit: Annotated[str, Field(max_length=100)] | None = about(
        "The table's word for what it is sold in, such as bunch.", default=None
    )
    is_weighed: bool = about("Whether it is sold by weight.", default=False)


class SavedCatalogue(BaseModel):
    """An item table's ids and units, to give with the files that are read after it."""

    model_config = ConfigDict(extra="forbid")

    version: Literal[1] = about("Of this document's format.", "none")
    items: list[CatalogueEntry] = about("One for each item.")
    currencies: list[str] = about("Those that the table names.", default=[])
    inactive: list[str] = about("The codes and names of items that are no longer sold.", default=[])


class TableColumn(BaseModel):
    """One column of a table."""

    letter: str = about("Its letter in a spreadsheet.")
    header: str = about("Its header, as it was written.")
    field: str | None = about("The field that it gives; null if it is ignored.")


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


class StoreProblem(BaseModel):
    """What the files say of one store."""

    id: str = about("The store's name.")
    problem: dict[str, Any] | None = about(
        "A body for `POST /solve`; with the `id`, an entry for `POST /batches`. Null if there are "
        "errors."
    )
    warnings: list[PlanWarning] = about("As for one store.", default=[])
    errors: list[Fault] = about("What would be a 422 for this store alone.", default=[])


class Imported(BaseModel):
    """A problem made from an item table."""

    problem: dict[str, Any] | None = about(
        "A body for `POST /solve`. Null in a preview that has errors, and with `stores`."
    )
    warnings: list[PlanWarning] = about("What needs a look, and then the routine notes.")
    calibration: list[CalibratedItem] | None = about(
        "The estimates for the table's items; null without a history.", default=None
    )
    preview: Preview | None = about("Null unless it was asked for.", default=None)
    stores: list[StoreProblem] | None = about(
        "With `each_store`, if the files hold several; else null.", default=None
    )


class _AboutFile(BaseModel):
    warnings: list[PlanWarning] = about("What needs a look.")
    notes: list[PlanWarning] = about("What is routine, such as the columns that were renamed.")
    mapping: SavedMapping = about(
        "The `mapping` that was given, with this table's options and what its file settled, such "
        "as the order of its dates. Keep it, and give it with tomorrow's file."
    )
    catalogue: SavedCatalogue | None = about(
        "Of an item table. Give it as the part `catalogue` with a history or counts, which then "
        "come in the item table's ids and units.",
        default=None,
    )
    unsold: list[str] | None = about("The ids of the items whose sales it gave as 0.", default=None)


class RawRow(BaseModel):
    """One row of a file, as it was written."""

    row: int = about("Its number in a spreadsheet.", "none")
    cells: list[str] = about("From column A on, each cut to 200 characters.")


class FieldOffer(BaseModel):
    """A field that the option `column` can name."""

    name: str = about("The field.")
    meaning: str = about("What a column for it holds.")
    required: bool = about("Whether a table of this kind usually needs it.")


class Answer(BaseModel):
    """One way to settle a question."""

    label: str = about("When it is the right one, for people.")
    option: str = about("The option to set, or to add to if it is repeatable.")
    value: str = about("Its value.")


class Question(BaseModel):
    """Something in a file that could change the answer, and that its cells do not settle."""

    message: str = about("What was found. One of the `errors` or `warnings` begins with it.")
    answers: list[Answer] = about("To choose from.")


class FilePreview(_AboutFile):
    """A file's first rows, and what was made of them."""

    sheets: list[str] = about("A workbook's sheets; else empty.")
    sheet: str | None = about("The sheet that is shown.")
    header_row: int | None = about("The header, or the likeliest; null if it has none.", "none")
    rows: list[RawRow] = about("Up to ten rows below the header, and all above.")
    columns: list[TableColumn] = about("Each column, from A on.")
    fields: list[FieldOffer] = about("The fields on offer.")
    stores: list[str] = about("The names that `store` can pick from.")
    errors: list[Fault] = about("What `POST /import/read` would refuse the file for.")
    questions: list[Question] = about("Of the errors and warnings, those with answers.", default=[])
    item_rows: list[TableRow] | None = about(
        "Every row of an item table that has `errors`, to correct. Null if it has none, or could "
        "not be split into items.",
        default=None,
    )


class ReadFile(_AboutFile):
    """What one file holds. Only the fields of its kind of table are there."""

    items: list[dict[str, Any]] | None = about("Items, with the fields that it gave.", default=None)
    history: dict[str, list[Any]] | None = about(
        "The columns of a `History`, summed by item and day, in the order of the days.",
        default=None,
    )
    drivers: dict[str, list[Any]] | None = about(
        "The columns that `driver` names, as the `drivers` of a request.", default=None
    )
    period_days: int | None = about(
        "Above 1 if the history had totals, which were spread over days.", "days", default=None
    )
    counts: list[dict[str, Any]] | None = about(
        "For each item its `id`, and its `stock` and `on_order` if they were given.", default=None
    )
    shelves: list[dict[str, Any]] | None = about("A problem's `shelves`.", default=None)
    suppliers: list[dict[str, Any]] | None = about("An order's `suppliers`.", default=None)
