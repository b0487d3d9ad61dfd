"""What a column's words or flags say of a row: void, a return, inactive, damaged."""

from collections.abc import Mapping
from typing import NamedTuple

from app.importing.tables.cells.texts import text_of
from app.importing.tables.headers.matching import Heading
from app.importing.tables.table import Table
from app.importing.unread.columns import MOST_WORDS, Unread
from app.importing.vocabulary.cues import cues_in, says_only
from solver import Fault, ProblemError
from solver.internal import listed, shown

MEANINGS = ("ordinary", "void", "return", "case")


class _Kinds(NamedTuple):
    """What the words of one kind of table mean."""

    cues: Mapping[str, str]
    """By cue, its meaning. It counts in a cell, or in the header of a flag."""
    doubt: str
    answers: Mapping[str, str]
    """By meaning, how a person would put it."""


KINDS = {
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


def subject_of(each: Unread) -> str:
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


def meanings_of(each: Unread) -> list[str]:
    """Of each distinct cell; empty where it is not known."""
    said, values = meant(each.table, each.heading), each.column.values
    by_header = [] if each.heading.given else _by_header(each)
    is_worded = len(values) <= MOST_WORDS and not each.heading.given and not each.has("note")
    if not said and not by_header and not is_worded:
        return []
    texts = [text_of(cell) or "" for cell in values]
    if set(texts) in ({"+", "-"}, {"1", "-1"}) and is_worded and not each.has("aside"):
        by_header = ["return" if text[0] == "-" else "ordinary" for text in texts]
    if "1" in texts and set(texts) - {"0"} == {"1", "-1"} and subject_of(each) == "items":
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
    name, cues = subject_of(each), cues_in(text)
    if name == "orders" and cues & {"outstanding", "negation", "hedge"}:
        return "ordinary"
    if name == "orders" and not each.has("status"):
        return ""
    if name == "orders" and not each.has("receipt", "received"):  # Complete may be about the count.
        return "void" if "void" in cues else "ordinary" if cues - {"sale", "inactive"} else ""
    is_kind = each.has("status", "type", *KINDS[name].cues)
    if name == "items" and each.has("aside"):
        return ""
    if name == "items" and is_kind and cues >= {"active", "negation"}:
        return "void"
    for cue, meaning in KINDS[name].cues.items():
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
    name = subject_of(each)
    meaning = next((m for cue, m in KINDS[name].cues.items() if cue in each.cues), "")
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
