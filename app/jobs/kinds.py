"""The kinds of job: how each one's request is read, run, stored and drawn."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from app.exporting.formats import PLAN_JSON, PlanFormat, render
from app.importing.json_input import problem_from
from app.jobs.progress import ProgressLog
from app.schemas.jobs import JobKind
from app.settings import Settings
from app.time_limits import within_time_limit
from solver import Plan, Problem, solve

Asked = TypeVar("Asked")
Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Controls:
    """What running work is given. It asks `cancelled` many times a second."""

    settings: Settings
    cancelled: Callable[[], bool]
    progress: ProgressLog


@dataclass(frozen=True)
class Kind(Generic[Asked, Answer]):
    parse: Callable[[object, Settings], Asked]
    run: Callable[[Asked, Controls], Answer]
    dump: Callable[[Answer], bytes]
    render: Callable[[bytes, PlanFormat, int | None], bytes] | None = None
    """From the stored JSON, a format and a picture's width, to a file."""
    file_name: str = ""
    is_batch: bool = False
    """Its parts have a line for each store, and it succeeds even if stores fail."""


def _problem(data: object, settings: Settings) -> Problem:
    return within_time_limit(problem_from(data, settings.limits), settings, in_job=True)


def _plan(problem: Problem, controls: Controls) -> Plan:
    limits, progress = controls.settings.limits, controls.progress
    plan = solve(problem, limits=limits, cancelled=controls.cancelled, on_progress=progress.add)
    progress.close(plan)
    return plan


def _plan_file(stored: bytes, form: PlanFormat, picture_width: int | None) -> bytes:
    return render(PLAN_JSON.validate_json(stored), form, picture_width)


KINDS: dict[JobKind, Kind[Any, Any]] = {
    "solve": Kind(_problem, _plan, PLAN_JSON.dump_json, _plan_file, "plan"),
    "batch": Kind(_problem, _plan, PLAN_JSON.dump_json, is_batch=True),
}
"""The names are stored."""

BATCH_KINDS = [name for name, kind in KINDS.items() if kind.is_batch]
