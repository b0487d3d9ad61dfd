"""An item table, and perhaps a history, as a problem."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from app.importing.defaults import defaults_from
from app.importing.history import history_table, sales_in
from app.importing.item_cells import ItemCells
from app.importing.item_checks import check_ids, check_required, check_together
from app.importing.joining import FROM_HISTORY, join
from app.importing.stores import check_stores, of_store
from app.importing.tables.reader import read_table
from app.importing.tables.reading import Reading
from app.importing.vocabulary import ITEMS
from app.schemas.imports import Imported, Preview
from app.settings import Settings
from solver import Fault, Problem, ProblemError
from solver.internal import REQUIRED, validated

_ANY_ITEM = dict.fromkeys(("id", *REQUIRED), 1)


@dataclass(frozen=True, kw_only=True)
class ImportRequest:
    items: bytes
    reading: Reading = field(default_factory=Reading)
    history: bytes | None = None
    history_reading: Reading = field(default_factory=Reading)
    fields: Mapping[str, Any] = field(default_factory=dict)
    """Of the problem, such as `shelf_width`."""
    default: Sequence[str] = ()
    """Each is `FIELD=VALUE`."""
    preview: bool = False


def import_problem(asked: ImportRequest, settings: Settings) -> Imported:
    """Raises `ProblemError` with the faults of both files together, unless it is a preview."""
    defaults = defaults_from(asked.default)
    table = read_table(
        asked.items, ITEMS, asked.reading, settings.max_items, settings.max_body_bytes
    )
    history = None
    if asked.history is not None:
        history = history_table(asked.history, asked.history_reading, settings)
    check_stores([table, *filter(None, [history])])
    table = of_store(table, asked.reading.store)
    cells = ItemCells(table)
    items = cells.items()
    joined, others = None, _problem_faults(asked.fields)
    if history:
        try:
            sales = sales_in(of_store(history, asked.reading.store), settings)
            joined = join(items, defaults, sales)
        except ProblemError as error:
            others += error.faults
    excused = FROM_HISTORY if asked.history is not None and joined is None else ()
    check_ids(table, cells.key, items)
    check_required(table, items, [*defaults, *excused], joined is not None)
    check_together(table, items, defaults)
    errors = table.findings.error(others)
    if errors.faults and not asked.preview:
        raise errors
    problem = {**asked.fields, **({"defaults": defaults} if defaults else {}), "items": items}
    answer = Imported(
        problem=None if errors.faults else problem,
        warnings=[*table.findings.warnings, *(joined.warnings if joined else ())],
        calibration=joined.items if joined else None,
    )
    if asked.preview:
        columns, rows = cells.as_written()
        answer.preview = Preview(columns=columns, rows=rows, errors=list(errors.faults))
    return answer


def _problem_faults(fields: Mapping[str, Any]) -> list[Fault]:
    faults = []
    if "shelf_width" not in fields:
        message = "Give shelf_width, in the unit of the items' widths."
        faults.append(Fault("missing", "shelf_width", message))
    try:
        validated(Problem, {"shelf_width": 1, **fields, "items": [_ANY_ITEM | {"daily_sales": 1}]})
    except ProblemError as error:
        faults += error.faults
    return faults
