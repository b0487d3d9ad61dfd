"""What is stored. A change here is a new format version: see docs/development.md."""

from sqlalchemy import Boolean, Column, Double, ForeignKey, Index, Integer, MetaData, Table, Text

FORMAT_VERSION = 1

# DBOS finds stored work by these four names, so they never change.
APPLICATION = "freshshelf"
APPLICATION_VERSION = "1"
QUEUE = "parts"
WORKFLOW = "run_part"

metadata = MetaData()

formats = Table("freshshelf_format", metadata, Column("version", Integer, nullable=False))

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
    Column("result", Text),  # A plan as JSON, or a chunk's JSON Lines.
)

workers = Table(
    "freshshelf_workers",
    metadata,
    Column("id", Text, primary_key=True),
    Column("seen_at", Double, nullable=False),
)


def workflow_id(job_id: str, number: int) -> str:
    return f"{job_id}.{number}"


def part_of(workflow: str) -> tuple[str, int]:
    job_id, _, number = workflow.rpartition(".")
    return job_id, int(number)
