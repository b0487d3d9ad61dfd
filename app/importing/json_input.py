"""Reads JSON however it was saved, and problems from it."""

import json
from collections.abc import Mapping

from pydantic_core import from_json

from solver import Fault, Limits, Problem, ProblemError
from solver.internal import check_count, validated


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


def parse_json(content: bytes | str) -> object:
    """NaN and infinities pass, so that the field that holds one can be named."""
    text = decode(content) if isinstance(content, bytes) else content
    if not text or text.isspace():
        raise MalformedJsonError("There is no JSON: the input is empty.")
    try:
        return from_json(text, cache_strings="keys")
    except ValueError as error:
        raise MalformedJsonError(f"This is not valid JSON: {error}.") from None


def refuse_too_many(problem: object, limits: Limits) -> None:
    """Count before validating, which is far slower."""
    if isinstance(problem, Mapping):
        for field, limit in (("items", limits.items), ("shelves", limits.shelves)):
            if isinstance(problem.get(field), list):
                check_count(len(problem[field]), limit, field, field)


def problem_from(data: object, limits: Limits) -> Problem:
    refuse_too_many(data, limits)
    return validated(Problem, data)
