"""Reads, cancels and forgets the jobs of one owner."""

import json
import re
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa

from app.batches.lines import error_json, error_line, result_line
from app.jobs.database import Database
from app.jobs.errors import JobError
from app.jobs.parts import Outcome, close_parts
from app.jobs.tables import jobs, parts, workflow_id
from app.schemas.errors import ErrorReport
from app.schemas.jobs import JobPage, JobProgress, JobStatus, JobSummary
from solver.internal import CANCELLED

JOB_ID = "^[0-9a-f]{32}$"


class JobRecords:
    """The jobs that one owner may see."""

    def __init__(self, database: Database, owner: str, retention: float) -> None:
        self._database, self._owner, self._retention = database, owner, retention

    def summary(self, job_id: str) -> JobSummary:
        with self._database.transaction() as connection:
            row = connection.execute(sa.select(jobs).where(self._the_job(job_id))).first()
        if row is None:
            raise _not_found(job_id)
        return self._summary(row)

    def plan_json(self, job: JobSummary) -> str | None:
        if job.kind != "solve" or job.finished_at is None:
            return None
        result: str | None = self._part(job.id, 0).result
        return result

    def page(self, status: JobStatus | None, cursor: str | None, limit: int) -> JobPage:
        query = sa.select(jobs).where(self._visible()).order_by(jobs.c.id.desc()).limit(limit + 1)
        if status is not None:
            query = query.where(jobs.c.status == status)
        if cursor is not None:
            query = query.where(jobs.c.id < cursor)
        with self._database.transaction() as connection:
            rows = connection.execute(query).all()
        return JobPage(
            jobs=[self._summary(row) for row in rows[:limit]],
            next_cursor=rows[limit - 1].id if len(rows) > limit else None,
        )

    def part_count(self, job_id: str) -> int:
        with self._database.transaction() as connection:
            counted = sa.select(sa.func.count()).where(parts.c.job_id == job_id)
            return connection.execute(counted).scalar_one()

    def part_lines(self, job: JobSummary, number: int) -> bytes | None:
        """The part's results as JSON Lines, or None while it is not done."""
        part = self._part(job.id, number)
        if not part.done:
            return None
        if part.result is None:
            stores = json.loads(part.store_ids)
            return "".join(error_line(store or job.id, part.error) for store in stores).encode()
        lines: str = part.result if job.kind == "batch" else result_line(job.id, part.result)
        return lines.encode()

    def cancel(self, job_id: str) -> None:
        """Parts that nobody runs end here. The others end when their workers see the request."""
        database = self._database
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
            with database.reachable():
                database.queue.cancel_workflows([workflow_id(job_id, part) for part in closed])

    def delete(self, job_id: str) -> None:
        self.cancel(job_id)
        with self._database.transaction() as connection:
            connection.execute(jobs.delete().where(self._the_job(job_id)))

    def _part(self, job_id: str, number: int) -> Any:
        query = sa.select(parts.c.done, parts.c.store_ids, parts.c.error, parts.c.result).where(
            parts.c.job_id == job_id, parts.c.number == number
        )
        with self._database.transaction() as connection:
            part = connection.execute(query).first()
        if part is None:
            raise _not_found(job_id)
        return part

    def _visible(self) -> sa.ColumnElement[bool]:
        fresh = jobs.c.finished_at > self._database.now - self._retention
        return sa.and_(jobs.c.owner == self._owner, sa.or_(jobs.c.finished_at.is_(None), fresh))

    def _the_job(self, job_id: str) -> sa.ColumnElement[bool]:
        if not re.fullmatch(JOB_ID, job_id):
            raise _not_found(job_id)
        return sa.and_(jobs.c.id == job_id, self._visible())

    def _summary(self, row: Any) -> JobSummary:
        progress = JobProgress.model_validate_json(row.progress or "{}")
        if row.kind == "batch":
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


def _not_found(job_id: str) -> JobError:
    return JobError("not_found", f"There is no job {job_id[:80]!r}. A finished job expires.")
