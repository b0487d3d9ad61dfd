"""Fills items in from a history, by id."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel

from solver import Calibrated, Item, ItemDefaults, PlanWarning
from solver.internal import (
    CalibratedItem,
    Sales,
    about_items,
    calibrated,
    history_refusal,
    shown,
    validated,
)

Fields = dict[str, Any]

DEMAND = ("daily_sales", "demand_scale")
_SLOPES = ("space_elasticity", "decay_rate")
_IF_BLANK = ("name", "category", "price", "unit_cost", "discount_price", "current_facings")
FROM_HISTORY = (*DEMAND, "price", "unit_cost")
"""The required fields that a history may give."""


class _Incomplete(BaseModel):
    """A problem whose items may still lack what a history gives."""

    items: list[Item]
    defaults: ItemDefaults | None = None


def join_problem(problem: Fields, sales: Sales) -> tuple[Fields, list[PlanWarning]]:
    """`join`, for a problem that was written as JSON."""
    given = validated(_Incomplete, problem).model_dump(mode="json", exclude_none=True)
    defaults = given.get("defaults", {})
    joined = join(given["items"], defaults, sales)
    gone = {each.id for each in joined.items if not each.evidence.on_sale}
    kept = [i for i in given["items"] if i["id"] not in gone or _has_demand(defaults | i)]
    if not kept:
        raise history_refusal("no_sales", "quantity", "every item is out of season.")
    return problem | given | {"items": kept}, joined.warnings


def join(items: list[Fields], defaults: Mapping[str, Any], sales: Sales) -> Calibrated:
    """Changes `items`: what was fitted replaces their own figures, and the rest fills blanks.

    An item that is out of season gets no demand, and is for the caller to leave out.
    """
    table = {item["id"]: {**defaults, **item} for item in items if "id" in item}
    if table and table.keys().isdisjoint(sales.ids):
        cause = (
            f"none of its ids, such as {shown(sales.ids[0])}, is in the item table, which has ids "
            f"such as {shown(next(iter(table)))}."
        )
        raise history_refusal("no_match", "id", cause)
    result = calibrated(sales, table)
    found = {each.id: each for each in result.items if each.id in table}
    replaced = [
        item["id"] for item in items if item.get("id") in found and _fill(item, found[item["id"]])
    ]
    gone = [each.id for each in found.values() if not each.evidence.on_sale]
    warnings = [
        *about_items(
            "out_of_season",
            [each for each in gone if not _has_demand(table[each])],
            "The plan leaves out {}: out of season, with no sale for weeks. To plan one, give its "
            "daily_sales.",
        ),
        *about_items(
            "not_on_sale",
            [each for each in gone if _has_demand(table[each])],
            "The item table's demand stands for {}, with no sale for weeks.",
        ),
        *(each for each in result.warnings if each.code != "not_on_sale"),
        *about_items(
            "replaced", replaced, "The history's demand replaced the item table's for {}."
        ),
        *about_items(
            "not_in_history",
            [each for each in table if each not in found],
            "The history gives no demand for {}.",
        ),
        *about_items(
            "not_in_items",
            [each for each in sales.ids if each not in table],
            "The item table lacks {} of the history, which the plan leaves out.",
        ),
    ]
    return Calibrated(items=list(found.values()), warnings=warnings)


def _has_demand(item: Mapping[str, Any]) -> bool:
    return any(field in item for field in DEMAND)


def _fill(item: Fields, found: CalibratedItem) -> bool:
    """Returns whether a figure of the item's own was replaced."""
    own_demand = _has_demand(item)
    replaced = False
    for field in (*_IF_BLANK, *_SLOPES):
        if (value := getattr(found, field)) is not None:
            is_finding = field in _SLOPES and getattr(found.estimates, field).source == "fitted"
            replaced |= is_finding and field in item
            item[field] = value if is_finding else item.get(field, value)
    if found.evidence.on_sale:
        for field in DEMAND:
            item.pop(field, None)
        field = "demand_scale" if found.estimates.demand_scale else "daily_sales"
        item[field] = getattr(found.estimates, field).value
        replaced |= own_demand
    return replaced
