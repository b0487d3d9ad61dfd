"""Turns Pydantic's errors into faults that name the item, the field and the value."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from typing import Any, TypeVar, cast, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from solver.runtime.errors import MOST_FAULTS, Fault, ProblemError, count_of
from solver.schema.stopping import errors_in, until_first_fault

Model = TypeVar("Model", bound=BaseModel)
Location = Sequence[int | str]

_OWNERS = {"items": "Item", "plan": "Item", "shelves": "Shelf", "suppliers": "Supplier"}
_REQUIREMENTS = {
    "greater_than": "must be above {gt}",
    "greater_than_equal": "must be at least {ge}",
    "less_than": "must be below {lt}",
    "less_than_equal": "must be at most {le}",
    "finite_number": "must be a finite number",
    "float_type": "must be a number",
    "int_type": "must be a whole number",
    "int_from_float": "must be a whole number",
    "int_parsing_size": "must be a smaller number",
    "bool_type": "must be true or false",
    "string_type": "must be text",
    "string_too_short": "must not be empty",
    "string_too_long": "must be at most {max_length} characters long",
    "too_short": "must have at least {min_length} entry",
    "too_long": "must have at most {max_length:,} entries",
    "tuple_type": "must be a list",
    "list_type": "must be a list",
    "model_type": "must be an object",
    "dict_type": "must be an object",
    "literal_error": "must be {expected}",
}


def validated(model: type[Model], data: object) -> Model:
    """`data` as a `model`, or a `ProblemError` that lists what is wrong with it."""
    with suppress(ValidationError):
        return cast(Model, until_first_fault(model).validate_python(data))
    errors, or_more = errors_in(model, data)
    details = [detail for detail in errors if not _is_echo(detail)]
    faults = [fault for detail in details[:MOST_FAULTS] for fault in faults_of(detail, model, data)]
    # A model's own check is one error to Pydantic, however many faults it found.
    total = sum(count_of(detail.get("ctx", {}).get("error")) for detail in details)
    raise ProblemError(faults, total, or_more=or_more)


def faults_of(
    detail: ErrorDetails, model: type[BaseModel] | None = None, data: object = None
) -> Iterator[Fault]:
    """One of Pydantic's errors in our words. `model` and `data` give hints and items' ids."""
    # A step such as <lots> names one form of a field, and is no part of its path.
    location = [step for step in detail["loc"] if step not in ("<count>", "<lots>")]
    path = _path(location)
    context = detail.get("ctx", {})
    if isinstance(inner := context.get("error"), ProblemError):
        for fault in inner.faults:
            yield Fault(fault.code, ".".join(filter(None, (path, fault.path))), fault.message)
        return
    owner, field = _owner(location, data)
    if detail["type"] == "missing":
        yield Fault("missing", path, f"{owner}{field} is missing.")
    elif detail["type"] == "extra_forbidden":
        hint = _suggestion(str(location[-1]), _model_at(model, location[:-1]))
        yield Fault("unknown_field", path, f"{owner}{field} is not a known field.{hint}")
    else:
        template = _REQUIREMENTS.get(detail["type"])
        rule = (
            template.format(**_bounds(context)) if template else f"is not valid ({detail['msg']})"
        )
        length = context.get("actual_length") if detail["type"] == "too_long" else None
        found = f"has {length:,}" if length else f"is {_shown(detail['input'])}"
        yield Fault("invalid", path, f"{owner}{field} {rule}, but {found}.")


def _bounds(context: Mapping[str, Any]) -> dict[str, Any]:
    """The bound of a date is text already."""
    return {
        name: f"{value:.15g}"
        if name in ("gt", "ge", "lt", "le") and type(value) is not str
        else value
        for name, value in context.items()
    }


def _is_echo(detail: ErrorDetails) -> bool:
    """A list whose entries are all faulty is also reported as too short."""
    return detail["type"] == "too_short" and bool(detail["input"])


def _path(location: Location) -> str:
    steps = (f"[{step}]" if isinstance(step, int) else f".{step[:80]}" for step in location)
    return "".join(steps).removeprefix(".")


def _owner(location: Location, data: Any) -> tuple[str, str]:
    """The item, shelf or supplier at a location, by its id, and the rest of the path."""
    for depth, step in enumerate(location[:-1]):
        if not isinstance(data, Mapping if isinstance(step, str) else list):
            break
        data = data.get(step) if isinstance(data, Mapping) else data[int(step)]
        kind = _OWNERS.get(str(location[depth - 1])) if depth else None
        if kind and isinstance(data, Mapping) and type(data.get("id")) in (str, int):
            return f"{kind} {str(data['id'])[:200]!r}: ", _path(location[depth + 1 :])
    return "", _path(location) or "The input"


def _model_at(model: type[BaseModel] | None, location: Location) -> type[BaseModel] | None:
    for step in location:
        if model and isinstance(step, str):
            field = model.model_fields.get(step)
            model = _model_in(field.annotation) if field else None
    return model


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)


def _suggestion(name: str, model: type[BaseModel] | None) -> str:
    known = model.model_fields if model else ()
    nearest = get_close_matches(name[:80].lower(), known, n=1, cutoff=0.4)
    return f" Did you mean {nearest[0]}?" if nearest else ""


def _shown(value: object) -> str:
    if value is None:
        return "null"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping):
        return "an object"
    if isinstance(value, list | tuple):
        return "a list" if value else "empty"
    text = f"the text {value[:60]!r}" if isinstance(value, str) else str(value)
    return text if len(text) <= 80 else f"{text[:77]}..."
