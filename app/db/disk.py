"""Notices a full disk under the database, and keeps it possible to delete jobs on one."""

import math
import shutil
import sqlite3
import time
from contextlib import suppress
from pathlib import Path

import psycopg
import sqlalchemy as sa

from app.db.errors import DatabaseAwayError

_RESERVE_BYTES = 4 * 1024**2
_LEAST_FREE_BYTES = 4 * _RESERVE_BYTES
_FAILURE_SECONDS = 3
"""A small write may fit where a plan did not. Its worker tries that again every second."""


class Disk:
    """Even a delete has to write. So a file holds some room, and goes when the disk is full."""

    def __init__(self, sqlite_file: Path | None) -> None:
        self._reserve = sqlite_file and Path(f"{sqlite_file}-reserve")
        self._failure = "", -math.inf

    def note(self, error: object) -> None:
        """Take note of a database's error, if it is one of writing to the disk."""
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR) or isinstance(
            error, psycopg.errors.DiskFull
        ):
            self._failure = str(error), time.monotonic()
            self.free_reserve_if_full()

    def require_room(self, connection: sa.Connection) -> None:
        """Refuse new work while there is still room to end the old, and to delete it."""
        cause, at = self._failure
        if self.free_reserve_if_full() and _unused(connection) < _LEAST_FREE_BYTES:
            raise DatabaseAwayError(f"its disk is full: under {_LEAST_FREE_BYTES:,} bytes are free")
        if time.monotonic() - at < _FAILURE_SECONDS:
            raise DatabaseAwayError(cause)
        self.keep_reserve()

    def free_reserve_if_full(self) -> bool:
        """Whether the disk is full. The reserve counts as free, or freeing it would undo that."""
        if self._reserve is None:
            return False
        if self._free() + _RESERVE_BYTES * self._reserve.exists() >= _LEAST_FREE_BYTES:
            return False
        with suppress(OSError):
            self._reserve.unlink()
        return True

    def keep_reserve(self) -> None:
        reserve = self._reserve
        if reserve is None or reserve.exists():
            return
        if self._free() >= _LEAST_FREE_BYTES + 2 * _RESERVE_BYTES:
            with suppress(OSError):
                reserve.touch(0o600)
                reserve.write_bytes(bytes(_RESERVE_BYTES))

    def _free(self) -> float:
        with suppress(OSError):
            if self._reserve is not None:
                return shutil.disk_usage(self._reserve.parent).free
        return math.inf


def _unused(connection: sa.Connection) -> int:
    """SQLite's file does not shrink, but reuses the room of deleted jobs."""
    query = "SELECT freelist_count * page_size FROM pragma_freelist_count, pragma_page_size"
    return int(connection.exec_driver_sql(query).scalar_one())
