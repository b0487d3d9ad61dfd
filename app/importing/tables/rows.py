"""Rows that hold no data, and rows that are not wanted."""

import re
from dataclasses import replace

import numpy as np

from app.importing.tables.cells.texts import text_of
from app.importing.tables.headers.matching import Heading
from app.importing.tables.headers.tills import layout_of
from app.importing.tables.spelling.units import NUMERIC, unit_of
from app.importing.tables.table import Table
from solver.internal import key_of, listed, shown

TOTAL_WORDS = (
    r"(?:grand |sub-? ?|sous-|zwischen|gesamt|eind)?(?:totals?|sum|summe|gesamt|ergebnis|totaal"
    r"|totale|totaux|suma|soma)(?: g[eé]n[eé]ral| geral| generale| complessivo)?"
    r"|合计|总计|小计|汇总"
)
_TOTAL = re.compile(rf"\s*({TOTAL_WORDS}|average|avg|durchschnitt|moyenne):?\s*", re.IGNORECASE)
_FILTER = re.compile(r"(.+?)\s*(!?)=(.*)", re.DOTALL)


def skip_other_rows(table: Table) -> None:
    """Empty rows, grand totals, repeated headers, and a row of units."""
    _fill_groups(table)
    if not len(table.rows) or not table.columns:
        return
    table.keep(np.logical_or.reduce([column.filled() for column in table.columns.values()]))
    skipped = np.zeros(len(table.rows), dtype=np.bool_)
    unnamed, kept = ~skipped, {key_of(name) for name in table.reading.keep}
    for name in ("id", "date", "name", "category", "store"):
        if column := table.columns.get(name):
            header = getattr(table.heading(name), "text", "") or None
            marks = (
                isinstance(v, str)
                and (v == header or bool(_TOTAL.fullmatch(v)))
                and key_of(v) not in kept
                for v in column.values
            )
            skipped |= column.where(marks) & (unnamed | (name in ("date", "store")))
            if name in ("id", "name"):
                unnamed = unnamed & ~column.filled()
    first = next((each for each in table.spare if each.place == 0), None)
    if (
        first
        and table.key_column
        and not isinstance(table.spare[first].values, range)
        and unnamed.any()
    ):
        labels = table.spare[first]
        skipped |= unnamed & labels.where(bool(_TOTAL.fullmatch(str(v))) for v in labels.values)
    if len(skipped) and _take_units(table):
        skipped[0] = True
    table.leave_out(skipped, "skipped_rows", "totals, units or headers were skipped, in {}.")


def _take_units(table: Table) -> bool:
    """If the first row has nothing but units, they become the header's."""
    terms = table.vocabulary.terms
    units = {
        heading: unit_of(str(table.cells_under(heading).cell(0)), terms[heading.field].kind)
        for heading in table.headings
        if heading.field and terms[heading.field].kind in NUMERIC
    }
    is_dashes = table.key_column and table.key_column.cell(0) == "-" and len(table.rows) > 1
    if None in units.values() or not (is_dashes or any(u and any(u) for u in units.values())):
        return False
    for heading, unit in units.items():
        new = replace(heading, unit=unit.over(heading.unit)) if unit else heading
        table.put(new, table.cells_under(heading), heading)
    return True


def _fill_groups(table: Table) -> None:
    """Gives the later rows of an order or a product what is written on its first alone."""
    keys = {key_of(heading.text): heading for heading in table.headings}
    layout = layout_of(list(keys), table.vocabulary.table)
    heading = next((keys[key] for key in layout.group if key in keys), None) if layout else None
    if not heading or not len(table.rows):
        return
    group, rows = table.cells_under(heading), np.arange(len(table.rows))
    shared: tuple[str, ...] = ("name", "category", "supplier", "sold_by_weight")
    if table.vocabulary.table == "history":
        shared = ("date", "currency", "store")
    else:
        # A row for one more picture has nothing of its own.
        own = [c.filled() for name, c in table.columns.items() if name not in shared]
        table.keep(np.logical_or.reduce(own) if own else rows)
        group, rows = table.cells_under(heading), np.arange(len(table.rows))
    first = np.full(len(group.values), len(rows))
    np.minimum.at(first, group.codes, rows)
    source = np.where(group.filled(), first[group.codes], rows)
    for each in table.headings:
        key = key_of(each.text)
        if (
            each.field in shared
            or key.endswith(("status", "type"))
            or key in ("cancelledat", "location")
        ):
            column = table.cells_under(each)
            table.put(each, column.where_blank(column.only(source)), each)


def filter_rows(table: Table) -> None:
    """Applies the option `where`."""
    option = f"{table.reading.prefix}where"
    wanted: dict[tuple[Heading, bool], set[str]] = {}
    for entry in table.reading.where:
        parts = _FILTER.fullmatch(entry.strip())
        heading = table.named(parts[1]) if parts else None
        if not parts or not heading:
            headers = listed([shown(each.name) for each in table.headings])
            cause = (
                f"{option} is {shown(entry)}, but must be HEADER=VALUE or HEADER!=VALUE. The "
                f"headers are {headers}."
            )
            raise table.findings.refusal("unknown_column", cause)
        wanted.setdefault((heading, not parts[2]), set()).add(_folded(parts[3]))
    rows = np.ones(len(table.rows), dtype=np.bool_)
    for (heading, is_equal), values in wanted.items():
        column = table.cells_under(heading)
        rows &= column.where(_folded(cell) in values for cell in column.values) == is_equal
        if not rows.any():
            seen = [shown(text_of(cell) or "") for cell in column.values[:9]]
            cause = f"{option} leaves no row: {heading} has {listed(seen, len(column.values))}."
            raise table.findings.refusal("empty", cause)
    table.leave_out(~rows, "filtered_rows", f"{option} left out {{}}.")


def _folded(cell: str | float) -> str:
    return (text_of(cell) or "").casefold()
