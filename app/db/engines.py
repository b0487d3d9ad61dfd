"""Where the database is, and how connections to it are made."""

import os
import re
import sqlite3
import stat
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import psycopg
import sqlalchemy as sa
from platformdirs import user_data_path

from app.db.errors import DatabaseSetupError
from app.settings import Settings

LOCK_SECONDS = 8
"""The database gives up before the service does, so that what gets a 503 is rolled back."""
_STATEMENT_SECONDS = 25
_DBOS_CONNECTIONS = 5
_RECONNECT_SECONDS = 0.5
_HOSTS_AND_PORTS = re.compile(r"postgres[^:]*://(?:[^/]*@)?(?=[^/?@]*,)[^/?@]*:\d+(?:,[^/?@]*)?/")
"""SQLAlchemy would give every host the last one's port, or fail."""
_POSTGRES_TIMEOUTS = {
    "connect_timeout": "3",
    "tcp_user_timeout": "10000",
    "keepalives_idle": "5",
    "keepalives_interval": "2",
}


def database_url(settings: Settings) -> sa.URL:
    if settings.database_url is None:
        return sa.URL.create("sqlite", database=str(user_data_path("freshshelf") / "jobs.sqlite"))
    written = settings.database_url.get_secret_value()
    if _HOSTS_AND_PORTS.match(written):
        raise DatabaseSetupError(
            "FRESHSHELF_DATABASE_URL has several hosts with ports. Write them as "
            "postgresql://USER@/DATABASE?host=A:5432&host=B:5432&target_session_attrs=read-write"
        )
    with suppress(sa.exc.ArgumentError, ValueError):
        url = sa.make_url(written)
        if url.get_backend_name() in ("postgres", "postgresql") and url.database:
            query = {**_POSTGRES_TIMEOUTS, **url.query}
            return url.set(drivername="postgresql+psycopg", query=query)
        if url.drivername == "sqlite" and url.database not in (None, "", ":memory:"):
            file = Path(url.database or "")
            if str(file).lstrip("/").startswith("~"):
                raise DatabaseSetupError(
                    f"the ~ in FRESHSHELF_DATABASE_URL would be taken for a folder's name, giving "
                    f"{file.absolute()}. Write the full path, as in sqlite:////srv/jobs.sqlite"
                )
            return url.set(database=str(file.resolve()))
    raise DatabaseSetupError(
        "FRESHSHELF_DATABASE_URL must be sqlite:///FILE or postgresql://USER:PASSWORD@HOST/DATABASE"
    )


def impatient_engine(url: sa.URL, connections: int) -> sa.Engine:
    """For our own tables: every wait has an end."""
    return _engine(url, connections, 5, LOCK_SECONDS, _STATEMENT_SECONDS)


def patient_engine(url: sa.URL) -> sa.Engine:
    """For DBOS, which answers each error with a longer pause, up to a minute.

    Here it meets no second error: making a connection takes until the database is back.
    """
    engine = _engine(url, _DBOS_CONNECTIONS, None, 0, 0)

    @sa.event.listens_for(engine, "do_connect")
    def connect(dialect: Any, _record: object, arguments: Any, options: Any) -> Any:
        while True:
            with suppress(psycopg.OperationalError):
                return dialect.connect(*arguments, **options)
            time.sleep(_RECONNECT_SECONDS)

    return engine


def keep_private(file: Path) -> None:
    """Make SQLite's file for this user alone, or close an older one to the world."""
    file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with suppress(FileExistsError):  # Closing a file that SQLite has open would drop its locks.
        os.close(os.open(file, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))
    for each in (file, Path(f"{file}-wal"), Path(f"{file}-shm")):
        with suppress(OSError):
            if (mode := stat.S_IMODE(each.stat().st_mode)) & stat.S_IRWXO:
                # A group that may write was given the file on purpose.
                each.chmod(mode & (0o770 if mode & stat.S_IWGRP else 0o700))


def _engine(
    url: sa.URL, connections: int, pool_seconds: int | None, lock: int, statement: int
) -> sa.Engine:
    """A limit of 0 is none."""
    is_sqlite = url.get_backend_name() == "sqlite"
    engine = sa.create_engine(
        url,
        pool_size=connections,
        max_overflow=0,
        pool_timeout=pool_seconds,
        pool_use_lifo=True,
        pool_pre_ping=not is_sqlite,
        hide_parameters=True,
    )
    tune = _sqlite_tuner(lock) if is_sqlite else _postgres_tuner(lock, statement)
    sa.event.listen(engine, "connect", tune)
    if not is_sqlite:
        sa.event.listen(engine, "do_execute", _choose_format)
    return engine


def _choose_format(cursor: Any, _statement: str, _parameters: object, context: Any) -> None:
    """Without the option `binary_results`, bytes travel as twice as many hexadecimal digits."""
    if context is not None and context.execution_options.get("binary_results"):
        cursor.format = psycopg.pq.Format.BINARY


def _sqlite_tuner(lock_seconds: int) -> Callable[[sqlite3.Connection, object], None]:
    pragmas = (
        f"busy_timeout={1000 * (lock_seconds or 24 * 3600)}",
        "journal_mode=WAL",
        "synchronous=FULL",  # An accepted job survives a power cut.
        "secure_delete=FAST",  # Or deleting a job would need as much room as it frees.
        f"journal_size_limit={64 * 1024**2}",
        "foreign_keys=ON",
    )

    def tune(connection: sqlite3.Connection, _record: object) -> None:
        connection.isolation_level = "IMMEDIATE"
        for pragma in pragmas:
            connection.execute(f"PRAGMA {pragma}")

    return tune


def _postgres_tuner(lock_seconds: int, statement_seconds: int) -> Callable[[Any, object], None]:
    def tune(connection: Any, _record: object) -> None:
        connection.execute(
            f"SET lock_timeout = '{lock_seconds}s'; SET statement_timeout = '{statement_seconds}s';"
            # A process that freezes inside a transaction must not keep its locks for ever.
            "SET idle_in_transaction_session_timeout = '30s';"
            # The default takes many times as long over a history. Not every server has this one.
            "SELECT set_config(name, 'lz4', false) FROM pg_settings"
            " WHERE name = 'default_toast_compression' AND 'lz4' = ANY(enumvals)"
        )
        connection.commit()

    return tune
