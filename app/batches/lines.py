"""Solves one store's line. Whatever is wrong with it stays in its own result."""

import json
from collections.abc import Callable, Sequence

from app.exporting.formats import PLAN_JSON
from app.importing.json_input import parse_json, problem_from
from app.logs import logger
from app.schemas.errors import report_of
from solver import Fault, Limits, Plan, Problem, ProblemError

Fields = dict[str, object]

INTERNAL_ERROR = Fault("internal_error", "", "The solver failed. The service's log has the cause.")


def result_line(store: str, plan_json: str) -> str:
    return _one_line(f'{{"id":{json.dumps(store)},"result":{plan_json}}}')


def error_line(store: str, error_json: str) -> str:
    return _one_line(f'{{"id":{json.dumps(store)},"error":{error_json}}}')


def _one_line(text: str) -> str:
    """JSON allows these in a name, but clients that split lines break at them."""
    if not text.isascii():
        for character in "\x85\u2028\u2029":
            text = text.replace(character, f"\\u{ord(character):04x}")
    return text + "\n"


def error_json(faults: Sequence[Fault], status: int = 422) -> str:
    return report_of(status, faults).model_dump_json()


def plan_or_error(
    text: str, limits: Limits, run: Callable[[Problem], Plan], overrides: Fields | None = None
) -> tuple[Plan, None] | tuple[None, str]:
    """`text` is a problem, perhaps with a store's `id`. An error comes back as JSON."""
    try:
        data = parse_json(text)
        if isinstance(data, dict):
            data.pop("id", None)
            data.update(overrides or {})
        return run(problem_from(data, limits)), None
    except ProblemError as error:
        return None, error_json(error.faults)
    except Exception:
        logger.exception("a solve failed")
        return None, error_json([INTERNAL_ERROR], 500)


def solve_line(
    store: str,
    text: str,
    limits: Limits,
    run: Callable[[Problem], Plan],
    overrides: Fields | None = None,
) -> tuple[str, bool]:
    """The store's line of the results, and whether it holds a plan."""
    plan, error = plan_or_error(text, limits, run, overrides)
    if plan is None:
        return error_line(store, error or ""), False
    return result_line(store, PLAN_JSON.dump_json(plan).decode()), True
