"""A plan's items as rows. The columns are the fields of `ItemPlan`, the decisions first."""

from dataclasses import fields
from operator import attrgetter

from solver import ItemPlan, Plan

LEADING = (
    "id",
    "name",
    "category",
    "shelf",
    "facings",
    "facings_change",
    "order_quantity",
    "cases",
    "cycle_length",
    "surplus",
    "sales_per_day",
    "profit",
)
COLUMNS = (*LEADING, *(field.name for field in fields(ItemPlan) if field.name not in LEADING))

_values_of = attrgetter(*COLUMNS)


def plan_rows(plan: Plan) -> list[list[object]]:
    return [
        [" ".join(value) if isinstance(value, tuple) else value for value in _values_of(item)]
        for item in plan.items
    ]
