"""A part's life in the database. Each write locks the job's row first, so none can deadlock."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import sqlalchemy as sa

from app.db.database import Database
from app.db.tables import jobs, part_of, parts, the_part
from app.db.texts import StoredText, as_text
from app.jobs.kinds import BATCH_KINDS
from app.jobs.storage.queue import Lease, lease_of
from app.logs import log
from app.schemas.jobs import JobKind


@dataclass(frozen=True)
class Work:
    """A part that is still to be done."""

    kind: JobKind
    owner: str
    accepted_on: date
    store_ids: list[str]
    request_bytes: int
    lease: Lease | None


@dataclass(frozen=True)
class Outcome:
    result: bytes | None = None
    error: str | None = None
    failed: int = 0
    """Stores in `result` that have an error. With no result, all have."""
    progress: str | None = None


@dataclass(frozen=True)
class PartState:
    """What a running part needs to hear from the database."""

    worker: str | None
    cancelled: bool
    lease: Lease | None


def _the_part(job_id: str, number: int) -> sa.ColumnElement[bool]:
    return sa.and_(the_part(job_id, number), ~parts.c.done)


def look_up(database: Database, job_id: str, number: int) -> Work | None:
    """None if the part is done already, or its job was deleted."""
    query = sa.select(jobs.c.kind, jobs.c.owner, jobs.c.created_at, parts.c.store_ids)
    with database.transaction() as connection:
        row = connection.execute(
            query.join_from(parts, jobs).where(_the_part(job_id, number))
        ).first()
        if row is None:
            return None
        size = StoredText(parts.c.request, job_id, number).size(connection) or 0
        lease = lease_of(connection, job_id, number)
    accepted_on = date.fromtimestamp(row.created_at)
    return Work(row.kind, row.owner, accepted_on, json.loads(row.store_ids), size, lease)


def begin(database: Database, job_id: str, number: int, worker: str) -> bool | None:
    """Mark the part as this worker's. Whether it is cancelled; None if nobody wants it."""
    with database.transaction() as connection:
        cancelled: bool | None = connection.scalar(
            jobs.update()
            .where(jobs.c.id == job_id, jobs.c.finished_at.is_(None))
            .values(status="running", started_at=sa.func.coalesce(jobs.c.started_at, database.now))
            .returning(jobs.c.cancel_requested)
        )
        marked = connection.execute(
            parts.update().where(_the_part(job_id, number)).values(worker=worker)
        )
    return cancelled if marked.rowcount else None


def request_of(database: Database, job_id: str, number: int) -> bytes | None:
    with database.transaction() as connection:
        return StoredText(parts.c.request, job_id, number).read(connection)


def heartbeat(
    database: Database, job_id: str, number: int, progress: str | None
) -> PartState | None:
    """Publish progress and look for a cancel. None if nobody wants the part any more."""
    with database.transaction() as connection:
        if progress is not None:
            running = sa.and_(jobs.c.id == job_id, jobs.c.finished_at.is_(None))
            connection.execute(jobs.update().where(running).values(progress=progress))
        row = connection.execute(
            sa.select(parts.c.worker, jobs.c.cancel_requested)
            .join_from(parts, jobs)
            .where(_the_part(job_id, number))
        ).first()
        if row is None:
            return None
        return PartState(row.worker, row.cancel_requested, lease_of(connection, job_id, number))


def finish(database: Database, job_id: str, number: int, outcome: Outcome) -> None:
    """Only the first outcome of a part counts, however many workers came to run it."""
    with database.transaction() as connection:
        connection.execute(jobs.update().where(jobs.c.id == job_id).values(status=jobs.c.status))
        close_parts(database, connection, job_id, _the_part(job_id, number), outcome)


def close_parts(
    database: Database,
    connection: sa.Connection,
    job_id: str,
    which: sa.ColumnElement[bool],
    outcome: Outcome,
) -> list[int]:
    """The numbers of the parts closed; the job ends with its last. The caller locks its row."""
    result = None if outcome.result is None else as_text(connection, len(outcome.result))
    closed = connection.execute(
        parts.update()
        .where(which)
        .values(done=True, request=None, result=result, error=outcome.error)
        .returning(parts.c.number, parts.c.store_ids),
        {} if result is None else {"content": outcome.result},
    ).all()
    if not closed:
        return []
    stores = sum(len(json.loads(part.store_ids)) for part in closed)
    failed = stores if outcome.result is None else outcome.failed
    job = connection.execute(
        jobs.update()
        .where(jobs.c.id == job_id)
        .values(
            stores_done=jobs.c.stores_done + stores,
            stores_failed=jobs.c.stores_failed + failed,
            result_bytes=jobs.c.result_bytes + len(outcome.result or b""),
        )
        .returning(jobs.c.kind, jobs.c.stores, jobs.c.stores_done, jobs.c.cancel_requested)
    ).one()
    if job.stores_done == job.stores:
        status = "failed" if failed and job.kind not in BATCH_KINDS else "succeeded"
        status = "cancelled" if job.cancel_requested else status
        connection.execute(
            jobs.update()
            .where(jobs.c.id == job_id)
            .values(
                status=status,
                finished_at=database.now,
                request_bytes=0,
                error=outcome.error if status == "failed" else None,
                progress=outcome.progress,
            )
        )
        log("job finished", job=job_id, status=status)
    return [part.number for part in closed]


def release(database: Database, workflows: Sequence[str], workers: Sequence[str]) -> None:
    """These workers no longer run these parts, which are back in the queue."""
    for job_id, number in map(part_of, workflows):
        held = sa.and_(_the_part(job_id, number), parts.c.worker.in_(workers))
        with database.transaction() as connection:
            connection.execute(
                jobs.update()
                .where(
                    jobs.c.id == job_id, jobs.c.kind.not_in(BATCH_KINDS), sa.exists().where(held)
                )
                .values(status="queued")
            )
            connection.execute(parts.update().where(held).values(worker=None))
