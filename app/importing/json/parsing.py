"""Reads JSON however it was saved, and problems from it."""

import json
from collections.abc import Mapping

from pydantic_core import from_json

from app.importing.json.bounds import (
    SMALL_BYTES,
    bytes_for,
    bytes_for_small,
    refuse_long_list,
    refuse_wasteful,
)
from app.importing.json.light_refusals import Model, validated_lightly
from app.importing.json.quick import quick_order, quick_request
from app.importing.json.shape import shape_of
from solver import Fault, Limits, Problem, ProblemError
from solver.internal import check_count, claim_memory, current_overseer


class MalformedJsonError(ProblemError):
    def __init__(self, message: str) -> None:
        super().__init__([Fault("malformed_json", "", message)])


def decode(content: bytes) -> str:
    """UTF-8, 16 or 32, with or without a byte-order mark."""
    encoding = json.detect_encoding(content)
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise MalformedJsonError(
            f"Line {line} is not valid {encoding.upper()}. Save the JSON as UTF-8."
        ) from None


def as_utf8(content: bytes) -> bytes:
    """Without a byte-order mark. Plain UTF-8 is neither copied nor checked."""
    encoding = json.detect_encoding(content)
    if encoding == "utf-8":
        return content
    claim_memory("recoding", 4 * len(content))
    return content[3:] if encoding == "utf-8-sig" else decode(content).encode()


def parse_json(content: bytes | str) -> object:
    """In the service, its shape is bounded first."""
    return parse_unbounded(bounded(content))


def parse_order(content: bytes | str) -> object:
    """As `parse_json`, but an ordinary `history` comes back as a `History`."""
    text, size = _measured(content)
    if data := quick_order(text):
        return data
    claim_memory("input", size)
    return parse_unbounded(text)


def bounded(content: bytes | str) -> bytes:
    """As UTF-8. In the service, a wasteful shape is refused, and the work's memory is booked."""
    text, size = _measured(content)
    claim_memory("input", size)
    return text


def _measured(content: bytes | str) -> tuple[bytes, int]:
    text = content.encode(errors="replace") if isinstance(content, str) else as_utf8(content)
    if (overseer := current_overseer()) is None:
        return text, 0
    if len(text) <= SMALL_BYTES:
        return text, bytes_for_small(text)
    shape = shape_of(text)
    refuse_long_list(text, shape, overseer.most_items)
    refuse_wasteful(shape, len(text), overseer.most_items)
    return text, bytes_for(shape)


def parse_unbounded(text: bytes) -> object:
    """UTF-8 only. NaN and infinities pass, so that the field that holds one can be named."""
    if not text or text.isspace():
        raise MalformedJsonError("There is no JSON: the input is empty.")
    try:
        return from_json(text)
    except ValueError as error:
        cause = str(error)
    decode(text)  # A wrong encoding is the more useful thing to hear of.
    raise MalformedJsonError(f"This is not valid JSON: {cause}.")


def refuse_too_many(problem: object, limits: Limits) -> None:
    """Count before validating, which is far slower."""
    if isinstance(problem, Mapping):
        for field, limit in (("items", limits.items), ("shelves", limits.shelves)):
            if isinstance(problem.get(field), list):
                check_count(len(problem[field]), limit, field, field)


def problem_from(data: object, limits: Limits) -> Problem:
    """Parsed JSON as a problem within the limits."""
    refuse_too_many(data, limits)
    return validated_lightly(Problem, data)


def request_from(model: type[Model], data: object, limits: Limits) -> Model:
    """The same for a request with a `problem`, and perhaps a `plan` for it."""
    if isinstance(data, Mapping):
        refuse_too_many(data.get("problem"), limits)
        if isinstance(data.get("plan"), list):
            check_count(len(data["plan"]), limits.items, "plan", "entries in its plan")
    return validated_lightly(model, data)


def light_request_from(model: type[Model], content: bytes, limits: Limits) -> Model:
    """As `request_from`, but its problem may be one of `quick_problem`."""
    text = bounded(content)
    return request_from(model, quick_request(text, limits) or parse_unbounded(text), limits)
