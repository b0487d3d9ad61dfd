"""Makes our tables, or brings those of an earlier format up to date, in one transaction."""

from contextlib import suppress

import sqlalchemy as sa

from app.db.errors import DatabaseSetupError
from app.db.tables import (
    FORMAT_VERSION,
    PARTITION,
    WORKFLOW,
    formats,
    jobs,
    metadata,
    parts,
    workflows_in,
)

_SETUP_LOCK = 0x66726573  # Any number that no other user of the database locks.


def create_or_migrate(connection: sa.Connection) -> None:
    """A database that is up to date is only read, so that a full or locked one can be opened."""
    if _version(connection) == FORMAT_VERSION:
        return
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        connection.exec_driver_sql("SET LOCAL statement_timeout = 0")
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_SETUP_LOCK})")
    version = _version(connection)
    if version is None:
        _create(connection)
    elif version == 1:
        _from_format_1(connection)
    elif version != FORMAT_VERSION:
        raise DatabaseSetupError(
            f"its format is version {version}, and this freshshelf reads up to version "
            f"{FORMAT_VERSION}; upgrade freshshelf"
        )


def _version(connection: sa.Connection) -> int | None:
    if not sa.inspect(connection).has_table(formats.name):
        return None
    return int(connection.execute(sa.select(formats.c.version)).scalar_one())


def _create(connection: sa.Connection) -> None:
    metadata.create_all(connection)
    connection.execute(formats.insert().values(version=FORMAT_VERSION))
    if connection.dialect.name != "sqlite":
        # PostgreSQL's default compression is slower than the solver. Not every build has LZ4.
        with suppress(sa.exc.DBAPIError), connection.begin_nested():
            connection.exec_driver_sql(
                "ALTER TABLE freshshelf_parts ALTER request SET COMPRESSION lz4, "
                "ALTER result SET COMPRESSION lz4"
            )


def _from_format_1(connection: sa.Connection) -> None:
    """Count each job's bytes, and put waiting work into its owner's partition of the queue."""
    for column in (formats.c.checked_at, jobs.c.request_bytes, jobs.c.result_bytes):
        definition = sa.schema.CreateColumn(column).compile(connection)
        connection.exec_driver_sql(f"ALTER TABLE {column.table} ADD COLUMN {definition}")

    def total(text: sa.Column[str]) -> sa.ScalarSelect[int]:
        in_sqlite = sa.func.length(sa.cast(text, sa.LargeBinary))
        size = in_sqlite if connection.dialect.name == "sqlite" else sa.func.octet_length(text)
        summed = sa.select(sa.func.coalesce(sa.func.sum(size), 0))
        return summed.where(parts.c.job_id == jobs.c.id).scalar_subquery()

    connection.execute(
        jobs.update().values(
            request_bytes=total(parts.c.request), result_bytes=total(parts.c.result)
        )
    )
    workflows = workflows_in(connection)
    if sa.inspect(connection).has_table(workflows.name, workflows.schema):
        job = jobs.c.id == sa.func.substr(workflows.c.workflow_uuid, 1, 32)
        owner = sa.func.coalesce(sa.select(jobs.c.owner).where(job).scalar_subquery(), "")
        connection.execute(
            workflows.update()
            .where(workflows.c.name == WORKFLOW)
            .values(queue_partition_key=sa.literal(PARTITION) + owner)
        )
    connection.execute(formats.update().values(version=2))
