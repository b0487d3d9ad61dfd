"""Bytes to a table: finds the sheet or separator, the header, and the rows that hold data."""

import re
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from app.importing.tables.decoding import decoded
from app.importing.tables.delimited import readings_of
from app.importing.tables.grid import Body, Row, is_blank
from app.importing.tables.headers import Heading, Matcher, Vocabulary
from app.importing.tables.reading import Findings, Reading
from app.importing.tables.table import Table
from app.importing.tables.units import NUMERIC, unit_of
from solver.internal import key_of, listed, shown

_TOTAL = re.compile(r"\s*((grand |sub-? ?)?totals?|sum|summe|gesamt|totaal|合计|总计):?\s*", re.I)
_OTHER_FILES = {
    b"\xd0\xcf\x11\xe0": "an old XLS workbook, or one with a password",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a gzip archive",
}


class Source(Protocol):
    """One way to see a file as rows: a sheet, or text with one separator."""

    name: str
    separator: str
    head: list[Row]

    def body(self, header: Row, places: Sequence[int], most: int, texts: Sequence[int], /) -> Body:
        """The cells at `places`, of which `texts` hold text, in at most `most` rows."""


def read_table(
    content: bytes, vocabulary: Vocabulary, reading: Reading, most_rows: int, most_bytes: int
) -> Table:
    """Raises `ProblemError` if there is no table. Lesser faults are left in its `findings`."""
    findings = Findings(vocabulary.table)
    matcher = Matcher(vocabulary, reading, findings)
    source, header = _best(_sources(content, most_bytes, reading, findings), matcher, reading)
    headings = matcher.headings(header)
    _report_headings(headings, findings)
    places = {heading.field: heading.place for heading in headings if heading.field}
    texts = [at for name, at in places.items() if vocabulary.terms[name].kind in ("id", "text")]
    body = source.body(header, list(places.values()), most_rows, texts)
    table = Table(
        vocabulary=vocabulary,
        reading=reading,
        findings=findings,
        separator=source.separator,
        headings=headings,
        rows=body.rows,
        columns=dict(zip(places, body.columns, strict=True)),
    )
    _skip_other_rows(table)
    if not len(table.rows):
        raise findings.refusal(
            "empty", f"there is no data below the header in row {header.number}."
        )
    if len(table.rows) > most_rows:
        cause = f"it has {len(table.rows):,} rows; the limit is {most_rows:,}."
        raise findings.refusal("limit", cause)
    return table


def _sources(content: bytes, limit: int, reading: Reading, findings: Findings) -> Sequence[Source]:
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        from app.importing.tables.workbook import sheets_of

        return sheets_of(content, limit, reading, findings)
    for mark, what in _OTHER_FILES.items():
        if content.startswith(mark):
            raise findings.refusal("unsupported_file", f"this is {what}. Save it as XLSX or CSV.")
    text = decoded(content, reading, findings)
    if not text or text.isspace():
        raise findings.refusal("empty", "the file is empty.")
    if text[:100].lstrip().startswith(("{", "<?xml", "<html", "<!DOCTYPE")):
        cause = "this is JSON, XML or HTML, not a table. Save it as XLSX or CSV."
        raise findings.refusal("unsupported_file", cause)
    return readings_of(text, findings)


def _best(sources: Sequence[Source], matcher: Matcher, reading: Reading) -> tuple[Source, Row]:
    findings = matcher.findings
    found = [
        (*max((matcher.score(row), -row.number) for row in s.head), s) for s in sources if s.head
    ]
    found = sorted((each for each in found if each[0][1] >= 2), key=lambda e: e[0], reverse=True)
    if not found:
        raise findings.refusal("no_header", _no_header(sources, matcher))
    score, row, source = found[0]
    if source.name and len(found) > 1:
        option = f"{reading.prefix}sheet"
        if found[1][0] == score:
            names = listed([shown(each.name) for rank, _, each in found if rank == score])
            raise findings.refusal(
                "ambiguous", f"it could be any of the sheets {names}. Set {option}."
            )
        findings.warn(
            "sheet_chosen", f"the sheet {shown(source.name)} was read. Set {option} for another."
        )
    return source, source.head[-row - 1]


def _no_header(sources: Sequence[Source], matcher: Matcher) -> str:
    rows = (
        [shown(c) for c in row.cells if not is_blank(c)] for s in sources for row in s.head[:10]
    )
    widest = max(rows, key=len, default=[])
    seen = f" The fullest of its first rows has {listed(widest)}." if widest else ""
    expected = listed(list(matcher.vocabulary.required))
    return (
        f"no row names two known columns, such as {expected}.{seen} Add a header, or set "
        f"{matcher.option} to 'HEADER=FIELD' for each column."
    )


def _report_headings(headings: list[Heading], findings: Findings) -> None:
    ignored = [shown(heading.text) for heading in headings if not heading.field]
    if ignored:
        findings.warn("ignored_columns", f"these columns were ignored: {', '.join(ignored)}.")
    renamed = [
        f"{shown(heading.text)} as {heading.field}"
        for heading in headings
        if heading.field and key_of(heading.text) != key_of(heading.field)
    ]
    if renamed:
        findings.warn("renamed_columns", f"read {', '.join(renamed)}.")


def _skip_other_rows(table: Table) -> None:
    """Totals, repeated headers, and a row of units."""
    skipped = np.zeros(len(table.rows), dtype=np.bool_)
    unnamed = ~skipped
    for name in ("id", "date", "name"):
        if column := table.columns.get(name):
            header = getattr(table.heading(name), "text", "")
            marks = (
                isinstance(v, str) and (v == header or bool(_TOTAL.fullmatch(v)))
                for v in column.values
            )
            skipped |= column.where(marks) & (unnamed | (name != "name"))
            if name == "id":
                unnamed = column.where(map(is_blank, column.values))
    if len(skipped) and _begins_with_units(table):
        skipped[0] = True
    if skipped.any():
        rows = listed([str(row) for row in table.rows[skipped][:9]], int(skipped.sum()))
        table.findings.warn(
            "skipped_rows", f"rows of totals, units or headers were skipped: {rows}."
        )
        table.keep(~skipped)


def _begins_with_units(table: Table) -> bool:
    first = {name: column.values[column.codes[0]] for name, column in table.columns.items()}
    kinds = {name: table.vocabulary.terms[name].kind for name in first}
    units = [unit_of(str(first[name]), kind) for name, kind in kinds.items() if kind in NUMERIC]
    return None not in units and any(units)
