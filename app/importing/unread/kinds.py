"""Acts on the kind of each row: leaves it out, subtracts it, or asks where that is not known."""

import re
from collections.abc import Iterator

import numpy as np

from app.importing.rows.subtotals import kept_rows, names_in
from app.importing.tables.cells.texts import text_of
from app.importing.tables.grid import Column, repeated, stacked
from app.importing.tables.headers.matching import Heading
from app.importing.tables.reading import Answer
from app.importing.tables.table import Table
from app.importing.unread.columns import Unread, open_to_question
from app.importing.unread.kind_words import KINDS, meanings_of, meant, subject_of
from app.importing.vocabulary.cues import says_only
from solver.internal import Flags, Floats, Ints, counted, listed, shown

_BRACKETS = re.compile(r"(.+?) ?[(\[]([^()\[\]]+)[)\]]|[(\[]([^()\[\]]+)[)\]] ?(.+)")
_MOST_ASKED = 8
_SHARE_THAT_MATTERS = 0.02


def _marked(table: Table) -> list[tuple[Heading, str, Flags]]:
    """For each column and meaning, the rows that have it."""
    chosen = [table.named(e.partition("=")[0]) for e in table.reading.where if "!=" not in e]
    found = []
    for heading, column in table.spare.items():
        whole = Unread(table, heading, column)
        for each in filter(None, (whole, whole.series)):
            meanings = meanings_of(each)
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
        column, cues = table.cells_under(heading), KINDS[table.vocabulary.table].cues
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
        if subject_of(each) == "orders":
            closed |= rows
            message = f"{heading} says that the order in {where} is closed."
            table.findings.warn("closed_orders", f"{message} It does not count.")
        elif not each.has("receipt"):
            unsellable |= rows
            message = f"{heading} says that the stock in {where} cannot be sold."
            table.findings.warn("unsellable_stock", f"{message} It does not count.")
    for each in open_to_question(table) if (ordered > 0).any() else ():
        if each.shape == "words" and each.has("status") and subject_of(each) == "orders":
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
    return not all(meanings_of(each) or [""])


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
    meanings = meanings_of(each) or [""] * len(values)
    shares = np.bincount(each.column.codes, weights, len(values)) / (weights.sum() or 1)
    order = np.argsort(-shares, kind="stable").tolist()
    has_blank_flag = each.shape == "flag" and 0 not in each.flags
    if has_usual and not each.names("sale") and not each.names("active"):
        order = [at for at in order if each.texts[at].casefold() != each.texts[order[0]].casefold()]
    unknown = [at for at in order if not meanings[at] and (each.texts[at] or has_blank_flag)]
    unknown = [at for at in unknown if shares[at] and (is_plain is None or not is_plain[at])]
    if not unknown:
        return False
    at, kinds = unknown[0], KINDS[subject_of(each)]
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
