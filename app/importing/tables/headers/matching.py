"""Which field each column of a header gives."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import NamedTuple

from app.importing.tables.grid import Row, is_blank, letters
from app.importing.tables.headers.terms import GIVEN, LOOSE, SYMBOL, SYNONYM, Match, Vocabulary
from app.importing.tables.headers.tills import OTHER_CODE, layout_of
from app.importing.tables.reading import Findings, Reading
from app.importing.tables.spelling.dates import dates_among, lacks_year
from app.importing.tables.spelling.units import NUMERIC, Unit
from solver.internal import key_of, listed, shown

SHEET = "Sheet"
"""The header of the column that sheets gain when they are read together."""

Score = tuple[bool, int]

_OTHER_CODE = LOOSE + 99
_SIZES = {"w", "h", "b", "d"}
"""Beside one of these, L is a length."""


@dataclass(frozen=True)
class Heading:
    """One column of a header."""

    place: int
    """From 0; −1 for a column that the file only implies."""
    text: str
    field: str | None = None
    unit: Unit = Unit()  # noqa: RUF009
    rank: float = LOOSE
    could: tuple[str, ...] = ()
    """The fields that its header might have given."""

    @property
    def given(self) -> bool:
        """The user said what it is, or that it is to be ignored."""
        return self.rank == GIVEN

    @property
    def name(self) -> str:
        """What the option `column` calls it."""
        return self.text or letters(self.place)

    def __str__(self) -> str:
        if self.place < 0:
            return self.text
        return f"column {letters(self.place)}" + (f" ({shown(self.text)})" if self.text else "")


class _Candidate(NamedTuple):
    place: int
    text: str
    matches: list[Match]
    given: bool = False


class Matcher:
    """A vocabulary, and the user's own mapping before it."""

    def __init__(self, vocabulary: Vocabulary, reading: Reading, findings: Findings) -> None:
        self.vocabulary, self.findings = vocabulary, findings
        self.option = f"{reading.prefix}column"
        self.matches = cache(vocabulary.matches)
        self.given: dict[str, tuple[str, str]] = {}
        for entry in reading.column:
            header, equals, name = (part.strip() for part in entry.rpartition("="))
            if not equals or not header or (name and name not in vocabulary.terms):
                nearest = get_close_matches(name[:80].lower(), list(vocabulary.terms), 1, 0.4)
                hint = f" Did you mean {nearest[0]}?" if nearest and equals else ""
                cause = f"{self.option} is {shown(entry)}, but must be HEADER=FIELD.{hint}"
                raise findings.refusal("unknown_field", cause)
            # The later of two entries for a field wins, as a flag does over a saved mapping.
            self.given = {k: v for k, v in self.given.items() if not name or v[1] != name}
            self.given[_key(header)] = header, name

    def score(self, row: Row) -> Score:
        """How much the row looks like a header: whether it has all that is needed, and how much."""
        if len(row.cells) < 2:
            return False, 0
        candidates = self._candidates(row)
        fields = {each.matches[0].field for each in candidates if each.matches}
        named = fields | ({"id"} if "name" in fields else set())
        if self.vocabulary.table == "history":
            if "id" in named and "date" not in named and _has_days(candidates):
                return True, 2
            if named == {"date"} and sum(not c.text[0].isdigit() for c in candidates if c.text) > 2:
                return False, 2
        others = (self.vocabulary.cues(each.text) for each in candidates if not each.matches)
        if (
            named <= {"id", "name"}
            and named
            and any(cues & self.vocabulary.telling for cues in others)
        ):
            return False, 2
        return all(name in named for name in self.vocabulary.required), len(fields)

    def own_words(self, row: Row) -> bool:
        """Whether the row's words name any column, whatever letters do."""
        if not self.given:
            return True
        texts = (str(cell)[:200].strip() for cell in row.cells if not is_blank(cell))
        return any(_key(text) in self.given or self.matches(text) for text in texts)

    def lettered(self, row: Row) -> list[tuple[str, str]]:
        """The cell and the field of each column that is mapped."""
        mapped = (each for each in self._candidates(row) if each.given and each.matches)
        return [(each.text, each.matches[0].field) for each in mapped]

    def headings(self, row: Row) -> list[Heading]:
        """Each column that has a header or is mapped. Doubts are reported."""
        candidates = self._candidates(row)
        offers = [(match, each) for each in candidates for match in each.matches]
        # The id chooses first, so that "Item" is the name only where there is a code.
        offers.sort(key=lambda o: (o[0].rank != GIVEN, o[0].field != "id", o[0].rank))
        taken: dict[str, Heading] = {}
        chosen: dict[int, Heading] = {}
        for match, each in offers:
            heading = Heading(
                each.place, each.text, match.field, match.unit, match.rank, _fields(each.matches)
            )
            if each.place in chosen:
                continue
            if match.field not in taken:
                taken[match.field] = chosen[each.place] = heading
            elif self._is_tie(taken[match.field], heading):
                self._both(taken[match.field], heading, row.number)
        self._check_given(candidates, row)
        return [
            chosen.get(place)
            or Heading(place, text, None, Unit(), GIVEN if given else LOOSE, _fields(matches))
            for place, text, matches, given in candidates
        ]

    def _candidates(self, row: Row) -> list[_Candidate]:
        texts = ["" if is_blank(cell) else " ".join(str(cell)[:200].split()) for cell in row.cells]
        keys = [_key(text) for text in texts]
        layout = layout_of(keys, self.vocabulary.table)
        by_letter = {key: entry for key, entry in self.given.items() if key not in keys}
        result = []
        for place, (text, key) in enumerate(zip(texts, keys, strict=True)):
            if given := by_letter.get(letters(place).lower()) or self.given.get(key):
                if text or not row.number or given[1]:
                    result.append(_Candidate(place, text, self._as(GIVEN, text, given[1]), True))
            elif layout and (name := layout.field_of(text)) is not None:
                rank, name = (_OTHER_CODE, "id") if name == OTHER_CODE else (SYNONYM, name)
                result.append(_Candidate(place, text, self._as(rank, text, name)))
            elif text or not row.number:
                result.append(_Candidate(place, text, self.matches(text)))
        return _without_stray_symbols(result, keys)

    def _as(self, rank: int, text: str, name: str) -> list[Match]:
        if name not in self.vocabulary.terms:
            return []
        return [Match(rank, self.vocabulary.meaning(name)[0], self.vocabulary.unit_in(text, name))]

    def _is_tie(self, first: Heading, second: Heading) -> bool:
        kind = self.vocabulary.terms[first.field or ""].kind
        same_words = _key(first.text) == _key(second.text)
        return first.rank == second.rank and (first.rank < LOOSE or kind in NUMERIC or same_words)

    def _both(self, first: Heading, second: Heading, row: int) -> None:
        alike = _key(first.text) == _key(second.text)
        names = (letters(each.place) if alike else each.name for each in (first, second))
        choices = " or ".join(shown(f"{name}={first.field}") for name in names)
        cause = f"{first} and {second} both give {first.field}. Set {self.option} to {choices}."
        self.findings.fault("ambiguous", cause, row, first.field or "")

    def _check_given(self, candidates: list[_Candidate], row: Row) -> None:
        present = {_key(each.text) for each in candidates} | {_key(SHEET)}
        present |= {letters(place).lower() for place in range(len(row.cells))}
        for key, (header, name) in self.given.items():
            if key not in present:
                headers = listed([shown(each.text) for each in candidates])
                cause = f"{self.option} names {shown(header)}, but the headers are {headers}."
                self.findings.fault("unknown_column", cause, row.number, name)
        for each in candidates:
            name = each.matches[0].field if each.given and each.matches else ""
            if name and self.vocabulary.terms[name].kind == "money" and _is_rate(each):
                cause = f"{shown(each.text)} is in percent, so it cannot give {name}."
                if "margin" in self.vocabulary.terms and name == "unit_cost":
                    cause += f" For a margin, set {self.option} to {shown(each.text + '=margin')}."
                self.findings.fault("conflict", cause, row.number, name)


@lru_cache(maxsize=1024)
def _key(text: str) -> str:
    """A header such as # has no letters to go by."""
    return key_of(text) or text


def _is_rate(candidate: _Candidate) -> bool:
    return "%" in candidate.text and not candidate.matches[0].unit.tax_rate


def _has_days(candidates: list[_Candidate]) -> bool:
    texts = [each.text for each in candidates]
    return bool(dates_among(texts)) or sum(map(lacks_year, texts)) > 2


def _fields(matches: list[Match]) -> tuple[str, ...]:
    return tuple(match.field for match in matches)


def _without_stray_symbols(candidates: list[_Candidate], keys: list[str]) -> list[_Candidate]:
    """Alone, L is as likely a length as the fewest facings, and CA is French for turnover."""
    is_size = not _SIZES.isdisjoint(re.sub("(mm|cm|in)$", "", key) for key in keys)
    symbols = [each for each in candidates if any(m.rank == SYMBOL for m in each.matches)]
    meant = [each for each in symbols if not (is_size and each.text[0] in "lL")]
    greek = any(letter in key for key in keys for letter in "αβσ")
    stray = {each.place for each in symbols if each not in meant or len(meant) + greek < 2}
    return [each._replace(matches=[]) if each.place in stray else each for each in candidates]
