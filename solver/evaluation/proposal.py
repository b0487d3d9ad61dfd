"""A plan to be judged, and the verdict."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Annotated

from pydantic import ConfigDict, model_validator

from solver.schema.amounts import amount
from solver.schema.fields import MONEY_A_DAY, Count, Id, Input, Number, about
from solver.schema.plan import Current, ItemPlan, PlanWarning, Totals

_REPORTED = frozenset(field.name for field in fields(ItemPlan))


class ItemDecision(Input):
    """What is done with one item. Whatever is left out is chosen for the most profit.

    An item of a plan can be sent back as it is: its other fields are ignored.
    \f
    Args:
        id: The item's id.
        facings: Its facings; 0 drops it.
        **decisions: Any of `order_quantity`, `surplus`, `cycle_length`, `shelf` and `position`.

    Raises:
        pydantic.ValidationError: A field is unknown, missing or out of range.
    """

    model_config = ConfigDict(json_schema_extra={"additionalProperties": True})

    id: Id = about("The item's id.")
    facings: Count = about("Its facings; 0 drops it.", "facings")
    order_quantity: Annotated[float, amount(0, 2e15)] | None = about(
        "Size of each order.", "units", default=None
    )
    surplus: Number | None = about(
        "Stock at which the next order arrives. With a `delivery_interval` it follows from the "
        "rest, and is ignored.",
        "units",
        default=None,
        ge=0,
        le=2e15,
    )
    cycle_length: Number | None = about(
        "Time between orders. Without a `delivery_interval` it follows from the rest, and is "
        "ignored.",
        "days",
        default=None,
        ge=0,
        le=2e12,
    )
    shelf: Id | None = about("Id of its shelf. Required with several shelves.", default=None)
    position: Number | None = about(
        "Its left edge. Read only with `keep_together` or `category_order`, and only if every "
        "stocked item has one; otherwise an arrangement is looked for.",
        "width",
        default=None,
        ge=0,
        le=1e18,
    )

    @model_validator(mode="before")
    @classmethod
    def _ignore_explanations(cls, data: object) -> object:
        if isinstance(data, ItemPlan):
            return {name: getattr(data, name) for name in cls.model_fields}
        if isinstance(data, Mapping):
            ignored = _REPORTED.difference(cls.model_fields)
            return {name: value for name, value in data.items() if name not in ignored}
        return data


@dataclass(slots=True, kw_only=True)
class Violation:
    """A rule that the plan breaks."""

    code: Annotated[str, about("The rule, mostly by the name of the field that sets it.")]
    message: Annotated[str, about("How it is broken, with the numbers.")]
    item: Annotated[str | None, about("The item's id, if it concerns one.")] = None


@dataclass(slots=True, kw_only=True)
class Evaluation:
    """What a plan earns, whether or not it keeps the rules."""

    feasible: Annotated[bool, about("Whether it keeps every rule.")]
    profit: Annotated[
        float | None,
        about(
            "The items' profits, less any `change_cost`. Null if an item's decisions make no "
            "cycle, such as an order that would never sell.",
            MONEY_A_DAY,
        ),
    ]
    violations: Annotated[list[Violation], about("Rules broken; at most 100 items for each.")]
    space_used: Annotated[float, about("Width of all facings.", "width")]
    current: Annotated[
        Current | None, about("Null without `profit`, or unless every item has `current_facings`.")
    ]
    totals: Annotated[Totals | None, about("Sums over the items; null without `profit`.")]
    warnings: Annotated[list[PlanWarning], about("Reasons not to trust the figures.")]
    items: Annotated[
        list[ItemPlan], about("In the problem's order, without those that make no cycle.")
    ]
