"""What an unread column looks like: the shape of its cells, and the cues in its header."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from app.importing.tables.cells.numbers import numbers_under
from app.importing.tables.cells.texts import FLAGS, text_of
from app.importing.tables.grid import Cell, Column, stacked
from app.importing.tables.headers.matching import Heading
from app.importing.tables.headers.terms import GIVEN
from app.importing.tables.headers.tills import layout_of
from app.importing.tables.spelling.dates import is_date, is_no_date, without_time
from app.importing.tables.table import Table
from app.importing.vocabulary.cues import cues_in, cues_of_head, says_only
from solver.internal import Floats, Ints, key_of

Shape = Literal["empty", "flag", "dates", "numbers", "words", "text"]
"""`words` are a few that repeat; `text` is anything else."""

MOST_WORDS = 30
_SAMPLE, _DATES_TRIED = 100, 10
_NUMBER = re.compile(r"[-−+(]?[^\w\s]{0,2} ?-?[.,]?\d[\d.,' ]*(?:[eE][-+]?\d+)?-?\)? ?\D{0,6}")
_SERIAL_DAY = re.compile(r"4[3-9]\d{3}")
_DIGITS = re.compile(r"\d(?:[\d./-]*\d)?")
_MOST_SERIES, _MOST_DOCUMENTS, _DOCUMENTS_TRIED = 8, 50_000, 1_000
_NOTHING = ("", "-", "–", "n/a", "na", "null", "none")
_ANSWERS = FLAGS | dict.fromkeys(("1", "1.0", "*", "✓", "✔"), 1.0) | {"0": 0.0, "0.0": 0.0}
_ANSWERS |= {"tak": 1.0, "nie": 0.0, "nej": 0.0, "nei": 0.0, "nao": 0.0}
_YES_BESIDE = {"n": ("j", "o", "s"), "0": ("-1",), "falso": ("verdadero", "vero", "verdadeiro")}
"""Spellings of yes that mean it only beside this no, and under a telling header."""


@dataclass
class Unread:
    """One column that gives no field. It is stale once rows have been left out."""

    table: Table
    heading: Heading
    column: Column

    @cached_property
    def cues(self) -> frozenset[str]:
        return cues_in(self.heading.text.replace("#", " no "))

    def has(self, *cues: str) -> bool:
        """Whether its header has any of them."""
        return not self.cues.isdisjoint(cues)

    def is_about(self, *cues: str) -> bool:
        """Whether its header's main word has any of them. Then a harmless word is no excuse."""
        return not cues_of_head(self.heading.text).isdisjoint(cues)

    @cached_property
    def texts(self) -> list[str]:
        """The first of its distinct cells; all of them, if they are few."""
        return [_text(cell) for cell in self.column.values[:_SAMPLE]]

    @cached_property
    def flags(self) -> list[float | None]:
        """For each of `texts`: 1 for yes, 0 for no, and None for anything else."""
        texts = [text.casefold() for text in self.texts]
        answers = dict(_ANSWERS)
        for no in _YES_BESIDE.keys() & set(texts) if self.cues - {"site"} else ():
            answers |= {no: 0.0} | dict.fromkeys(_YES_BESIDE[no], 1.0)
        return [answers.get(text) for text in texts]

    @cached_property
    def shape(self) -> Shape:
        filled = [text for text in self.texts if text]
        if not filled:
            return "empty"
        if sum(flag is not None for flag in self.flags) == len(filled):
            return "flag"
        # One bad cell must not hide a column, so half of them are enough.
        dated = [text for text in filled[:_DATES_TRIED] if not is_no_date(without_time(text))]
        if sum(bool(_SERIAL_DAY.fullmatch(t)) or is_date(t) for t in dated) >= len(dated) / 2:
            return "dates"
        if sum(bool(_NUMBER.fullmatch(text)) for text in filled) >= len(filled) / 2:
            return "numbers"
        return "words" if len(self.column.values) <= MOST_WORDS else "text"

    @property
    def is_numeric(self) -> bool:
        """Small counts may be all 0 and 1, and then look like a flag."""
        is_digits = all(text[:1].isdigit() for text in self.texts if text)
        return self.shape == "numbers" or (self.shape == "flag" and is_digits)

    @cached_property
    def numbers(self) -> Floats:
        """Row by row; NaN where a cell is none."""
        alone = replace(self.table, spare={self.heading: self.column})
        amounts, findings = numbers_under(alone, self.heading, "amount")
        if not findings.faults:
            return amounts
        return np.where(np.isnan(amounts), numbers_under(alone, self.heading, "money")[0], amounts)

    @property
    def counts_rows(self) -> bool:
        """Whether it is a row number."""
        if self.shape != "numbers" or len(self.column.values) < len(self.column.codes):
            return False
        steps = np.diff(self.numbers)
        return bool(
            np.mean(steps == 1) > 0.6 if len(steps) > 1 else self.numbers.tolist() == [1, 2]
        )

    @cached_property
    def series(self) -> "Unread | None":
        """Documents' numbers as their few forms, such as INV-# and CN-#, if they have several."""
        cells, table = self.column.values, self.table
        if table.vocabulary.table != "history" or isinstance(cells, range):
            return None
        if not any(
            "#" in e and table.named(e.partition("=")[0]) == self.heading
            for e in table.reading.means
        ):
            is_open = self.has("receipt") or self.cues <= {"code", "sale", "original"}
            is_open &= not self.has("note", "till", "takings", "when")
            if not is_open or not _MOST_SERIES < len(cells) <= _MOST_DOCUMENTS:
                return None
            tried = {_form(cell) for cell in cells[:: len(cells) // _DOCUMENTS_TRIED + 1]}
            if not 2 <= len(tried) <= _MOST_SERIES:
                return None
        return replace(self, column=stacked([Column([*map(_form, cells)], self.column.codes)]))

    def names(self, cue: str) -> bool:
        """Whether one of its few words is such as Sale, so that the others may not be."""
        return self.shape == "words" and any(says_only(text, cue) for text in self.texts)

    def follows(self, keys: Ints) -> bool:
        """Whether rows with the same key have the same cell, as an item has one brand."""
        return follows(self.column.codes, keys)

    def read_as(self, field: str) -> None:
        unit = self.table.vocabulary.unit_in(self.heading.text, field)
        self.table.put(replace(self.heading, field=field, unit=unit), self.column, self.heading)


def _text(cell: Cell) -> str:
    text = text_of(cell) or ""
    return "" if text.casefold() in _NOTHING else text


def _form(cell: Cell) -> str:
    return _DIGITS.sub("#", _text(cell))


def follows(values: Ints, keys: Ints) -> bool:
    """Whether each key, from −1 up, has just one value."""
    one = np.zeros(int(keys.max(initial=0)) + 2, dtype=values.dtype)
    one[keys] = values
    return bool((one[keys] == values).all())


def unread_in(table: Table) -> list[Unread]:
    """The columns that give no field, of which the user has said nothing."""
    return [Unread(table, each, column) for each, column in table.spare.items() if not each.given]


def open_to_question(table: Table) -> list[Unread]:
    """The same, less empty ones, those that `where` names, and those of an export that we know."""
    named = [table.named(re.split("!?=", entry)[0]) for entry in table.reading.where]
    is_known = is_known_export(table)
    return [
        each
        for each in unread_in(table)
        if each.heading not in named
        and not {"id", "name"} & set(each.heading.could)
        and (not is_known or key_of(each.heading.text) == "location")
        and each.shape != "empty"
    ]


def is_known_export(table: Table) -> bool:
    keys = [key_of(each.text) for each in table.headings]
    return layout_of(keys, table.vocabulary.table) is not None


def pass_over(table: Table, heading: Heading) -> None:
    """Leaves a column unread, with no question about it."""
    table.put(replace(heading, field=None, rank=GIVEN), table.cells_under(heading), heading)
