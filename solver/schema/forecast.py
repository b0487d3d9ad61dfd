"""The request and the answer of POST /forecast, and the calendar that orders share with it."""

import datetime
from collections import Counter
from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from solver.runtime.errors import Fault, ProblemError
from solver.runtime.phrases import shown
from solver.schema.catalogue import duplicate_ids
from solver.schema.fields import LARGEST, Day, Input, Number, Text, about, whole
from solver.schema.history import History, flag_as_number
from solver.schema.item import Item, ItemDefaults
from solver.schema.lists import at_most
from solver.schema.plan import PlanWarning
from solver.schema.supply import MOST_DATES, MOST_FORECAST_DAYS, ClosedDay

MOST_DRIVERS = 20
_MOST_DRIVER_DAYS = 10_000

Basis = Literal["own", "borrowed", "out_of_season", "unknown"]


class SpecialDate(Input):
    """A day that is not like others, such as a local fair."""

    date: Day = about("Past or coming.")
    name: Text | None = about(
        "A coming date is expected to sell as past dates of its name did.", default=None
    )
    factor: Annotated[Number, Field(ge=0, le=100)] | None = about(
        "Your own figure for its demand over a usual day's.", "ratio", default=None
    )


def _bare_date(value: object) -> object:
    return {"date": value} if isinstance(value, str | datetime.date) else value


_Special = Annotated[
    SpecialDate, BeforeValidator(_bare_date, json_schema_input_type=SpecialDate | Day)
]


_Value = Annotated[
    Number,
    Field(ge=-LARGEST, le=LARGEST),
    BeforeValidator(flag_as_number, json_schema_input_type=bool | float),
]


class Drivers(Input):
    """Your own numbers for each day, past and coming: `date`, and a column for each driver."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[
        Annotated[str, Field(min_length=1, max_length=200)],
        Annotated[tuple[_Value | None, ...], at_most(_MOST_DRIVER_DAYS)],
    ] = Field(init=False)

    date: Annotated[tuple[Day, ...], at_most(_MOST_DRIVER_DAYS)] = about(
        "Each day once, in any order."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        columns, causes = self.__pydantic_extra__, {}
        if not 1 <= len(columns) <= MOST_DRIVERS:
            causes[""] = f"there are {len(columns):,} columns beside date; give 1 to {MOST_DRIVERS}"
        elif twice := [day for day, count in Counter(self.date).items() if count > 1]:
            causes["date"] = f"{twice[0]} is there twice"
        else:
            causes = {
                name: f"{shown(name)} has {len(column):,} entries, but date has {len(self.date):,}"
                for name, column in columns.items()
                if len(column) != len(self.date)
            }
        if causes:
            raise ProblemError(Fault("invalid", at, f"Drivers: {c}.") for at, c in causes.items())
        return self

    def by_day(self) -> dict[str, dict[int, float]]:
        """The columns without their blanks.

        Returns:
            By driver, the value for each day's ordinal.
        """
        days = [day.toordinal() for day in self.date]
        return {
            name: {day: value for day, value in zip(days, column, strict=True) if value is not None}
            for name, column in self.__pydantic_extra__.items()
        }


class Calendar(Input):
    """The store's closed and special days, and the user's own numbers for each day."""

    closed_days: Annotated[tuple[ClosedDay, ...], Field(max_length=MOST_DATES)] | None = about(
        'Weekdays and dates on which nobody comes, such as `["sun", "2025-12-25"]`. Those that '
        "the history shows are added, unless this is an empty list.",
        default=None,
    )
    country: Annotated[str, Field(strict=True, max_length=20)] | None = about(
        "Whose public holidays count, as an ISO code with an optional region: `FR`, `DE-BY`.",
        default=None,
    )
    special_dates: Annotated[tuple[_Special, ...], Field(max_length=MOST_DATES)] = about(
        "Other unusual days, as dates or objects. Past ones do not move the level.", default=()
    )
    drivers: Drivers | None = about(
        'Your own numbers for past and coming days, such as `{"date": […], "temperature": […]}`. '
        "Each counts as far as the sales bear it out.",
        default=None,
    )


class ForecastOptions(Calendar):
    """What to forecast."""

    date: Day | None = about(
        "The first day to forecast; by default the day after the history ends. Rows from this "
        "day on are left out, since its sales are not finished.",
        default=None,
    )
    days: Annotated[int, whole(1, MOST_FORECAST_DAYS)] = about(
        "How many days to forecast.", "days", default=7
    )
    items: tuple[Item, ...] | None = about(
        "Coming prices and offers, and new items with their category. They come first in the "
        "answer, followed by the history's other items.",
        default=None,
    )
    defaults: ItemDefaults | None = about("Item fields for the items that lack them.", default=None)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if faults := duplicate_ids([item.id for item in self.items or ()], "items"):
            raise ProblemError(faults)
        return self


class ForecastRequest(ForecastOptions):
    """What `forecast` takes: a history, and what is known of the coming days.

    Args:
        history: Daily sales. The only field that is required.
        date, days: The first day to forecast, and how many.
        items, defaults: Coming prices and offers, and new items with their category.
        country, closed_days, special_dates, drivers: The store's calendar.

    Raises:
        ValidationError: A field is not valid. `forecast` takes a mapping too, and then raises
            `ProblemError`.
    """

    history: History = about("Daily sales.")


@dataclass(slots=True, kw_only=True)
class DayForecast:
    """One item's demand on one day."""

    date: Annotated[datetime.date, about("The day.")]
    mean: Annotated[float, about("Expected demand; 0 on a closed day.", "units")]
    low: Annotated[float, about("The 10% quantile.", "units")]
    median: Annotated[float, about("The 50% quantile.", "units")]
    high: Annotated[float, about("The 90% quantile.", "units")]
    price: Annotated[
        float | None, about("The price that this demand is stated at, if known.", "money a unit")
    ]
    cause: Annotated[
        str | None, about("What moved it by 10% or more from a usual such weekday, if anything.")
    ] = None


@dataclass(slots=True, kw_only=True)
class ItemForecast:
    """One item's coming days."""

    id: Annotated[str, about("The item's id.")]
    name: Annotated[str | None, about("What people call it.")]
    category: Annotated[str | None, about("Its category.")]
    basis: Annotated[
        Basis,
        about(
            "`own` sales; `borrowed` from its category; `out_of_season`, with a demand of 0; or "
            "`unknown`, with no days."
        ),
    ]
    note: Annotated[str | None, about("Why, or what to bear in mind.")]
    days: Annotated[list[DayForecast], about("From `date` on.")]


class Forecast(BaseModel):
    """What `forecast` returns.

    Args:
        date, closed_days: The first day, and the days on which the store is closed.
        items: Each item's demand on each day, with its range and what moved it.
        warnings: What was assumed, or needs a look.
    """

    date: datetime.date = about("The first day.")
    closed_days: list[datetime.date] = about("The days among them on which the store is closed.")
    items: list[ItemForecast] = about("The request's items, then the history's others.")
    warnings: list[PlanWarning] = about("What was chosen, left out or could not be told.")
