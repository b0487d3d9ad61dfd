"""Bytes to a table: finds the header, gathers the cells, and gives each thing a row."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from app.importing.tables.grid import repeated, stacked, too_many_rows
from app.importing.tables.headers.matching import SHEET, Heading, Matcher
from app.importing.tables.headers.terms import GIVEN, LOOSE, Vocabulary
from app.importing.tables.reading import Findings, Reading
from app.importing.tables.reshaping import reshape
from app.importing.tables.rows import filter_rows, skip_other_rows
from app.importing.tables.sources import Source, Start, sources_of, starts_in
from app.importing.tables.spelling.dates import without_time
from app.importing.tables.table import Table
from solver.internal import key_of, listed, shown

_MOST_FOR_ALL_STORES = 1_000_000
_SERIAL = re.compile("time|(receipt|transaction|payment|order|invoice|ticket)(id|no|nr|number)?")


def read_table(
    content: bytes,
    vocabulary: Vocabulary,
    reading: Reading,
    most_rows: int,
    most_bytes: int,
    excused: frozenset[str] = frozenset(),
) -> Table:
    """Raises `ProblemError` if there is no table. Lesser faults are left in its `findings`.

    `most_rows` is for one store, and is checked here only as far as it stops a huge file early.
    """
    reading = reading.of_table(vocabulary.table)
    findings = Findings(vocabulary.table, excused, most_rows=most_rows)
    sources = sources_of(content, most_bytes, reading, findings)
    return table_in(sources, Matcher(vocabulary, reading, findings), reading)


def table_in(sources: Sequence[Source], matcher: Matcher, reading: Reading) -> Table:
    """The table in a file that is already open."""
    findings, starts = matcher.findings, starts_in(sources, matcher)
    parts = [_table(start, matcher, reading) for start in starts]
    for part in parts:
        reshape(part)
    if any(filled := [len(part.rows) for part in parts]):  # A month to come has only its header.
        parts, starts = list(compress(parts, filled)), list(compress(starts, filled))
    else:
        parts = parts[:1]
    table = parts[0] if len(parts) == 1 else _together(parts, starts, matcher)
    if not len(table.rows):
        cause = f"there is no data below the header in row {starts[0].header.number}."
        raise findings.refusal("empty", cause)
    filter_rows(table)
    return table


def _table(start: Start, matcher: Matcher, reading: Reading) -> Table:
    headings = matcher.headings(start.to_match)
    needed = max((heading.place + 1 for heading in headings if heading.field), default=0)
    most = matcher.findings.most_rows
    if any(heading.field == "store" for heading in headings):
        most = max(most, _MOST_FOR_ALL_STORES)
    has_lines = any("line" in matcher.vocabulary.cues(each.text) for each in headings)
    reads_all = reading.where or reading.repeated_rows or has_lines or not start.source.is_large
    wanted = [each for each in headings if reads_all or not _is_serial_number(each)]
    places = [heading.place for heading in wanted]
    serial = [each.place for each in wanted if _is_serial_number(each) and not reading.where]
    # Headings and totals are rows too.
    body = start.source.body(start.header, places, min(2 * most, most + 10**5) + 10, needed, serial)
    columns = dict.fromkeys(headings, repeated("", len(body.rows)))
    columns |= zip(wanted, body.columns, strict=True)
    table = Table(
        vocabulary=matcher.vocabulary,
        reading=reading,
        findings=matcher.findings,
        separator=start.source.separator,
        headings=headings,
        rows=body.rows,
        columns={heading.field: column for heading, column in columns.items() if heading.field},
        spare={heading: column for heading, column in columns.items() if not heading.field},
        origins={},
    )
    skip_other_rows(table)
    return table


def _is_serial_number(heading: Heading) -> bool:
    """Without line numbers it tells little, and its many distinct cells are slow to read."""
    return not heading.field and not heading.could and bool(_SERIAL.fullmatch(key_of(heading.text)))


def _together(parts: list[Table], starts: list[Start], matcher: Matcher) -> Table:
    """Sheets with one header as one table. Where they repeat each other, each is a store."""
    first, names = parts[0], [start.source.name for start in starts]
    findings, option = first.findings, f"{first.reading.prefix}sheet"
    shapes = [{name: part.unit(name) for name in part.columns} for part in parts]
    if any(shape != shapes[0] for shape in shapes):
        cause = f"it could be any of the sheets {listed([*map(shown, names)])}. Set {option}."
        raise findings.refusal("ambiguous", cause)
    if sum(len(part.rows) for part in parts) > max(findings.most_rows, _MOST_FOR_ALL_STORES):
        raise too_many_rows(findings)
    sheet = stacked(repeated(name, len(p.rows)) for name, p in zip(names, parts, strict=True))
    spare = [{key_of(h.text): column for h, column in part.spare.items()} for part in parts]
    table = replace(
        first,
        rows=np.concatenate([part.rows for part in parts]),
        columns={name: stacked(part.columns[name] for part in parts) for name in first.columns},
        spare={
            heading: stacked(
                own.get(key_of(heading.text)) or repeated("", len(part.rows))
                for own, part in zip(spare, parts, strict=True)
            )
            for heading in first.spare
        },
        origins={
            name: stacked(part.origins[name] for part in parts)
            for name in first.origins
            if all(name in part.origins for part in parts)
        }
        | {"sheet": sheet},
    )
    given = matcher.given.get(key_of(SHEET))
    field = given[1] if given else "store" * _repeat_each_other(table)
    if field in table.columns or field not in table.vocabulary.terms:
        field = ""
    table.put(Heading(-1, SHEET, field or None, rank=GIVEN if given else LOOSE), sheet)
    if field != "store":
        message = f"the sheets {listed([*map(shown, names)])} were read together."
        findings.warn("sheets_together", f"{message} Set {option} for one alone.")
    return table


def _repeat_each_other(table: Table) -> bool:
    """Two sheets have the same item, and in a history on the same day."""
    key = table.key_column
    if not key:
        return False
    keys, rows = key.codes.astype(np.int64), key.filled()
    # Headings and footers, which each sheet may have, are alone in their rows.
    rows &= sum(column.filled().astype(int) for column in table.columns.values()) > 1
    if date := table.columns.get("date"):
        days: dict[str, int] = {}
        codes = [days.setdefault(without_time(cell), len(days)) for cell in date.values]
        keys, rows = keys * len(days) + np.array(codes)[date.codes], rows & date.filled()
    sheet = table.origins["sheet"]
    pairs = np.unique(keys[rows] * len(sheet.values) + sheet.codes[rows])
    return len(pairs) > len(np.unique(keys[rows]))


def report_headings(table: Table) -> None:
    """Says which columns were ignored or renamed, once their values have had their say."""
    drivers = [*map(table.named, table.reading.driver)] * (table.vocabulary.table == "history")
    own = [each for each in table.headings if each.place >= 0 and each not in drivers]
    if ignored := [shown(heading.name) for heading in own if not heading.field]:
        table.findings.warn("ignored_columns", f"these columns were ignored: {', '.join(ignored)}.")
    renamed = [
        f"{shown(heading.name)} as {heading.field}"
        for heading in own
        if heading.field and key_of(heading.text) != key_of(heading.field)
    ]
    if renamed:
        table.findings.warn("renamed_columns", f"read {', '.join(renamed)}.")
