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
from app.importing.requests.problems import ImportRequest, import_problem
from app.importing.tables.reading import Reading
from app.settings import Settings
from solver import ProblemError

INPUTS = Path(__file__).parents[1] / "app/importing/inputs"
"""Small invented files, each of a kind that real exports have."""
DAYS = [date(2025, 3, 3) + timedelta(n) for n in range(14)]
SETTINGS = Settings()
_REST = ("facing_width=0.2", "shelf_life=5")
_ADVICE = re.compile(r"""\b(?:history_)?(column|where|keep) to ('[^']*'|"[^"]*")""")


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


def refusal(read, *arguments, **options):
    """The message of the one fault."""
    with pytest.raises(ProblemError) as caught:
        read(*arguments, **options)
    (fault,) = caught.value.faults
    return fault.message


def said(answer, code):
    """The messages of the warnings with this code."""
    return " ".join(each.message for each in answer.warnings if each.code == code)


def advice(message, *which):
    """The options that a message spells out: the first, or those at these places."""
    offers, options = _ADVICE.findall(message), defaultdict(list)
    for at in which or (0,):
        options[offers[at][0]].append(ast.literal_eval(offers[at][1]))
    return dict(options)
