"""Reads, cancels and forgets the jobs of one owner."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa

from app.db.database import Database
from app.db.errors import DatabaseAwayError, StorageError
from app.db.tables import jobs, parts, the_part, workflow_id
from app.db.texts import StoredText
from app.jobs.batches.lines import error_json
from app.jobs.kinds import BATCH_KINDS
from app.jobs.storage.parts import Outcome, close_parts
from app.schemas.errors import ErrorReport
from app.schemas.jobs import JobPage, JobProgress, JobStatus, JobSummary
from solver.internal import CANCELLED

JOB_ID = "^[0-9a-f]{32}$"

_SMALL_BYTES = 512 * 1024


@dataclass(frozen=True)
class EndedPart:
    """It has a result of `size` bytes, or else one `error` that stands for all its stores."""

    job_id: str
    number: int
    store_ids: list[str]
    error: str | None
    size: int | None
    result: bytes | None
    """Only a small one comes along."""


class JobRecords:
    """The jobs that one owner may see."""

    def __init__(self, database: Database, owner: str, retention: float) -> None:
        self._database, self._owner, self._retention = database, owner, retention

    def summary(self, job_id: str) -> JobSummary:
        with self._database.transaction() as connection:
            row = connection.execute(sa.select(jobs).where(self._the_job(job_id))).first()
        if row is None:
            raise _not_found(job_id)
        return self.summary_of(row)

    def page(self, status: JobStatus | None, cursor: str | None, limit: int) -> JobPage:
        query = sa.select(jobs).where(self._visible()).order_by(jobs.c.id.desc()).limit(limit + 1)
        if status is not None:
            query = query.where(jobs.c.status == status)
        if cursor is not None:
            query = query.where(jobs.c.id < cursor)
        with self._database.transaction() as connection:
            rows = connection.execute(query).all()
        return JobPage(
            jobs=[self.summary_of(row) for row in rows[:limit]],
            next_cursor=rows[limit - 1].id if len(rows) > limit else None,
        )

    def part_count(self, job_id: str) -> int:
        with self._database.transaction() as connection:
            counted = sa.select(sa.func.count()).where(parts.c.job_id == job_id)
            return connection.execute(counted).scalar_one()

    def part(self, job_id: str, number: int) -> EndedPart | None:
        """None while it is not done. The caller has seen that the job is this owner's."""
        query = sa.select(parts.c.done, parts.c.store_ids, parts.c.error)
        result = StoredText(parts.c.result, job_id, number)
        with self._database.transaction() as connection:
            row = connection.execute(query.where(the_part(job_id, number))).first()
            if row is None:
                raise _not_found(job_id)
            if not row.done:
                return None
            size = result.size(connection)
            if size is None and row.error is None:  # It was deleted just now.
                raise _not_found(job_id)
            whole = result.read(connection) if size and size <= _SMALL_BYTES else None
        return EndedPart(job_id, number, json.loads(row.store_ids), row.error, size, whole)

    def result(self, part: EndedPart, start: int = 0, most: int = 2**30) -> bytes:
        """A slice of the part's result."""
        text = StoredText(parts.c.result, part.job_id, part.number)
        with self._database.transaction() as connection:
            piece = text.read(connection, start, most)
        if piece is None:
            raise _not_found(part.job_id)
        return piece

    def cancel(self, job_id: str) -> None:
        """Parts that nobody runs end here. The others end when their workers see the request."""
        database = self._database
        database.disk.free_reserve_if_full()
        with database.transaction() as connection:
            connection.execute(
                jobs.update()
                .where(self._the_job(job_id), jobs.c.finished_at.is_(None))
                .values(cancel_requested=True)
            )
            if connection.scalar(sa.select(jobs.c.id).where(self._the_job(job_id))) is None:
                raise _not_found(job_id)
            idle = sa.and_(parts.c.job_id == job_id, ~parts.c.done, parts.c.worker.is_(None))
            outcome = Outcome(error=error_json([CANCELLED]))
            closed = close_parts(database, connection, job_id, idle, outcome)
        if closed:
            with suppress(DatabaseAwayError), database.reachable():  # Or they find nothing to do.
                database.queue.cancel_workflows([workflow_id(job_id, part) for part in closed])

    def delete(self, job_id: str) -> None:
        self.cancel(job_id)
        with self._database.transaction() as connection:
            connection.execute(jobs.delete().where(self._the_job(job_id)))

    def _visible(self) -> sa.ColumnElement[bool]:
        fresh = jobs.c.finished_at > self._database.now - self._retention
        return sa.and_(jobs.c.owner == self._owner, sa.or_(jobs.c.finished_at.is_(None), fresh))

    def _the_job(self, job_id: str) -> sa.ColumnElement[bool]:
        if not re.fullmatch(JOB_ID, job_id):
            raise _not_found(job_id)
        return sa.and_(jobs.c.id == job_id, self._visible())

    def summary_of(self, row: Any) -> JobSummary:
        progress = JobProgress.model_validate_json(row.progress or "{}")
        if row.kind in BATCH_KINDS:
            progress = JobProgress(
                done=row.stores_done / row.stores,
                stores=row.stores,
                stores_done=row.stores_done,
                stores_failed=row.stores_failed,
            )
        return JobSummary(
            id=row.id,
            kind=row.kind,
            algorithm=row.algorithm,
            status=row.status,
            progress=progress,
            error=row.error and ErrorReport.model_validate_json(row.error),
            created_at=datetime.fromtimestamp(row.created_at, UTC),
            started_at=_moment(row.started_at),
            finished_at=_moment(row.finished_at),
            expires_at=_moment(row.finished_at and row.finished_at + self._retention),
        )


def _moment(seconds: float | None) -> datetime | None:
    return None if seconds is None else datetime.fromtimestamp(seconds, UTC)


def _not_found(job_id: str) -> StorageError:
    return StorageError("not_found", f"There is no job {job_id[:80]!r}. A finished job expires.")
