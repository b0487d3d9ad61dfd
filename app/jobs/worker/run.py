"""Runs one part of a job, inside a DBOS step."""

import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

from app.db.database import Database
from app.db.errors import DatabaseAwayError
from app.importing.json.requests import read_request
from app.jobs.batches.lines import (
    error_json,
    error_line,
    result_line,
    result_or_error,
    without_id,
)
from app.jobs.kinds import KINDS, Controls
from app.jobs.progress import ProgressLog
from app.jobs.storage import parts
from app.jobs.storage.queue import count_attempts
from app.jobs.worker.heartbeat import Heartbeat
from app.jobs.worker.slots import Slots
from app.memory import Allowance, MemoryPool, MemoryTaken, expect_memory
from app.settings import Settings
from solver.internal import CANCELLED, claim_memory

Result = TypeVar("Result")

_RECOVERIES_IN_COMPANY = 1
_RETRY_SECONDS = 1.0
_POLL_SECONDS = 0.05
_SLOW_SECONDS = 0.02
_COPIES = 4
"""Of a text on its way into or out of the database."""


class PartAbandoned(BaseException):
    """Not an `Exception`, so DBOS records no outcome and the part stays to be run again."""


@dataclass(frozen=True)
class Workplace:
    """What the parts of one worker share."""

    name: str
    database: Database
    settings: Settings
    memory: MemoryPool
    stopping: threading.Event = field(default_factory=threading.Event)
    slots: Slots = field(default_factory=Slots)


def run_part(place: Workplace, job_id: str, number: int) -> None:
    work = _insist(place, partial(parts.look_up, place.database, job_id, number))
    if work is None:
        return
    if work.lease is None or work.lease.worker != place.name:
        raise PartAbandoned
    with Heartbeat(place.database, job_id, number, work.lease) as heartbeat:
        _PartRun(place, (job_id, number), work, heartbeat).run(work.lease.recoveries)


class _PartRun:
    def __init__(
        self, place: Workplace, part: tuple[str, int], work: parts.Work, heartbeat: Heartbeat
    ) -> None:
        self._place, self._part, self._work, self._heartbeat = place, part, work, heartbeat
        self._kind = KINDS[work.kind]
        self._memory = Allowance(place.memory, work.owner, place.settings.max_items)
        self._turn = ExitStack()
        self._slow_from = 0.0

    def run(self, recoveries: int) -> None:
        place = self._place
        try:
            self._await_slot(recoveries)
            cancelled = self._write(parts.begin, place.name)
            if cancelled is not None:
                self._heartbeat.begun = True
                self._heartbeat.cancelled |= cancelled
                self._write(parts.finish, self._outcome())
        finally:
            self._memory.holding.release()
            place.slots.leave(self)

    def _await_slot(self, recoveries: int) -> None:
        alone = recoveries > _RECOVERIES_IN_COMPANY
        if not alone and self._place.slots.enter(self, alone):
            return
        # A death while it only waits is not its fault. The pause lets its neighbours say so too.
        self._write(_count_attempts, recoveries)
        time.sleep(5 * _POLL_SECONDS)
        self._await(partial(self._place.slots.enter, self, alone))
        self._write(_count_attempts, recoveries + 1)

    def _outcome(self) -> parts.Outcome:
        while not self._should_stop():
            try:
                outcome, error = result_or_error(partial(self._memory.run, self._attempt))
                return outcome or parts.Outcome(error=error)
            except MemoryTaken:
                self._await(partial(self._memory.holding.take, self._memory.needed, queue=True))
        return parts.Outcome(error=error_json([CANCELLED]))

    def _attempt(self) -> parts.Outcome:
        claim_memory("request", 2 * self._work.request_bytes)
        if (request := self._write(parts.request_of)) is None:  # It has ended meanwhile.
            return parts.Outcome(error=error_json([CANCELLED]))
        if self._kind.is_batch:
            return self._chunk(request)
        progress = self._heartbeat.progress = ProgressLog()
        result, error = result_or_error(partial(self._result, request, progress))
        return parts.Outcome(result, error, progress=progress.as_json())

    def _chunk(self, requests: bytes) -> parts.Outcome:
        lines, failed, size = [], 0, 0
        with self._turn:
            self._take_turn()
            for store, request in zip(self._work.store_ids, requests.split(b"\n"), strict=True):
                self._slow_from = time.monotonic() + _SLOW_SECONDS
                result, error = None, error_json([CANCELLED]) if self._should_stop() else None
                if error is None:
                    result, error = result_or_error(partial(self._result, request, ProgressLog()))
                line = result_line(store, result) if result else error_line(store, error or "")
                lines.append(line)
                failed, size = failed + (result is None), size + len(line)
                expect_memory(_COPIES * (size - len(line)))
        return parts.Outcome(b"".join(lines), failed=failed)

    def _result(self, request: bytes, progress: ProgressLog) -> bytes:
        kind, settings = self._kind, self._place.settings
        asked = read_request(kind.request, request, settings.limits, amend=without_id)
        controls = Controls(settings, self._should_stop, progress, self._work.accepted_on)
        return kind.dump(kind.run(asked, controls))

    def _take_turn(self) -> None:
        lock = self._place.slots.quick_chunk
        while not self._should_stop():
            if lock.acquire(timeout=_POLL_SECONDS):
                self._turn.callback(lock.release)
                return

    def _should_stop(self) -> bool:
        if self._place.stopping.is_set() or self._heartbeat.lost:
            raise PartAbandoned
        if self._slow_from and time.monotonic() > self._slow_from:
            self._turn.close()
        return self._heartbeat.cancelled

    def _await(self, ready: Callable[[], bool]) -> None:
        while not (self._should_stop() or ready()):
            time.sleep(_POLL_SECONDS)

    def _write(self, action: Callable[..., Result], *arguments: object) -> Result:
        return _insist(self._place, partial(action, self._place.database, *self._part, *arguments))


def _count_attempts(database: Database, job_id: str, number: int, attempts: int) -> None:
    with database.transaction() as connection:
        count_attempts(connection, job_id, number, attempts)


def _insist(place: Workplace, action: Callable[[], Result]) -> Result:
    while True:
        try:
            return action()
        except DatabaseAwayError:
            if place.stopping.wait(_RETRY_SECONDS):
                raise PartAbandoned from None
