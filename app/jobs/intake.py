"""Accepts a job: its record and its place in the queue are one transaction."""

import hashlib
import json
import secrets
import time
from collections.abc import Iterable
from dataclasses import dataclass

import sqlalchemy as sa
from dbos import WorkflowSerializationFormat

from app.jobs.database import Database
from app.jobs.errors import JobError
from app.jobs.tables import (
    APPLICATION_VERSION,
    FORMAT_VERSION,
    QUEUE,
    WORKFLOW,
    jobs,
    parts,
    workflow_id,
)
from app.logs import log
from app.schemas.jobs import JobKind


@dataclass(frozen=True)
class Idempotency:
    key_digest: str
    request_digest: str


@dataclass(frozen=True)
class Submission:
    kind: JobKind
    algorithm: str | None
    chunks: list[tuple[list[str], str]]
    """Each part's store ids and its problems, one a line. A single problem has the id ''."""
    once: Idempotency | None


def idempotency_of(key: str | None, kind: JobKind, problems: Iterable[str]) -> Idempotency | None:
    """Two requests are the same if their JSON is, whatever its spacing and order of fields."""
    if key is None:
        return None
    request = hashlib.sha256(kind.encode())
    for problem in problems:
        request.update(json.dumps(json.loads(problem), sort_keys=True).encode())
    return Idempotency(hashlib.sha256(key.encode()).hexdigest(), request.hexdigest())


def accept(database: Database, owner: str, job: Submission, most_queued: int) -> str:
    """The job's id: a new one, or that of the job that the idempotency key already made."""
    job_id = f"{time.time_ns() // 1000:014x}{secrets.token_hex(9)}"
    try:
        with database.transaction() as connection:
            _insert(database, connection, job_id, owner, job)
            _refuse_if_full(connection, most_queued)
            for number, (store_ids, request) in enumerate(job.chunks):
                row = {"store_ids": json.dumps(store_ids), "request": request}
                connection.execute(parts.insert(), {"job_id": job_id, "number": number, **row})
                _enqueue(database, connection, job_id, number, job.kind)
    except sa.exc.IntegrityError:
        if job.once is None:
            raise
        return _earlier(database, owner, job.once) or accept(database, owner, job, most_queued)
    log("job accepted", job=job_id, kind=job.kind, parts=len(job.chunks))
    return job_id


def _insert(
    database: Database, connection: sa.Connection, job_id: str, owner: str, job: Submission
) -> None:
    connection.execute(
        jobs.insert().values(
            id=job_id,
            owner=owner,
            kind=job.kind,
            algorithm=job.algorithm,
            status="queued",
            idempotency_digest=job.once and job.once.key_digest,
            request_digest=job.once and job.once.request_digest,
            stores=sum(len(store_ids) for store_ids, _ in job.chunks),
            created_at=database.now,
        )
    )


def _refuse_if_full(connection: sa.Connection, most: int) -> None:
    counted = sa.select(sa.func.count()).where(jobs.c.status == "queued")
    others = connection.execute(counted).scalar_one() - 1
    if others >= most:
        raise JobError("too_many_jobs", f"{others:,} jobs are queued; the limit is {most:,}.")


def _enqueue(
    database: Database, connection: sa.Connection, job_id: str, number: int, kind: JobKind
) -> None:
    database.queue.enqueue_in_transaction(
        connection,
        {
            "workflow_name": WORKFLOW,
            "queue_name": QUEUE,
            "workflow_id": workflow_id(job_id, number),
            "app_version": APPLICATION_VERSION,
            # Someone is watching a single job, so it passes the chunks of a night's batch.
            "priority": 1 if kind == "solve" else 2,
            "serialization_type": WorkflowSerializationFormat.PORTABLE,
        },
        {"format": FORMAT_VERSION, "job": job_id, "part": number},
    )


def _earlier(database: Database, owner: str, once: Idempotency) -> str | None:
    query = sa.select(jobs.c.id, jobs.c.request_digest).where(
        jobs.c.owner == owner, jobs.c.idempotency_digest == once.key_digest
    )
    with database.transaction() as connection:
        row = connection.execute(query).first()
    if row is not None and row.request_digest != once.request_digest:
        message = f"This Idempotency-Key made the job {row.id}, from another request."
        raise JobError("idempotency_conflict", message)
    return None if row is None else str(row.id)
