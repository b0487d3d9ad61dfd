"""A part's place in DBOS's queue. Each call joins the transaction that it is given."""

from dataclasses import dataclass

import sqlalchemy as sa
from dbos import WorkflowSerializationFormat

from app.db.database import Database
from app.db.tables import (
    APPLICATION_VERSION,
    FORMAT_VERSION,
    PARTITION,
    QUEUE,
    WORKFLOW,
    workflow_id,
    workflows_in,
)
from app.jobs.kinds import KINDS
from app.schemas.jobs import JobKind

# Someone is watching a single job, so it passes the chunks of a night's batch.
_OVERDUE, _SINGLE, _CHUNK = 0, 1, 2


@dataclass(frozen=True)
class Lease:
    """Whom DBOS has given a part to. The token is new each time that it does."""

    worker: str
    token: str | None
    recoveries: int


def enqueue(
    database: Database,
    connection: sa.Connection,
    job_id: str,
    number: int,
    kind: JobKind,
    owner: str,
) -> None:
    database.queue.enqueue_in_transaction(
        connection,
        {
            "workflow_name": WORKFLOW,
            "queue_name": QUEUE,
            "queue_partition_key": PARTITION + owner,
            "workflow_id": workflow_id(job_id, number),
            "app_version": APPLICATION_VERSION,
            "priority": _CHUNK if KINDS[kind].is_batch else _SINGLE,
            "serialization_type": WorkflowSerializationFormat.PORTABLE,
        },
        {"format": FORMAT_VERSION, "job": job_id, "part": number},
    )


def lease_of(connection: sa.Connection, job_id: str, number: int) -> Lease | None:
    """None while the part waits in the queue."""
    table = workflows_in(connection)
    row = connection.execute(
        sa.select(table.c.executor_id, table.c.owner_xid, table.c.recovery_attempts).where(
            table.c.workflow_uuid == workflow_id(job_id, number), table.c.status == "PENDING"
        )
    ).first()
    return None if row is None else Lease(row[0], row[1], row[2] - 1)


def count_attempts(connection: sa.Connection, job_id: str, number: int, attempts: int) -> None:
    """DBOS gives a part up after too many."""
    table = workflows_in(connection)
    part = table.c.workflow_uuid == workflow_id(job_id, number)
    connection.execute(table.update().where(part).values(recovery_attempts=attempts))


def put_first(connection: sa.Connection, job_id: str, number: int) -> None:
    table = workflows_in(connection)
    part = table.c.workflow_uuid == workflow_id(job_id, number)
    connection.execute(table.update().where(part).values(priority=_OVERDUE))
