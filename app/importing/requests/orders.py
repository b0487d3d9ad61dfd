"""An item table, and perhaps a history and stock counts, as what an order needs."""

import datetime
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from app.importing.counts import counts_in, counts_table, supply_in
from app.importing.history.reader import history_table, sales_in
from app.importing.items.checks import check_ids, check_present
from app.importing.items.defaults import defaults_from
from app.importing.items.reader import Fields, ItemRows, item_table
from app.importing.notes import pressing_first
from app.importing.requests.options import reading_from
from app.importing.rows.stores import check_stores, for_each_store, of_store
from app.importing.suppliers.reader import SupplierFile, link_items
from app.importing.tables.reading import Reading
from app.importing.tables.spelling.units import KILOS
from app.importing.tables.table import Table
from app.importing.vocabulary.headers import FOR_PLANS
from app.settings import Settings
from solver import Fault, PlanWarning, ProblemError
from solver.internal import Sales, about_items, usual_prices


@dataclass(frozen=True, kw_only=True)
class OrderFiles:
    """The files of an order, and how to read them."""

    items: bytes
    reading: Reading = field(default_factory=Reading)
    history: bytes | None = None
    history_reading: Reading = field(default_factory=lambda: Reading(prefix="history_"))
    counts: bytes | None = None
    counts_reading: Reading = field(default_factory=lambda: Reading(prefix="counts_"))
    suppliers: bytes | None = None
    suppliers_reading: Reading = field(default_factory=lambda: Reading(prefix="suppliers_"))
    default: Sequence[str] = ()
    """Each is `FIELD=VALUE`."""
    date: datetime.date | None = None
    """Of the order. By default the day after the history ends, or else today."""
    spares_items: bool = False
    """Whether an item with a fault is set aside. Otherwise the files are refused."""

    @classmethod
    def of(
        cls,
        files: Mapping[str, bytes],
        options: Any,
        date: datetime.date | None,
        *,
        spares_items: bool = False,
    ) -> Self:
        """From the files by name, and an `OrderFilesQuery` or the command's flags."""
        return cls(
            items=files["items"],
            reading=reading_from(options),
            history=files.get("history"),
            history_reading=reading_from(options, "history_"),
            counts=files.get("counts"),
            counts_reading=reading_from(options, "counts_"),
            suppliers=files.get("suppliers"),
            suppliers_reading=reading_from(options, "suppliers_"),
            default=options.default,
            date=date,
            spares_items=spares_items,
        )


@dataclass(frozen=True, kw_only=True)
class OrderInputs:
    """What the files say of one store."""

    items: list[Fields]
    defaults: Fields
    sales: Sales | None
    date: datetime.date
    warnings: list[PlanWarning]
    """Of all the files. Those of `sales` are among them."""
    faulty: dict[int, tuple[Fields, str]] = field(default_factory=dict)
    """The items that were set aside, each with its fault, by its place among all the items."""
    parties: Fields = field(default_factory=dict)
    """The request's `suppliers`, and its `shop` if their file has one."""


def import_orders(asked: OrderFiles, settings: Settings) -> OrderInputs:
    """Raises `ProblemError` with the faults of all the files together."""
    tables, inputs_of = _opened(asked, settings)
    return inputs_of(check_stores(tables))


def import_orders_by_store(
    asked: OrderFiles, settings: Settings
) -> Iterator[tuple[str | None, OrderInputs | ProblemError]]:
    """For each store, its inputs or its faults. For one store: just (None, its inputs)."""
    return for_each_store(*_opened(asked, settings))


def _opened(
    asked: OrderFiles, settings: Settings
) -> tuple[list[Table], Callable[[str | None], OrderInputs]]:
    """The files' tables, and what makes one store's inputs of them."""
    tables, suppliers = _tables(asked, settings), None
    if asked.suppliers is not None:
        suppliers = SupplierFile(asked.suppliers, asked.suppliers_reading, settings)
    every = [*tables.values(), *([suppliers.table] if suppliers and suppliers.table else [])]
    return every, lambda store: _inputs(asked, tables, suppliers, store, settings)


def _tables(asked: OrderFiles, settings: Settings) -> dict[str, Table]:
    tables = {"items": item_table(asked.items, asked.reading, settings, FOR_PLANS)}
    if asked.history is not None:
        tables["history"] = history_table(asked.history, asked.history_reading, settings)
    if asked.counts is not None:
        tables["counts"] = counts_table(asked.counts, asked.counts_reading, settings)
    return tables


def _inputs(
    asked: OrderFiles,
    tables: Mapping[str, Table],
    suppliers: SupplierFile | None,
    store: str | None,
    settings: Settings,
) -> OrderInputs:
    defaults = defaults_from([*asked.reading.saved_defaults, *asked.default])
    tables = {name: of_store(table, store) for name, table in tables.items()}
    for each in tables.values():
        each.findings.spares_items = asked.spares_items
    table, prices = tables["items"], ("price", "unit_cost")
    rows = ItemRows(table, defaults, ("shelf_life", *(() if "history" in tables else prices)))
    items, catalogue = rows.items, rows.catalogue()
    sales, others = None, list[Fault]()
    try:
        if "history" in tables:
            sales = sales_in(tables["history"], settings, catalogue)
            _fill_prices(items, sales)
    except ProblemError as error:
        others += error.faults
    after = sales and datetime.date.fromordinal(int(sales.history.day.max()) + 1)
    today = asked.date or after or datetime.date.today()
    check_ids(table, rows.identities)
    needed = [name for name in ("shelf_life", *(() if others else prices)) if name not in defaults]
    check_present(table, items, needed, sales is not None, np.ones(len(items), dtype=np.bool_))
    supply = supply_in(rows, today)
    warnings = [*table.findings.warnings, *(sales.warnings if sales else ())]
    try:
        if counts := tables.get("counts"):
            warnings += _count(supply, counts_in(counts, today, catalogue), counts)
    except ProblemError as error:
        others += error.faults
    parties: Fields = {}
    try:
        if suppliers:
            parties, own = suppliers.of_store(store, catalogue.currencies)
            warnings += [*own, *link_items([*items, defaults], parties["suppliers"])]
    except ProblemError as error:
        others += error.faults
    errors, faulty = table.findings.error(others), _faulty(rows, tables.values())
    gone = {"", *(item["id"] for item, _ in faulty.values())}
    if others or table.findings.faults or gone >= {each or "" for each in rows.ids}:
        in_others = (Fault("invalid", "items::", message) for _, message in faulty.values())
        raise errors if errors.faults else ProblemError(in_others)
    strangers = [
        m for t in tables.values() for n, m in t.findings.set_aside.items() if n not in gone
    ]
    warnings += [PlanWarning(code="faulty_items", message=message) for message in strangers[:9]]
    sold = set(sales.ids if sales else ())
    for item, basis, unsold in zip(items, rows.bases, rows.unsold, strict=True):
        item |= supply.get(item.setdefault("id", ""), {})
        if basis.measure in KILOS and "sold_by" not in defaults:
            item.setdefault("sold_by", "weight")
        if unsold and item["id"] not in sold:  # Sales of 0 are known, and no default's business.
            item.setdefault("forecast", [0])
    return OrderInputs(
        items=[item for item in items if item["id"] not in gone],
        defaults=defaults,
        sales=sales,
        date=today,
        warnings=pressing_first(warnings),
        faulty=faulty,
        parties=parties,
    )


def _faulty(rows: ItemRows, tables: Iterable[Table]) -> dict[int, tuple[Fields, str]]:
    """Takes the item table's faults off it, if each is of one item, and adds the other files'."""
    names = [own or f"row {row}" for own, row in zip(rows.ids, rows.table.rows, strict=True)]
    causes = {name: fault for each in tables for name, fault in each.findings.set_aside.items()}
    causes |= {names[at]: fault for at, fault in rows.table.findings.take_item_faults().items()}
    # An id on two rows gets one line.
    items = dict(zip(names, rows.items, strict=True))
    return {
        at: (item | {"id": name}, causes[name])
        for at, (name, item) in enumerate(items.items())
        if name in causes
    }


def _count(
    supply: dict[str, Fields], counted: Mapping[str, Fields], table: Table
) -> list[PlanWarning]:
    """Changes `supply`: the counts win. Gives their warnings."""
    if table.findings.faults:
        raise table.findings.error()
    for name in supply.keys() & counted.keys():
        supply[name] |= counted[name]
    unknown = [name for name in counted if name not in supply and counted[name]]
    message = "Counts: the item table lacks {}."
    return [*table.findings.warnings, *about_items("unknown_counts", unknown, message)]


def _fill_prices(items: list[Fields], sales: Sales) -> None:
    """Gives an item that lacks a price or a cost its recent one outside offers."""
    places = {name: at for at, name in enumerate(sales.ids)}
    for name, usual in usual_prices(sales.history, len(places))._asdict().items():
        for item in items:
            if name not in item and item.get("id") in places and usual[places[item["id"]]] > 0:
                item[name] = float(usual[places[item["id"]]])
    for name, column in (("name", sales.names), ("category", sales.categories)):
        for item in items:
            if name not in item and item.get("id") in places and column[places[item["id"]]]:
                item[name] = column[places[item["id"]]]
