"""The job store as routes use it: off the event loop, and never waited on for ever."""

import time
from collections.abc import Callable
from typing import Annotated, Any, TypeVar

import anyio
from fastapi import Header, Request, Response

from app.importing.json_input import decode
from app.jobs.database import Database
from app.jobs.errors import StoreAwayError
from app.jobs.intake import Submission, accept, idempotency_of
from app.jobs.records import JobRecords
from app.jobs.worker import Worker
from app.schemas.jobs import Job, JobSummary
from app.settings import Settings
from app.time_limits import within_time_limit
from solver import Problem, check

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
    }
}

_THREADS = 8
_PATIENCE_SECONDS = 10
_SECONDS_A_PART = 0.1


class JobService:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = Database(settings)
        self.worker: Worker | None = None
        self.closing: Callable[[], bool] = lambda: False
        """Whether the server is shutting down, and waits for open requests to end."""
        # Its own threads, so that a hanging database holds up no synchronous solve.
        self._threads = anyio.CapacityLimiter(_THREADS)

    def records(self, request: Request) -> JobRecords:
        return JobRecords(self.database, request.state.owner, self.settings.job_retention_seconds)

    async def ask(self, question: Callable[[], Result], patience: float = 0) -> Result:
        seconds = patience or _PATIENCE_SECONDS
        with anyio.move_on_after(seconds):
            return await anyio.to_thread.run_sync(
                question, abandon_on_cancel=True, limiter=self._threads
            )
        raise StoreAwayError(f"no answer in {seconds:g} s")

    async def submit(self, request: Request, job: Submission) -> Response:
        owner, most = request.state.owner, self.settings.max_queued_jobs
        job_id = await self.ask(
            lambda: accept(self.database, owner, job, most),
            3 * _PATIENCE_SECONDS + _SECONDS_A_PART * len(job.chunks),
        )
        if self.worker is not None:
            self.worker.wake()
        records = self.records(request)
        response = await self.answer(records, await self.ask(lambda: records.summary(job_id)), 202)
        response.headers["Location"] = f"{request.scope.get('root_path', '')}/jobs/{job_id}"
        return response

    async def outcome(self, request: Request, job_id: str, wait: float) -> JobSummary:
        """The job once it has ended, or as it is after `wait` seconds."""
        records, started = self.records(request), time.monotonic()
        while True:
            job = await self.ask(lambda: records.summary(job_id))
            waited = time.monotonic() - started
            if job.finished_at is not None or waited >= wait or self.closing():
                return job
            if await request.is_disconnected():
                return job
            await anyio.sleep(min(0.02 + waited / 20, 0.25, wait - waited))

    async def answer(self, records: JobRecords, job: JobSummary, status: int = 200) -> Response:
        def body() -> bytes:
            # The stored plan goes in as it is: it can be too large to parse on every poll.
            plan = records.plan_json(job) or "null"
            return f'{job.model_dump_json()[:-1]},"result":{plan}}}'.encode()

        return Response(await self.ask(body), status, media_type="application/json")


def job_service_of(request: Request) -> JobService:
    service: JobService = request.app.state.job_service
    return service


def single_job(problem: Problem, body: bytes, key: str | None, settings: Settings) -> Submission:
    """Checks the problem, so that one without a plan is refused now and not when its turn comes."""
    problem = within_time_limit(problem, settings, in_job=True)
    check(problem, limits=settings.limits)
    text = decode(body)
    once = idempotency_of(key, "solve", [text])
    return Submission("solve", problem.algorithm, [([""], text)], once)
