"""Field types shared by the solver's inputs and outputs."""

import datetime
from numbers import Integral
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, GetPydanticSchema
from pydantic_core import core_schema

# Between these, no product or quotient in the model can overflow.
SMALLEST = 1e-9
LARGEST = 1e12

MONEY_A_DAY = "money a day"


def about(text: str, unit: str | None = None, **options: Any) -> Any:
    """Describe a field for the spec. Every number has a unit."""
    if unit is None:
        return Field(description=text, **options)
    return Field(description=f"{text} Unit: {unit}.", json_schema_extra={"x-unit": unit}, **options)


def whole(least: int, most: int) -> GetPydanticSchema:
    """Take 3 and 3.0, as spreadsheets write it, but neither `true` nor "3"."""
    number = core_schema.float_schema(strict=True, allow_inf_nan=False)
    integer = core_schema.int_schema(ge=least, le=most)
    return GetPydanticSchema(
        lambda _type, _handler: core_schema.chain_schema([number, integer]),
        lambda _schema, handler: handler(integer),
    )


def _whole_number_as_text(value: object) -> object:
    if isinstance(value, str | bool):
        return value
    return str(value) if isinstance(value, Integral) else value


Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Positive = Annotated[Number, Field(ge=SMALLEST, le=LARGEST)]
NonNegative = Annotated[Number, Field(ge=0, le=LARGEST)]
Count = Annotated[int, whole(0, 10**9)]
Text = Annotated[str, Field(strict=True, max_length=500)]
Id = Annotated[
    str,
    Field(strict=True, min_length=1, max_length=200),
    BeforeValidator(_whole_number_as_text, json_schema_input_type=str | int),
]
Day = Annotated[
    datetime.date,
    Field(ge=datetime.date(1900, 1, 1), le=datetime.date(2999, 12, 31)),
]


class Input(BaseModel):
    """Something that a user wrote: unchangeable, and with no unknown field."""

    model_config = ConfigDict(extra="forbid", frozen=True, hide_input_in_errors=True)
