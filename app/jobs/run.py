"""Runs one part of a job, inside a DBOS step."""

import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from typing import TypeVar

from dbos import DBOS

from app.batches.lines import error_json, error_line, plan_or_error, solve_line
from app.exporting.formats import PLAN_JSON
from app.jobs import parts
from app.jobs.database import Database
from app.jobs.errors import StoreAwayError
from app.jobs.progress import ProgressLog
from app.settings import Settings
from app.time_limits import within_time_limit
from solver import Plan, Problem, Progress, solve
from solver.internal import CANCELLED

Result = TypeVar("Result")

_PULSE_SECONDS = 0.2
_CHUNK_PULSE_SECONDS = 0.5
"""A chunk has no progress to publish, and only looks for a cancel."""
_RETRY_SECONDS = 1.0
_SLOW_SECONDS = 0.02

_quick_chunks = threading.Lock()
"""Quick stores are mostly Python, and two threads that pass the GIL to and fro are slower than one.

So chunks take turns, while the other slots read and write. A chunk gives up its turn at its first
slow solve, which needs no GIL.
"""


class WorkerStopping(BaseException):
    """Not an `Exception`, so DBOS records no outcome and the part stays to be run again."""


class PartRun:
    def __init__(
        self,
        database: Database,
        settings: Settings,
        stopping: threading.Event,
        job_id: str,
        number: int,
    ) -> None:
        self._database, self._settings, self._stopping = database, settings, stopping
        self._part = job_id, number
        self._history: ProgressLog | None = None
        self._cancelled = False
        self._turn = ExitStack()
        self._next_pulse = time.monotonic() + _PULSE_SECONDS

    def run(self) -> None:
        work = self._insist(lambda: parts.begin(self._database, *self._part, DBOS.executor_id))
        if work is None:
            return
        self._cancelled = work.cancelled
        outcome = self._solve_one(work) if work.kind == "solve" else self._solve_chunk(work)
        self._insist(lambda: parts.finish(self._database, *self._part, outcome))

    def _solve_one(self, work: parts.Work) -> parts.Outcome:
        history = self._history = ProgressLog()
        plan, error = plan_or_error(work.request, self._settings.limits, self._solve)
        if plan is None:
            return parts.Outcome(error=error, progress=history.as_json())
        history.close(plan)
        return parts.Outcome(PLAN_JSON.dump_json(plan).decode(), progress=history.as_json())

    def _solve_chunk(self, work: parts.Work) -> parts.Outcome:
        lines, failed = [], 0
        with self._turn:
            self._take_turn()
            for store, text in zip(work.store_ids, work.request.split("\n"), strict=True):
                if self._should_stop():
                    line, solved = error_line(store, error_json([CANCELLED])), False
                else:
                    line, solved = solve_line(store, text, self._settings.limits, self._solve)
                lines.append(line)
                failed += not solved
        return parts.Outcome("".join(lines), failed=failed)

    def _take_turn(self) -> None:
        while not self._should_stop():
            if _quick_chunks.acquire(timeout=_PULSE_SECONDS / 2):
                self._turn.callback(_quick_chunks.release)
                return

    def _solve(self, problem: Problem) -> Plan:
        return solve(
            within_time_limit(problem, self._settings, in_job=True),
            limits=self._settings.limits,
            cancelled=self._should_stop,
            on_progress=self._note,
        )

    def _note(self, report: Progress) -> None:
        if report.seconds > _SLOW_SECONDS:
            self._turn.close()
        if self._history is not None:
            self._history.add(report)

    def _should_stop(self) -> bool:
        if self._stopping.is_set():
            raise WorkerStopping
        if not self._cancelled and time.monotonic() >= self._next_pulse:
            try:
                self._pulse()
                pause = _CHUNK_PULSE_SECONDS if self._history is None else _PULSE_SECONDS
                self._next_pulse = time.monotonic() + pause
            except StoreAwayError:  # The search goes on, and its plan waits for the store.
                self._next_pulse = time.monotonic() + _RETRY_SECONDS
        return self._cancelled

    def _pulse(self) -> None:
        progress = self._history.as_json() if self._history else None
        pulse = parts.pulse(self._database, *self._part, progress)
        self._cancelled = pulse is None or pulse.cancelled
        if pulse is not None and pulse.worker != DBOS.executor_id:
            # We may have been given up for dead. DBOS knows, and raises here if so.
            DBOS.set_event("worker", DBOS.executor_id)
            parts.begin(self._database, *self._part, DBOS.executor_id)

    def _insist(self, write: Callable[[], Result]) -> Result:
        while True:
            try:
                return write()
            except StoreAwayError:
                if self._stopping.wait(_RETRY_SECONDS):
                    raise WorkerStopping from None
