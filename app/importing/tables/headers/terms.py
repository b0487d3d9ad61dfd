"""Which fields a header may give."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from app.importing.tables.reading import TableName
from app.importing.tables.spelling.units import Kind, Unit, unit_of, without_tax
from solver.internal import key_of

GIVEN, OWN, SYNONYM, SYMBOL, LOOSE = range(5)
"""Ranks: of two columns that could give a field, the lower does. Loose words go on upward."""
ALIASES = {
    "price_with_tax": ("price", Unit(tax="included")),
    "price_without_tax": ("price", Unit(tax="excluded")),
    "weekly_sales": ("daily_sales", Unit(per="weeks")),
    "monthly_sales": ("daily_sales", Unit(per="months")),
    "cost_per_case": ("unit_cost", Unit(per="case")),
}
"""Names for a field in another unit."""

_BREAK = re.compile(r"[\s_,]+|(?=[(\[/%$€£每])")
_MOST_BREAKS = 8
_OF_REPORT = re.compile(
    r"(?P<table>[^\[]*[^\s\[])?\[(?P<column>.+)\]|sum ?of ?(?P<summed>.+)", re.I
)


class Term(NamedTuple):
    """The headers of one field, separated by commas."""

    kind: Kind
    synonyms: str = ""
    loose: str = ""
    """These give the field only if no other column does. After a bar come still looser ones."""
    symbol: str = ""
    """The paper's, which counts only beside another."""


class Match(NamedTuple):
    rank: float
    field: str
    unit: Unit = Unit()


@dataclass
class Vocabulary:
    """The fields of one kind of table."""

    table: TableName
    terms: Mapping[str, Term]
    required: Sequence[str]
    cues: Callable[[str], frozenset[str]] = lambda _: frozenset()
    """What a header's single words hint at."""
    telling: frozenset[str] = frozenset()
    """Cues that make a row the header, beside one known column."""
    known: dict[str, list[Match]] = field(init=False, default_factory=dict)

    def __post_init__(self) -> None:
        for name, term in self.terms.items():
            tiers = (name, term.synonyms, term.symbol, *term.loose.split("|"))
            for rank, words in enumerate(tiers, OWN):
                for key in filter(None, map(key_of, words.split(","))):
                    match = Match(rank + 9 * (name in ALIASES), *self.meaning(name))
                    if not any(m.field == match.field for m in self.known.get(key, ())):
                        self.known.setdefault(key, []).append(match)

    def meaning(self, name: str) -> tuple[str, Unit]:
        """The field that a name stands for, and the unit that it implies."""
        return ALIASES.get(name, (name, Unit()))

    def matches(self, header: str) -> list[Match]:
        """A known header, perhaps followed by a unit, or with words on tax."""
        if header[:1].isdigit():
            return []
        if found := self._with_unit(header):
            return found
        if found := self._of_report(header):
            return found
        rest, said = without_tax(header)
        # A price without tax is better than a bare one, and one with tax is worse.
        shift = -0.5 if said.tax == "excluded" else 9
        return [
            Match(match.rank + shift, match.field, match.unit.over(said))
            for match in (self._with_unit(rest) if said.tax else ())
            if self.terms[match.field].kind == "money"
        ]

    def _of_report(self, header: str) -> list[Match]:
        """Sales[Quantity] or Sum of Quantity, as reporting tools write them."""
        parts = _OF_REPORT.fullmatch(header)
        if not parts:
            return []
        table, column = (parts["table"] or "").strip("'"), parts["column"] or parts["summed"]
        found = self._with_unit(f"{table.removesuffix('s')} {column}")
        # Customers[Name] is no item's.
        if not found and not (table and key_of(column) in ("id", "name", "code")):
            found = self.matches(column)
        return [match._replace(rank=max(match.rank, LOOSE)) for match in found]

    def unit_in(self, header: str, name: str) -> Unit:
        """The unit that any header states, for a column that was mapped to the field `name`."""
        name, implied = self.meaning(name)
        rest, said = without_tax(unicodedata.normalize("NFKC", header))
        kind = self.terms[name].kind
        units = (unit_of(rest[at:], kind) for at in _breaks(rest))
        # A lone last letter, as in "Price C", is more often a label than a coin.
        unit = next((unit for unit in units if unit), None) or Unit()
        unit = Unit() if re.search(r"[\s_]\w$", rest) else unit
        return implied.over(unit)._replace(tax=implied.tax or said.tax, tax_rate=said.tax_rate)

    def _with_unit(self, header: str) -> list[Match]:
        if found := self.known.get(key_of(header)):
            return found
        header = unicodedata.normalize("NFKC", header)
        for at in reversed(_breaks(header)):
            found = []
            for match in self.known.get(key_of(header[:at]), ()):
                unit = unit_of(header[at:], self.terms[match.field].kind)
                restated = self.known.get(key_of(header[at:]), ())
                if unit is None and any(each.field == match.field for each in restated):
                    unit = Unit()
                if unit is not None:
                    # Where a price for one is given too, it is better than one for a case.
                    worse = unit.per == "case" or unit.per in ("weeks", "months")
                    found.append(Match(match.rank + 9 * worse, match.field, unit.over(match.unit)))
            if found:
                return found
        return []


def _breaks(header: str) -> list[int]:
    """The places at which a unit might begin."""
    return [each.start() for each in _BREAK.finditer(header) if each.start()][:_MOST_BREAKS]
