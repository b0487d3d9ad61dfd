"""CSV and TSV."""

import csv
import io
import re
from collections.abc import Collection, Iterator, Sequence
from itertools import islice

from app.importing.tables.grid import HEADER_ROWS, MOST_CELLS, MOST_COLUMNS, Body, Row, body_of
from app.importing.tables.reading import Findings
from solver.internal import MOST_FAULTS, claim_memory, listed

_HINT = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE)
_HEAD_CHARACTERS = 1_000_000
_MOST_LINES = 10_000_000
_BYTES_A_CELL = 12
_LARGE = 2_000_000
"""Characters from which pandas repays the time that its import takes."""


def readings_of(text: str, content: bytes, findings: Findings, has_zone: bool) -> list["Delimited"]:
    """The text under each separator that it might have. With a time zone, minutes matter."""
    hint = _HINT.match(text)
    separators = hint[1] if hint and hint[1] in ",;\t|: " else ",;\t|"
    return [Delimited(text, content, separator, findings, has_zone) for separator in separators]


class Delimited:
    """A source that is text with one separator."""

    name = ""

    def __init__(
        self, text: str, content: bytes, separator: str, findings: Findings, has_zone: bool
    ) -> None:
        self.text, self.separator, self.findings = text, separator, findings
        self._content, self._has_zone = content, has_zone
        self.is_large = len(text) > _LARGE
        self.head: list[Row] = []
        self._ends = [0]
        stream = io.StringIO(text[:_HEAD_CHARACTERS], newline="")
        try:
            for number, cells in islice(self._records(stream, 1), HEADER_ROWS):
                self.head.append(Row(number, cells[: MOST_COLUMNS + 1]))
                self._ends.append(stream.tell())
        except csv.Error:
            pass  # If this is the right separator, reading the body reports it.

    def body(
        self, header: Row, places: Sequence[int], most: int, needed: int, serial: Collection[int]
    ) -> Body:
        if len(header.cells) > MOST_COLUMNS:
            cause = f"it has more than {MOST_COLUMNS:,} columns, which is the limit."
            raise self.findings.refusal("limit", cause, header.number)
        text, start, width = self.text, self._ends[header.number], self._width(header)
        lines = max(text.count(end, start) if end in text else 0 for end in "\n\r")
        if lines > (limit := min(_MOST_LINES, MOST_CELLS // width)):
            cause = f"it has {lines:,} lines; with {width} columns the limit is {limit:,}."
            raise self.findings.refusal("limit", cause)
        # Short rows are padded, so the cells are not bounded by the file's size.
        claim_memory("table cells", _BYTES_A_CELL * min(lines, most) * len(places))
        # Only the careful way stops as soon as there are too many rows.
        if self.is_large and width == len(header.cells) and lines < most and self.separator != " ":
            from app.importing.tables.text.large import regular_body

            body = regular_body(
                self._padded(start), self.separator, header, places, self._has_zone, serial
            )
            if body:
                return body
        rows = self._rows(text[start:], header, places, needed)
        return body_of(rows, len(places), most, self.findings)

    def _padded(self, start: int) -> bytes:
        """The text from `start` on, as `regular_body` takes it. Plain ASCII is copied just once."""
        is_plain = len(self._content) == len(self.text) and self.text.isascii()
        if is_plain and self._content.startswith(self.text[:1000].encode()):
            return b"".join((b"\n", memoryview(self._content)[start:], b"\n", bytes(8)))
        return f"\n{self.text[start:]}\n".encode() + bytes(8)

    def _records(self, stream: io.StringIO, first: int) -> Iterator[tuple[int, list[str]]]:
        spaces = self.separator != " "
        return enumerate(
            csv.reader(stream, delimiter=self.separator, skipinitialspace=spaces), first
        )

    def _width(self, header: Row) -> int:
        """Some exports end every row but the header with a separator."""
        below = [len(row.cells) for row in self.head[header.number :] if any(row.cells)]
        return max(len(header.cells), min(below, default=0))

    def _rows(self, text: str, header: Row, places: Sequence[int], needed: int) -> Iterator[Row]:
        named, width, last = len(header.cells), self._width(header), max(places) + 1
        number, short, quoted = header.number, [], '"' in text
        try:
            for number, cells in self._records(io.StringIO(text, newline=""), header.number + 1):
                if not (joined := "".join(cells).strip()) or joined == "```":
                    continue
                if quoted and ("\n" in joined or "\r" in joined) and self._ran_on(cells, named):
                    raise csv.Error
                if len(cells) > width or any(map(str.strip, cells[named:])):
                    self._too_long(number, len(cells), named)
                    continue
                if len(cells) < needed:
                    # A lone cell is a heading or a footer, and is reported as one.
                    short += [number] * (len(cells) > 1)
                cells += [""] * (last - len(cells))
                yield Row(number, [cells[place] for place in places])
        except csv.Error as error:
            cause = (
                'a quotation mark (") opens a cell and is not closed, or a cell is far too long.'
            )
            raise self.findings.refusal(
                "malformed_table", cause, number + bool(error.args)
            ) from None
        if short:
            rows = listed([str(row) for row in short[:9]], len(short))
            cause = f"some rows have fewer cells than the header, and end in blanks: {rows}."
            self.findings.warn("short_rows", cause)

    def _ran_on(self, cells: list[str], width: int) -> bool:
        """A quoted cell has swallowed what looks like a whole row."""
        lines = (line for cell in cells for line in cell.splitlines()[1:])
        return any(line.count(self.separator) >= max(width - 1, 1) for line in lines)

    def _too_long(self, number: int, cells: int, width: int) -> None:
        if len(self.findings.faults) >= MOST_FAULTS:
            cause = "the rest was not read, because so many rows do not match the header."
            raise self.findings.refusal("malformed_table", cause, number)
        cause = (
            f"it has {cells} cells, but the header has {width}. Put quotation marks around a "
            f"value that contains {self.separator!r}."
        )
        self.findings.fault("malformed_table", cause, number)
