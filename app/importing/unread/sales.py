"""A history's unread columns. One that is the same for each item, or for each day, is harmless."""

import re
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from app.importing.tables.cells.texts import text_of
from app.importing.tables.reading import Answer
from app.importing.tables.spelling.units import without_tax
from app.importing.tables.table import Table
from app.importing.unread.columns import (
    Unread,
    is_known_export,
    open_to_question,
    pass_over,
    unread_in,
)
from app.importing.unread.kind_words import meant
from app.importing.unread.kinds import ask_about_rows, has_unknown_cells
from app.importing.vocabulary.cues import cues_in
from solver.internal import Flags, Floats, Ints, listed, shown

_WITHIN_A_STORE: tuple[str, ...] = (
    "aside",
    "note",
    "when",
    "till",
    "receipt",
    "line",
    "lot",
    "takings",
)
_WITHIN_A_STORE += ("count", "counted", "quantity")
_TAKEN_BACK = ("void", "refund", "refunded", "return", "returned")
_OF_SALES = re.compile(r"[\d:]+ ?[ap]m|\d+[:.,]\d.*|[$€£].*", re.IGNORECASE)
_MOST_STORES = 5_000
_LINES_OF_A_TILL = 4
"""For an item and a day, on average."""
_RARE = 0.2
_SMALL_SERIES = 1 / 3
"""Of the largest, for one with a C or an R of its own, as credits and returns have."""


def take_refunded_quantity(table: Table) -> None:
    """Units refunded beside units sold. A net quantity is already without them."""
    taken = table.heading("refunded_quantity")
    if _is_net(table):
        if taken and not taken.given:
            pass_over(table, taken)
        return
    found = [e for e in unread_in(table) if e.has("refund", "refunded") and e.has("quantity")]
    if not taken and len(found) == 1 and found[0].is_numeric:
        found[0].read_as("refunded_quantity")


def _is_net(table: Table) -> bool:
    return "net" in cues_in(getattr(table.heading("quantity"), "text", ""))


def takings_in(table: Table, item: Ints, quantity: Floats) -> Iterator[Unread]:
    """The unread columns that hold each row's money, the surest first."""
    for each in sorted(unread_in(table), key=lambda each: "revenue" not in each.heading.could):
        is_known = "revenue" in each.heading.could
        # Amount incl. VAT is, and VAT amount is not.
        cues = cues_in(without_tax(each.heading.text)[0])
        is_cued = "takings" in cues and cues.isdisjoint(
            ("aside", "receipt", "quantity", *_TAKEN_BACK)
        )
        if (is_known or is_cued) and each.shape == "numbers":
            has_odd = against_the_sign(each.numbers, quantity).any()
            if is_known or not has_odd or _is_money(each.numbers, item, quantity):
                yield each


def against_the_sign(money: Floats, quantity: Floats) -> Flags:
    """The rows of a positive quantity whose money is negative; in a ledger of credits, positive."""
    sold = quantity > 0
    negative, positive = sold & (money < 0), sold & (money > 0)
    is_ledger = negative.sum() > 4 and quantity[negative].sum() > 3 * quantity[positive].sum()
    return positive if is_ledger else negative


def _is_money(values: Floats, item: Ints, quantity: Floats) -> bool:
    """On the rows that go against the sign, a unit is worth about what it is on the others."""
    odd = against_the_sign(values, quantity)
    usual = (quantity > 0) & ~odd & (np.abs(values) > 0)
    if not odd.any() or usual.sum() < odd.sum():
        return False
    worth, units = (np.bincount(item + 1, np.where(usual, v, 0)) for v in (abs(values), quantity))
    expected = (worth / np.maximum(units, 1e-9))[item[odd] + 1] * quantity[odd]
    return bool(np.mean(np.abs(np.abs(values[odd]) - expected) < 0.3 * expected) > 0.7)


class Judge:
    """Asks about each column that tells a sale from something else, or one store from another."""

    def __init__(
        self, table: Table, item: Ints, day: Ints, quantity: Floats, weighed: Flags
    ) -> None:
        """`weighed` is by item, and the rest by row."""
        self.table, self.item, self.quantity, self.weighed = table, item, quantity, weighed
        self.day = day - day.min()

    @cached_property
    def pairs(self) -> Ints:
        """For each row, its item and day as one number."""
        return np.asarray(self.item * (self.day.max() + 1) + self.day)

    @cached_property
    def repeats(self) -> Ints:
        """How many rows each item has on each of its days."""
        return np.unique(self.pairs, return_counts=True)[1]

    def ask(self) -> None:
        for each in () if is_known_export(self.table) else unread_in(self.table):
            if each.series and not each.follows(self.item):
                self._about_series(each.series)
        for each in open_to_question(self.table):
            if self._has_signed_money(each):
                cause = "it goes with the quantity, as money does, and is negative on some rows."
                self._offer(each, cause, "it is the money, so that those are returns", "revenue")
                continue
            is_site = each.has("site") and not each.is_about("aside", "note")
            is_of_kinds = each.has("receipt", "till") and _names_a_kind(each)
            is_telling = (each.has("status", *_TAKEN_BACK) or is_of_kinds) and not each.has("note")
            if each.has("aside", "note", "till") and not is_telling and not is_site:
                continue
            if each.has("receipt") and len(each.column.values) > _MOST_STORES:
                continue
            if each.shape == "dates" or self._about_numbers(each):
                continue
            if each.follows(self.item) or each.follows(self.day) or self._about_kinds(each):
                continue
            if (
                may_be_stores(each)
                and not self._about_stores(each)
                and not is_known_export(self.table)
            ):
                self._about_rare_words(each)

    def _about_kinds(self, each: Unread) -> bool:
        """Gives whether the column is one of kinds, with or without a question."""
        # Documents have numbers. A few words in their place are kinds of document.
        is_document = (
            each.has("receipt") and each.shape == "words" and "".join(each.texts).isalpha()
        )
        is_named = (is_document or _names_a_kind(each)) and not each.has("channel")
        if each.has("status", "type", *_TAKEN_BACK) or is_named:
            self._about_rows(each, is_sure=not each.has("aside"))
        elif each.shape != "flag" or each.has("site"):
            return bool(meant(self.table, each.heading))
        elif each.has(*_WITHIN_A_STORE, "weight", "code"):
            return True
        elif self.repeats.max() > 1:
            self._about_rows(each, is_sure=True)
        else:
            self._about_days(each)
        return True

    def _about_rows(self, each: Unread, is_sure: bool) -> bool:
        """Among a till's many lines voids and returns are rare, so a common cell is neither."""
        if not has_unknown_cells(each):
            return False
        is_till = self.repeats.mean() >= _LINES_OF_A_TILL and not each.has(*_TAKEN_BACK)
        is_common = np.bincount(each.column.codes) > _RARE * len(self.day)
        # A row that already comes off cannot be mistaken for a sale.
        return ask_about_rows(each, np.maximum(self.quantity, 0), is_sure, is_common & is_till)

    def _about_series(self, forms: Unread) -> None:
        """Credit notes have a series of their own, which is a small one. A till's is not."""
        weights = np.maximum(self.quantity, 0)
        units = np.bincount(forms.column.codes, weights)
        usual = forms.texts[int(units.argmax())]
        if not usual and not forms.has("original"):  # A reference that only some sales have.
            return
        own = [{*re.findall(r"\w", text.upper())} - {*usual.upper()} for text in forms.texts]
        is_credit = np.array([not usual or not each.isdisjoint("CR") for each in own])
        is_plain = units > units.max() * np.where(is_credit, _SMALL_SERIES, _RARE)
        ask_about_rows(forms, weights, bool((is_credit & ~is_plain).any()), is_plain)

    def _about_days(self, each: Unread) -> None:
        """With a row for each item and day, a flag matters if its days sell differently."""
        usual = np.bincount(self.item, self.quantity) / np.bincount(self.item)
        level = self.quantity / np.maximum(usual[self.item], 1e-9)
        marked = each.column.where(map(bool, each.flags))
        one, other = level[marked], level[~marked]
        if min(len(one), len(other)) < 3:
            return
        noise = np.sqrt(one.var() / len(one) + other.var() / len(other))
        if abs(one.mean() - other.mean()) > max(4 * noise, 0.25):
            is_more = one.mean() > other.mean()
            kind, field = ("offers", "promotion") if is_more else ("sell-outs", "sold_out")
            cause = f"the days that it marks sell much {'more' if is_more else 'less'}."
            self._offer(each, cause, f"it marks {kind}", field, is_sure=False)

    def _about_rare_words(self, each: Unread) -> None:
        """One word on most rows, and another on a few that stand beside them."""
        rows = np.bincount(each.column.codes)
        is_rare = each.shape == "words" and rows.max() >= 0.6 * rows.sum()
        if is_rare and not each.has("channel") and self.repeats.max() > 1:
            self._about_rows(each, is_sure=False)

    def _about_numbers(self, each: Unread) -> bool:
        """Units that came back, a weight that is the real amount, or cases beside the units."""
        if not each.is_numeric or each.has("code", "when", "receipt", "line", "lot", "aside"):
            return False
        if each.has(*_TAKEN_BACK):
            self._about_units_back(each)
        elif each.has("weight") and self._is_the_amount(each):
            cause = "it may be the amount sold of weighed goods."
            self._offer(each, cause, "it is", "weighed_quantity")
        elif each.has("cases") and not each.has("size") and self._comes_on_top(each):
            cause = (
                "it may be cases that were sold besides the quantity, and they were not counted."
            )
            self._offer(each, cause, "it is the quantity", "quantity", is_sure=False)
        elif each.cues <= {"quantity"} and self._is_a_part(each):
            cause = "it is never more than the quantity, and may be units that came back."
            self._offer(each, cause, "they come off", "refunded_quantity", is_sure=False)
        else:
            return False
        return True

    def _is_a_part(self, each: Unread) -> bool:
        """Of the quantity: none on many rows, and a small share in all."""
        if each.shape != "numbers" or {"", "0"}.isdisjoint(each.texts) or _is_net(self.table):
            return False
        units, sold = np.abs(np.nan_to_num(each.numbers)), np.abs(self.quantity)
        is_whole = not (units[sold % 1 == 0] % 1).any()
        return bool(is_whole and (units <= sold).all() and 0 < units.sum() < _RARE * sold.sum())

    def _offer(
        self, each: Unread, cause: str, label: str, field: str, is_sure: bool = True
    ) -> None:
        table, heading = self.table, each.heading
        answers = [table.answer(label, heading, field), table.answer("it does not matter", heading)]
        table.ask(heading, cause, answers, is_required=is_sure)

    def _about_units_back(self, each: Unread) -> None:
        if _is_net(self.table) or "refunded_quantity" in self.table.columns:
            return
        if not np.nan_to_num(each.numbers)[self.quantity > 0].any():
            return
        if (
            each.shape != "flag"
            or each.heading.text.endswith("s")
            or not self._about_rows(each, is_sure=True)
        ):
            is_units = not each.has("takings") and not (each.numbers % 1 > 0).any()
            cause = "it may hold units that came back."
            self._offer(each, cause, "they come off the units sold", "refunded_quantity", is_units)

    def _has_signed_money(self, each: Unread) -> bool:
        if each.has("gain", "receipt") or each.shape != "numbers":
            return False
        # Looked for first, since parsing a million cells takes long.
        has_minus = re.search("[-−(]", "".join(map(str, each.column.values)))
        return bool(has_minus) and _is_money(each.numbers, self.item, self.quantity)

    def _comes_on_top(self, each: Unread) -> bool:
        """Cases that only restate the units are fewer than they, and 0 only where those are."""
        cases = np.nan_to_num(each.numbers)
        restates = ((cases > 0) == (self.quantity > 0)).all() and (
            cases <= abs(self.quantity)
        ).all()
        return bool(cases.any() and not restates)

    def _is_the_amount(self, each: Unread) -> bool:
        """It varies for an item whose lines each count 1, or that is sold by weight."""
        rows = (each.numbers > 0) & (each.numbers != self.quantity)
        is_lines = rows.any() and np.mean(np.abs(self.quantity[rows]) <= 1) > 0.9
        return bool(is_lines or self.weighed[self.item[rows]].any()) and not each.follows(self.item)

    def _about_stores(self, each: Unread) -> bool:
        """Two stores under an unknown header have a row each for an item and a day."""
        repeats = self.repeats
        width, codes, last = len(each.column.values), each.column.codes, self.day.max()
        # A receipt's number splits them too, but does not come back on other days.
        recurs = len(np.unique(self.day * width + codes)) >= min(1.5, last + 1) * width
        is_words = not each.texts[0].isdigit() and (repeats > 1).sum() > 2
        if np.mean(repeats > 1) < 0.25 or not recurs or not (last or is_words):
            return False
        parts = len(np.unique(self.pairs * width + codes))
        if parts < 1.25 * len(repeats):
            return False
        # Till lines repeat an item and a day anyway, and one shelf usually serves the web shop too.
        self._report_split(each, parts >= 0.98 * len(codes) and not each.has("channel"))
        return True

    def _report_split(self, each: Unread, is_sure: bool) -> None:
        table, heading = self.table, each.heading
        units = np.bincount(each.column.codes, np.abs(self.quantity))
        cells = [text_of(cell) or "" for cell in each.column.values]
        name, least = table.name_of(heading), cells[int(units.argmin())]
        answers = [table.answer("these are stores", heading, "store")]
        answers = answers * (is_sure and "store" not in table.columns)
        only, returns = f"only {shown(cells[0])} counts", f"{shown(least)} marks returns"
        answers += [
            Answer(label=only, option="where", value=f"{name}={cells[0]}"),
            table.answer("they add up", heading),
            Answer(label=returns, option="means", value=f"{name}={least}=return"),
        ]
        if each.is_numeric and "1" in cells:
            answers.append(table.answer("it is the units in each one sold", heading, "units_each"))
        cause = f"it splits each item and day into {listed([*map(shown, cells[:9])], len(cells))}"
        cause += "." if is_sure else ", which were added up."
        table.ask(
            heading, cause, answers, is_required=is_sure, field="store", code="parts_added_up"
        )


def _names_a_kind(each: Unread) -> bool:
    return each.names("sale") or each.names("no_sale")


def may_be_stores(each: Unread) -> bool:
    is_within = each.has(*_WITHIN_A_STORE, "status") and not each.has("site")
    is_tender = each.shape == "words" and "cash" in map(str.casefold, each.texts)
    if is_within or is_tender or each.heading.text.casefold() == "id":
        return False
    is_few = 2 <= len(each.column.values) <= _MOST_STORES
    return is_few and not all(_OF_SALES.fullmatch(text or "0.0") for text in each.texts)
