"""Parquet, as one sheet whose first row is the columns' names."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from app.importing.tables.packed.cells import Asked, Book, TooLargeError, plain


def read(content: bytes, asked: Asked) -> Book:
    stated = pq.read_metadata(pa.BufferReader(content))
    rows, width = stated.num_rows, stated.num_columns
    if width > asked.most_columns or rows * width > asked.most_cells:
        raise TooLargeError("cells")
    fields = [each for each in stated.schema.to_arrow_schema() if not pa.types.is_nested(each.type)]
    # As a dictionary, a long text that is repeated takes its room once.
    names = [each.name for each in fields if not each.name.startswith("__index_level_")]
    file = pq.ParquetFile(pa.BufferReader(content), read_dictionary=names, pre_buffer=False)
    columns = [_column(name, file.read([name], use_threads=False).column(0)) for name in names]
    return [], [("", np.arange(1, rows + 2, dtype=np.int32).tobytes(), columns)]


def _column(name: str, cells: Any) -> tuple[list[Any], bytes]:
    if pa.types.is_timestamp(cells.type):
        cells = pc.local_timestamp(cells).cast(pa.date32(), safe=False)
    elif pa.types.is_float32(cells.type) or pa.types.is_decimal(cells.type):
        cells = cells.cast(pa.string()).cast(pa.float64())  # As written: 0.2, not 0.20000000298.
    elif pa.types.is_null(cells.type):
        cells = cells.cast(pa.string())
    coded = cells.dictionary_encode().unify_dictionaries().combine_chunks()
    values = {name: 0, "": 1}
    places = [values.setdefault(_cell(each), len(values)) for each in coded.dictionary.to_pylist()]
    codes = coded.indices.cast(pa.int32()).fill_null(len(places)).to_numpy()
    return list(values), np.r_[0, np.array([*places, 1])[codes]].astype(np.int32).tobytes()


def _cell(value: Any) -> Any:
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, int) and abs(value) >= 1e15:
        return str(value)  # Unlike a workbook's, it has all its digits.
    return "" if value != value else plain(value)  # pandas writes a blank as NaN.
