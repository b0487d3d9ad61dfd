"""The ways to see a file as rows, and which row of which is the header."""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple, Protocol

from app.importing.tables.grid import Body, Cell, Row, is_blank
from app.importing.tables.headers.matching import Matcher, Score
from app.importing.tables.packed.sheets import MARKS, sheets_of
from app.importing.tables.reading import Findings, Reading
from app.importing.tables.spelling.dates import is_date
from app.importing.tables.spelling.units import NUMERIC
from app.importing.tables.text.decoding import decoded
from app.importing.tables.text.delimited import readings_of
from solver.internal import listed, shown

_OTHER_FILES = {b"%PDF": "a PDF", b"\x1f\x8b": "a gzip archive"}


class Source(Protocol):
    """A sheet, or text with one separator."""

    name: str
    separator: str
    head: list[Row]
    is_large: bool
    """Each further column takes a while to read."""

    def body(
        self, header: Row, places: Sequence[int], most: int, needed: int, serial: Collection[int], /
    ) -> Body:
        """The cells at `places`, in at most `most` rows, which should have `needed` cells.

        At the `serial` places, it is enough to tell the cells apart.
        """


class Start(NamedTuple):
    """Where a table begins."""

    source: Source
    header: Row
    """Blank, and numbered as the row before the data, if the table has no header."""
    score: Score

    @property
    def to_match(self) -> Row:
        """The header for a `Matcher`, which takes row 0 for the lack of one."""
        return self.header if any(self.header.cells) else Row(0, self.header.cells)


def sources_of(
    content: bytes, limit: int, reading: Reading, findings: Findings
) -> Sequence[Source]:
    if content[:4] in MARKS and (content[:4] != b"PAR1" or content[4:5] < b" "):
        return sheets_of(content, limit, reading.sheet, reading.prefix, findings)
    for mark, what in _OTHER_FILES.items():
        if content.startswith(mark):
            raise findings.refusal("unsupported_file", f"this is {what}. Save it as XLSX or CSV.")
    text = decoded(content, reading, findings)
    if not text or text.isspace():
        raise findings.refusal("empty", "the file is empty.")
    if text[:100].lstrip().startswith(("{", "<?xml", "<html", "<!DOCTYPE")):
        cause = "this is JSON, XML or HTML, not a table. Save it as XLSX or CSV."
        raise findings.refusal("unsupported_file", cause)
    return readings_of(text, content, findings, bool(reading.time_zone))


def starts_in(sources: Sequence[Source], matcher: Matcher) -> list[Start]:
    """The best header, and those of other sheets that are as good."""
    found = [_start(source, matcher) for source in sources if source.head]
    found = [each for each in found if each.score[1] >= 2]
    if not found:
        raise matcher.findings.refusal("no_header", _no_header(sources, matcher))
    score = max(each.score for each in found)
    best = [each for each in found if each.score == score]
    if not best[0].source.name:
        return best[:1]
    if len(best) < len(found):
        read = listed([shown(each.source.name) for each in best])
        others = listed([shown(each.source.name) for each in found if each not in best])
        option = matcher.option.replace("column", "sheet")
        message = f"of the sheets, {read} was read and {others} was not. Set {option} for another."
        matcher.findings.warn("sheet_chosen", message)
    return best


def likeliest_start(sources: Sequence[Source]) -> Start | None:
    """For a file with no known header: the first of its fullest rows."""
    rows = [(source, row) for source in sources for row in source.head[:20]]
    source, row = max(rows, key=lambda each: len(_texts(each[1])), default=(None, None))
    if not source or not row:
        return None
    is_data = any(text[0].isdigit() for text in _texts(row))
    return Start(source, _before(row) if is_data else row, (False, 0))


def _start(source: Source, matcher: Matcher) -> Start:
    # Letters name columns in any row, so a title must not pass for the header.
    scores = [
        (*matcher.score(row), matcher.own_words(row), len(_texts(row))) for row in source.head
    ]
    best = max(scores)
    if best[2]:
        at = next(at for at, each in enumerate(scores) if each[:3] == best[:3])
    else:
        at = scores.index(best)
    row = source.head[at]
    pairs = list(_two_rows(source.head[max(at - 1, 0) : at + 2], matcher))
    header = max([row, *pairs], key=matcher.score)
    if header is row and pairs and pairs[-1].number > row.number:
        # A cell that is merged over both rows stands in both.
        is_merged = not set(_texts(row)).isdisjoint(_texts(source.head[at + 1]))
        header = pairs[-1] if is_merged and best[:2] == matcher.score(pairs[-1]) else row
    if not best[2] and _is_data(row, matcher):
        header = _before(row)
    return Start(source, header, max(matcher.score(header), best[:2]))


def _before(row: Row) -> Row:
    return Row(row.number - 1, [""] * len(row.cells))


def _is_data(row: Row, matcher: Matcher) -> bool:
    """A column that was mapped by its letter has a number or a date in this row."""
    terms = matcher.vocabulary.terms
    return any(
        terms[name].kind in (*NUMERIC, "date") and any(map(str.isdigit, text))
        for text, name in matcher.lettered(row)
    )


def _two_rows(rows: list[Row], matcher: Matcher) -> Iterator[Row]:
    """Each two neighbours as one header, unless the lower holds data."""
    for upper, lower in pairwise(rows):
        if len(_texts(upper)) < 2 or not _texts(lower):
            continue
        if any(any(map(str.isdigit, text)) and not is_date(text) for text in _texts(lower)):
            continue
        cells: list[Cell] = []
        above = ""
        for high, low in zip_longest(upper.cells, lower.cells, fillvalue=""):
            own, low = str(high).strip(), str(low).strip()
            above = own or (above if low else "")  # It is merged across the blanks after it.
            cells.append(_joined(above, low, matcher))
        yield Row(lower.number, cells)


def _joined(high: str, low: str, matcher: Matcher) -> str:
    if high == low or not high or not low or is_date(low):
        return low or high
    # Under "Price", "Cost" is the cost; under "Last year", it is not.
    forms = [f"{high} {low}", f"{low} {high}", *([low] if matcher.matches(high) else [])]
    return next((form for form in forms if matcher.matches(form)), forms[0])


def _texts(row: Row) -> list[str]:
    return [str(cell).strip() for cell in row.cells if not is_blank(cell)]


def _no_header(sources: Sequence[Source], matcher: Matcher) -> str:
    widest = max((_texts(row) for s in sources for row in s.head[:10]), key=len, default=[])
    seen = f" The fullest of its first rows has {listed([*map(shown, widest)])}." if widest else ""
    expected = listed(list(matcher.vocabulary.required))
    return (
        f"no row names two known columns, such as {expected}.{seen} Set {matcher.option} to "
        "'HEADER=FIELD' for each column; a letter can stand for the header."
    )
