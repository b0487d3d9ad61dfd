"""Columns of words or flags that say what kind each row is: void, a return, inactive, damaged."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from app.importing.rows.subtotals import kept_rows, names_in
from app.importing.tables.cells.texts import text_of
from app.importing.tables.grid import Column, repeated, stacked
from app.importing.tables.headers.matching import Heading
from app.importing.tables.reading import Answer
from app.importing.tables.table import Table
from app.importing.unread.columns import MOST_WORDS, Unread, open_to_question
from app.importing.vocabulary.cues import cues_in, says_only
from solver import Fault, ProblemError
from solver.internal import Flags, Floats, Ints, counted, listed, shown

MEANINGS = ("ordinary", "void", "return", "case")
_BRACKETS = re.compile(r"(.+?) ?[(\[]([^()\[\]]+)[)\]]|[(\[]([^()\[\]]+)[)\]] ?(.+)")
_MOST_ASKED = 8
_SHARE_THAT_MATTERS = 0.02


class _Kinds(NamedTuple):
    """What the words of one kind of table mean."""

    cues: Mapping[str, str]
    """By cue, its meaning. It counts in a cell, or in the header of a flag."""
    doubt: str
    answers: Mapping[str, str]
    """By meaning, how a person would put it."""


_KINDS = {
    "history": _Kinds(
        {"void": "void", "refunded": "void", "refund": "return", "return": "return"},
        "may not be sales",
        {"return": "they are returns", "void": "they do not count", "ordinary": "they are sales"},
    ),
    "items": _Kinds(
        {"inactive": "void"},
        "may be items that are no longer sold",
        {"void": "they are no longer sold", "ordinary": "they are on sale"},
    ),
    "counts": _Kinds(
        {"unsellable": "void"},
        "may not be stock that can be sold",
        {"void": "they cannot be sold", "ordinary": "they can be sold"},
    ),
    "orders": _Kinds(
        {"void": "void", "received": "void", "sale": "void"},
        "may be orders that are no longer open",
        {"void": "they are closed", "ordinary": "they are still to come"},
    ),
}


def _subject(each: Unread) -> str:
    """What a column's words are about. In counts, that may be the order and not the stock."""
    name = each.table.vocabulary.table
    if name != "counts" or "on_order" not in each.table.columns:
        return name
    is_named = each.has("status") and (each.names("void") or each.names("outstanding"))
    is_named &= not each.names("unsellable")
    return "orders" if is_named or each.has("receipt", "received", "void") else name


def meant(table: Table, heading: Heading) -> dict[str, str]:
    """What the option `means` says of the column's cells, which are in lower case."""
    said = {}
    for entry in table.reading.means:
        header, _, rest = entry.partition("=")
        cell, equals, meaning = (part.strip() for part in rest.rpartition("="))
        if not equals or meaning not in MEANINGS:
            message = (
                f"means is {shown(entry)}, but must be HEADER=VALUE=MEANING. The meanings are "
                f"{listed(MEANINGS)}."
            )
            raise ProblemError([Fault("invalid", "means", message)])
        if table.named(header) == heading:
            said[cell.casefold()] = meaning
    return said


def _meanings(each: Unread) -> list[str]:
    """Of each distinct cell; empty where it is not known."""
    said, values = meant(each.table, each.heading), each.column.values
    by_header = [] if each.heading.given else _by_header(each)
    is_worded = len(values) <= MOST_WORDS and not each.heading.given and not each.has("note")
    if not said and not by_header and not is_worded:
        return []
    texts = [text_of(cell) or "" for cell in values]
    if set(texts) in ({"+", "-"}, {"1", "-1"}) and is_worded and not each.has("aside"):
        by_header = ["return" if text[0] == "-" else "ordinary" for text in texts]
    if "1" in texts and set(texts) - {"0"} == {"1", "-1"} and _subject(each) == "items":
        # WooCommerce writes -1 for a draft. Elsewhere it stands for no limit.
        is_state = is_worded and each.has("status", "active", "ordinary")
        by_header = ["void" if is_state and text == "-1" else "" for text in texts]
    meanings = []
    for text, marked in zip(texts, by_header or [""] * len(texts), strict=True):
        word = _by_word(each, text) if is_worded else ""
        # Under Void reason, "Wrong item" is no ordinary word.
        is_outweighed = word == "ordinary" and marked and not each.has("status")
        meanings.append(said.get(text.casefold()) or (marked if is_outweighed else word or marked))
    return meanings


def _by_word(each: Unread, text: str) -> str:
    name, cues = _subject(each), cues_in(text)
    if name == "orders" and cues & {"outstanding", "negation", "hedge"}:
        return "ordinary"
    if name == "orders" and not each.has("status"):
        return ""
    if name == "orders" and not each.has("receipt", "received"):  # Complete may be about the count.
        return "void" if "void" in cues else "ordinary" if cues - {"sale", "inactive"} else ""
    is_kind = each.has("status", "type", *_KINDS[name].cues)
    if name == "items" and each.has("aside"):
        return ""
    if name == "items" and is_kind and cues >= {"active", "negation"}:
        return "void"
    for cue, meaning in _KINDS[name].cues.items():
        if cue in cues and cues & {"negation", "hedge"}:
            return "ordinary"
        if cue in cues and (is_kind or says_only(text, cue)):
            return meaning
    if name == "history" and is_kind and not each.has("aside") and says_only(text, "no_sale"):
        return "void"
    is_ordinary = cues & {"sale", "ordinary", "active", "hedge"} and "negation" not in cues
    return "ordinary" if is_ordinary and "returned" not in cues else ""


def _by_header(each: Unread) -> list[str]:
    """Under a header such as Voided, a yes, a date or a reason marks the row."""
    name = _subject(each)
    meaning = next((m for cue, m in _KINDS[name].cues.items() if cue in each.cues), "")
    is_active = name == "items" and each.has("active") and not meaning
    if not (meaning or is_active) or each.has("aside", "quantity", "takings"):
        return []
    if each.shape == "flag":
        is_counts = each.table.vocabulary.table == "counts"
        if each.is_numeric and (is_counts or each.heading.text.endswith("s")):
            return []
        has_no = 0 in each.flags
        marks = [None if flag is None and has_no else bool(flag) for flag in each.flags]
        is_ticked = "x" in map(str.casefold, each.texts)
        if is_active and not (has_no or is_ticked or each.has("negation")):
            return []
        wanted = is_active == each.has("negation")
        return [meaning or "void" if mark == wanted else "ordinary" for mark in marks]
    if name != "history" or (each.shape == "numbers" and not each.has("code", "receipt", "note")):
        return []
    is_set = [bool(text_of(cell)) and str(cell)[:4] not in _UNSET for cell in each.column.values]
    return [] if all(is_set) else [meaning if mark else "ordinary" for mark in is_set]


_UNSET = ("-", "0", "0000", "N/A", "n/a", "NULL", "null", "None", "none", "No", "no")


def _marked(table: Table) -> list[tuple[Heading, str, Flags]]:
    """For each column and meaning, the rows that have it."""
    chosen = [table.named(e.partition("=")[0]) for e in table.reading.where if "!=" not in e]
    found = []
    for heading, column in table.spare.items():
        whole = Unread(table, heading, column)
        for each in filter(None, (whole, whole.series)):
            meanings = _meanings(each)
            for meaning in {"void", "return"}.intersection(meanings):
                if meaning == "return" or heading not in chosen:
                    rows = each.column.where(m == meaning for m in meanings)
                    found.append((heading, meaning, rows))
    return found


def take_kinds_of_sales(table: Table) -> None:
    """Leaves void rows out, and marks the returns."""
    marked = [*_marked(table), *_marked_in_names(table)]
    quantity = table.columns.get("quantity") or repeated("", len(table.rows))
    is_negative = quantity.where(
        str(cell).strip()[:1] in ("-", "(", "−") for cell in quantity.values
    )
    table.returns = np.zeros(len(table.rows), dtype=np.bool_)
    for rows in [rows for _, meaning, rows in marked if meaning == "return"]:
        table.returns |= rows
    left = np.ones(len(table.rows), dtype=np.bool_)
    for heading, meaning, rows in marked:
        # Where a line is voided by a negative one, the two together are right.
        if meaning == "void" and (rows & ~is_negative).any():
            message = (
                f"the sales in {{}} were left out, as {heading} says that they were cancelled."
            )
            if not heading.field and not meant(table, heading):
                message += f" To count them, set {table.setting(heading)}."
            table.leave_out(rows[left], "cancelled_rows", message)
            left &= ~rows
    if not left.any():
        raise table.findings.refusal("empty", "all its rows were left out as cancelled.")


def _marked_in_names(table: Table) -> list[tuple[Heading, str, Flags]]:
    """Takes the mark off names such as "Bananas (Voided)"."""
    found = []
    for heading in filter(None, map(table.heading, ("id", "name"))):
        column, cues = table.cells_under(heading), _KINDS[table.vocabulary.table].cues
        names, meanings = list(column.values), [""] * len(column.values)
        present = {str(cell).strip() for cell in column.values}
        for at, cell in enumerate(column.values):
            for name, mark in _with_a_mark(str(cell).strip()[:500], present):
                if cue := next((each for each in cues if says_only(mark, each)), None):
                    names[at], meanings[at] = name, cues[cue]
        for meaning in set(meanings) - {""}:
            found.append((heading, meaning, column.where(m == meaning for m in meanings)))
        if any(meanings):
            table.put(heading, stacked([Column(names, column.codes)]), heading)
    return found


def _with_a_mark(text: str, names: set[str]) -> Iterator[tuple[str, str]]:
    """The ways to split off words in brackets, or a first or last word beside a known name."""
    if parts := _BRACKETS.fullmatch(text):
        yield parts[1] or parts[4], parts[2] or parts[3]
    first, _, rest = text.partition(" ")
    start, _, last = text.rpartition(" ")
    for name, mark in ((rest.strip(" -:"), first), (start.strip(" -:"), last)):
        if name and name in names:
            yield name, mark


def leave_out_inactive(table: Table) -> list[str]:
    """Of an item table. Gives their ids, names and other codes."""
    found = [*_marked(table), *_marked_in_names(table)]
    marked = [(heading, rows & ~kept_rows(table)) for heading, _, rows in found]
    gone = np.zeros(len(table.rows), dtype=np.bool_)
    for heading, rows in marked:
        if rows.all():
            message = f"{heading} says that no item is on sale, and was ignored."
            table.findings.warn("inactive_items", message)
        elif names := names_in(table, rows & ~gone):
            gone |= rows
            message = (
                f"{heading} says that {listed([*map(shown, names[:9])], len(names))} "
                f"{'is' if len(names) == 1 else 'are'} no longer sold, so left out. To have one "
                f"all the same, set keep to {names[0]!r}."
            )
            table.findings.warn("inactive_items", message)
    if gone.all():
        raise table.findings.refusal("empty", "all its items were left out as no longer sold.")
    codes = [each for each in table.headings if {each.field, *each.could} & {"id", "name"}]
    cells = [cell for each in codes for cell in table.cells_under(each).only(gone).values]
    table.keep(~gone)
    return list(dict.fromkeys(filter(None, map(text_of, cells))))


def kinds_of_counts(table: Table, ordered: Floats) -> tuple[Flags, Flags]:
    """The rows whose stock cannot be sold, and those whose order will not come."""
    unsellable, closed = np.zeros((2, len(table.rows)), dtype=np.bool_)
    if table.vocabulary.table != "counts":
        return unsellable, closed
    for heading, _, rows in _marked(table):
        each, where = Unread(table, heading, table.spare[heading]), table.rows_in_words(rows)
        if _subject(each) == "orders":
            closed |= rows
            message = f"{heading} says that the order in {where} is closed."
            table.findings.warn("closed_orders", f"{message} It does not count.")
        elif not each.has("receipt"):
            unsellable |= rows
            message = f"{heading} says that the stock in {where} cannot be sold."
            table.findings.warn("unsellable_stock", f"{message} It does not count.")
    for each in open_to_question(table) if (ordered > 0).any() else ():
        if each.shape == "words" and each.has("status") and _subject(each) == "orders":
            ask_about_rows(each, np.nan_to_num(ordered), is_sure=False, has_usual=False)
    return unsellable, closed


def ask_about_items(table: Table) -> None:
    """A status or a flag that we do not know, or Discontinued under a harmless header."""
    for each in open_to_question(table):
        is_status = each.has("status") or each.names("active")
        if not each.has("aside", "quantity", "note", "place", "weight", "size", "loose"):
            if is_status or (each.shape == "flag" and not each.has("code")) or _says_gone(each):
                ask_about_rows(each, np.ones(len(table.rows)), is_sure=is_status)
        elif _says_gone(each) or (each.is_about("status") and each.names("active")):
            ask_about_rows(each, np.ones(len(table.rows)), False, _on_sale(each), has_usual=False)


def _on_sale(each: Unread) -> Flags:
    """For each distinct cell, whether nothing in it says that its item is gone."""
    if each.shape == "flag":
        return np.array([not flag for flag in each.flags])
    if each.names("inactive"):
        return np.array([not says_only(text, "inactive") for text in each.texts])
    return np.array([says_only(text, "active") for text in each.texts])


def _says_gone(each: Unread) -> bool:
    """In its header or in a cell. Beside Enabled, Disabled is about what the header names."""
    in_header = each.has("inactive") or each.cues >= {"active", "negation"}
    return (in_header and each.shape != "dates") or (
        each.names("inactive") and not each.names("active")
    )


def ask_about_counts(table: Table, item: Ints) -> None:
    """Words or a flag that tell an item's rows apart."""
    for each in open_to_question(table):
        is_kind = each.has("status", "type") or (each.shape == "flag" and not each.is_numeric)
        is_unknown = each.shape == "words" and not each.cues and "".join(each.texts).isalpha()
        is_open = (is_kind or is_unknown) and not each.has("aside", "note", "place", "receipt")
        if is_open and not each.follows(item):
            ask_about_rows(each, np.ones(len(item)), is_sure=is_kind)


def has_unknown_cells(each: Unread) -> bool:
    return not all(_meanings(each) or [""])


def ask_about_rows(
    each: Unread,
    weights: Floats,
    is_sure: bool,
    is_plain: Flags | None = None,
    has_usual: bool = True,
) -> bool:
    """Asks about a cell that is unknown, if any. For lack of a Sale, the commonest is ordinary.

    So are the distinct cells that `is_plain` marks. Without `has_usual`, the commonest is not.
    """
    table, values = each.table, each.column.values
    if not 2 <= len(values) <= _MOST_ASKED:
        return False
    meanings = _meanings(each) or [""] * len(values)
    shares = np.bincount(each.column.codes, weights, len(values)) / (weights.sum() or 1)
    order = np.argsort(-shares, kind="stable").tolist()
    has_blank_flag = each.shape == "flag" and 0 not in each.flags
    if has_usual and not each.names("sale") and not each.names("active"):
        order = [at for at in order if each.texts[at].casefold() != each.texts[order[0]].casefold()]
    unknown = [at for at in order if not meanings[at] and (each.texts[at] or has_blank_flag)]
    unknown = [at for at in unknown if shares[at] and (is_plain is None or not is_plain[at])]
    if not unknown:
        return False
    at, kinds = unknown[0], _KINDS[_subject(each)]
    cell, rows = text_of(values[at]) or "", int((each.column.codes == at).sum())
    answers = [
        Answer(label=label, option="means", value=f"{table.name_of(each.heading)}={cell}={meaning}")
        for meaning, label in kinds.answers.items()
    ]
    if not {"void", "return"}.intersection(meanings):  # This also settles tomorrow's new words.
        answers[-1] = table.answer("this column does not matter", each.heading)
    cause = (
        f"{shown(cell) if cell else 'a blank'} marks {counted(rows, 'row')}, which {kinds.doubt}."
    )
    matters = is_sure and shares[unknown].sum() >= _SHARE_THAT_MATTERS
    table.ask(each.heading, cause, answers, is_required=bool(matters))
    return True
