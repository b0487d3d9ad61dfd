"""Tables with a column for each date, item or store, turned into ones with a row for each."""

import re

import numpy as np

from app.importing.tables.cells.texts import FLAGS
from app.importing.tables.grid import Column, is_blank, repeated, stacked, too_many_rows
from app.importing.tables.headers.matching import Heading
from app.importing.tables.headers.tills import ON_SALE, layout_of
from app.importing.tables.rows import TOTAL_WORDS
from app.importing.tables.spelling.dates import (
    dates_among,
    day_in,
    is_date,
    lacks_year,
    without_time,
)
from app.importing.tables.table import Table
from solver.internal import claim_memory, counted, key_of

_YEAR = ("year", "jahr", "annee", "ano", "jaar", "anno", "年")
_MONTH = ("month", "monat", "mois", "mes", "maand", "mese", "月", "月份")
_WEEK = ("week", "woche", "kw", "semaine", "semana", "settimana", "周")
_NUMBER = re.compile(r"-|-?[\d.,]+")
_NO_ITEM = re.compile(
    rf"{TOTAL_WORDS}|sales|amount|takings|customers|weekday|week|year|month", re.I
)


def reshape(table: Table) -> None:
    """Leaves a table that has a row for each thing as it is."""
    if not len(table.rows):
        return
    drivers = [*map(table.named, table.reading.driver)]
    free = [heading for heading in table.spare if not heading.given and heading not in drivers]
    if table.vocabulary.table != "history":
        _by_store(table, free)
    elif "date" not in table.columns:
        dates = dates_among([heading.text for heading in free])
        yearless = [heading for heading in free if lacks_year(heading.text)]
        if not dates and len(yearless) > 2:
            cause = (
                f"it has a column for each day, but {yearless[0]} is no full date. Write the "
                "headers as dates with their year, such as 2025-01-31."
            )
            raise table.findings.refusal("missing", cause, name="date")
        _unfold(table, [heading for heading in free if heading.text in dates], "date")
    elif year := next((each for each in free if key_of(each.text) in _YEAR), None):
        _join_date(table, year)
    elif table.columns.keys() == {"date"} and len(table.columns["date"].values) == len(table.rows):
        free = [heading for heading in free if not _NO_ITEM.fullmatch(heading.text)]
        items = [heading for heading in free if _holds_numbers(table.spare[heading])]
        _unfold(table, items if len(items) > 1 and items == free else [], "name")


def _join_date(table: Table, year: Heading) -> None:
    """Beside a column of years, a Day, a Week or a Month may be only part of the date."""
    heading, own = table.heading("date"), table.columns["date"]
    if not heading or any(
        day_in(without_time(cell), "dmy") or is_date(str(cell)) for cell in own.values[:9]
    ):
        return
    key = key_of(heading.text)
    month = next((each for each in table.spare if key_of(each.text) in _MONTH), None)
    if key in _WEEK:
        parts = [table.spare[year], repeated("week", len(table.rows)), own]
    elif key in _MONTH or month:
        parts = [table.spare[year], *([table.spare[month]] if month else []), own]
    else:
        return
    cells, codes = np.unique([part.codes for part in parts], axis=1, return_inverse=True)
    texts = (
        " ".join(str(p.values[at]) for p, at in zip(parts, each, strict=True))
        for each in cells.T.tolist()
    )
    table.columns["date"] = Column([*texts], codes.ravel())


def _holds_numbers(column: Column) -> bool:
    return all(is_blank(cell) or _NUMBER.fullmatch(str(cell).strip()) for cell in column.values)


def _unfold(table: Table, headings: list[Heading], field: str) -> None:
    """The headers become `field`, and the cells below them the quantity."""
    if not headings:
        return
    rows = len(table.rows)
    if rows * len(headings) > table.findings.most_rows:
        raise too_many_rows(table.findings)
    # Beside the days, these can only be sums over all of them.
    for name in ("quantity", "revenue", "total_cost", "discounted_quantity", "delivered"):
        if total := table.heading(name):
            table.read_as(total, None)
    cells = stacked(table.spare.pop(heading) for heading in headings)
    table.headings = [each for each in table.headings if each.field or each in table.spare]
    # Day by day, so that a total still follows its parts.
    order = np.arange(rows * len(headings))
    if field == "name":
        order = order.reshape(-1, rows).T.ravel()
    order = order[cells.where(str(cell).strip() not in ("", "-") for cell in cells.values)[order]]
    claim_memory("table cells", 8 * len(order) * (len(table.headings) + 3))
    table.keep(order % rows)
    which = order // rows
    table.origins["quantity"] = table.origins[field] = Column([*map(str, headings)], which)
    table.put(Heading(-1, "the headers", field), Column([h.text for h in headings], which))
    table.put(Heading(-1, "the cells", "quantity"), cells.only(order))
    each = "a date" if field == "date" else "an item"
    message = f"each of {counted(len(headings), 'column')} was read as the units sold of {each}."
    table.findings.warn(f"column_for_each_{field}", message.replace("of a date", "on a date"))


def _by_store(table: Table, free: list[Heading]) -> None:
    layout = layout_of([key_of(each.text) for each in table.headings], table.vocabulary.table)
    if not layout or "store" in table.columns:
        return
    found = {heading: own for heading in free if (own := layout.store_of(heading.text))}
    fields = (ON_SALE, *table.vocabulary.terms)
    found = {heading: own for heading, own in found.items() if own[0] in fields}
    stores = list(dict.fromkeys(store for _, store in found.values()))
    rows = len(table.rows)
    if not stores:
        return
    claim_memory("table cells", 8 * rows * len(stores) * len(table.headings))
    cells = {own: table.spare.pop(heading) for heading, own in found.items()}
    table.headings = [heading for heading in table.headings if heading not in found]
    table.keep(np.tile(np.arange(rows), len(stores)))
    table.put(Heading(-1, "Store", "store"), stacked(repeated(name, rows) for name in stores))
    listed = np.ones(len(table.rows), dtype=np.bool_)
    for name in dict.fromkeys(name for name, _ in cells):
        column = stacked(cells.get((name, store)) or repeated("", rows) for store in stores)
        if name == ON_SALE:
            listed = column.where(FLAGS.get(str(cell).lower()) != 0 for cell in column.values)
        elif not (common := table.heading(name)):
            first = next(heading for heading, own in found.items() if own[0] == name)
            table.put(Heading(first.place, first.text, name), column)
            places = {store: str(h) for h, (field, store) in found.items() if field == name}
            table.origins[name] = stacked(repeated(places.get(store, ""), rows) for store in stores)
        elif not common.given:
            table.put(common, column.where_blank(table.columns[name]), common)
    table.leave_out(~listed, "filtered_rows", "items that a store does not list were left out: {}.")
