"""A column of units, known by its cells, and words for a unit that we do not know."""

import re
from collections.abc import Sequence

import numpy as np

from app.importing.rows.measures import ItemMeasure, unit_in_cell
from app.importing.tables.cells.texts import text_of
from app.importing.tables.grid import Column, stacked
from app.importing.tables.headers.matching import Heading
from app.importing.tables.reading import Answer
from app.importing.tables.spelling.units import KILOS, MEASURES
from app.importing.tables.table import Table
from app.importing.unread.columns import Unread, open_to_question, unread_in
from app.importing.unread.kind_words import meant
from app.importing.vocabulary.cues import cues_in
from solver.internal import Floats, Ints, shown


def take_units(table: Table) -> None:
    """Of a history or counts. Also applies what `means` says of a unit's words."""
    for each in unread_in(table):
        if "unit" in table.columns:
            break
        if each.shape == "flag" and not each.is_numeric and each.has("cases"):
            words = ["case" if flag else "" for flag in each.flags]
            each.column = stacked([Column([*words], each.column.codes)])
            each.read_as("unit")
        elif _holds_units(each) or (
            "case" in meant(table, each.heading).values() and not each.has("receipt")
        ):
            each.read_as("unit")
    if (heading := table.heading("unit")) and (said := meant(table, heading)):
        column = table.columns["unit"]
        cells = [_as_meant(text_of(cell) or "", said) for cell in column.values]
        table.columns["unit"] = stacked([Column([*cells], column.codes)])


def _as_meant(text: str, said: dict[str, str]) -> str:
    if (meaning := said.get(text.casefold())) == "case":
        return " ".join(["case", *re.findall(r"\d+$", text.rstrip(")"))])
    return "" if meaning else text


def _measures_in(each: Unread) -> set[str]:
    if each.shape != "words" or each.has("aside", "receipt", "weight"):
        return set()
    names = {unit_in_cell(text)[0] for text in each.texts if text and text.casefold() != "item"}
    is_of_count = each.has("count", "counted") and names <= set(MEASURES.values())
    return names if is_of_count or not each.has("note") else set()


def _holds_units(each: Unread) -> bool:
    """Case alone may be how the goods come. Beside Each, a word is what the row is counted in."""
    names = _measures_in(each)
    if each.has("unit") and not each.has("size") and names:
        return each.table.vocabulary.table == "counts" or bool(names & set(MEASURES.values()))
    return bool(names & {"each", "unit"}) and (
        bool(names & {"case", *KILOS}) or (len(names) > 1 and not each.has("type"))
    )


def sizes_ordered(table: Table, ordered: Floats, sizes: Floats) -> Floats:
    """By row, the units in each one on order. Systems differ on whether an order's unit applies."""
    factors, heading = np.ones(len(ordered)), table.heading("on_order")
    is_open = heading and not heading.unit.name and table.vocabulary.table == "counts"
    for each in open_to_question(table) if is_open else ():
        if each.shape != "words" or not each.cues >= {"receipt", "unit"}:
            continue
        said = meant(table, each.heading)
        for code, text in enumerate(each.texts):
            (name, own), rows = unit_in_cell(text), (each.column.codes == code) & (ordered > 0)
            if said.get(text.casefold()) == "case":
                factors[rows] = own if own > 0 else sizes[rows]
            elif name == "case" and text.casefold() not in said and rows.any():
                cause = f"each one on order may be a {shown(text)}, or one unit."
                table.ask(each.heading, cause, _case_or_unit(table, each.heading, text))
    cause = "the order is in cases, but no case_size is given."
    table.refuse_all("on_order", np.isnan(factors), "missing", cause)
    return factors


def _case_or_unit(table: Table, heading: Heading, text: str) -> list[Answer]:
    return [
        Answer(label=label, option="means", value=f"{table.name_of(heading)}={text}={word}")
        for word, label in (("case", "it is a case"), ("ordinary", "it is one unit"))
    ]


def ask_about_units(table: Table, item: Ints, bases: Sequence[ItemMeasure]) -> None:
    """A Box may be what the item is sold in, or the case that it comes in."""
    is_counts = table.vocabulary.table == "counts"
    for each in open_to_question(table) if is_counts and "unit" not in table.columns else ():
        if names := _measures_in(each) & {"case", *KILOS}:
            cause = f"it has units such as {shown(min(names))}, which the count may be in."
            answers = [
                table.answer("the count is in them", each.heading, "unit"),
                table.answer("it does not matter", each.heading),
            ]
            table.ask(each.heading, cause, answers, is_required="case" in names)
    if not (heading := table.heading("unit")) or not any(each.case_size > 1 for each in bases):
        return
    column = table.columns["unit"]
    width = len(column.values)
    items, codes = np.divmod(np.unique((item + 1) * width + column.codes), width)
    # A till that has just one word for an item sells it so.
    rows = np.bincount(items)[items] > (not is_counts)
    for code, at in zip(codes[rows].tolist(), (items[rows] - 1).tolist(), strict=True):
        text = text_of(column.values[code]) or ""
        name, basis = unit_in_cell(text)[0], bases[at] if at >= 0 else ItemMeasure()
        is_known = name in ("", unit_in_cell(basis.unit)[0], *MEASURES.values())
        if basis.case_size > 1 and not is_known and "selling_unit" not in cues_in(text):
            cause = f"{shown(text)} may be one unit, or a case of {basis.case_size:g}."
            table.ask(heading, cause, _case_or_unit(table, heading, text))
            return
