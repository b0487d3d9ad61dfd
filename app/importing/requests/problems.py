"""An item table, and perhaps a history and shelves, as a problem."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import Any, Self

import numpy as np

from app.importing.history.reader import history_table, sales_in
from app.importing.items.checks import check_ids, check_present, check_together, missing_field
from app.importing.items.defaults import defaults_from
from app.importing.items.joining import DEMAND, FROM_HISTORY, Fields, join
from app.importing.items.reader import ItemRows, item_table
from app.importing.notes import pressing_first
from app.importing.requests.options import reading_from
from app.importing.rows.stores import check_stores, for_each_store, of_store
from app.importing.shelves import shelf_table, shelves_in
from app.importing.tables.grid import letters
from app.importing.tables.reading import Reading
from app.importing.tables.table import Table
from app.importing.vocabulary.headers import FOR_ORDERS
from app.schemas.imports import Imported, Preview, TableColumn, TableRow
from app.settings import Settings
from solver import Calibrated, Fault, PlanWarning, Problem, ProblemError
from solver.internal import REQUIRED, Flags, about_items, validated

_ANY_ITEM = dict.fromkeys(("id", *REQUIRED, "daily_sales"), 1)


@dataclass(frozen=True, kw_only=True)
class ImportRequest:
    """The files of a problem, and how to read them."""

    items: bytes
    reading: Reading = field(default_factory=Reading)
    history: bytes | None = None
    history_reading: Reading = field(default_factory=lambda: Reading(prefix="history_"))
    shelves: bytes | None = None
    shelves_reading: Reading = field(default_factory=lambda: Reading(prefix="shelves_"))
    fields: Mapping[str, Any] = field(default_factory=dict)
    """Of the problem, such as `shelf_width`."""
    default: Sequence[str] = ()
    """Each is `FIELD=VALUE`."""
    preview: bool = False

    @classmethod
    def of(cls, files: Mapping[str, bytes], options: Any, fields: Mapping[str, Any]) -> Self:
        """From the files by name, and an `ImportQuery` or the command's flags."""
        return cls(
            items=files["items"],
            reading=reading_from(options),
            history=files.get("history"),
            history_reading=reading_from(options, "history_"),
            shelves=files.get("shelves"),
            shelves_reading=reading_from(options, "shelves_"),
            fields=fields,
            default=options.default,
            preview=getattr(options, "preview", False),
        )


def import_problem(asked: ImportRequest, settings: Settings) -> Imported:
    """Raises `ProblemError` with the faults of all the files together, unless it is a preview."""
    tables = _tables(asked, settings)
    return _imported(asked, tables, check_stores(list(tables.values())), settings)


def import_problems_by_store(
    asked: ImportRequest, settings: Settings
) -> Iterator[tuple[str | None, Imported | ProblemError]]:
    """For each store, its problem or its faults. For one store: just (None, its problem)."""
    tables = _tables(asked, settings)
    return for_each_store(
        list(tables.values()), lambda store: _imported(asked, tables, store, settings)
    )


def _tables(asked: ImportRequest, settings: Settings) -> dict[str, Table]:
    tables = {"items": item_table(asked.items, asked.reading, settings, FOR_ORDERS)}
    try:
        if asked.history is not None:
            tables["history"] = history_table(asked.history, asked.history_reading, settings)
        if asked.shelves is not None:
            tables["shelves"] = shelf_table(asked.shelves, asked.shelves_reading, settings)
    except ProblemError as error:
        tables["items"].findings.others += error.faults
    return tables


def _imported(
    asked: ImportRequest, tables: Mapping[str, Table], store: str | None, settings: Settings
) -> Imported:
    defaults = defaults_from([*asked.reading.saved_defaults, *asked.default])
    table = of_store(tables["items"], store)
    has_history = asked.history is not None
    rows = ItemRows(
        table, defaults, [n for n in REQUIRED if not (has_history and n in FROM_HISTORY)]
    )
    items, fields = rows.items, dict(asked.fields)
    joined, others, warnings = None, _problem_faults(asked), list[PlanWarning]()
    try:
        if "history" in tables:
            sales = sales_in(of_store(tables["history"], store), settings, rows.catalogue())
            joined = join(items, defaults, sales)
            # The join names the unmatched items itself.
            warnings += [each for each in sales.warnings if each.code != "unmatched_sales"]
            warnings += joined.warnings
    except ProblemError as error:
        others += error.faults
    try:
        if "shelves" in tables:
            shelves = of_store(tables["shelves"], store)
            fields["shelves"] = shelves_in(shelves, rows.length_units)
            warnings += shelves.findings.warnings
    except ProblemError as error:
        others += error.faults
    if asked.shelves is None and (unit := rows.length_units.get("facing_width")):
        message = f"widths are in {unit}, so shelf_width and shelf_cost must be too."
        table.findings.warn("width_unit", message)
    # What a history that could not be read might have given is not asked for.
    excused = [*defaults, *(FROM_HISTORY if has_history and not joined else ())]
    check_ids(table, rows.identities)
    wanted = _with_demand(rows, excused, has_history)
    check_present(table, items, [n for n in REQUIRED if n not in excused], has_history, wanted)
    check_together(table, items, defaults, fields.get("shelves", ()))
    errors = table.findings.error(others, each_row=asked.preview)
    if errors.faults and not asked.preview:
        raise errors
    kept = list(compress(items, wanted))
    warnings = _naming(
        list(compress(items, ~wanted)), joined, [*table.findings.warnings, *warnings]
    )
    problem = {**fields, **({"defaults": defaults} if defaults else {}), "items": kept}
    return Imported(
        problem=None if errors.faults else problem,
        warnings=pressing_first(warnings),
        calibration=joined.items if joined else None,
        preview=_preview(rows, errors) if asked.preview else None,
    )


def _with_demand(rows: ItemRows, given: list[str], has_history: bool) -> Flags:
    """The rows to plan: those with demand from any source, or with a fault in it."""
    table, by_default = rows.table, any(name in given for name in DEMAND)
    pairs = zip(rows.items, rows.unsold, strict=True)
    wanted = np.array([bool(item.keys() & DEMAND) or (by_default and not no) for item, no in pairs])
    for name in DEMAND:
        wanted |= table.faulty.get(name, np.False_)
    if wanted.any():
        return wanted
    if table.columns.keys().isdisjoint(DEMAND) and not has_history:
        missing_field(table, "daily_sales", has_history)
    else:
        cause = "no item has recent sales on record, so there is nothing to plan."
        table.column_fault("daily_sales", "missing", cause)
    return ~wanted


def _naming(
    left_out: list[Fields], joined: Calibrated | None, warnings: list[PlanWarning]
) -> list[PlanWarning]:
    """The warnings, with one for the items that are left out and not yet named as such."""
    named = {None, *(each.id for each in (joined.items if joined else ()))}  # As out of season.
    ids = [item["id"] for item in left_out if item.get("id") not in named]
    # The join's list of items without a history may be the same list.
    same = about_items("not_in_history", ids, "{}")
    return about_items("no_demand", ids, "The plan leaves out {}, with no sales on record.") + [
        each
        for each in warnings
        if not (same and each.code == same[0].code and same[0].message in each.message)
    ]


def _preview(rows: ItemRows, errors: ProblemError) -> Preview:
    numbered = zip(rows.table.rows.tolist(), rows.as_written(), strict=True)
    return Preview(
        columns=columns_of(rows.table),
        rows=[TableRow(row=number, cells=cells) for number, cells in numbered],
        errors=list(errors.faults),
    )


def columns_of(table: Table) -> list[TableColumn]:
    """The file's own columns, and what each was taken for."""
    own = sorted((each for each in table.headings if each.place >= 0), key=lambda each: each.place)
    return [TableColumn(letter=letters(h.place), header=h.text, field=h.field) for h in own]


def _problem_faults(asked: ImportRequest) -> list[Fault]:
    faults = []
    if asked.shelves is None and "shelf_width" not in asked.fields:
        message = "Give shelf_width, in the unit of the items' widths, or a table of shelves."
        faults.append(Fault("missing", "shelf_width", message))
    if asked.shelves is not None and "shelf_width" in asked.fields:
        faults.append(Fault("conflict", "shelves", "Give shelf_width or shelves, not both."))
    try:
        validated(Problem, {"shelf_width": 1, **asked.fields, "items": [_ANY_ITEM]})
    except ProblemError as error:
        faults += error.faults
    return faults
