"""A part's life in the store. Each write locks the job's row first, so none can deadlock."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

import sqlalchemy as sa

from app.jobs.database import Database
from app.jobs.tables import jobs, part_of, parts
from app.logs import log
from app.schemas.jobs import JobKind


@dataclass(frozen=True)
class Work:
    kind: JobKind
    store_ids: list[str]
    request: str
    cancelled: bool


@dataclass(frozen=True)
class Outcome:
    result: str | None = None
    error: str | None = None
    failed: int = 0
    """Stores in `result` that have an error. With no result, all have."""
    progress: str | None = None


@dataclass(frozen=True)
class Pulse:
    worker: str | None
    cancelled: bool


def _the_part(job_id: str, number: int) -> sa.ColumnElement[bool]:
    return sa.and_(parts.c.job_id == job_id, parts.c.number == number, ~parts.c.done)


def begin(database: Database, job_id: str, number: int, worker: str) -> Work | None:
    """None if the part is done already, or its job was deleted."""
    with database.transaction() as connection:
        job = connection.execute(
            jobs.update()
            .where(jobs.c.id == job_id, jobs.c.finished_at.is_(None))
            .values(status="running", started_at=sa.func.coalesce(jobs.c.started_at, database.now))
            .returning(jobs.c.kind, jobs.c.cancel_requested)
        ).first()
        part = connection.execute(
            parts.update()
            .where(_the_part(job_id, number))
            .values(worker=worker)
            .returning(parts.c.store_ids, parts.c.request)
        ).first()
    if job is None or part is None:
        return None
    return Work(job.kind, json.loads(part.store_ids), part.request, job.cancel_requested)


def pulse(database: Database, job_id: str, number: int, progress: str | None) -> Pulse | None:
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
    return None if row is None else Pulse(row.worker, row.cancel_requested)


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
    closed = connection.execute(
        parts.update()
        .where(which)
        .values(done=True, request=None, result=outcome.result, error=outcome.error)
        .returning(parts.c.number, parts.c.store_ids)
    ).all()
    if not closed:
        return []
    stores = sum(len(json.loads(part.store_ids)) for part in closed)
    failed = stores if outcome.result is None else outcome.failed
    job = connection.execute(
        jobs.update()
        .where(jobs.c.id == job_id)
        .values(
            stores_done=jobs.c.stores_done + stores, stores_failed=jobs.c.stores_failed + failed
        )
        .returning(jobs.c.kind, jobs.c.stores, jobs.c.stores_done, jobs.c.cancel_requested)
    ).one()
    if job.stores_done == job.stores:
        status = "failed" if job.kind == "solve" and failed else "succeeded"
        status = "cancelled" if job.cancel_requested else status
        connection.execute(
            jobs.update()
            .where(jobs.c.id == job_id)
            .values(
                status=status,
                finished_at=database.now,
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
                .where(jobs.c.id == job_id, jobs.c.kind == "solve", sa.exists().where(held))
                .values(status="queued")
            )
            connection.execute(parts.update().where(held).values(worker=None))
