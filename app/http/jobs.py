"""The job store as routes use it: off the event loop, and never waited on for ever."""

import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, TypeVar

import anyio
from fastapi import Header, Request

from app.db.database import Database
from app.db.engines import LOCK_SECONDS
from app.db.errors import DatabaseAwayError
from app.importing.json.parsing import as_utf8, parse_json
from app.importing.json.quick import skimmed_order
from app.jobs.batches.digests import RequestDigest
from app.jobs.storage.intake import Intake, Submission, idempotency_of
from app.jobs.storage.records import JobRecords
from app.jobs.worker.dispatch import Worker
from app.schemas.jobs import Job, JobKind, JobSummary
from app.settings import Settings

Result = TypeVar("Result")

IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=255,
        description="Repeating a request with the same key gives the same job, not a second one.",
    ),
]

ACCEPTED: dict[int | str, dict[str, Any]] = {
    202: {
        "model": Job,
        "description": "The job is stored. `Location` says where to ask for it.",
        "headers": {"Location": {"description": "The job's path.", "schema": {"type": "string"}}},
        "links": {
            "job": {
                "operationId": "get_job",
                "parameters": {"id": "$response.body#/id"},
                "description": "Give the answer's `id` to `GET /jobs/{id}`, with `wait=60`.",
            }
        },
    }
}

_CONNECTIONS = 10
_PATIENCE_SECONDS = LOCK_SECONDS + 2
_SECONDS_A_PART = 0.1
_COMMIT_SECONDS = 5
_CLOSING_SECONDS = 2
_COMPANY_SECONDS = 60
_QUICK_SECONDS = 0.002
_REST = 4
"""While other keys send jobs too, a key rests this many times as long as it has just written."""
_COPIES = 4
"""Of a request on its way into the store."""


class JobService:
    """Each key has threads of its own, so that neither a flood nor a hanging store spreads."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = Database(settings, _CONNECTIONS)
        self.worker: Worker | None = None
        self.closing = False
        self._intake = Intake(self.database, settings)
        shared = len(settings.keys) > 1
        threads = partial(anyio.CapacityLimiter, 2 if shared else 5)
        self._readers: dict[str | None, anyio.CapacityLimiter] = defaultdict(threads)
        threads = partial(anyio.CapacityLimiter, 1 if shared or self.database.is_sqlite else 4)
        self._writers: dict[str | None, anyio.CapacityLimiter] = defaultdict(threads)
        self._last_seen: dict[str, float] = {}
        self._rests_until: dict[str, float] = {}
        self._asking: set[anyio.CancelScope] = set()

    def records(self, request: Request) -> JobRecords:
        return JobRecords(self.database, request.state.owner, self.settings.job_retention_seconds)

    async def ask(
        self, request: Request, question: Callable[[], Result], seconds: float = _PATIENCE_SECONDS
    ) -> Result:
        owner = getattr(request.state, "owner", None)
        return await self._call(question, seconds, self._readers[owner])

    async def submit(self, request: Request, job: Submission) -> JobSummary:
        """Store the job that `Admission.handle` gave."""
        owner, holding = request.state.owner, request.state.holding
        holding.take(min(_COPIES * job.size, holding.size))
        seconds = 2 * _PATIENCE_SECONDS + _SECONDS_A_PART * len(job.chunks)
        accept = partial(self._accept, owner, job, time.monotonic() + seconds)
        row = await self._call(accept, seconds + _COMMIT_SECONDS, self._writers[owner])
        if self.worker is not None:
            self.worker.wake()
        return self.records(request).summary_of(row)

    async def outcome(self, request: Request, job_id: str, wait: float) -> JobSummary:
        """The job once it has ended, or as it is after `wait` seconds."""
        records, started = self.records(request), time.monotonic()
        while True:
            job = await self.ask(request, lambda: records.summary(job_id))
            waited = time.monotonic() - started
            if job.finished_at is not None or waited >= wait or self.closing:
                return job
            if await request.is_disconnected():
                return job
            await anyio.sleep(min(0.02 + waited / 20, 0.25, wait - waited))

    def close(self) -> None:
        """The server is shutting down, and waits for open requests to end."""
        self.closing = True
        for scope in self._asking:
            scope.deadline = min(scope.deadline, anyio.current_time() + _CLOSING_SECONDS)

    def _accept(self, owner: str, job: Submission, deadline: float) -> Any:
        """SQLite has one writer and no queue for it: a key that wrote on end would hold it."""
        time.sleep(max(self._rests_until.get(owner, 0) - time.monotonic(), 0))
        started = self._last_seen[owner] = time.monotonic()
        try:
            return self._intake.accept(owner, job, deadline)
        finally:
            now, seen = time.monotonic(), self._last_seen.copy()
            if any(other != owner and at > now - _COMPANY_SECONDS for other, at in seen.items()):
                self._rests_until[owner] = now + min(_REST * (now - started - _QUICK_SECONDS), 1)

    async def _call(
        self, action: Callable[[], Result], seconds: float, threads: anyio.CapacityLimiter
    ) -> Result:
        with anyio.move_on_after(_CLOSING_SECONDS if self.closing else seconds) as scope:
            self._asking.add(scope)
            try:
                return await anyio.to_thread.run_sync(
                    action, abandon_on_cancel=True, limiter=threads
                )
            finally:
                self._asking.discard(scope)
        raise DatabaseAwayError(f"no answer in {seconds:g} s")


def job_service_of(request: Request) -> JobService:
    service: JobService = request.app.state.job_service
    return service


def single_job(kind: JobKind, algorithm: str | None, body: bytes, key: str | None) -> Submission:
    """The caller has checked the `body`."""
    digest = RequestDigest(kind)
    if key is not None:
        digest.add(skimmed_order(as_utf8(body)) or parse_json(body))
    return Submission(kind, algorithm, [([""], as_utf8(body))], idempotency_of(key, digest))
