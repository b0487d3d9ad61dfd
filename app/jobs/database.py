"""The connection to SQLite or PostgreSQL, and its set-up on first use."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import sqlalchemy as sa
from dbos import DBOS, DBOSClient, DBOSPortableJSONSerializer
from dbos import error as dbos_errors
from platformdirs import user_data_path

from app.jobs.errors import StoreAwayError, StoreSetupError
from app.jobs.tables import APPLICATION, FORMAT_VERSION, formats, metadata
from app.settings import Settings

_SETUP_LOCK = 0x66726573  # Any number that no other user of the database locks.
_POSTGRES_TIMEOUTS = {
    "connect_timeout": "3",
    "tcp_user_timeout": "10000",
    "keepalives_idle": "5",
    "keepalives_interval": "2",
}


class Database:
    """Connects only when it is used, so that the service can start without it."""

    def __init__(self, settings: Settings) -> None:
        self.url = _url(settings)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        self.engine = sa.create_engine(
            self.url,
            pool_size=10,
            max_overflow=10 + settings.job_slots,
            pool_timeout=5,
            pool_pre_ping=not self.is_sqlite,
            hide_parameters=True,
        )
        sa.event.listen(self.engine, "connect", _tune_sqlite if self.is_sqlite else _tune_postgres)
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
        """Inside, the tables exist, and losing the database raises `StoreAwayError`."""
        try:
            if not self._prepared:
                self._prepare()
            yield
        except (sa.exc.IntegrityError, sa.exc.DataError):
            raise
        except (sa.exc.DBAPIError, sa.exc.TimeoutError) as error:
            raise StoreAwayError(str(getattr(error, "orig", error)).strip()) from error

    @contextmanager
    def transaction(self) -> Iterator[sa.Connection]:
        with self.reachable(), self.engine.begin() as connection:
            yield connection

    def ping(self) -> None:
        with self.transaction() as connection:
            connection.execute(sa.select(formats))

    def _prepare(self) -> None:
        if not self._preparing.acquire(timeout=5):
            raise StoreAwayError("another thread is still setting the database up")
        try:
            if not self._prepared:
                self._create_tables()
                DBOS.migrate(self.url.render_as_string(hide_password=False))
                self._prepared = True
        except (OSError, dbos_errors.DBOSException) as error:
            raise StoreAwayError(str(error)) from error
        finally:
            self._preparing.release()

    def _create_tables(self) -> None:
        if self.is_sqlite:
            Path(self.url.database or "").parent.mkdir(parents=True, exist_ok=True)
        with self.engine.begin() as connection:
            lock = f"SELECT pg_advisory_xact_lock({_SETUP_LOCK})"
            connection.exec_driver_sql("BEGIN IMMEDIATE" if self.is_sqlite else lock)
            if not sa.inspect(connection).has_table(formats.name):
                metadata.create_all(connection)
                connection.execute(formats.insert().values(version=FORMAT_VERSION))
                if not self.is_sqlite:
                    _compress_quickly(connection)
            stored = connection.scalar(sa.select(formats.c.version))
        if stored != FORMAT_VERSION:
            raise StoreSetupError(
                f"its format is version {stored}, and this freshshelf reads version "
                f"{FORMAT_VERSION}; upgrade freshshelf"
            )


def _url(settings: Settings) -> sa.URL:
    if settings.database_url is None:
        return sa.URL.create("sqlite", database=str(user_data_path("freshshelf") / "jobs.sqlite"))
    with suppress(sa.exc.ArgumentError, ValueError):
        url = sa.make_url(settings.database_url.get_secret_value())
        if url.get_backend_name() in ("postgres", "postgresql") and url.database:
            query = {**_POSTGRES_TIMEOUTS, **url.query}
            return url.set(drivername="postgresql+psycopg", query=query)
        if url.drivername == "sqlite" and url.database not in (None, "", ":memory:"):
            return url.set(database=str(Path(url.database or "").resolve()))
    raise StoreSetupError(
        "FRESHSHELF_DATABASE_URL must be sqlite:///FILE or postgresql://USER:PASSWORD@HOST/DATABASE"
    )


def _tune_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    connection.isolation_level = "IMMEDIATE"
    for pragma in ("busy_timeout=30000", "journal_mode=WAL", "foreign_keys=ON"):
        connection.execute(f"PRAGMA {pragma}")


def _tune_postgres(connection: sa.engine.interfaces.DBAPIConnection, _record: object) -> None:
    # A process that freezes inside a transaction must not keep its locks for ever.
    connection.cursor().execute("SET idle_in_transaction_session_timeout = '30s'")
    connection.commit()


def _compress_quickly(connection: sa.Connection) -> None:
    """PostgreSQL's default compression is slower than the solver. Not every build has LZ4."""
    with suppress(sa.exc.DBAPIError), connection.begin_nested():
        connection.exec_driver_sql(
            "ALTER TABLE freshshelf_parts ALTER request SET COMPRESSION lz4, "
            "ALTER result SET COMPRESSION lz4"
        )
