"""The kinds of job: what each one asks, and how it is run, stored and drawn."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Generic, TypeVar

from app.exporting.order.formats import ORDER_JSON
from app.exporting.plan.formats import PLAN_JSON, plan_json, render
from app.exporting.replay.formats import BACKTEST_JSON, render_backtest
from app.exporting.writers.media import FileFormat
from app.jobs.progress import ProgressLog
from app.ordering import order_from_json
from app.schemas.jobs import JobKind, StoredBacktest
from app.settings import Settings
from app.time_limits import within_time_limit
from solver import (
    Backtest,
    OrderRequest,
    OrderSheet,
    Plan,
    Problem,
    backtest,
    solve,
)

Asked = TypeVar("Asked")
Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Controls:
    """What running work is given. It asks `cancelled` many times a second."""

    settings: Settings
    cancelled: Callable[[], bool]
    progress: ProgressLog
    accepted_on: date


@dataclass(frozen=True)
class Kind(Generic[Asked, Answer]):
    request: type[Asked]
    run: Callable[[Asked, Controls], Answer]
    dump: Callable[[Answer], bytes]
    render: Callable[[bytes, FileFormat, int | None], bytes] | None = None
    """From the stored JSON, a format and a picture's width, to a file."""
    file_name: str = ""
    is_batch: bool = False
    """Its parts have a line for each store, and it succeeds even if stores fail."""


def _plan(problem: Problem, controls: Controls) -> Plan:
    limits, progress = controls.settings.limits, controls.progress
    problem = within_time_limit(problem, controls.settings, in_job=True)
    plan = solve(problem, limits=limits, cancelled=controls.cancelled, on_progress=progress.add)
    progress.close(plan)
    return plan


def _plan_file(stored: bytes, form: FileFormat, picture_width: int | None) -> bytes:
    return render(PLAN_JSON.validate_json(stored), form, picture_width)


def _order(asked: OrderRequest, controls: Controls) -> OrderSheet:
    settings = controls.settings
    if asked.date is None and asked.history is None:  # The night may pass midnight.
        asked = asked.model_copy(update={"date": controls.accepted_on})
    # The slots are what keeps the cores busy.
    limits = replace(settings.limits, threads=1) if settings.job_slots > 1 else settings.limits
    return order_from_json(asked, limits, settings.max_job_seconds, controls.cancelled)


def _replay(asked: StoredBacktest, controls: Controls) -> Backtest:
    result = backtest(
        asked,
        limits=controls.settings.limits,
        time_limit=controls.settings.max_job_seconds,
        cancelled=controls.cancelled,
        on_progress=controls.progress.advance,
    )
    if result.complete:
        controls.progress.advance(1.0)
    return replace(result, warnings=[*asked.file_warnings, *result.warnings])


def _backtest_file(stored: bytes, form: FileFormat, picture_width: int | None) -> bytes:
    return render_backtest(BACKTEST_JSON.validate_json(stored), form, picture_width)


KINDS: dict[JobKind, Kind[Any, Any]] = {
    "solve": Kind(Problem, _plan, plan_json, _plan_file, "plan"),
    "batch": Kind(Problem, _plan, plan_json, is_batch=True),
    "order_batch": Kind(OrderRequest, _order, ORDER_JSON.dump_json, is_batch=True),
    "backtest": Kind(StoredBacktest, _replay, BACKTEST_JSON.dump_json, _backtest_file, "backtest"),
}
"""The names are stored."""

BATCH_KINDS = [name for name, kind in KINDS.items() if kind.is_batch]
