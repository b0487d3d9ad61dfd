"""What is stored. A change here is a new format version: see docs/development.md."""

import sqlalchemy as sa
from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    Table,
    Text,
)

FORMAT_VERSION = 2

# DBOS finds stored work by these names, so they never change.
APPLICATION = "freshshelf"
APPLICATION_VERSION = "1"
QUEUE = "parts"
WORKFLOW = "run_part"
PARTITION = "owner:"  # And then the owner: each has a part of the queue, and they take turns.

metadata = MetaData()

formats = Table(
    "freshshelf_format",
    metadata,
    Column("version", Integer, nullable=False),
    Column("checked_at", Double, nullable=False, server_default="0"),  # What /health writes.
)

jobs = Table(
    "freshshelf_jobs",
    metadata,
    Column("id", Text, primary_key=True),  # Sorts by the time of acceptance.
    Column("owner", Text, nullable=False),  # Derived from the API key; empty without keys.
    Column("kind", Text, nullable=False),
    Column("algorithm", Text),
    Column("status", Text, nullable=False),
    Column("idempotency_digest", Text),
    Column("request_digest", Text),
    Column("cancel_requested", Boolean, nullable=False, default=False),
    Column("stores", Integer, nullable=False),
    Column("stores_done", Integer, nullable=False, default=0),
    Column("stores_failed", Integer, nullable=False, default=0),
    Column("progress", Text),  # JSON
    Column("error", Text),  # JSON
    Column("created_at", Double, nullable=False),  # Seconds since 1970, by the database's clock.
    Column("started_at", Double),
    Column("finished_at", Double),
    Column("request_bytes", BigInteger, nullable=False, server_default="0"),  # 0 once it ends.
    Column("result_bytes", BigInteger, nullable=False, server_default="0"),
    Index("freshshelf_jobs_by_owner", "owner", "id"),
    Index("freshshelf_jobs_by_key", "owner", "idempotency_digest", unique=True),
    Index("freshshelf_jobs_by_status", "status"),
    Index("freshshelf_jobs_by_end", "finished_at"),
)

# One workflow's work: a single problem, or a chunk of a batch.
parts = Table(
    "freshshelf_parts",
    metadata,
    Column("job_id", ForeignKey(jobs.c.id, ondelete="CASCADE"), primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("worker", Text),
    Column("done", Boolean, nullable=False, default=False),
    Column("store_ids", Text, nullable=False),  # JSON
    Column("error", Text),  # JSON; stands for every store of a part with no result.
    Column("request", Text),  # JSON Lines; dropped once the part is done.
    Column("result", Text),  # A plan or a backtest as JSON, or a chunk's JSON Lines.
)

workers = Table(
    "freshshelf_workers",
    metadata,
    Column("id", Text, primary_key=True),
    Column("seen_at", Double, nullable=False),
)

# The columns of DBOS's own table for which it has no call that joins our transactions.
_WORKFLOWS = {
    schema: sa.table(
        "workflow_status",
        *map(sa.column, ("workflow_uuid", "name", "status", "executor_id", "owner_xid")),
        *map(sa.column, ("priority", "queue_partition_key", "recovery_attempts")),
        schema=schema,
    )
    for schema in (None, "dbos")
}


def workflows_in(connection: sa.Connection) -> sa.TableClause:
    return _WORKFLOWS[None if connection.dialect.name == "sqlite" else "dbos"]


def the_part(job_id: str, number: int) -> sa.ColumnElement[bool]:
    return sa.and_(parts.c.job_id == job_id, parts.c.number == number)


def workflow_id(job_id: str, number: int) -> str:
    return f"{job_id}.{number}"


def part_of(workflow: str) -> tuple[str, int]:
    job_id, _, number = workflow.rpartition(".")
    return job_id, int(number)
