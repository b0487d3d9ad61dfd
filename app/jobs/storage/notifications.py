"""PostgreSQL tells workers of a new job, so that they need not ask ten times a second."""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import psycopg
import sqlalchemy as sa

from app.db.database import Database

_CHANNEL = "freshshelf_queue"


def notify(connection: sa.Connection) -> None:
    """It is heard when the transaction commits."""
    if connection.dialect.name != "sqlite":
        connection.exec_driver_sql(f"NOTIFY {_CHANNEL}")


def listen(database: Database, wake: Callable[[], None], stopping: threading.Event) -> None:
    """Returns if the connection is lost. One that is missed costs only the wait for a poll."""
    with database.reachable(), database.engine.connect() as connection:
        connection.execution_options(isolation_level="AUTOCOMMIT")
        connection.exec_driver_sql(f"LISTEN {_CHANNEL}")
        driver: Any = connection.connection.driver_connection
        with suppress(psycopg.Error):
            while not stopping.is_set():
                for _ in driver.notifies(timeout=1):
                    wake()
        connection.invalidate()
