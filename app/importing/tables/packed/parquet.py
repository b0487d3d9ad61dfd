"""Parquet, as one sheet whose first row is the columns' names."""

import json
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import partial
from typing import Any
from uuid import UUID

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from app.importing.tables.packed.cells import Asked, Book, TooLargeError, plain

_EPOCH = date(1970, 1, 1)
_IN_A_DAY = {"D": 1, "h": 24, "H": 24, "min": 1_440, "T": 1_440, "s": 86_400, "S": 86_400}
_WEEK_ENDS = ("SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT")


def read(content: bytes, asked: Asked) -> Book:
    stated = pq.read_metadata(pa.BufferReader(content))
    rows, width = stated.num_rows, stated.num_columns
    if width > asked.most_columns or rows * width > asked.most_cells:
        raise TooLargeError("cells")
    fields = [each for each in stated.schema.to_arrow_schema() if not pa.types.is_nested(each.type)]
    # As a dictionary, a long text that is repeated takes its room once.
    names = [each.name for each in fields if not each.name.startswith("__index_level_")]
    file = pq.ParquetFile(pa.BufferReader(content), read_dictionary=names, pre_buffer=False)
    periods = {each.name: _frequency(each) for each in fields}
    columns = [
        _column(name, file.read([name], use_threads=False).column(0), periods[name])
        for name in names
    ]
    return [], [("", np.arange(1, rows + 2, dtype=np.int32).tobytes(), columns)], False


def _frequency(field: Any) -> str:
    """Of a column of pandas' periods, which are stored as bare numbers. Empty for any other."""
    about = field.metadata or {}
    if about.get(b"ARROW:extension:name") != b"pandas.period":
        return ""
    return str(json.loads(about[b"ARROW:extension:metadata"])["freq"])


def _column(name: str, cells: Any, frequency: str) -> tuple[list[Any], bytes]:
    kind = cells.type
    written: Callable[[Any], Any] = partial(_period, frequency) if frequency else _cell
    if isinstance(kind, pa.BaseExtensionType):
        written = _EXTENSIONS.get(kind.extension_name, written)
        cells = cells.cast(kind.storage_type)
    elif pa.types.is_timestamp(kind) and kind.tz:
        # Every zone's midnight is on a quarter of an hour.
        cells = pc.floor_temporal(cells.cast(pa.timestamp(kind.unit, "UTC")), 15, "minute")
        cells, written = cells.cast(pa.timestamp("s", kind.tz)), datetime.isoformat
    elif pa.types.is_timestamp(kind):
        cells = cells.cast(pa.date32(), safe=False)
    elif pa.types.is_float32(kind):
        cells = cells.cast(pa.string()).cast(pa.float64())  # As written: 0.2, not 0.20000000298.
    elif pa.types.is_decimal(kind):
        cells, written = cells.cast(pa.string()), _decimal
    elif pa.types.is_null(kind):
        cells = cells.cast(pa.string())
    coded = cells.dictionary_encode().unify_dictionaries().combine_chunks()
    values = {name: 0, "": 1}
    places = [values.setdefault(written(v), len(values)) for v in coded.dictionary.to_pylist()]
    codes = coded.indices.cast(pa.int32()).fill_null(len(places)).to_numpy()
    return list(values), np.r_[0, np.array([*places, 1])[codes]].astype(np.int32).tobytes()


def _cell(value: Any) -> Any:
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, int) and abs(value) >= 1e15:
        return str(value)  # Unlike a workbook's, it has all its digits.
    return "" if value != value else plain(value)  # pandas writes a blank as NaN.


def _decimal(text: str) -> Any:
    number = Decimal(text)
    return _cell(int(number) if number == int(number) else float(number))


def _json(text: str) -> Any:
    with suppress(ValueError, RecursionError):
        if not isinstance(value := json.loads(text), list | dict):
            return _cell(value)
    return text


def _period(frequency: str, number: int) -> str:
    """Periods count from the one that holds 1 January 1970. A kind that is no date says so."""
    unit, _, end = frequency.partition("-")
    with suppress(OverflowError):
        if unit in _IN_A_DAY:
            return str(_EPOCH + timedelta(number // _IN_A_DAY[unit]))
        if unit == "W":
            first = _EPOCH + timedelta(7 * number - 10 + _WEEK_ENDS.index(end))
            return f"{first:%G-W%V}" if end == "SUN" else str(first)
    if unit in ("M", "ME"):
        return f"{1970 + number // 12}-{number % 12 + 1:02}"
    return f"a period of the frequency {frequency}"


_EXTENSIONS: dict[str, Callable[[Any], Any]] = {
    "arrow.uuid": lambda value: str(UUID(bytes=value)),
    "arrow.json": _json,
}
