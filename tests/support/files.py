"""Reads tables in tests, and follows a message's advice to the letter."""

import ast
import io
import re
from collections import defaultdict
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import pytest

from app.importing.history import read_history
from app.importing.notes import split_notes
from app.importing.requests.orders import OrderFiles, import_orders
from app.importing.requests.problems import ImportRequest, import_problem
from app.importing.tables.reading import Reading
from app.settings import Settings
from solver import ProblemError

INPUTS = Path(__file__).parents[1] / "app/importing/inputs"
"""Small invented files, each of a kind that real exports have."""
DAYS = [date(2025, 3, 3) + timedelta(n) for n in range(14)]
SETTINGS = Settings()
_REST = ("facing_width=0.2", "shelf_life=5")
_ADVICE = re.compile(r"""\b(?:history_|counts_)?(column|where|keep|means) to ('[^']*'|"[^"]*")""")


def content_of(file):
    """Bytes, the name of a file in `INPUTS`, or text."""
    if isinstance(file, bytes):
        return file
    return file.encode() if "\n" in file else (INPUTS / file).read_bytes()


def daily(header, *rows, days=DAYS):
    """A history with these rows on each day, after the date."""
    return f"{header}\n" + "".join(f"{day},{row}\n" for day in days for row in rows)


def xlsx(merged=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def sales(file, **options):
    return read_history(content_of(file), Reading(**options), SETTINGS)


def levels(file, **options):
    """Each item's units a day, over the days that the history has."""
    read = sales(file, **options)
    rows, days = read.history, len(set(read.history.day))
    return {
        name: round(rows.quantity[rows.item == at].sum() / days, 6)
        for at, name in enumerate(read.ids)
    }


def imported(file, history=None, default=_REST, history_options=None, **options):
    asked = ImportRequest(
        items=content_of(file),
        reading=Reading(**options),
        history=history and content_of(history),
        history_reading=Reading(prefix="history_", **(history_options or {})),
        fields={"shelf_width": 10},
        default=default,
    )
    return import_problem(asked, SETTINGS)


def items(file, *fields, **options):
    """By id: the item, or these fields of it."""
    found = imported(file, **options).problem["items"]
    return {i["id"]: tuple(i.get(name) for name in fields) if fields else i for i in found}


def morning(items="items", history="sales", counts="counts", **options):
    """The order's inputs for 2 March 2026. A file is text, or a name in `inputs/morning`.

    Bananas (4011) come in cases of 12, sell 20 a day and have 24 in stock. Avocados sell 10.
    """
    given = {"items": items, "history": history, "counts": counts}
    files = {
        name: file
        and content_of(
            f"morning/{file}.csv" if isinstance(file, str) and "\n" not in file else file
        )
        for name, file in given.items()
    }
    (changed, *_) = [name for name in ("counts", "history") if "\n" in str(given[name])] or [
        "items"
    ]
    readings = {
        ("reading" if name == "items" else f"{name}_reading"): Reading(
            **{k: v for k, v in options.items() if name == changed or k not in ("column", "where")}
        )
        for name in given
    }
    asked = OrderFiles(**files, **readings, date=date(2026, 3, 2), spares_items=True)
    return import_orders(asked, SETTINGS)


def a_day(inputs, name="4011"):
    """What an item sold a day."""
    rows = inputs.sales.history
    return round(
        rows.quantity[rows.item == inputs.sales.ids.index(name)].sum() / len(set(rows.day)), 6
    )


def pressing(answer):
    """The codes of the warnings that need a look."""
    return {each.code for each in split_notes(answer.warnings)[0]}


def refusal(read, *arguments, **options):
    """The message of the one fault."""
    with pytest.raises(ProblemError) as caught:
        read(*arguments, **options)
    (fault,) = caught.value.faults
    return fault.message


def said(answer, code):
    """The messages of the warnings with this code."""
    return " ".join(each.message for each in answer.warnings if each.code == code)


def offers_in(message):
    """How many options a message spells out."""
    return len(_ADVICE.findall(message))


def advice(message, *which):
    """The options that a message spells out: the first, or those at these places."""
    offers, options = _ADVICE.findall(message), defaultdict(list)
    for at in which or (0,):
        options[offers[at][0]].append(ast.literal_eval(offers[at][1]))
    return dict(options)
