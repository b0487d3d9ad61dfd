"""Files that hold several stores. They are never added up unasked."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from app.importing.tables.cells.dates import days_of
from app.importing.tables.cells.numbers import numbers_of
from app.importing.tables.cells.texts import text_of
from app.importing.tables.grid import repeated
from app.importing.tables.table import Table
from solver import Fault, ProblemError
from solver.internal import Flags, counted, key_of, listed, shown

Result = TypeVar("Result")

_OF_ONE_STORE = ("history", "counts")
_PLACES = ("location", "locationname", "locationid", "site", "standort")


class SeveralStoresError(ProblemError):
    """The files hold several stores, and none was picked."""


def stores_in(table: Table) -> list[str]:
    """The names in the table's store column, sorted, in one spelling each."""
    cells = table.columns["store"].values if "store" in table.columns else []
    return _distinct([text for cell in cells if (text := text_of(cell))])


def _distinct(names: list[str]) -> list[str]:
    return sorted({_key(name): name for name in reversed(names)}.values())


def _key(name: str | None) -> str:
    return (name or "").strip().casefold().lstrip("0")


def pass_over_aisles(table: Table) -> None:
    """A Location is an aisle if there are several, and each item is at just one."""
    heading, key = table.heading("store"), table.key_column
    if not heading or heading.given or not key:
        return
    stores = table.columns["store"]
    one = np.zeros(len(key.values), dtype=stores.codes.dtype)
    one[key.codes] = stores.codes
    is_vague = key_of(heading.text) in _PLACES and table.reading.store is None
    if is_vague and len(stores.values) > 1 and (one[key.codes] == stores.codes).all():
        table.read_as(heading, None)


def check_stores(tables: Sequence[Table]) -> str | None:
    """The store that was asked for, if any. Refuses tables that do not come down to one."""
    store = next((each.reading.store for each in tables if each.reading.store is not None), None)
    if tables[0].findings.others:  # The file that could not be read may have the stores.
        return store
    if store is not None and not any("store" in table.columns for table in tables):
        cause = (
            f"store is {shown(store)}, but no column gives a store. Leave it out, or set "
            f"{tables[-1].reading.prefix}column to 'HEADER=store'."
        )
        raise ProblemError([Fault("unknown_store", "store", cause)])
    for table in tables if store is None else ():
        if len(stores := stores_in(table)) > 1 and (heading := table.heading("store")):
            cause = (
                f"it has the stores {_named(stores)}, and an answer is for one. Set store to one"
            )
            if table.vocabulary.table in _OF_ONE_STORE:
                cause += f", or set {table.setting(heading)} to add them up"
            cause += "."
            findings = table.findings.copy()
            findings.fault("ambiguous", cause, 0, "store", str(heading))
            raise SeveralStoresError(findings.error().faults)
    return store


def of_store(table: Table, store: str | None) -> Table:
    """A copy of the store's rows. An item or a shelf that names no store is for all."""
    if store is None or "store" not in table.columns:
        return table.copy()
    own, unplaced = rows_of_stores(table, [store]), 0
    if table.vocabulary.table not in _OF_ONE_STORE:
        own |= rows_of_stores(table, [None])
    else:
        # A row with no store might be this one's, so it is not dropped in silence.
        unplaced = int(rows_of_stores(table, [None]).sum())
    settle(table)
    part = table.part(own)
    part.findings.left_out["other_stores"] += int((~own).sum())
    if unplaced:
        message = f"it has {counted(unplaced, 'row')} with no store, left out here."
        part.findings.warn("no_store", message)
    if not own.any():
        stores = stores_in(table)
        others = f" It has {_named(stores)}." if stores else ""
        cause = f"no row is of the store {shown(store)}.{others}"
        raise part.findings.refusal("unknown_store", cause, name="store")
    return part


def rows_of_stores(table: Table, stores: Sequence[str | None]) -> Flags:
    """None stands for the rows that name no store."""
    column = table.columns.get("store") or repeated("", len(table.rows))
    keys = {None if name is None else _key(name) for name in stores}
    return column.where((name and _key(name)) in keys for name in map(text_of, column.values))


def settle(table: Table) -> None:
    """Lets all stores' rows decide the decimal mark and the order of dates, once."""
    if table.is_settled:
        return
    trial = table.copy()
    numbers_of(trial)
    for name in table.columns:
        if table.vocabulary.terms[name].kind == "date":
            days_of(trial, name)
    found = {n: v for n, v in trial.findings.decided.items() if getattr(table.reading, n) is None}
    table.reading, table.is_settled = replace(table.reading, **found), True
    table.findings.decided |= found


def for_each_store(
    tables: Sequence[Table], answer: Callable[[str | None], Result]
) -> Iterator[tuple[str | None, Result | ProblemError]]:
    """One store's fault spares the others. With one store, or `store`, its name is None."""
    try:
        asked = check_stores(tables)
    except SeveralStoresError:
        # One shop's sales or stock must not be taken for every shop's.
        if any("store" not in t.columns for t in tables if t.vocabulary.table in _OF_ONE_STORE):
            raise
    else:
        yield None, answer(asked)
        return
    for store in _distinct([name for table in tables for name in stores_in(table)]):
        try:
            yield store, answer(store)
        except ProblemError as error:
            yield store, error


def _named(stores: list[str]) -> str:
    return listed([shown(each) for each in stores[:9]], len(stores))
