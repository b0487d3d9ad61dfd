"""Accepts a job: its record and its place in the queue are one transaction."""

import hashlib
import json
import math
import secrets
import time
from collections import Counter
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from app.db.database import Database
from app.db.errors import DatabaseAwayError, StorageError
from app.db.tables import jobs, parts
from app.db.texts import as_text
from app.jobs.batches.digests import RequestDigest
from app.jobs.storage.notifications import notify
from app.jobs.storage.queue import enqueue
from app.logs import log
from app.schemas.jobs import JobKind
from app.settings import Settings

_RECOUNT_SECONDS = 5


@dataclass(frozen=True)
class Idempotency:
    key_digest: str
    request_digest: str


@dataclass(frozen=True)
class Submission:
    """A request that is ready to be stored as a job."""

    kind: JobKind
    algorithm: str | None
    chunks: list[tuple[list[str], bytes]]
    """Each part's store ids and its requests, one a line. A single request has the id ''."""
    once: Idempotency | None

    @property
    def size(self) -> int:
        return sum(len(request) for _, request in self.chunks)


def idempotency_of(key: str | None, request: RequestDigest) -> Idempotency | None:
    if key is None:
        return None
    return Idempotency(hashlib.sha256(key.encode()).hexdigest(), request.text())


class Intake:
    def __init__(self, database: Database, settings: Settings) -> None:
        self._database, self._settings = database, settings
        self._stored: Counter[str] = Counter()
        self._counted_at = -math.inf

    def accept(self, owner: str, job: Submission, deadline: float) -> Any:
        """The job's row: a new one, or that of the job that the idempotency key already made.

        At `deadline`, by `time.monotonic`, its client is told that it failed. So it must then.
        """
        job_id = f"{time.time_ns() // 1000:014x}{secrets.token_hex(9)}"
        try:
            with self._database.transaction() as connection:
                if earlier := self._earlier(connection, owner, job.once):
                    return earlier
                self._database.disk.require_room(connection)
                self._refuse_if_store_full(connection, owner, job.size)
                row = self._insert(connection, job_id, owner, job)
                self._refuse_if_queue_full(connection, owner)
                self._insert_parts(connection, job_id, owner, job)
                if time.monotonic() > deadline:
                    raise DatabaseAwayError("a job was not stored in time")
        except sa.exc.IntegrityError:  # The same idempotency key, in another thread.
            if job.once is None or time.monotonic() > deadline:
                raise
            return self.accept(owner, job, deadline)
        self._stored[owner] += job.size
        log("job accepted", job=job_id, kind=job.kind, parts=len(job.chunks))
        return row

    def _earlier(self, connection: sa.Connection, owner: str, once: Idempotency | None) -> Any:
        if once is None:
            return None
        oldest = self._database.now - self._settings.job_retention_seconds
        row = connection.execute(
            sa.select(jobs, (jobs.c.finished_at <= oldest).label("expired")).where(
                jobs.c.owner == owner, jobs.c.idempotency_digest == once.key_digest
            )
        ).first()
        if row is not None and row.expired:
            connection.execute(jobs.delete().where(jobs.c.id == row.id))
            return None
        if row is not None and row.request_digest != once.request_digest:
            message = f"This Idempotency-Key made the job {row.id}, from another request."
            raise StorageError("idempotency_conflict", message)
        return row

    def _insert(self, connection: sa.Connection, job_id: str, owner: str, job: Submission) -> Any:
        return connection.execute(
            jobs.insert()
            .values(
                id=job_id,
                owner=owner,
                kind=job.kind,
                algorithm=job.algorithm,
                status="queued",
                idempotency_digest=job.once and job.once.key_digest,
                request_digest=job.once and job.once.request_digest,
                stores=sum(len(store_ids) for store_ids, _ in job.chunks),
                request_bytes=job.size,
                created_at=self._database.now,
            )
            .returning(jobs)
        ).one()

    def _insert_parts(
        self, connection: sa.Connection, job_id: str, owner: str, job: Submission
    ) -> None:
        largest = max(len(request) for _, request in job.chunks)
        insert = parts.insert().values(request=as_text(connection, largest))
        for number, (store_ids, request) in enumerate(job.chunks):
            row = {"store_ids": json.dumps(store_ids), "content": request}
            connection.execute(insert, {"job_id": job_id, "number": number, **row})
            enqueue(self._database, connection, job_id, number, job.kind, owner)
        notify(connection)

    def _refuse_if_queue_full(self, connection: sa.Connection, owner: str) -> None:
        queued = sa.select(sa.func.count()).where(jobs.c.status == "queued")
        others, most = connection.execute(queued).scalar_one() - 1, self._settings.max_queued_jobs
        if others >= most:
            own = connection.execute(queued.where(jobs.c.owner == owner)).scalar_one() - 1
            if self._settings.is_full(most, others, own):
                message = f"{others:,} jobs are queued; the limit is {most:,}."
                raise StorageError("too_many_jobs", message)

    def _refuse_if_store_full(self, connection: sa.Connection, owner: str, size: int) -> None:
        """The sum takes a look at every job, so a recent one will do while there is room."""
        most, now = self._settings.max_stored_bytes, time.monotonic()
        if now > self._counted_at + _RECOUNT_SECONDS or self._stored.total() + size > most / 2:
            held = sa.func.sum(jobs.c.request_bytes + jobs.c.result_bytes)
            rows = connection.execute(sa.select(jobs.c.owner, held).group_by(jobs.c.owner))
            self._stored, self._counted_at = Counter({row[0]: int(row[1]) for row in rows}), now
        total = self._stored.total() + size
        if self._settings.is_full(most + 1, total, self._stored[owner] + size):
            raise StorageError(
                "store_full",
                f"With this job the store would hold {total:,} bytes; the limit is {most:,}. "
                "Delete jobs whose results you have.",
            )
