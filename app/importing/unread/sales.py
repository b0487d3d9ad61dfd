"""A history's unread columns. One that is the same for each item, or for each day, is harmless."""

import re
from collections.abc import Iterator

import numpy as np

from app.importing.tables.cells.texts import text_of
from app.importing.tables.reading import Answer
from app.importing.tables.table import Table
from app.importing.unread.columns import Unread, open_to_question, pass_over, unread_in
from app.importing.unread.kinds import ask_about_rows, meant, names_sales
from app.importing.vocabulary.cues import cues_in
from solver.internal import Flags, Floats, Ints, listed, shown

_WITHIN_A_STORE = ("aside", "note", "when", "till", "receipt", "line", "lot", "takings", "count")
_TAKEN_BACK = ("void", "refund", "refunded", "return", "returned")
_OF_SALES = re.compile(r"[\d:]+ ?[ap]m|\d+[:.,]\d.*|[$€£].*", re.IGNORECASE)
_MOST_STORES = 5_000


def take_refunded_quantity(table: Table) -> None:
    """Units refunded beside units sold. A net quantity is already without them."""
    quantity, taken = table.heading("quantity"), table.heading("refunded_quantity")
    if not quantity or "net" in cues_in(quantity.text):
        if taken and not taken.given:
            pass_over(table, taken)
        return
    found = [e for e in unread_in(table) if e.has("refund", "refunded") and e.has("quantity")]
    if not taken and len(found) == 1 and found[0].is_numeric:
        found[0].read_as("refunded_quantity")


def takings_in(table: Table) -> Iterator[Unread]:
    """The unread columns that hold each row's money, the surest first."""
    for each in sorted(unread_in(table), key=lambda each: "revenue" not in each.heading.could):
        is_cued = each.has("takings") and not each.has("aside", "receipt", "quantity", *_TAKEN_BACK)
        if ("revenue" in each.heading.could or is_cued) and each.shape == "numbers":
            yield each


def has_minus(each: Unread) -> bool:
    """Without parsing its cells, which may be a million."""
    return bool(re.search("[-−(]", "".join(map(str, each.column.values))))


def against_the_sign(money: Floats, quantity: Floats) -> Flags:
    """The rows of a positive quantity whose money goes the other way from most rows'."""
    sold = quantity > 0
    negative, positive = sold & (money < 0), sold & (money > 0)
    return negative if quantity[negative].sum() <= quantity[positive].sum() else positive


class Judge:
    """Asks about each column that tells a sale from something else, or one store from another."""

    def __init__(
        self, table: Table, item: Ints, day: Ints, quantity: Floats, weighed: Flags
    ) -> None:
        self.table, self.item, self.quantity, self.weighed = table, item, quantity, weighed
        self.day = day - day.min()
        self.pairs = item * (self.day.max() + 1) + self.day

    def ask(self) -> None:
        for each in open_to_question(self.table):
            is_telling = each.has("status", *_TAKEN_BACK) and not each.has("note")
            if each.has("aside", "note", "till") and not is_telling and not each.has("site"):
                continue
            if len(each.column.values) < 2 or each.shape == "dates" or each.follows(self.item):
                continue
            if self._about_numbers(each) or each.follows(self.day) or self._about_kinds(each):
                continue
            if may_be_stores(each) and not self._about_stores(each):
                self._about_rare_words(each)

    def _about_kinds(self, each: Unread) -> bool:
        """Gives whether the column is one of kinds, with or without a question."""
        units = np.abs(self.quantity)
        if each.has("status", "type", *_TAKEN_BACK) or (
            names_sales(each) and not each.has("channel")
        ):
            if not (each.is_numeric and each.has(*_TAKEN_BACK)):
                # A row that already comes off, or has no units, cannot be mistaken for a sale.
                is_sure = not each.has("aside", "receipt") or each.has("type")
                ask_about_rows(each, np.maximum(self.quantity, 0), is_sure)
            return True
        if each.shape != "flag" or each.has(*_WITHIN_A_STORE):
            return bool(meant(self.table, each.heading))
        if len(np.unique(self.pairs)) < len(self.pairs):
            ask_about_rows(each, units * (self.quantity > 0), is_sure=True)
        else:
            self._about_days(each)
        return True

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
            answer = ("offers", "promotion") if is_more else ("sell-outs", "sold_out")
            answers = [
                self.table.answer(f"it marks {answer[0]}", each.heading, answer[1]),
                self.table.answer("it does not matter", each.heading),
            ]
            cause = f"the days that it marks sell much {'more' if is_more else 'less'}."
            self.table.ask(each.heading, cause, answers, is_required=False)

    def _about_rare_words(self, each: Unread) -> None:
        """One word on most rows, and another on a few that stand beside them."""
        rows = np.bincount(each.column.codes)
        is_rare = each.shape == "words" and rows.max() >= 0.6 * rows.sum()
        if is_rare and not each.has("channel") and len(np.unique(self.pairs)) < len(self.pairs):
            ask_about_rows(each, np.maximum(self.quantity, 0), is_sure=False)

    def _about_numbers(self, each: Unread) -> bool:
        """Money with a sign, a weight that is the real amount, or units that came back."""
        table, heading = self.table, each.heading
        if not each.is_numeric or each.has("code", "when", "receipt", "line", "lot", "aside"):
            return False
        if each.has(*_TAKEN_BACK):
            quantity = table.heading("quantity")
            is_net = "refunded_quantity" in table.columns or "net" in cues_in(
                quantity.text if quantity else ""
            )
            if is_net or not np.nan_to_num(each.numbers)[self.quantity > 0].any():
                return True
            if each.shape == "flag" and ask_about_rows(each, np.abs(self.quantity), is_sure=True):
                return True
            cause, label = "it may hold units that came back.", "they come off the units sold"
            field, is_sure = (
                "refunded_quantity",
                not each.has("takings") and not (each.numbers % 1 > 0).any(),
            )
        elif each.has("weight") and self._is_the_amount(each.numbers):
            cause, label = "it may be the amount sold of weighed goods.", "it is"
            field, is_sure = "weighed_quantity", True
        elif not each.has("takings") and has_minus(each) and self._is_money(each.numbers):
            cause = "it goes with the quantity, as money does, and is negative on some rows."
            label, field, is_sure = (
                "it is each row's money, so that these are returns",
                "revenue",
                True,
            )
        else:
            return False
        answers = [table.answer(label, heading, field), table.answer("it does not matter", heading)]
        table.ask(heading, cause, answers, is_required=is_sure)
        return True

    def _is_the_amount(self, weights: Floats) -> bool:
        rows = (weights > 0) & (weights != self.quantity)
        is_lines = rows.any() and np.mean(np.abs(self.quantity[rows]) <= 1) > 0.9
        return bool(is_lines or self.weighed[self.item[rows]].any())

    def _is_money(self, values: Floats) -> bool:
        """On the rows that go against the sign, a unit is worth about what it is on the others."""
        odd = against_the_sign(values, self.quantity)
        usual = (self.quantity > 0) & ~odd & (np.abs(values) > 0)
        if not odd.any() or usual.sum() < odd.sum():
            return False
        worth, units = (
            np.bincount(self.item, np.where(usual, each, 0))
            for each in (np.abs(values), self.quantity)
        )
        expected = (worth / np.maximum(units, 1e-9))[self.item[odd]] * self.quantity[odd]
        return bool(np.mean(np.abs(np.abs(values[odd]) - expected) < 0.2 * expected) > 0.7)

    def _about_stores(self, each: Unread) -> bool:
        """Two stores under an unknown header have a row each for an item and a day."""
        repeats = np.unique(self.pairs, return_counts=True)[1]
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
        answers += [
            Answer(
                label=f"only {shown(cells[0])} counts", option="where", value=f"{name}={cells[0]}"
            ),
            table.answer("they add up", heading),
            Answer(
                label=f"{shown(least)} marks returns",
                option="means",
                value=f"{name}={least}=return",
            ),
        ]
        cause = f"it splits each item and day into {listed([*map(shown, cells[:9])], len(cells))}"
        cause += "." if is_sure else ", which were added up."
        table.ask(
            heading, cause, answers, is_required=is_sure, field="store", code="parts_added_up"
        )


def may_be_stores(each: Unread) -> bool:
    is_within = each.has(*_WITHIN_A_STORE, "status") and not each.has("site")
    if is_within or each.heading.text.casefold() == "id":
        return False
    is_few = 2 <= len(each.column.values) <= _MOST_STORES
    return is_few and not all(_OF_SALES.fullmatch(text or "0.0") for text in each.texts)
