"""One product, as the user describes it. A field that is None was not given."""

from typing import Annotated, Literal

from pydantic import Field

from solver.schema.amounts import Amount
from solver.schema.fields import (
    LARGEST,
    Count,
    Id,
    Input,
    NonNegative,
    Number,
    Positive,
    Text,
    about,
    whole,
)
from solver.schema.lists import at_most
from solver.schema.supply import Supply

MOST_SHELVES = 1_000
"""In any list. `Limits.shelves` is the lower limit that a server sets."""

_ShelfIds = Annotated[tuple[Id, ...], Field(max_length=MOST_SHELVES), at_most(MOST_SHELVES)]


class _Planning(Input):
    """What a shelf plan needs to know of an item."""

    category: Text | None = about("Items of one category stand side by side.", default=None)
    facing_width: Positive | None = about(
        "Shelf width that one facing takes (A). Required.", "width", default=None
    )
    price: NonNegative | None = about(
        "Full selling price (p). Required.", "money a unit", default=None
    )
    unit_cost: NonNegative | None = about(
        "What the store pays (ca). Required.", "money a unit", default=None
    )
    discount_price: Annotated[Number, Field(ge=-LARGEST, le=LARGEST)] | None = about(
        "What surplus fetches (pd); negative for a disposal fee. It is credited at no more than "
        "`unit_cost`. Default 0.",
        "money a unit",
        default=None,
    )
    order_cost: NonNegative | None = about(
        "Fixed cost of one order (Co). Default 0.", "money an order", default=None
    )
    holding_cost: NonNegative | None = about(
        "Cost of keeping stock (ch). Default 0.", "money a unit a day", default=None
    )
    demand_scale: Positive | None = about(
        "Demand for fresh stock with one facing (α). Give this or `daily_sales`.",
        "units a day",
        default=None,
    )
    daily_sales: Positive | None = about(
        "Average sales with `current_facings`. Give this or `demand_scale`.",
        "units a day",
        default=None,
    )
    space_elasticity: Annotated[Number, Field(ge=0, lt=1)] | None = about(
        "Demand grows as facings to this power (β). Default 0.17.", "exponent", default=None
    )
    decay_rate: NonNegative | None = about(
        "How fast demand falls as stock ages (σ). By default it halves over `shelf_life`.",
        "1/day",
        default=None,
    )
    shelf_life: Positive | None = about(
        "How long a delivery can be sold (E). Required.", "days", default=None
    )
    min_facings: Count | None = about(
        "Fewest facings (L); 0 lets the item be dropped. Default 1.", "facings", default=None
    )
    max_facings: Count | None = about(
        "Most facings (U); equal to `min_facings`, it pins the item. Default 12.",
        "facings",
        default=None,
    )
    units_per_facing: Annotated[int, whole(1, 10_000)] | None = about(
        "Stock that stands in and behind one facing. Default 1.", "units", default=None
    )
    max_refills: Positive | None = about(
        "Facings that need more refills from the back room are not allowed. If even `max_facings` "
        "need more, the item gets those, and a warning. Default none.",
        "refills a day",
        default=None,
    )
    refill_cost: NonNegative | None = about(
        "Cost of refilling its display once. Default 0.", "money a refill", default=None
    )
    sold_by: Literal["unit", "weight"] | None = about(
        "With `weight`, amounts such as `case_size` need not be whole. Default `unit`.",
        default=None,
    )
    case_size: Amount | None = about(
        "Orders are multiples of this. Default 1.", "units", default=None
    )
    min_order: Amount | None = about("Smallest order. Default 1.", "units", default=None)
    max_order: Amount | None = about("Largest order. Default none.", "units", default=None)
    delivery_interval: Positive | None = about(
        "Time between possible deliveries; a cycle is a whole multiple of it. By default the "
        "mean gap between `delivery_days`; without those, a delivery can come at any moment.",
        "days",
        default=None,
    )
    current_facings: Count | None = about(
        "Facings today; 0 for a new item.", "facings", default=None
    )
    current_shelf: Id | None = about(
        "Id of the shelf that it stands on today. `daily_sales` is then its sales there, and a "
        "move to another shelf is a change.",
        default=None,
    )
    height: Positive | None = about(
        "The item stands only on shelves at least this high.", "height", default=None
    )
    allowed_shelves: _ShelfIds | None = about(
        "Ids of the shelves that it may stand on. By default any.", default=None
    )


class ItemDefaults(Supply, _Planning):
    """Values for the items that lack their own.
    \f
    Args:
        **fields: Any field of an `Item` but `id` and `name`.

    Raises:
        pydantic.ValidationError: A field is unknown or out of range.
    """


class _Identity(Input):
    id: Id = about("Unique among the items. A whole number is taken as text.")
    name: Text | None = about("What people call it.", default=None)


class Item(ItemDefaults, _Identity):
    """One product. A required field may come from the problem's `defaults` instead.
    \f
    Args:
        id: Unique among the items.
        **fields: Each is described at its definition. A plan needs `facing_width`, `price`,
            `unit_cost`, `shelf_life`, and `daily_sales` or `demand_scale`.

    Raises:
        pydantic.ValidationError: A field is unknown or out of range. One that is missing is only
            found once the item is in a `Problem`.
    """
