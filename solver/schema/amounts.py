"""Amounts of goods: whole for an item sold by the unit, and any size for one sold by weight."""

from typing import Annotated

from pydantic import GetPydanticSchema
from pydantic_core import core_schema

SMALLEST_AMOUNT = 0.001


def as_amount(value: float) -> int | float:
    """An int if it is whole. Otherwise without rounding noise: 3 × 18.14 is 54.42."""
    rounded = value if value.is_integer() else float(f"{value:.13g}")
    return int(rounded) if rounded.is_integer() else rounded


def amount(least: float, most: float) -> GetPydanticSchema:
    """A number that stays an int if it is whole. Neither `true` nor "3" is one."""
    number = core_schema.float_schema(strict=True, allow_inf_nan=False, ge=least, le=most)
    return GetPydanticSchema(
        lambda _type, _handler: core_schema.no_info_after_validator_function(
            as_amount, number, serialization=core_schema.simple_ser_schema("any")
        ),
        lambda _schema, handler: handler(number),
    )


Amount = Annotated[float, amount(SMALLEST_AMOUNT, 1e15)]
