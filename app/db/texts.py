"""A part's request and result, which can be large: as bytes, and in slices."""

from collections.abc import Iterator
from contextlib import contextmanager
from sqlite3 import Blob
from typing import Any

import sqlalchemy as sa

from app.db.tables import parts, the_part

_LARGE_BYTES = 4 * 1024**2
_SWOLLEN = "freshshelf.swollen"


def is_swollen(connection: sa.Connection) -> bool:
    """Whether it has carried a large text. Both drivers keep the buffers until it closes."""
    return not connection.invalidated and _SWOLLEN in connection.info


def _note_size(connection: sa.Connection, size: int) -> None:
    if size > _LARGE_BYTES:
        connection.info[_SWOLLEN] = True


def as_text(connection: sa.Connection, size: int) -> sa.ColumnElement[str]:
    """The parameter `content`, of up to `size` UTF-8 bytes. A `str` could take four times that."""
    _note_size(connection, size)
    value = sa.bindparam("content", type_=sa.LargeBinary)
    if connection.dialect.name == "sqlite":
        return sa.cast(value, sa.Text)
    return sa.func.convert_from(value, "UTF8")


class StoredText:
    """One column of one part."""

    def __init__(self, column: sa.Column[str], job_id: str, number: int) -> None:
        self._column, self._row = column, the_part(job_id, number)

    def size(self, connection: sa.Connection) -> int | None:
        """In bytes, without reading it. None if there is no text."""
        if connection.dialect.name != "sqlite":
            length = sa.func.octet_length(self._column, type_=sa.Integer)
            size: int | None = connection.scalar(sa.select(length).where(self._row))
            return size
        with self._blob(connection) as blob:
            return None if blob is None else len(blob)

    def read(self, connection: sa.Connection, start: int = 0, most: int = 2**30) -> bytes | None:
        if connection.dialect.name != "sqlite":
            content = sa.func.substr(sa.func.convert_to(self._column, "UTF8"), start + 1, most)
            query = sa.select(content).where(self._row).execution_options(binary_results=True)
            piece: bytes | None = connection.scalar(query)
            _note_size(connection, len(piece or b""))
            return piece
        with self._blob(connection) as blob:
            if blob is None:
                return None
            blob.seek(min(start, len(blob)))
            return blob.read(most)

    @contextmanager
    def _blob(self, connection: sa.Connection) -> Iterator[Blob | None]:
        driver: Any = connection.connection.driver_connection
        if not driver.in_transaction:
            driver.execute("BEGIN")  # So that the row's number still means this row.
        present = sa.func.typeof(self._column) == "text"
        row = connection.scalar(sa.select(sa.literal_column("rowid")).where(self._row, present))
        if row is None:
            yield None
            return
        with driver.blobopen(parts.name, self._column.name, row, readonly=True) as blob:
            yield blob
