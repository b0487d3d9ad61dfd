"""Finds the faults of a request with many items, without first building a model for each."""

from functools import cache
from typing import Any, TypeVar

from msgspec import convert
from pydantic import BaseModel, create_model

from app.importing.json.quick import MANY_ITEMS, UNUSUAL, LightProblem, finished, item_struct
from solver import Item, OrderItem
from solver.internal import OrderOptions, until_first_fault, validated

Model = TypeVar("Model", bound=BaseModel)

_STAND_IN = OrderItem(id="any valid item")
_ENOUGH_FAULTS = 2_000


def validated_lightly(model: type[Model], data: object) -> Model:
    """As `validated`, but a refusal does not first build 2 kB for each of many good items.

    `model` has `items`, or a `problem` that has.
    """
    if isinstance(data, dict):
        _refuse_lightly(model, data)
    return validated(model, data)


def _refuse_lightly(model: type[BaseModel], data: dict[str, Any]) -> None:
    is_nested = "problem" in model.model_fields
    owner: Any = data.get("problem") if is_nested else data
    items = owner.get("items") if isinstance(owner, dict) else None
    if not isinstance(items, list) or len(items) < MANY_ITEMS:
        return

    def holding(items: list[Any]) -> object:
        changed = owner | {"items": items}
        return data | {"problem": changed} if is_nested else changed

    kind = OrderItem if issubclass(model, OrderOptions) else Item
    try:
        struct = item_struct(kind, wide=True)
        light = finished([convert(item, struct) for item in items], kind)
    except UNUSUAL:
        light = None
    if light:
        validated(_light(model), holding(light))
    elif (faulty := _only_faulty(items, kind)) is not None:
        validated(model, holding(faulty))


@cache
def _light(model: type[BaseModel]) -> type[BaseModel]:
    """The model, with items of any type."""
    is_nested = "problem" in model.model_fields
    field: Any = {"problem": (LightProblem, ...)} if is_nested else {"items": (Any, ...)}
    light: type[BaseModel] = create_model(model.__name__, __base__=model, **field)
    return light


def _only_faulty(items: list[object], kind: type[Item]) -> list[object] | None:
    """With one stand-in for all the good ones, or None if all are good."""
    is_good, kept, count = until_first_fault(kind).isinstance_python, items.copy(), 0
    for place, item in enumerate(items):
        if is_good(item):
            kept[place] = _STAND_IN
        elif (count := count + 1) == _ENOUGH_FAULTS:
            break
    return kept if count else None
