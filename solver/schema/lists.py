"""A bound on a list's length that is checked before its entries are."""

from pydantic import BeforeValidator
from pydantic_core import PydanticKnownError


def at_most(count: int) -> BeforeValidator:
    """`max_length` alone counts only good entries, and so reports each of a million bad ones."""

    def counted(value: object) -> object:
        if isinstance(value, list | tuple) and len(value) > count:
            context = {"field_type": "List", "max_length": count, "actual_length": len(value)}
            raise PydanticKnownError("too_long", context)
        return value

    return BeforeValidator(counted)
