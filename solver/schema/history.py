"""A sales history, as the columns of its file."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from solver.runtime.errors import Fault, ProblemError
from solver.schema.fields import LARGEST, Day, Id, Input, NonNegative, Number, Text, about


def flag_as_number(value: object) -> object:
    """True is 1 and false 0. Anything else is left for the field to judge."""
    return float(value) if isinstance(value, bool) else value


_Amount = Annotated[Number, Field(ge=-LARGEST, le=LARGEST)]
_FlagOrAmount = Annotated[
    _Amount, BeforeValidator(flag_as_number, json_schema_input_type=bool | float)
]


def _optional(text: str) -> Any:
    return about(text, default=None)


class History(Input):
    """Daily sales. Each column has one entry for each row; null is a blank cell."""

    date: tuple[Day, ...] = about("The day of the sales.", min_length=1)
    id: tuple[Id, ...] = about("The item's id.")
    quantity: tuple[_Amount, ...] = about(
        "All units sold, the discounted ones too; negative for a return."
    )
    name: tuple[Text | None, ...] | None = _optional("What people call the item.")
    category: tuple[Text | None, ...] | None = _optional("Items of a category inform each other.")
    price: tuple[NonNegative | None, ...] | None = _optional("The price that day.")
    unit_cost: tuple[NonNegative | None, ...] | None = _optional("What the store paid.")
    discounted_quantity: tuple[_Amount | None, ...] | None = _optional(
        "The part of `quantity` that was marked down."
    )
    discount_price: tuple[_Amount | None, ...] | None = _optional("What that part fetched.")
    facings: tuple[Annotated[Number, Field(ge=0, le=10_000)] | None, ...] | None = _optional(
        "Facings that day."
    )
    age: tuple[Annotated[Number, Field(ge=0, le=1_000)] | None, ...] | None = _optional(
        "Days since the stock was delivered, at opening."
    )
    delivered: tuple[_FlagOrAmount | None, ...] | None = _optional(
        "Units delivered before opening, or whether any were."
    )
    sold_out: tuple[_FlagOrAmount | None, ...] | None = _optional("Whether the item ran out.")
    sold_out_hours: tuple[Annotated[Number, Field(ge=0, le=24)] | None, ...] | None = _optional(
        "Opening hours without stock."
    )
    promotion: tuple[_FlagOrAmount | None, ...] | None = _optional("Whether it was on offer.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        rows = len(self.date)
        faults = [
            Fault(
                "invalid",
                name,
                f"History: {name} has {len(column):,} entries, but date has {rows:,}.",
            )
            for name, column in self
            if column is not None and len(column) != rows
        ]
        if faults:
            raise ProblemError(faults)
        return self
