"""The one way in for a request: from JSON to its model, within the limits."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from pydantic import BaseModel

from app.importing.json.light_refusals import validated_lightly
from app.importing.json.parsing import measured, parse_unbounded
from app.importing.json.quick import quick_order, quick_problem, quick_request
from solver import Limits, Problem
from solver.internal import OrderOptions, check_count, check_order_size, claim_memory

Asked = TypeVar("Asked", bound=BaseModel)
Amendment = Callable[[dict[str, Any]], object]


def read_request(
    model: type[Asked],
    source: object,
    limits: Limits,
    *,
    amend: Amendment | None = None,
    light: bool = False,
) -> Asked:
    """What every route, command and job reads its request with.

    Args:
        model: The kind of request.
        source: JSON as bytes, or the same already parsed, as the readers of tables give it.
        limits: Lists that are too long are refused before their entries are validated.
        amend: Changes the parsed object before it is validated, as a command's flags do.
        light: The problem may come without a model for each item, which is several times
            quicker. Only `solve` and `evaluate` can take such a problem, and `amend` is not
            for it.

    Raises:
        ProblemError: With every fault that was found.
    """
    data = _parsed(model, source, limits, light) if isinstance(source, bytes) else source
    if isinstance(data, model):
        return data
    if amend and isinstance(data, dict):
        data = amend(data)
    _refuse_too_many(model, data, limits)
    return validated_lightly(model, data)


def _parsed(model: type[BaseModel], content: bytes, limits: Limits, light: bool) -> object:
    """By a quick reader, where the request is an ordinary one."""
    text, size = measured(content)
    if "history" in model.model_fields and (data := quick_order(text)):
        return data  # It has booked its own memory, which is far less.
    claim_memory("input", size)
    quick = quick_problem if model is Problem else quick_request
    return (light and quick(text, limits)) or parse_unbounded(text)


def _refuse_too_many(model: type[BaseModel], data: object, limits: Limits) -> None:
    if issubclass(model, OrderOptions):
        check_order_size(_length(data, "items"), limits)
        return
    is_nested = "problem" in model.model_fields
    problem = data.get("problem") if is_nested and isinstance(data, Mapping) else data
    check_count(_length(problem, "items"), limits.items, "items", "items")
    check_count(_length(problem, "shelves"), limits.shelves, "shelves", "shelves")
    if is_nested:
        check_count(_length(data, "plan"), limits.items, "plan", "entries in its plan")


def _length(data: object, field: str) -> int:
    entries = data.get(field) if isinstance(data, Mapping) else None
    return len(entries) if isinstance(entries, list) else 0
