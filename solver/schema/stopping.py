"""Validators that stop early. Pydantic's own keep an error for each of a million bad entries."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails, PydanticKnownError, SchemaValidator, core_schema

_MOST_COUNTED = 1_000
_NOT_SCHEMAS = ("default", "metadata", "serialization", "json_schema_input_schema")
_NOTHING_VALID = object()
"""Ends a list that was cut short, so that no model takes it for whole."""

Schema = dict[str, Any]


@dataclass
class _Tally:
    errors: int = 0
    cut_short: bool = False


@cache
def until_first_fault(model: type[BaseModel]) -> SchemaValidator:
    """The model's validator, but each list is given up at its first faulty entry."""
    return _with_lists(model, lambda schema: schema | {"fail_fast": True})


def errors_in(model: type[BaseModel], data: object) -> tuple[list[ErrorDetails], bool]:
    """The errors in order, and whether there were so many that the search was given up."""
    tally = _Tally()
    try:
        _counting(model).validate_python(data, context=tally)
    except ValidationError as error:
        details = error.errors(include_url=False)
        return details[:_MOST_COUNTED], tally.cut_short or len(details) > _MOST_COUNTED
    raise ValueError("The data changed while it was validated.")


@cache
def _counting(model: type[BaseModel]) -> SchemaValidator:
    def counted(schema: Schema) -> Any:
        if schema.get("strict") or "items_schema" not in schema:
            return schema | {"fail_fast": True}
        inner, wrap = schema["items_schema"], core_schema.with_info_wrap_validator_function
        entries = (
            [wrap(_count, each) for each in inner]
            if isinstance(inner, list)
            else wrap(_count, inner)
        )
        listed: Any = schema | {"items_schema": entries}
        return core_schema.with_info_before_validator_function(
            partial(_while_few, schema.get("max_length")), listed, ref=listed.pop("ref", None)
        )

    return _with_lists(model, counted)


def _count(entry: object, validate: Callable[[object], object], info: Any) -> object:
    before = info.context.errors
    try:
        return validate(entry)
    except ValidationError as error:
        info.context.errors = before + error.error_count()
        raise


def _while_few(longest: int | None, value: Any, info: Any) -> object:
    """A list ends when the errors are too many."""
    tally: _Tally = info.context
    if isinstance(value, list | tuple) and tally.errors >= _MOST_COUNTED:
        tally.cut_short = True
        return _NOTHING_VALID

    def entries(listed: list[object] | tuple[object, ...]) -> Iterator[object]:
        for entry in listed:
            if tally.errors >= _MOST_COUNTED:
                tally.cut_short = True
                yield _NOTHING_VALID
                return
            yield entry

    if not isinstance(value, list | tuple) or len(value) <= _MOST_COUNTED:
        return value  # A short list stays one, since an error about its length shows it.
    if longest is not None and len(value) > longest:
        raise PydanticKnownError(
            "too_long", {"field_type": "List", "max_length": longest, "actual_length": len(value)}
        )
    return entries(value)


def _with_lists(model: type[BaseModel], change: Callable[[Schema], Any]) -> SchemaValidator:
    def copy(node: Any) -> Any:
        if isinstance(node, list):
            return [copy(each) for each in node]
        if not isinstance(node, dict):
            return node
        kind = node.get("type")
        kept = _NOT_SCHEMAS if isinstance(kind, str) else ()
        new = {key: value if key in kept else copy(value) for key, value in node.items()}
        return change(new) if kind in ("list", "tuple") else new

    model.model_rebuild()
    # By default, a nested model would bring its own validator along.
    return SchemaValidator(copy(model.__pydantic_core_schema__), _use_prebuilt=False)
