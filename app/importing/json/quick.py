"""Reads the bulk of an ordinary request, its items or its history, in one pass.

Whatever is unusual or wrong gives None. The usual reader then takes it, and words the refusal.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, Self

from msgspec import Raw, ValidationError, defstruct, msgpack
from msgspec.json import Decoder
from msgspec.json import format as reformatted
from msgspec.structs import asdict
from pydantic import model_validator
from pydantic_core import from_json

from app.importing.json.bounds import Booking
from app.importing.json.quick_types import field_readers, struct_for
from app.importing.json.repeats import without_repeats
from solver import (
    BacktestRequest,
    ForecastRequest,
    History,
    Item,
    Limits,
    OrderRequest,
    Problem,
    ProblemError,
)
from solver.internal import (
    IMMEDIATE_ALGORITHMS,
    CodedColumn,
    catalogue_for,
    until_first_fault,
)

UNUSUAL = (ValueError, RecursionError, ProblemError)
"""The errors of both parsers, of UTF-8 and of Pydantic are all `ValueError`s."""
MANY_ITEMS = 10_000
_FIELDS = Decoder(dict[str, Raw])
_BYTES_A_CODE = 16
"""An entry's place in its column, and then its value."""


class LightProblem(Problem):
    """For `solve` and `evaluate`, which read the catalogue, and of `items` just their number."""

    items: Any


class _Values(History):
    """Without their repeats, the columns differ in length."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        return self


def quick_problem(text: bytes, limits: Limits) -> Problem | None:
    """A valid problem within the limits, for an algorithm that answers at once."""
    with suppress(*UNUSUAL):
        data = _problem_in(text)
        at_once = data.get("algorithm", "exact") in IMMEDIATE_ALGORITHMS
        if at_once and 0 < len(data["items"]) <= limits.items:
            problem: LightProblem = until_first_fault(LightProblem).validate_python(data)
            _free_items(problem)
            return problem if len(problem.shelves or ()) <= limits.shelves else None
    return None


def quick_request(text: bytes, limits: Limits) -> dict[str, Any] | None:
    """A parsed request whose `problem` is one of `quick_problem`."""
    with suppress(*UNUSUAL):
        fields = _FIELDS.decode(text)
        if problem := quick_problem(bytes(fields.pop("problem", b"")), limits):
            others = {name: from_json(bytes(raw)) for name, raw in fields.items()}
            return others | {"problem": problem}
    return None


def quick_order(text: bytes) -> dict[str, Any] | None:
    """The parsed request, with a `History` of valid `CodedColumn`s. Each value is checked once."""
    with suppress(*UNUSUAL):
        booking = Booking()
        data = _parsed(text, _order_decoder(), booking.parsed)
        values: dict[str, object] = {}
        codes = {}
        for name, raw in data["history"].items():
            if (column := bytes(raw)) == b"null":
                values[name] = None
            else:
                booking.add(len(column) + _BYTES_A_CODE * column.count(b","))
                shorter, codes[name] = without_repeats(column)
                values[name] = booking.parsed(shorter)
        valid = until_first_fault(_Values).validate_python(values)
        columns: Any = {name: CodedColumn(getattr(valid, name), codes[name]) for name in codes}
        data["history"] = History.model_construct(**columns)
        return data
    return None


def skimmed_order(text: bytes) -> dict[str, Any] | None:
    """The parsed request, but each column of its history stays JSON, without any spacing."""
    with suppress(*UNUSUAL):
        data = _parsed(text, _order_decoder())
        if not text.isascii():
            text.decode()  # What is only skipped is not checked.
        columns = data["history"].items()
        return data | {"history": {name: reformatted(raw, indent=-1) for name, raw in columns}}
    return None


def _problem_in(text: bytes) -> dict[str, Any]:
    with suppress(ValidationError):
        return _parsed(text, _problem_decoder(wide=False))
    data = _parsed(text, _problem_decoder(wide=True))
    finished(data["items"], Item)
    return data


def finished(items: list[Any], kind: type[Item]) -> list[Any]:
    for name, rule in field_readers(kind).items():
        if rule.finish:
            for item in items:
                if (value := getattr(item, name)) is not None:
                    setattr(item, name, rule.finish(value))
    return items


def _free_items(problem: LightProblem) -> None:
    """At once, while they are still in the processor's cache."""
    if len(problem.items) >= MANY_ITEMS:
        # The texts lie among the items in memory, and would keep all of it from being given back.
        known = catalogue_for(problem)
        for texts in (known.ids, known.names, known.categories, known.current_shelves):
            texts[:] = msgpack.decode(msgpack.encode(texts))
    problem.items[:] = [None] * len(problem.items)


@cache
def item_struct(kind: type[Item], *, wide: bool) -> Any:
    return struct_for(kind, wide=wide)


@cache
def _problem_decoder(*, wide: bool) -> Decoder[Any]:
    item = item_struct(Item, wide=wide)
    return _decoder({*Problem.model_fields}, "items", list[item])  # type: ignore[valid-type]


@cache
def _order_decoder() -> Decoder[Any]:
    models = OrderRequest, ForecastRequest, BacktestRequest, Problem
    names = {"id"}.union(*(model.model_fields for model in models))
    return _decoder(names, "history", dict[str, Raw])


def _decoder(names: set[str], bulk: str, kind: Any) -> Decoder[Any]:
    others = [(name, Raw, None) for name in sorted(names - {bulk})]
    return Decoder(defstruct("Request", [(bulk, kind), *others], forbid_unknown_fields=True))


def _parsed(
    text: bytes, decoder: Decoder[Any], parse: Callable[[bytes], object] = from_json
) -> dict[str, Any]:
    return {
        name: parse(bytes(value)) if isinstance(value, Raw) else value
        for name, value in asdict(decoder.decode(text)).items()
        if value is not None
    }
