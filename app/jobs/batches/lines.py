"""A store's line of the results. Whatever is wrong with a store stays in its own line."""

import json
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from app.exporting.plan.formats import plan_json
from app.importing.json.requests import read_request
from app.logs import logger
from app.schemas.errors import report_of
from solver import Fault, Limits, Problem, ProblemError, solve

Result = TypeVar("Result")

INTERNAL_ERROR = Fault("internal_error", "", "The solver failed. The service's log has the cause.")

_LINE_BREAKS = {each.encode(): b"\\u%04x" % ord(each) for each in "\x85\u2028\u2029"}


def line_opening(store: str, field: str) -> bytes:
    return f'{{"id":{json.dumps(store)},"{field}":'.encode()


def result_line(store: str, result_json: bytes) -> bytes:
    return b"%s%s}\n" % (line_opening(store, "result"), on_one_line(result_json))


def error_line(store: str, error_json: str) -> bytes:
    return b"%s%s}\n" % (line_opening(store, "error"), on_one_line(error_json.encode()))


def on_one_line(text: bytes) -> bytes:
    """JSON allows some line breaks in a name, but clients that split lines break at them."""
    if not text.isascii():
        for character, escape in _LINE_BREAKS.items():
            text = text.replace(character, escape)
    return text


def error_json(faults: Sequence[Fault], status: int = 422) -> str:
    return report_of(status, faults).model_dump_json()


def without_id(request: dict[str, Any]) -> dict[str, Any]:
    """A store's request, as its model takes it."""
    return {name: value for name, value in request.items() if name != "id"}


def result_or_error(work: Callable[[], Result]) -> tuple[Result, None] | tuple[None, str]:
    """An error comes back as JSON."""
    try:
        return work(), None
    except ProblemError as error:
        return None, error_json(error.faults)
    except Exception:
        logger.exception("a solve failed")
        return None, error_json([INTERNAL_ERROR], 500)


def solve_line(
    store: str, text: str, limits: Limits, overrides: dict[str, object]
) -> tuple[bytes, bool]:
    """The store's line of the results, and whether it holds a plan."""

    def work() -> bytes:
        problem = read_request(
            Problem, text.encode(), limits, amend=lambda data: without_id(data) | overrides
        )
        return plan_json(solve(problem, limits=limits))

    plan, error = result_or_error(work)
    line = error_line(store, error or "") if plan is None else result_line(store, plan)
    return line, plan is not None
