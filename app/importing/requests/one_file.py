"""One file on its own: a look at it, however unclear it is, and what it holds as JSON."""

import datetime
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from app.importing.counts import MOST_ROWS_AN_ITEM, counts_in, settled_counts, supply_in
from app.importing.history.daily import daily_columns
from app.importing.history.drivers import driver_columns
from app.importing.history.reader import MOST_ROWS, sales_in, settled_history
from app.importing.items.checks import check_ids
from app.importing.items.reader import Fields, ItemRows, settled_items
from app.importing.notes import ROUTINE, pressing_first
from app.importing.requests.mappings import with_table
from app.importing.rows.catalogue import TableCatalogue
from app.importing.rows.stores import check_stores, of_store, settle, stores_in
from app.importing.shelves import shelves_in
from app.importing.suppliers.reader import settled_suppliers, suppliers_in
from app.importing.tables.grid import letters
from app.importing.tables.headers.matching import Heading, Matcher
from app.importing.tables.reader import report_headings, table_in
from app.importing.tables.reading import Findings, Reading, TableName
from app.importing.tables.sources import Source, Start, likeliest_start, sources_of, starts_in
from app.importing.tables.spelling.units import KILOS
from app.importing.tables.table import Table
from app.importing.vocabulary.descriptions import field_descriptions
from app.importing.vocabulary.headers import INDIRECT, VOCABULARIES
from app.schemas.imports import (
    FieldOffer,
    FilePreview,
    RawRow,
    ReadFile,
    SavedMapping,
    TableColumn,
    TableRow,
)
from app.settings import Settings
from solver import PlanWarning, ProblemError
from solver.internal import MOST_SUPPLIERS, REQUIRED

_ROWS_SHOWN = 10
_LONGEST_CELL = 200


@dataclass(frozen=True, kw_only=True)
class OneFile:
    """A file, what kind of table it is, and how to read it."""

    content: bytes
    table: TableName
    reading: Reading
    mapping: SavedMapping | None = None
    """The one that was given, for the other tables' parts."""
    default: tuple[str, ...] = ()
    date: datetime.date | None = None
    """Of the counts. By default today."""
    catalogue: TableCatalogue = field(default_factory=TableCatalogue)
    """Of the item table that a history or counts go with."""


class _Attempt:
    """Keeps what each step of reading found, for when a later one fails."""

    def __init__(self, asked: OneFile, settings: Settings) -> None:
        self.asked, self.settings = asked, settings
        self.reading = asked.reading.of_table(asked.table)
        most_rows = {
            "items": settings.max_items,
            "history": MOST_ROWS,
            "counts": MOST_ROWS_AN_ITEM * settings.max_items,
            "shelves": settings.max_shelves,
            "suppliers": MOST_SUPPLIERS,
        }
        self.findings = Findings(asked.table, INDIRECT, most_rows=most_rows[asked.table])
        self.sources: list[Source] = []
        self.table: Table | None = None
        self.of_items: dict[str, Any] = {}
        """What both answers say of an item table."""
        self.item_rows: list[TableRow] | None = None

    def matcher(self, findings: Findings) -> Matcher:
        return Matcher(VOCABULARIES[self.asked.table], self.reading, findings)

    def read(self) -> dict[str, Any]:
        limit = self.settings.max_body_bytes
        self.sources = list(sources_of(self.asked.content, limit, self.reading, self.findings))
        self.table = table = table_in(self.sources, self.matcher(self.findings), self.reading)
        steps = {
            "history": settled_history,
            "items": settled_items,
            "counts": settled_counts,
            "suppliers": settled_suppliers,
        }
        steps.get(self.asked.table, report_headings)(table)
        if len(stores_in(table)) > 1:  # For the mapping, even if no store is picked.
            settle(table)
        table = of_store(table, check_stores([table]))
        try:
            result = self._result(table)
        finally:
            self.findings = table.findings
        if table.findings.faults:
            raise table.findings.error()
        return result

    def _result(self, table: Table) -> dict[str, Any]:
        today = self.asked.date or datetime.date.today()
        if self.asked.table == "history":
            sales = sales_in(table, self.settings, self.asked.catalogue)
            read = {"history": daily_columns(sales), "period_days": sales.history.period_days}
            return read | ({"drivers": driver_columns(sales.drivers)} if sales.drivers else {})
        if self.asked.table == "shelves":
            return {"shelves": shelves_in(table, {})}
        if self.asked.table == "suppliers":
            return {"suppliers": suppliers_in(table)}
        if self.asked.table == "counts":
            counts = counts_in(table, today, self.asked.catalogue)
            return {"counts": [{"id": name} | fields for name, fields in counts.items()]}
        return {"items": self._items(table, today)}

    def _items(self, table: Table, today: datetime.date) -> list[Fields]:
        rows = ItemRows(
            table, {}, [name for name in REQUIRED if name not in ("price", "unit_cost")]
        )
        check_ids(table, rows.identities)
        supply = supply_in(rows, today)
        unsold = [own for own, mark in zip(rows.ids, rows.unsold, strict=True) if mark and own]
        self.of_items = {"unsold": unsold, "catalogue": rows.catalogue().saved()}
        faulty = bool(table.findings.faults)
        items = [
            ({"sold_by": "weight"} if basis.measure in KILOS else {})
            | item
            | supply.get(own or "", {})
            for item, basis, own in zip(
                rows.as_written() if faulty else rows.items, rows.bases, rows.ids, strict=True
            )
        ]
        if faulty:
            numbered = zip(table.rows.tolist(), items, strict=True)
            self.item_rows = [TableRow(row=number, cells=cells) for number, cells in numbered]
        return items

    def notes(self) -> dict[str, Any]:
        """The fields that both answers have."""
        asked, warnings = self.asked, pressing_first(self.findings.warnings)
        decided = self.findings.decided
        return {
            "warnings": [each for each in warnings if each.code not in ROUTINE],
            "notes": list[PlanWarning](each for each in warnings if each.code in ROUTINE),
            "mapping": with_table(
                asked.mapping, asked.table, asked.reading, decided, asked.default
            ),
            **self.of_items,
        }


def read_file(asked: OneFile, settings: Settings) -> ReadFile:
    """Raises `ProblemError` with the file's faults. No field but the id is required of an item."""
    attempt = _Attempt(asked, settings)
    return ReadFile(**attempt.read(), **attempt.notes())


def preview_file(asked: OneFile, settings: Settings) -> FilePreview:
    """Never raises for a fault of the file."""
    attempt, errors = _Attempt(asked, settings), []
    try:
        attempt.read()
    except ProblemError as error:
        errors = list(error.faults)
    start, headings = _start(attempt)
    taken = {each.place: each for each in (attempt.table.headings if attempt.table else headings)}
    shown = (
        [row for row in start.source.head if row.number <= start.header.number + _ROWS_SHOWN]
        if start
        else []
    )
    texts = [str(cell).strip() for cell in start.header.cells] if start else []
    vocabulary = VOCABULARIES[asked.table]
    return FilePreview(
        sheets=attempt.findings.sheets,
        sheet=(start.source.name or None) if start else None,
        header_row=(start.to_match.number or None) if start else None,
        rows=[
            RawRow(row=row.number, cells=[str(cell)[:_LONGEST_CELL] for cell in row.cells])
            for row in shown
        ],
        columns=[
            TableColumn(
                letter=letters(place),
                header=text[:_LONGEST_CELL],
                field=taken[place].field if place in taken else _unfolded(attempt.table, text),
            )
            for place, text in enumerate(texts)
        ],
        fields=[
            FieldOffer(name=name, meaning=text, required=name in vocabulary.required)
            for name, text in field_descriptions(asked.table).items()
        ],
        stores=stores_in(attempt.table) if attempt.table else [],
        errors=errors,
        questions=attempt.findings.questions,
        item_rows=attempt.item_rows,
        **attempt.notes(),
    )


def _start(attempt: _Attempt) -> tuple[Start | None, list[Heading]]:
    """The header that was read, or else the likeliest."""
    start = likeliest_start(attempt.sources)
    with suppress(ProblemError):
        matcher = attempt.matcher(Findings(attempt.asked.table))
        with suppress(ProblemError):
            start = starts_in(attempt.sources, matcher)[0]
        return start, matcher.headings(start.to_match) if start else []
    return start, []


def _unfolded(table: Table | None, header: str) -> str | None:
    """A wide history's columns are gone from its table, into the quantity."""
    return "quantity" if table and header and "quantity" in table.origins else None
