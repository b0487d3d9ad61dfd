"""Which item each row is of."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from app.importing.tables.cells.texts import ids_of, text_of
from app.importing.tables.grid import Column
from app.importing.tables.spelling.dates import without_time
from app.importing.tables.table import Table
from solver.internal import Ints, about_items, key_of, listed, shown

_GROUPED = re.compile(r"[1-9]\d{0,2}([ ,.']\d{3})+")
"""A code that a spreadsheet has shown with thousands."""
_NO_VARIANT = ("", "regular", "defaulttitle", "default", "standard")


class Identities(NamedTuple):
    key: str
    """The field that tells the items apart."""
    ids: list[str]
    """In the order of their first rows."""
    item: Ints
    """For each row, its place in `ids`, or −1 if it has none."""

    def by_row(self) -> list[str | None]:
        return [self.ids[at] if at >= 0 else None for at in self.item.tolist()]


def identify(table: Table) -> Identities:
    """Where there is no id, the name stands in. A lack of both is left to the caller."""
    if "id" not in table.columns and "name" not in table.columns:
        return Identities("id", [], np.full(len(table.rows), -1))
    _add_variants(table)
    key = "id" if "id" in table.columns else "name"
    texts, codes = ids_of(table, key), table.columns[key].codes.astype(np.int64)
    if key == "name":
        table.findings.warn("names_as_ids", "no column gives an id, so the names are the ids.")
    elif "name" in table.columns and not (has_id := table.columns["id"].filled()).all():
        codes = np.where(has_id, codes, len(texts) + table.columns["name"].codes)
        texts = texts + _stand_ins(table, texts)
    first = np.full(len(texts), len(codes))
    first[codes[::-1]] = np.arange(len(codes))[::-1]
    used = [texts[at] for at in first.argsort().tolist() if first[at] < len(codes)]
    ids = list(dict.fromkeys(filter(None, used)))
    place = {text: at for at, text in enumerate(ids) if len(text) <= 200}
    too_long = np.array([len(text or "") > 200 for text in texts])[codes]
    table.refuse_all(key, too_long, "invalid", f"{key} must be at most 200 characters long.")
    return Identities(key, ids, np.array([place.get(text or "", -1) for text in texts])[codes])


def _stand_ins(table: Table, ids: list[str | None]) -> list[str | None]:
    """For each name, the one id that it has on other rows, or else itself."""
    names, column = table.columns["name"], table.columns["id"]
    found: dict[int, set[str]] = defaultdict(set)
    # In an item table, two rows are two items.
    if table.vocabulary.table != "items":
        for pair in np.unique(names.codes.astype(np.int64) * len(ids) + column.codes).tolist():
            found[pair // len(ids)].update(filter(None, [ids[pair % len(ids)]]))
    texts = [text_of(cell) for cell in names.values]
    stand_ins = [
        text and (min(found[at]) if len(found[at]) == 1 else text) for at, text in enumerate(texts)
    ]
    needed = np.unique(names.codes[~column.filled()]).tolist()
    named = [text for at in needed if (text := texts[at]) and stand_ins[at] == text]
    message = f"{table.findings.title}: the name stands in for the blank id of {{}}."
    table.findings.warnings += about_items("names_as_ids", named, message)
    return stand_ins


def _add_variants(table: Table) -> None:
    """Names such as "Pears (Loose)". A history of names alone keeps to them unless it is told."""
    heading = table.heading("variant")
    key = table.heading("name") or table.heading("id")
    if not heading or not key or not key.field:
        return
    is_history = table.vocabulary.table == "history"
    if not heading.given and ("name" not in key.could or (is_history and not table.has_codes)):
        return
    names, variants = table.columns[key.field], table.columns["variant"]
    width = len(variants.values)
    pairs, codes = np.unique(
        names.codes.astype(np.int64) * width + variants.codes, return_inverse=True
    )
    values: list[str | float] = []
    for pair in pairs.tolist():
        name, variant = names.values[pair // width], text_of(variants.values[pair % width]) or ""
        is_plain = key_of(variant) in _NO_VARIANT or not text_of(name)
        values.append(name if is_plain else f"{text_of(name)} ({variant})")
    table.columns[key.field] = Column(values, codes)


def pass_over_row_ids(table: Table) -> None:
    """A history's bare Id is an order's or a row's if none is seen twice, while the items are."""
    heading, dates = table.heading("id"), table.columns.get("date")
    if not heading or heading.given or key_of(heading.text) != "id" or not dates:
        return
    others = [each for each in table.spare if "id" in each.could and not each.given]
    other = next(iter(others), table.heading("name"))
    days: dict[str, int] = {}
    day = np.array([days.setdefault(without_time(v), len(days)) for v in dates.values])[dates.codes]

    def recurs(column: Column) -> bool:
        rows = column.filled()
        one_day = np.zeros(len(column.values), dtype=np.int64)
        one_day[column.codes[rows]] = day[rows]
        return bool((one_day[column.codes] != day)[rows].any())

    if other and recurs(table.cells_under(other)) and not recurs(table.columns["id"]):
        table.read_as(heading, None)
        if not other.field:
            table.read_as(other, "id")


def spellings(ids: Iterable[str]) -> list[list[str]]:
    """The ids that differ from another only in letter case, or in a decimal point and zeros."""
    groups = defaultdict(list)
    for each in ids:
        groups[loosely(each)].append(each)
    return [group for group in groups.values() if len(group) > 1]


def loosely(text: str) -> str:
    """What two spellings of one id have in common."""
    if _GROUPED.fullmatch(text):
        return re.sub(r"\D", "", text)
    whole, _, zeros = text.replace(",", ".").partition(".")
    is_number = whole.isdigit() and zeros in ("0", "00")
    return whole if is_number else " ".join(text.casefold().removeprefix("'").split())


def report_spellings(table: Table, groups: list[list[str]], code: str, outcome: str) -> None:
    if groups:
        named = listed([" / ".join(map(shown, group[:4])) for group in groups[:9]], len(groups))
        table.findings.warn(code, f"these ids differ only in spelling, and {outcome}: {named}.")
