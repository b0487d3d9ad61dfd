"""What an item table tells the files that go with it: its ids, and the units that it counts in."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np

from app.importing.rows.identities import Identities, loosely
from app.importing.rows.measures import ItemMeasure
from app.importing.tables.cells.texts import text_of
from app.importing.tables.grid import repeated
from app.importing.tables.table import Table
from app.schemas.imports import CatalogueEntry, SavedCatalogue
from solver.internal import counted, shown

_VARIANT = re.compile(r" - .+")
_PUNCTUATION = re.compile(r" - |[()/,]")
_LABEL = re.compile(r"0?2\d{11}|2\d{12}")
_BLANK_LABEL = re.compile(r"(?:0?2\d{5}|2\d{6})\d0000\d")
"""How an item table lists a scale's barcode: with zeros for the price."""
_ITEM_DIGITS = ((2, 7), (2, 6), (1, 7), (1, 6), (2, 8))


@dataclass(frozen=True)
class TableCatalogue:
    """Empty where a file is read on its own."""

    names: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """By id, what else the item is called: its name, and codes such as its barcode."""
    bases: Mapping[str, ItemMeasure] = field(default_factory=dict)
    currencies: frozenset[str] = frozenset()
    inactive: Sequence[str] = ()
    """The codes and names of the items that are no longer sold."""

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
                each.is_weighed,
            )
            for each in saved.items
        }
        names = {each.id: each.names for each in saved.items}
        return cls(names, bases, frozenset(saved.currencies), saved.inactive)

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
                is_weighed=basis.is_weighed,
            )
            for own, basis in zip(self.names, self.bases_of(self.names), strict=True)
        ]
        return SavedCatalogue(
            version=1, items=entries, currencies=sorted(self.currencies), inactive=[*self.inactive]
        )

    def bases_of(self, ids: Iterable[str]) -> list[ItemMeasure]:
        unknown = ItemMeasure()
        return [self.bases.get(each, unknown) for each in ids]

    def knows(self, text: str) -> bool:
        """Whether it is an item's id, or what one that is no longer sold was called."""
        return text in self.names or _unpadded(text) in self._inactive

    @cached_property
    def _inactive(self) -> set[str]:
        return set(map(_unpadded, self.inactive))

    def respelled(self, table: Table, found: Identities) -> list[str]:
        """Another file's ids as the item table has them, where just one of its items fits."""
        ids = found.ids
        if not self.names or all(each in self.names for each in ids):
            return ids
        alike = _index((loosely(own), own) for own in self.names)
        unpadded = _index((_unpadded(own), own) for own in self.names)
        called = [(text, own) for own in self.names for text in self.names[own]]
        others = _index((_unpadded(text), own) for text, own in called)
        worded = _index(
            (_words(text), own) for text, own in [*called, *((o, o) for o in self.names)]
        )
        present = Counter(map(_unpadded, ids))
        stems = Counter(_words(_VARIANT.sub("", text)) for text in ids)
        taken = set(ids)

        def match(text: str, name: str, *codes: str) -> str:
            if self.knows(text):
                return text
            if (
                sure := alike.get(loosely(text))
                or others.get(_unpadded(text))
                or worded.get(_words(text))
            ):
                return sure
            stem = _words(_VARIANT.sub("", text))
            looser = [
                # 0417 and 417 in one file are two items.
                present[_unpadded(text)] == 1 and unpadded.get(_unpadded(text)),
                *(alike.get(loosely(code)) or others.get(_unpadded(code)) for code in codes),
                alike.get(loosely(name)),
                stems[stem] == 1 and worded.get(stem),
            ]
            return next((own for own in looser if own and own not in taken), text)

        result = [match(*each) for each in zip(ids, *_other_texts(table, found), strict=True)]
        if changed := [pair for pair in zip(ids, result, strict=True) if pair[0] != pair[1]]:
            table.findings.warn(
                "ids_matched",
                f"{counted(len(changed), 'id')} had to be matched to the item table's, such as "
                f"{shown(changed[0][0])} to {shown(changed[0][1])}.",
            )
        labels = [text for text in result if not self.knows(text) and _LABEL.fullmatch(text)]
        weighed = self._on_labels(labels, called, others | unpadded) if labels else {}
        if weighed:
            self._report_labels(table, found, weighed)
        return [weighed.get(text, text) for text in result]

    def _on_labels(
        self, labels: list[str], called: list[tuple[str, str]], by_code: Mapping[str, str]
    ) -> dict[str, str]:
        """A scale's barcode holds the item, and then a price or a weight. Shops differ in where."""
        listed = [*called, *((own, own) for own in self.names)]
        by_start = _index((t.zfill(13)[:7], own) for t, own in listed if _BLANK_LABEL.fullmatch(t))
        layouts = [{text: by_start.get(text.zfill(13)[:7]) for text in labels}]
        for first, last in _ITEM_DIGITS:
            layouts.append({t: by_code.get(t.zfill(13)[first:last].lstrip("0")) for t in labels})
        best = max(({t: own for t, own in each.items() if own} for each in layouts), key=len)
        # A shop's fixed codes begin with 2 as well, and may hold a short id by chance.
        is_telling = len(best) > len(set(best.values())) or all(len(o) > 3 for o in best.values())
        return best if is_telling else {}

    def _report_labels(self, table: Table, found: Identities, items: Mapping[str, str]) -> None:
        label = next(iter(items))
        message = (
            f"{counted(len(items), 'code')} from a scale held the item's number, such as "
            f"{shown(label)} for {shown(items[label])}."
        )
        table.findings.warn("ids_matched", message)
        amounts = table.columns.get("quantity") or table.columns.get("stock")
        basis = self.bases_of(items.get(text, "") for text in found.ids)
        rows = np.array([*(each.is_weighed for each in basis), False])
        rows = rows[found.item]
        if (
            amounts
            and rows.any()
            and set(map(text_of, amounts.only(rows).values)) <= {"1", "1.0", "1.00", "1.000"}
        ):
            cause = "the item is sold by weight, but each label counts as 1. Export the weights."
            table.refuse_all(found.key, rows, "invalid", cause)


def _other_texts(table: Table, found: Identities) -> list[list[str]]:
    """For each id, from its last row: its name, and then each of its other codes."""
    last = np.zeros(len(found.ids) + 1, dtype=np.int64)
    last[found.item] = np.arange(len(found.item))
    columns = [table.columns.get("name") or repeated("", len(found.item))]
    columns += [column for heading, column in table.spare.items() if "id" in heading.could]
    return [[text_of(each.cell(at)) or "" for at in last[:-1].tolist()] for each in columns]


def _unpadded(text: str) -> str:
    text = loosely(text)
    return text.lstrip("0") if text.isdigit() else text


def _words(text: str) -> str:
    """Tills write a variant as Kale (Small) or as Kale - Small. Codes have no such words."""
    words = _PUNCTUATION.sub(" ", text.casefold()).split()
    return " ".join(words) if any(map(str.isalpha, words)) else ""


def _index(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """The keys that have just one id."""
    found = defaultdict(set)
    for key, own in pairs:
        found[key].add(own)
    return {key: min(ids) for key, ids in found.items() if key and len(ids) == 1}
