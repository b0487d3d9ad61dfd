"""Pydantic's rules for a model's fields, as types that msgspec checks while it parses.

A field with a rule that is not known here is handed to Pydantic. So a new rule can cost speed, but
never let a fault through.
"""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Annotated, Any, Literal, NamedTuple

from msgspec import Meta, Struct, defstruct
from pydantic import BaseModel
from pydantic_core import SchemaValidator

_BOUNDS = ("ge", "gt", "le", "lt", "min_length", "max_length")
_KNOWN = {"type", "strict", "allow_inf_nan", "metadata", "serialization", *_BOUNDS}
_WHOLE_ID = Annotated[int, Meta(ge=-(2**63), le=2**63 - 1)]


class FieldReader(NamedTuple):
    """How one field is read."""

    plain: Any
    """The type of the values that Pydantic would take just as they are parsed."""
    wide: Any
    """The type of all that `finish` takes."""
    finish: Callable[[Any], Any] | None = None
    """For any but None, gives what Pydantic would, or raises a `ValueError`."""


@cache
def field_readers(model: type[BaseModel]) -> dict[str, FieldReader]:
    """The model's own validators are left to the caller."""
    schema: Any = model.__pydantic_core_schema__
    while schema["type"] != "model-fields":
        schema = schema["schema"]
    return {name: _rule(field["schema"]) for name, field in schema["fields"].items()}


def struct_for(model: type[BaseModel], *, wide: bool) -> type[Struct]:
    """With the model's fields, of their rules' plain or wide types."""
    fields: list[Any] = [
        (name, rule.wide if wide else rule.plain)
        + (() if (field := model.model_fields[name]).is_required() else (field.default,))
        for name, rule in field_readers(model).items()
    ]
    return defstruct(model.__name__, fields, kw_only=True, forbid_unknown_fields=True, gc=False)


def _rule(schema: Any) -> FieldReader:
    function = schema["function"]["function"].__name__ if "function" in schema else None
    match schema["type"], function:
        case "default", _:
            return _rule(schema["schema"])
        case "nullable", _:
            plain, wide, finish = _rule(schema["schema"])
            if plain is None:
                return _left_to_pydantic(schema)
            return FieldReader(plain | None, wide | None, finish)
        case "float" | "str" as kind, _ if schema.keys() <= _KNOWN:
            plain = _bounded(float if kind == "float" else str, schema)
            return FieldReader(plain, plain)
        case "literal", _:
            return FieldReader(plain := Literal[tuple(schema["expected"])], plain)
        case "chain", _ if [step["type"] for step in schema["steps"]] == ["float", "int"]:
            plain = _bounded(int, whole := schema["steps"][1])
            return FieldReader(plain, plain | _bounded(float, whole, multiple_of=1), int)
        case _, "_whole_number_as_text":
            return FieldReader(plain := _rule(schema["schema"]).plain, plain | _WHOLE_ID, str)
    return _left_to_pydantic(schema)


def _left_to_pydantic(schema: Any) -> FieldReader:
    return FieldReader(None, Any, SchemaValidator(schema).validate_python)


def _bounded(kind: Any, schema: Mapping[str, Any], **more: Any) -> Any:
    return Annotated[kind, Meta(**{n: schema[n] for n in _BOUNDS if n in schema}, **more)]
