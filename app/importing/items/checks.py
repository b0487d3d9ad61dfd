"""The checks of an item table that look beyond one cell."""

import re
from collections.abc import Collection, Iterable

import numpy as np

from app.importing.items.joining import FROM_HISTORY, Fields
from app.importing.rows.identities import Identities
from app.importing.tables.table import Table
from app.importing.unread.columns import open_to_question
from app.importing.unread.sales import may_be_stores
from solver import Problem, ProblemError
from solver.internal import REQUIRED, Flags, Ints, shown, validated

_ITEM_PATH = re.compile(r"items\[(\d+)\]\.?(\w*)")


def check_ids(table: Table, found: Identities) -> None:
    """Each row needs an id of its own."""
    key, item = found.key, found.item
    if key not in table.columns:
        table.missing_column(key)
        return
    table.refuse_all(key, item < 0, "missing", f"{key} is empty.")
    rows = np.arange(len(item))
    first = np.zeros(len(found.ids) + 1, dtype=np.int64)
    first[item[::-1]] = rows[::-1]
    repeats = (first[item] != rows) & (item >= 0)
    advice = _on_stores(table, item) if repeats.any() else ""
    table.findings.has_wider_fault |= bool(advice)

    def why(at: int) -> tuple[str, str]:
        name, row = shown(found.ids[item[at]]), table.rows[first[item[at]]]
        return "duplicate_id", f"the id {name} is also in row {row}.{advice}"

    table.refuse(key, repeats, why)


def _on_stores(table: Table, item: Ints) -> str:
    """Advice for an id on several rows, if an unread column explains it."""
    for each in open_to_question(table) if "store" not in table.columns else ():
        values, codes = each.column.values, each.column.codes
        tells_apart = len(np.unique(item * len(values) + codes)) >= 0.98 * len(item)
        if may_be_stores(each) and 2 * len(values) <= len(item) and tells_apart:
            return f" If {each.heading} is the store, set {table.setting(each.heading, 'store')}."
    return ""


def check_present(
    table: Table, items: list[Fields], names: Iterable[str], joined: bool, wanted: Flags
) -> None:
    """Each item that is `wanted` needs these fields."""
    for name in names:
        _check_field(table, items, name, joined, wanted)


def _check_field(table: Table, items: list[Fields], name: str, joined: bool, wanted: Flags) -> None:
    lacking = np.array([name not in item for item in items]) & wanted
    if name not in table.columns and lacking.any() and (lacking == wanted).all():
        missing_field(table, name, joined)
        return
    end = ", and the history does not give it" if joined and name in FROM_HISTORY else ""
    if name == "unit_cost":
        end += "; a 0 counts as none on record. Give it, or set default to 'unit_cost=VALUE'"
    table.refuse(name, lacking, lambda at: ("missing", f"{name} is missing{_of(items[at])}{end}."))


def missing_field(table: Table, name: str, joined: bool) -> None:
    """For a field that no column gives."""
    history = ", give a sales history," if name in FROM_HISTORY and not joined else ""
    advice, among = f"{history} or set default to '{name}=VALUE'", list(table.spare)
    margin = next((each for each in among if {"margin", "markup"} & set(each.could)), None)
    if margin and name == "unit_cost":
        share, money = table.setting(margin, margin.could[0]), table.setting(margin, "unit_margin")
        advice += f". If {margin} is in percent, set {share}; if it is money, set {money}"
        among.remove(margin)
    table.missing_column(name, advice, [each for each in among if "%" not in each.text])


def _of(item: Fields) -> str:
    return f" for {shown(item['id'])}" if "id" in item else ""


def check_together(
    table: Table, items: list[Fields], defaults: Fields, shelves: Collection[Fields] = ()
) -> None:
    """The solver's checks across an item's fields, with stand-ins for what is checked above."""
    demand = "demand_scale" if "demand_scale" in defaults else "daily_sales"
    shared = dict.fromkeys((*REQUIRED, demand), 1) | defaults
    trial = [item | {"id": at} for at, item in enumerate(items)]
    fixture = {"shelves": shelves} if shelves else {"shelf_width": 1}
    try:
        validated(Problem, {**fixture, "defaults": shared, "items": trial})
    except ProblemError as error:
        for fault in error.faults:
            if place := _ITEM_PATH.match(fault.path):
                table.fault(int(place[1]), place[2], fault.code, fault.message.partition(": ")[2])
