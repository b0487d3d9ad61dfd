"""Which row is the header, and which field each of its columns gives."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple

from app.importing.tables.grid import Row, is_blank, letters
from app.importing.tables.reading import Findings, Reading, TableName
from app.importing.tables.units import Kind, unit_of
from solver.internal import key_of, listed, shown

_BRACKETS = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]\W*")
_LAST_WORD = re.compile(r"(.+?)(?:[\s_]in)?[\s_,]+([^\s_]+)")
_GIVEN, _OWN, _SYNONYM, _LOOSE = range(4)


class Term(NamedTuple):
    kind: Kind
    synonyms: str = ""
    """Separated by commas, as is `loose`."""
    loose: str = ""
    """Headers that give the field only if no other column does."""


class Match(NamedTuple):
    rank: int
    field: str
    unit: str = ""


@dataclass(frozen=True)
class Heading:
    place: int
    text: str
    field: str | None
    unit: str = ""

    def __str__(self) -> str:
        return f"column {letters(self.place)} ({shown(self.text)})"


@dataclass
class Vocabulary:
    table: TableName
    terms: Mapping[str, Term]
    required: Sequence[str]
    known: dict[str, list[Match]] = field(init=False, default_factory=dict)

    def __post_init__(self) -> None:
        for name, term in self.terms.items():
            for rank, words in ((_OWN, name), (_SYNONYM, term.synonyms), (_LOOSE, term.loose)):
                for word in filter(None, words.split(",")):
                    self.known.setdefault(key_of(word), []).append(Match(rank, name))

    def matches(self, header: str) -> list[Match]:
        if found := self.known.get(key_of(header)):
            return found
        parts = _BRACKETS.fullmatch(header) or _LAST_WORD.fullmatch(header)
        if not parts:
            return []
        found = []
        for match in self.known.get(key_of(parts[1]), ()):
            # "Width (cm)" and "Price (p)" are the field; "Shelf life (weeks)" is not.
            unit = unit_of(parts[2], self.terms[match.field].kind)
            restates = any(m.field == match.field for m in self.known.get(key_of(parts[2]), ()))
            if unit is not None or restates:
                found.append(match._replace(unit=unit or ""))
        return found


class Matcher:
    """A vocabulary, and the user's own mapping before it."""

    def __init__(self, vocabulary: Vocabulary, reading: Reading, findings: Findings) -> None:
        self.vocabulary, self.findings = vocabulary, findings
        self.option = f"{reading.prefix}column"
        self.given: dict[str, tuple[str, str]] = {}
        for entry in reading.column:
            header, equals, name = (part.strip() for part in entry.rpartition("="))
            if not equals or not header or (name and name not in vocabulary.terms):
                nearest = get_close_matches(name[:80].lower(), list(vocabulary.terms), 1, 0.4)
                hint = f" Did you mean {nearest[0]}?" if nearest and equals else ""
                cause = f"{self.option} is {shown(entry)}, but must be HEADER=FIELD.{hint}"
                raise findings.refusal("unknown_field", cause)
            self.given[key_of(header)] = header, name

    def score(self, row: Row) -> tuple[bool, int]:
        """How much the row looks like a header."""
        fields = {found[0].field for _, _, found in self._candidates(row) if found}
        return all(name in fields for name in self.vocabulary.required), len(fields)

    def headings(self, row: Row) -> list[Heading]:
        candidates = self._candidates(row)
        offers = [(match, place, text) for place, text, found in candidates for match in found]
        taken: dict[str, tuple[int, Heading]] = {}
        chosen: dict[int, Heading] = {}
        for match, place, text in sorted(offers, key=lambda offer: offer[0].rank):
            heading = Heading(place, text, match.field, match.unit)
            if place in chosen:
                continue
            if match.field not in taken:
                taken[match.field], chosen[place] = (match.rank, heading), heading
            elif match.rank == taken[match.field][0] != _LOOSE:
                self._both(taken[match.field][1], heading, row.number)
        self._check_given(candidates, row.number)
        return [chosen.get(place, Heading(place, text, None)) for place, text, _ in candidates]

    def _candidates(self, row: Row) -> list[tuple[int, str, list[Match]]]:
        result = []
        for place, cell in enumerate(row.cells):
            if is_blank(cell):
                continue
            text = " ".join(str(cell)[:200].split())
            given = self.given.get(key_of(text)) if self.given else None
            if given:
                result.append((place, text, [Match(_GIVEN, given[1])] if given[1] else []))
            else:
                result.append((place, text, self.vocabulary.matches(text)))
        return result

    def _both(self, first: Heading, second: Heading, row: int) -> None:
        cause = (
            f"{first} and {second} both give {first.field}. Rename one, or set {self.option} to "
            f"{shown(f'{first.text}={first.field}')}."
        )
        self.findings.fault("ambiguous", cause, row, first.field or "")

    def _check_given(self, candidates: list[tuple[int, str, list[Match]]], row: int) -> None:
        present = {key_of(text) for _, text, _ in candidates}
        for key, (header, name) in self.given.items():
            if key not in present:
                headers = listed([shown(text) for _, text, _ in candidates])
                cause = f"{self.option} names {shown(header)}, but the headers are {headers}."
                self.findings.fault("unknown_column", cause, row, name)
