"""What an item table tells the files that go with it: its ids, and the units that it counts in."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from app.importing.rows.identities import loosely
from app.importing.rows.measures import ItemMeasure
from app.importing.tables.table import Table
from app.schemas.imports import CatalogueEntry, SavedCatalogue
from solver.internal import counted, shown


@dataclass(frozen=True)
class TableCatalogue:
    """Empty where a file is read on its own."""

    names: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """By id, what else the item is called: its name, and codes such as its barcode."""
    bases: Mapping[str, ItemMeasure] = field(default_factory=dict)
    currencies: frozenset[str] = frozenset()

    @classmethod
    def of_json(cls, items: Any) -> Self:
        """For a problem's items, which may not be valid."""
        items = (
            [each for each in items if isinstance(each, dict)] if isinstance(items, list) else []
        )
        return cls({str(item.get("id")): [str(item.get("name") or "")] for item in items})

    @classmethod
    def of_saved(cls, saved: SavedCatalogue) -> Self:
        """The reverse of `saved`."""
        bases = {
            each.id: ItemMeasure(
                each.measure or "",
                each.case_size or math.nan,
                math.nan if each.tax_rate is None else each.tax_rate,
                each.unit or "",
            )
            for each in saved.items
        }
        names = {each.id: each.names for each in saved.items}
        return cls(names, bases, frozenset(saved.currencies))

    def saved(self) -> SavedCatalogue:
        """As JSON, for a client that reads its files one at a time."""
        entries = [
            CatalogueEntry(
                id=own,
                names=[name for name in self.names[own] if name],
                measure=basis.measure or None,
                case_size=float(basis.case_size) if 1e-9 <= basis.case_size <= 1e12 else None,
                tax_rate=float(basis.tax_rate) if 0 <= basis.tax_rate <= 1 else None,
                unit=basis.unit or None,
            )
            for own, basis in zip(self.names, self.bases_of(self.names), strict=True)
        ]
        return SavedCatalogue(version=1, items=entries, currencies=sorted(self.currencies))

    def bases_of(self, ids: Iterable[str]) -> list[ItemMeasure]:
        return [self.bases.get(each, ItemMeasure()) for each in ids]

    def respelled(self, table: Table, ids: list[str], names: Sequence[str | None]) -> list[str]:
        """Another file's ids as the item table has them, where just one of its items fits."""
        if not self.names or all(each in self.names for each in ids):
            return ids
        alike = _index((loosely(own), own) for own in self.names)
        unpadded = _index((_unpadded(own), own) for own in self.names)
        others = _index((loosely(text), own) for own in self.names for text in self.names[own])
        present = Counter(map(_unpadded, ids))
        taken = set(ids)

        def match(text: str, name: str | None) -> str:
            if text in self.names:
                return text
            # 0417 and 417 in one file are two items.
            by_zeros = present[_unpadded(text)] == 1 and unpadded.get(_unpadded(text))
            looser = by_zeros or others.get(loosely(text)) or alike.get(loosely(name or ""))
            return alike.get(loosely(text)) or (looser if looser and looser not in taken else text)

        result = [match(text, name) for text, name in zip(ids, names, strict=True)]
        if changed := [pair for pair in zip(ids, result, strict=True) if pair[0] != pair[1]]:
            table.findings.warn(
                "ids_matched",
                f"{counted(len(changed), 'id')} had to be matched to the item table's, such as "
                f"{shown(changed[0][0])} to {shown(changed[0][1])}.",
            )
        return result


def _unpadded(text: str) -> str:
    text = loosely(text)
    return text.lstrip("0") if text.isdigit() else text


def _index(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """The keys that have just one id."""
    found = defaultdict(set)
    for key, own in pairs:
        found[key].add(own)
    return {key: min(ids) for key, ids in found.items() if key and len(ids) == 1}
