"""The connection to SQLite or PostgreSQL, and its set-up on first use."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa
from dbos import DBOS, DBOSClient, DBOSPortableJSONSerializer
from dbos import error as dbos_errors

from app.db.disk import Disk
from app.db.engines import database_url, impatient_engine, keep_private
from app.db.errors import DatabaseAwayError
from app.db.migrations import create_or_migrate
from app.db.tables import APPLICATION, formats, jobs, parts
from app.db.texts import is_swollen
from app.settings import Settings


class Database:
    """Connects only when it is used, so that the service can start without it."""

    def __init__(self, settings: Settings, connections: int) -> None:
        self.url = database_url(settings)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        self.disk = Disk(Path(self.url.database or "") if self.is_sqlite else None)
        self.engine = impatient_engine(self.url, connections)
        seconds = "(julianday('now') - 2440587.5) * 86400"
        if not self.is_sqlite:
            seconds = "extract(epoch from clock_timestamp())::float8"
        self.now = sa.literal_column(f"({seconds})", sa.Double)
        self.queue = DBOSClient(
            system_database_engine=self.engine,
            serializer=DBOSPortableJSONSerializer(),
            application_name=APPLICATION,
            lazy=True,
            retry_connection_errors=False,
        )
        self._prepared = False
        self._preparing = threading.Lock()

    @contextmanager
    def reachable(self) -> Iterator[None]:
        """Inside, the tables exist, and losing the database raises `DatabaseAwayError`."""
        try:
            if not self._prepared:
                self._prepare()
            yield
        except (sa.exc.IntegrityError, sa.exc.DataError):
            raise
        except (sa.exc.DBAPIError, sa.exc.TimeoutError, sqlite3.OperationalError) as error:
            cause = getattr(error, "orig", error)
            self.disk.note(cause)
            raise DatabaseAwayError(str(cause).strip()) from error

    @contextmanager
    def transaction(self) -> Iterator[sa.Connection]:
        with self.reachable(), self.engine.connect() as connection:
            try:
                with connection.begin():
                    yield connection
            finally:
                if is_swollen(connection):
                    connection.invalidate()

    def ping(self) -> None:
        """Raises `DatabaseAwayError` unless the database can be read."""
        with self.transaction() as connection:
            connection.execute(sa.select(formats))

    def check_writable(self) -> None:
        """Raises `DatabaseAwayError` unless a job could be stored. Writes at most once a second."""
        with self.transaction() as connection:
            self.disk.require_room(connection)
            for table, column in ((jobs, jobs.c.status), (parts, parts.c.done)):
                connection.execute(table.update().where(sa.false()).values({column: column}))
            due = sa.func.abs(formats.c.checked_at - self.now) > 1
            connection.execute(formats.update().where(due).values(checked_at=self.now))

    def _prepare(self) -> None:
        if not self._preparing.acquire(timeout=5):
            raise DatabaseAwayError("another thread is still setting the database up")
        try:
            if not self._prepared:
                if self.is_sqlite:
                    keep_private(Path(self.url.database or ""))
                with self.engine.begin() as connection:
                    create_or_migrate(connection)
                DBOS.migrate(self.url.render_as_string(hide_password=False))
                self.disk.keep_reserve()
                self._prepared = True
        except (OSError, dbos_errors.DBOSException) as error:
            raise DatabaseAwayError(str(error)) from error
        finally:
            self._preparing.release()
