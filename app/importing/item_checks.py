"""The checks of an item table that look beyond one cell."""

import re

import numpy as np

from app.importing.joining import FROM_HISTORY, Fields
from app.importing.tables.table import Table
from solver import Problem, ProblemError
from solver.internal import REQUIRED, shown, validated

_ITEM_PATH = re.compile(r"items\[(\d+)\]\.?(\w*)")


def check_ids(table: Table, key: str, items: list[Fields]) -> None:
    """Each item needs an id of its own."""
    if key not in table.columns:
        table.missing_column(key)
        return
    table.refuse(
        key,
        np.array(["id" not in item for item in items]),
        lambda _: ("missing", f"{key} is empty."),
    )
    first: dict[object, int] = {}
    earlier = np.array([first.setdefault(item.get("id", at), at) for at, item in enumerate(items)])

    def why(at: int) -> tuple[str, str]:
        return (
            "duplicate_id",
            f"the id {shown(items[at]['id'])} is also in row {table.rows[earlier[at]]}.",
        )

    table.refuse(key, earlier != np.arange(len(items)), why)


def check_required(table: Table, items: list[Fields], given: list[str], joined: bool) -> None:
    """Each item needs what a plan requires, but for the fields that are `given` elsewhere."""
    demand = ["daily_sales", "demand_scale"]
    if "daily_sales" not in table.columns and "demand_scale" in table.columns:
        demand.reverse()
    for fields in (*([name] for name in REQUIRED), demand):
        if not any(name in given for name in fields):
            check_present(table, items, fields, joined)


def check_present(table: Table, items: list[Fields], fields: list[str], joined: bool) -> None:
    """Each item needs one of `fields`."""
    name = fields[0]
    lacking = np.array([item.keys().isdisjoint(fields) for item in items])
    for other in fields[1:]:
        lacking &= ~table.faulty.get(other, np.False_)
    if name not in table.columns and lacking.all():
        history = ", give a sales history," if name in FROM_HISTORY and not joined else ""
        table.missing_column(name, f"{history} or set default to '{name}=VALUE'")
        return
    nor = ", and the history does not give it" if joined and name in FROM_HISTORY else ""
    table.refuse(name, lacking, lambda at: ("missing", f"{name} is missing{_of(items[at])}{nor}."))


def _of(item: Fields) -> str:
    return f" for {shown(item['id'])}" if "id" in item else ""


def check_together(table: Table, items: list[Fields], defaults: Fields) -> None:
    """The solver's checks across an item's fields, with stand-ins for what is checked above."""
    demand = "demand_scale" if "demand_scale" in defaults else "daily_sales"
    shared = dict.fromkeys((*REQUIRED, demand), 1) | defaults
    trial = [item | {"id": at} for at, item in enumerate(items)]
    try:
        validated(Problem, {"shelf_width": 1, "defaults": shared, "items": trial})
    except ProblemError as error:
        for fault in error.faults:
            if place := _ITEM_PATH.match(fault.path):
                table.fault(int(place[1]), place[2], fault.code, fault.message.partition(": ")[2])
