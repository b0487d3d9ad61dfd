"""How many jobs and workers the database has."""

from dataclasses import dataclass
from typing import get_args

import sqlalchemy as sa

from app.db.database import Database
from app.db.tables import jobs, parts, workers
from app.schemas.jobs import JobStatus


@dataclass(frozen=True)
class JobCounts:
    jobs: dict[str, int]
    workers: int
    oldest_queued_seconds: float
    stored_bytes: int


def count_jobs(database: Database, worker_timeout: float) -> JobCounts:
    by_status = sa.select(jobs.c.status, sa.func.count()).group_by(jobs.c.status)
    alive = sa.select(sa.func.count()).where(workers.c.seen_at >= database.now - worker_timeout)
    oldest = sa.select(database.now - sa.func.min(jobs.c.created_at))
    waits = sa.exists().where(parts.c.job_id == jobs.c.id, ~parts.c.done, parts.c.worker.is_(None))
    stored = sa.select(sa.func.sum(jobs.c.request_bytes + jobs.c.result_bytes))
    with database.transaction() as connection:
        counts = {status: count for status, count in connection.execute(by_status)}  # noqa: C416
        return JobCounts(
            dict.fromkeys(get_args(JobStatus), 0) | counts,
            connection.execute(alive).scalar_one(),
            connection.scalar(oldest.where(jobs.c.finished_at.is_(None), waits)) or 0.0,
            int(connection.scalar(stored) or 0),
        )
