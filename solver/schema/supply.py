"""The item fields of an order: stock, deliveries, and how shoppers behave."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Discriminator, Field, Tag, WrapValidator, model_validator
from pydantic_core import PydanticCustomError

from solver.runtime.errors import Fault, ProblemError
from solver.schema.fields import LARGEST, Day, Id, Input, NonNegative, Number, Text, about, whole
from solver.schema.lists import at_most

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)

LONGEST_LEAD_TIME = 28
MOST_DATES = 2_000
MOST_LOTS = 100
MOST_REPLACED = 20
MOST_FORECAST_DAYS = 366

Weekdays = Annotated[tuple[Weekday, ...], Field(min_length=1, max_length=7), at_most(7)]
Share = Annotated[Number, Field(ge=0, le=1)]


def _one_cause(value: object, handler: Any) -> Any:
    """A union would report a fault for each of its forms."""
    try:
        return handler(value)
    except ValueError:
        cause = "it must be a weekday, mon to sun, or a date such as 2025-12-25"
        raise PydanticCustomError("weekday_or_date", cause) from None


ClosedDay = Annotated[Weekday | Day, WrapValidator(_one_cause)]


class Lot(Input):
    """Stock of one age."""

    quantity: NonNegative = about("How much there is.", "units")
    days_left: Annotated[int, whole(0, 10_000)] = about(
        "Days on which it can still be sold; 1 means that today is the last.", "days"
    )


class Delivery(Input):
    """An order that is on its way."""

    quantity: NonNegative = about("How much was ordered.", "units")
    date: Day = about("When it arrives, before opening. One dated today is not yet in `stock`.")


class Offer(Input):
    """A coming promotion."""

    start: Day = about("Its first day.")
    end: Day = about("Its last day.")
    price: NonNegative | None = about(
        "The price while it lasts. By default that of the item's last offer.",
        "money a unit",
        default=None,
    )
    unit_cost: NonNegative | None = about(
        "What a unit costs in the deliveries that serve the offer, where the supplier funds it.",
        "money a unit",
        default=None,
    )
    uplift: Annotated[Number, Field(ge=0, le=100)] | None = about(
        "Its demand as a multiple of the usual. By default that follows from its price.",
        "ratio",
        default=None,
    )
    min_fill_rate: Share | None = about(
        "Part of its demand to serve, even at a loss. By default 0.9, or the item's if that is "
        "higher; 0 orders for profit alone.",
        "share",
        default=None,
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.end < self.start:
            message = f"An offer ends on {self.end}, before it starts on {self.start}."
            raise ProblemError([Fault("invalid", "end", message)])
        return self


class Predecessor(Input):
    """An item whose history another takes over."""

    id: Id = about("Its id in the history.")
    factor: Annotated[Number, Field(ge=1e-6, le=1e6)] = about(
        "Units of the new item for each unit of it: 0.5 for a pack of twice the size.",
        "ratio",
        default=1.0,
    )


def _as_predecessors(value: object) -> object:
    listed = value if isinstance(value, list | tuple) else (value,)
    # One past the limit is enough to be refused.
    return [{"id": e} if isinstance(e, str | int) else e for e in listed[: MOST_REPLACED + 1]]


_Written = Id | dict[str, Any]
_Predecessors = Annotated[
    tuple[Predecessor, ...],
    Field(max_length=MOST_REPLACED),
    BeforeValidator(_as_predecessors, json_schema_input_type=_Written | list[_Written]),
]


def _form_of_stock(value: Any) -> str:
    return "<lots>" if isinstance(value, list | tuple) else "<count>"


_Stock = Annotated[
    Annotated[Number, Field(ge=-LARGEST, le=LARGEST), Tag("<count>")]
    | Annotated[tuple[Lot, ...], Field(max_length=MOST_LOTS), at_most(MOST_LOTS), Tag("<lots>")],
    Discriminator(_form_of_stock),
]


class Supply(Input):
    """What today's order needs to know of an item, beyond its prices and its life."""

    stock: _Stock | None = about(
        "At opening: a count, or lots by age. A negative count is taken as 0. Without it, it is "
        "worked out from the history's deliveries and sales, if it has them.",
        "units",
        default=None,
    )
    on_order: (
        Annotated[tuple[Delivery, ...], Field(max_length=MOST_LOTS), at_most(MOST_LOTS)] | None
    ) = about("Orders that have not arrived yet.", default=None)
    lead_time: Annotated[int, whole(0, LONGEST_LEAD_TIME)] | None = about(
        "From the order to the earliest delivery; 0 is before opening today. Default 1.",
        "days",
        default=None,
    )
    delivery_days: Weekdays | None = about(
        "Weekdays with a delivery. By default every day, or every `delivery_interval` days. "
        "A plan without `delivery_interval` orders at their mean gap.",
        default=None,
    )
    forecast: (
        Annotated[
            tuple[NonNegative, ...],
            Field(min_length=1, max_length=MOST_FORECAST_DAYS),
            at_most(MOST_FORECAST_DAYS),
        ]
        | None
    ) = about(
        "Your own mean demand for each day from today. It wins over the history.", default=None
    )
    offers: Annotated[tuple[Offer, ...], Field(max_length=100), at_most(100)] | None = about(
        "Coming promotions. On other days it sells at `price`.",
        default=None,
    )
    demand_cv: Annotated[Number, Field(ge=0, le=5)] | None = about(
        "A day's demand has the variance mean + (demand_cv × mean)². By default the history's, "
        "or else 0.3.",
        "share",
        default=None,
    )
    freshest_share: Share | None = about(
        "Shoppers who take the newest unit; the others take the oldest. Default 0.4.",
        "share",
        default=None,
    )
    markdown_share: Share | None = about(
        "Part of the stock on its last day that fetches `discount_price`; the rest is waste. "
        "Default 0.5.",
        "share",
        default=None,
    )
    min_fill_rate: Share | None = about(
        "Part of demand to serve, even at a loss. Default none.", "share", default=None
    )
    min_display: NonNegative | None = about(
        "What to have on show at opening, even at a loss. Default none.", "units", default=None
    )
    first_date: Day | None = about("The first day on which it is on sale.", default=None)
    last_date: Day | None = about(
        "The last day on which it is on sale. What is left that night is lost.", default=None
    )
    replaces: _Predecessors | None = about(
        "The item, or items, whose history it takes over: ids, or `{id, factor}`.", default=None
    )
    unit: Text | None = about(
        "What its amounts are in, such as `kg`, `g`, `lb` or `bunch`. Goods sold by weight are "
        "otherwise taken to be in kg.",
        default=None,
    )
    supplier: Text | None = about(
        "The id of one of the `suppliers`. Any other text only groups the order sheet.",
        default=None,
    )
    supplier_code: Text | None = about("What the supplier calls it.", default=None)
