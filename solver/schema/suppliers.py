"""Who is ordered from, on which days and on what terms, and who orders."""

import datetime
from contextlib import suppress
from typing import Annotated, Any

from pydantic import Field, WrapValidator
from pydantic_core import PydanticCustomError

from solver.schema.fields import Id, Input, NonNegative, Text, about, whole
from solver.schema.lists import at_most
from solver.schema.supply import LONGEST_LEAD_TIME, MOST_DATES, ClosedDay, Weekdays

MOST_SUPPLIERS = 1_000

_Cases = Annotated[int, whole(0, 10**6)]


def _time_of_day(value: object, handler: Any) -> Any:
    """A number would be read as seconds."""
    with suppress(ValueError):
        if isinstance(value, str | datetime.time):
            return handler(value)
    raise PydanticCustomError("time_of_day", "it must be a time such as 14:00")


class Shop(Input):
    """The sender of an order, for its documents."""

    name: Text | None = about("What suppliers call it.", default=None)
    address: Text | None = about("Where to deliver. It may have several lines.", default=None)


class Supplier(Input):
    """One supplier. Its terms hold for each delivery date, and an item's own fields win."""

    id: Id = about("What its items have as their `supplier`.")
    name: Text | None = about("What people call it.", default=None)
    address: Text | None = about("For the document. It may have several lines.", default=None)
    account_number: Id | None = about("The shop's with it, for the document.", default=None)
    email: Text | None = about("Where orders go. It is only shown.", default=None)
    cutoff: Annotated[datetime.time, WrapValidator(_time_of_day)] | None = about(
        "The time of day to send an order by, such as `14:00`. It is only shown.", default=None
    )
    lead_time: Annotated[int, whole(0, LONGEST_LEAD_TIME)] | None = about(
        "For its items. Only its working days count.", "days", default=None
    )
    delivery_days: Weekdays | None = about("For its items.", default=None)
    working_days: Weekdays | None = about(
        "Weekdays on which it takes orders and delivers. By default all.", default=None
    )
    closed_days: (
        Annotated[tuple[ClosedDay, ...], Field(max_length=MOST_DATES), at_most(MOST_DATES)] | None
    ) = about("Dates, or weekdays, on which it does neither.", default=None)
    closed_on_holidays: Annotated[bool, Field(strict=True)] = about(
        "It is closed on the public holidays of the request's `country`.", default=False
    )
    min_cases: _Cases | None = about(
        "An order is nothing, or at least this. Loose goods do not count.", "cases", default=None
    )
    min_value: NonNegative | None = about("The same for its value, at cost.", "money", default=None)
    max_cases: _Cases | None = about(
        "The most in one delivery, with what is already on order for that day.",
        "cases",
        default=None,
    )
    delivery_fee: NonNegative | None = about("Paid on each order.", "money an order", default=None)
    free_from: NonNegative | None = about(
        "The value from which an order pays no fee.", "money", default=None
    )


Suppliers = Annotated[
    tuple[Supplier, ...], Field(max_length=MOST_SUPPLIERS), at_most(MOST_SUPPLIERS)
]
