"""The sheets of a workbook, or the one table of a Parquet file."""

import marshal
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

import numpy as np

from app.importing.tables.grid import (
    HEADER_ROWS,
    MOST_CELLS,
    MOST_COLUMNS,
    Body,
    Column,
    Row,
    too_many_rows,
)
from app.importing.tables.packed.archive import inspected
from app.importing.tables.reading import Findings
from app.memory import book_up_to, refuse_if_stopped
from solver.internal import listed, shown

MARKS = {b"PK\x03\x04": "zip", b"PK\x05\x06": "zip", b"\xd0\xcf\x11\xe0": "xls", b"PAR1": "parquet"}
"""What the files begin with."""

_UNZIPPED = 4
"""A workbook may unzip to this many times the largest body: its XML is that much wordier."""
_LEAST_MEMORY = 256 * 1024 * 1024
_MEMORY_A_BYTE = 20
_SECONDS, _POLL_SECONDS = 120, 0.1
_MOST_SHEETS = 100
_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "ARROW_DEFAULT_MEMORY_POOL": "system",  # Arrow's own pools reserve more than the bound.
    "RUST_BACKTRACE": "0",
}
_CAUSES = {
    "damaged": "this is not a workbook, or it is damaged or has a password. Save it again as XLSX "
    "or CSV.",
    "no_pyarrow": "this is Parquet, which needs the extra: pip install 'freshshelf[parquet]'.",
    "memory": "it unpacks to far more than its size, perhaps for a stray cell far from the table. "
    "Save the table alone, as CSV.",
    "time": f"it takes over {_SECONDS} seconds to unpack. Save the table alone, as CSV.",
    "sheets": f"it has more than {_MOST_SHEETS} sheets, which is the limit. Set {{}}sheet.",
    "cells": f"it has over {MOST_CELLS:,} cells or {MOST_COLUMNS:,} columns, which is the limit.",
}


class Sheet:
    """A source whose cells are all at hand."""

    separator = ""
    is_large = False

    def __init__(self, name: str, numbers: bytes, columns: list[Any], findings: Findings) -> None:
        self.name, self.findings = name, findings
        self._numbers = np.frombuffer(numbers, np.int32).astype(np.int64)
        self._columns = [Column(cells, np.frombuffer(codes, np.int32)) for cells, codes in columns]
        self.head = [
            Row(number, [column.cell(at) for column in self._columns])
            for at, number in enumerate(self._numbers[:HEADER_ROWS].tolist())
        ]

    def body(self, header: Row, places: Sequence[int], most: int, *_: object) -> Body:
        columns = [self._columns[place] for place in places]
        filled = np.logical_or.reduce([column.filled() for column in columns])
        rows = filled & (self._numbers > header.number)
        if rows.sum() > most:
            raise too_many_rows(self.findings)
        return Body(self._numbers[rows], [column.only(rows) for column in columns])


def sheets_of(
    content: bytes, most_bytes: int, wanted: str | None, prefix: str, findings: Findings
) -> list[Sheet]:
    """The sheet that is `wanted`, or else the visible ones."""
    kind, size = MARKS[content[:4]], len(content)
    if kind == "zip":
        kind, size = inspected(content, _UNZIPPED * most_bytes, findings)
    size = most_bytes if kind == "parquet" else min(size, most_bytes)
    memory = book_up_to(_LEAST_MEMORY + 4 * size, _LEAST_MEMORY + _MEMORY_A_BYTE * size)
    memory = max(memory, _LEAST_MEMORY)
    answer = "damaged" if kind == "damaged" else _unpacked(kind, content, wanted, memory)
    if kind == "xlsx" and answer in ("damaged", "memory"):
        answer = _unpacked("sparse xlsx", content, wanted, memory)
    if isinstance(answer, str):
        code = "unsupported_file" if answer in ("damaged", "no_pyarrow") else "limit"
        cause = _CAUSES[answer].format(prefix)
        if (kind, answer) == ("parquet", "damaged"):
            cause = "this Parquet file is damaged. Write it again, or as CSV."
        raise findings.refusal(code, cause)
    findings.sheets, sheets, findings.counts_from_1904 = answer
    if not sheets:
        names = listed([shown(name) for name in findings.sheets] or ["none"])
        cause = f"there is no sheet {shown(wanted or '')}. The workbook has {names}."
        raise findings.refusal("unknown_sheet", cause)
    return [Sheet(name, numbers, columns, findings) for name, numbers, columns in sheets]


def _unpacked(kind: str, content: bytes, wanted: str | None, memory: int) -> Any:
    """What `unpacking.main` answers, or the name of a cause."""
    root = str(Path(__file__).parents[4])
    path = os.pathsep.join(filter(None, (root, os.environ.get("PYTHONPATH"))))
    limits = memory, _SECONDS, _MOST_SHEETS, MOST_COLUMNS, MOST_CELLS
    with subprocess.Popen(
        [sys.executable, "-P", "-m", f"{__package__}.unpacking"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=os.environ | _ENVIRONMENT | {"PYTHONPATH": path},
    ) as child:
        output = _output_of(child, marshal.dumps((kind, content, wanted, limits)))
    if output is None:
        return "time"
    if child.returncode == 1:
        raise RuntimeError(f"Unpacking did not start: {output[1][-500:]!r}")
    # Native code aborts where it is refused memory.
    return "memory" if child.returncode else marshal.loads(output[0])


def _output_of(child: subprocess.Popen[bytes], asked: bytes) -> tuple[bytes, bytes] | None:
    """None if time runs out. A client that hangs up ends the child too."""
    deadline = time.monotonic() + _SECONDS
    with ThreadPoolExecutor(1, "unpacking") as pool:
        output = pool.submit(child.communicate, asked)
        try:
            while wait([output], _POLL_SECONDS).not_done:
                refuse_if_stopped()
                if time.monotonic() > deadline:
                    return None
            return output.result()
        finally:
            child.kill()
