"""The request for today's order."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Self

from pydantic import ConfigDict, Field, model_validator

from solver.runtime.errors import Fault, ProblemError
from solver.schema.catalogue import duplicate_ids, fractional_amounts
from solver.schema.fields import Day, NonNegative, about
from solver.schema.forecast import Calendar
from solver.schema.history import History
from solver.schema.item import Item, ItemDefaults
from solver.schema.lists import at_most
from solver.schema.problem import Problem
from solver.schema.suppliers import Shop, Suppliers

LONGEST_LIFE = 3_650
LONGEST_INTERVAL = 28

Seed = Annotated[int, Field(strict=True, ge=0, lt=2**63)]
WeekdayPattern = Annotated[tuple[NonNegative, ...], Field(min_length=7, max_length=7), at_most(7)]


class OrderItem(Item):
    """One product. It needs `price`, `unit_cost` and `shelf_life`, and no width."""

    daily_sales: NonNegative | None = about(
        "Mean demand on an open day, for an item without a history.", "units a day", default=None
    )
    chosen_order: NonNegative | None = about(
        "Your own order, in place of the best one. The line then says what that costs.",
        "units",
        default=None,
    )

    @model_validator(mode="before")
    @classmethod
    def _from_item(cls, data: object) -> object:
        """The items of a `Problem` serve as they are."""
        return dict(data) if type(data) is Item else data


class OrderOptions(Calendar):
    """A department and its calendar. The fields of a problem are accepted, and ignored."""

    model_config = ConfigDict(json_schema_extra={"additionalProperties": True})

    items: tuple[OrderItem, ...] = about("The products.", min_length=1)
    defaults: ItemDefaults | None = about("Item fields for the items that lack them.", default=None)
    suppliers: Suppliers = about("Their calendars and their terms.", default=())
    shop: Shop | None = about("The sender, for the documents.", default=None)
    date: Day | None = about(
        "The morning of the order. By default the day after the history ends, or else today.",
        default=None,
    )
    weekday_pattern: WeekdayPattern | None = about(
        "Seven factors from Monday, for items without a history; only their ratios count. By "
        "default the store's, from the history.",
        default=None,
    )
    seed: Seed = about("Seeds the days that are played.", "none", default=0)

    @model_validator(mode="before")
    @classmethod
    def _ignore_the_shelf(cls, data: object) -> object:
        if not isinstance(data, Mapping):
            return data
        ignored = Problem.model_fields.keys() - cls.model_fields.keys()
        return {name: value for name, value in data.items() if name not in ignored}

    @model_validator(mode="after")
    def _check(self) -> Self:
        faults = [
            *duplicate_ids([item.id for item in self.items], "items"),
            *fractional_amounts(self.items, self.defaults),
            *_item_faults(self.items, self.defaults or ItemDefaults()),
            *pattern_faults(self.weekday_pattern),
            *duplicate_ids([each.id for each in self.suppliers], "suppliers"),
            *_holiday_faults(self),
        ]
        if faults:
            raise ProblemError(faults)
        return self


class OrderRequest(OrderOptions):
    """A department this morning. The fields of a problem are accepted, and ignored."""

    history: History | None = about("Daily sales, from which demand is forecast.", default=None)


def pattern_faults(pattern: tuple[float, ...] | None) -> list[Fault]:
    """A week must have a day with shoppers."""
    message = "weekday_pattern must have a factor above 0."
    return [Fault("invalid", "weekday_pattern", message)] if pattern and not any(pattern) else []


def _holiday_faults(asked: OrderOptions) -> Iterator[Fault]:
    for index, each in enumerate(asked.suppliers):
        if each.closed_on_holidays and asked.country is None:
            message = f"Supplier {each.id!r}: closed_on_holidays needs the request's country."
            yield Fault("missing", f"suppliers[{index}].closed_on_holidays", message)


def _item_faults(items: tuple[OrderItem, ...], defaults: ItemDefaults) -> Iterator[Fault]:
    required = [name for name in ("price", "unit_cost", "shelf_life") if not _has(defaults, name)]
    for index, item in enumerate(items):
        for code, field, cause in _causes(item, defaults, required):
            yield Fault(code, f"items[{index}].{field}", f"Item {item.id!r}: {field} {cause}.")


def _has(item: ItemDefaults, field: str) -> bool:
    return getattr(item, field) is not None


def _causes(
    item: OrderItem, defaults: ItemDefaults, required: list[str]
) -> Iterator[tuple[str, str, str]]:
    for field in required:
        if not _has(item, field):
            yield "missing", field, "is missing; give it on the item or in defaults"
    for field, most in (("shelf_life", LONGEST_LIFE), ("delivery_interval", LONGEST_INTERVAL)):
        if (days := getattr(item, field) or getattr(defaults, field) or 0) > most:
            yield "limit", field, f"is {days:,.6g} days; the limit is {most:,}"
    first, last = item.first_date or defaults.first_date, item.last_date or defaults.last_date
    if first and last and last < first:
        yield "conflict", "last_date", f"is {last}, before first_date of {first}"
    low, high = item.min_order or defaults.min_order, item.max_order or defaults.max_order
    if low and high and low > high:
        yield "conflict", "min_order", f"is {low:g}, above max_order of {high:g}"
