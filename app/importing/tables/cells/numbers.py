"""Cells as numbers. The whole table decides whether 1,234 is a little over one, or a thousand."""

import math
import re
import unicodedata
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from app.importing.tables.cells.texts import FLAGS
from app.importing.tables.grid import Cell
from app.importing.tables.headers.matching import Heading
from app.importing.tables.headers.terms import Term, Vocabulary
from app.importing.tables.reading import Decimal, Findings
from app.importing.tables.spelling.units import NUMERIC, Kind, Unit, unit_of
from app.importing.tables.table import CellError, Table
from solver.internal import Floats, Ints, shown

_PLAIN = re.compile(r"-?[0-9]{1,15}(?:\.[0-9]{1,20})?")
_ALL_PLAIN = re.compile(rf"(?:{_PLAIN.pattern}\n)*+")
_POINT = re.compile(r"\.[0-9]{1,2}\n")
_PARTS = re.compile(
    r"(?P<sign>[-+]?) ?(?P<before>[^-+\d.,]+\. |[^-+\d.,]*)(?P<inner_sign>[-+]?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?[.,]?(?:[eE][-+]?\d+)?)(?P<last_sign>-?)(?P<after>\D*)",
    re.ASCII,
)
_MARKS: dict[Decimal, tuple[str, str]] = {"point": (".", ","), "comma": (",", ".")}
_SHAPES = {
    decimal: re.compile(
        rf"(\d*|[1-9]\d{{0,2}}([{group}' ]\d{{2,3}})*[{group}' ]\d{{3}})([{mark}]\d*)?([eE].+)?"
    )
    for decimal, (mark, group) in _MARKS.items()
}
_NO_VALUE = ("-", "–", "—", "n/a", "na", "null", "none", "variable", "not stocked")
_SIGNS = str.maketrans("−’", "-'", "\u200b\u200e\u200f\ufeff")


class _Numeral(NamedTuple):
    """Its value under each decimal mark; None where it cannot be written so."""

    point: float | None
    comma: float | None
    unit: Unit = Unit()


class Measured(NamedTuple):
    """A numeric column, row by row. A value is NaN if it is blank, or bad and now reported."""

    values: Floats
    units: list[Unit]
    """Those that occur, from the cells and the header together."""
    which: Ints
    """For each row, its place in `units`."""


def numbers_of(table: Table) -> dict[str, Measured]:
    """Each numeric column, as it is written but for percentages, which become fractions."""
    kinds = {name: table.vocabulary.terms[name].kind for name in table.columns}
    kinds = {name: kind for name, kind in kinds.items() if kind in (*NUMERIC, "flag")}
    plain = {name: values for name in kinds if (values := _plain(table, name)) is not None}
    numerals = {
        name: [] if name in plain else _numerals(table, name, kinds[name]) for name in kinds
    }
    votes = {name: _votes(column) for name, column in numerals.items()}
    # A column follows its own evidence, or else the other columns' if they agree.
    marks = set[Decimal](["point"] if plain else []).union(*votes.values())
    agreed = marks.pop() if len(marks) == 1 else None
    if agreed:
        table.findings.decided["decimal"] = agreed
    numbers = {}
    for name, column in numerals.items():
        decimal = table.reading.decimal or max(
            votes[name], key=votes[name].__getitem__, default=agreed
        )
        values = plain[name] if name in plain else _resolved(table, name, column, decimal)
        numbers[name] = _measured(table, name, values, column)
    return numbers


def numbers_under(table: Table, heading: Heading, kind: Kind) -> tuple[Floats, Findings]:
    """A column that gives no field, row by row, and its faults apart from the table's."""
    name, decimal = heading.name, table.reading.decimal or table.findings.decided.get("decimal")
    alone = replace(
        table,
        vocabulary=Vocabulary(table.vocabulary.table, {"value": Term(kind)}, ()),
        findings=Findings(table.vocabulary.table),
        headings=[Heading(heading.place, name, "value")],
        columns={"value": table.cells_under(heading)},
    )
    values = numbers_of(alone)["value"].values
    if alone.findings.faults and decimal and not table.reading.decimal:
        return numbers_under(
            replace(table, reading=replace(table.reading, decimal=decimal)), heading, kind
        )
    return values, alone.findings


def _measured(table: Table, field: str, values: Floats, column: list[_Numeral | None]) -> Measured:
    header = table.unit(field)
    # "Qty (units)" names no measure, whereas "12 units" beside "2 kg" does.
    known = {header._replace(name="") if header.name == "unit" else header: 0}
    places = [
        known.setdefault(each.unit.over(header), len(known)) if each and any(each.unit) else 0
        for each in column
    ]
    which = np.array(places or [0] * len(values), dtype=np.int64)
    kind = table.vocabulary.terms[field].kind
    if kind in ("ratio", "percent"):
        marks = [bool(each and each.unit.name) for each in column]
        signed = np.array(marks or [False] * len(values), dtype=np.bool_)
        most = 5 if field == "markup" else 1  # As a fraction.
        is_percent = (values[~signed] > most).any() if kind == "percent" else header.name == "%"
        values = np.where(signed | is_percent, values / 100, values)
    codes = table.columns[field].codes
    return Measured(values.take(codes), list(known), which.take(codes))


def _plain(table: Table, field: str) -> Floats | None:
    """At once, if the column has only bare numbers and one of them shows a decimal point."""
    cells = table.columns[field].values
    if table.reading.decimal == "comma":
        return None
    lines = "\n".join(cell if isinstance(cell, str) else "?" for cell in cells) + "\n"
    if lines.count("\n") == len(cells) and _ALL_PLAIN.fullmatch(lines) and _POINT.search(lines):
        return np.array(cells, dtype=np.float64)
    return None


def _numerals(table: Table, field: str, kind: Kind) -> list[_Numeral | None]:
    percent = kind == "ratio" and table.unit(field).name == "%"
    dashes: list[Cell] = []

    def parse(cell: Cell) -> _Numeral | None:
        if isinstance(cell, str) and cell.strip().lower() in _NO_VALUE:
            dashes.append(cell)
            return None
        numeral = _numeral(cell, kind)
        if percent and numeral and not isinstance(cell, str):
            cause = f"is {cell} under a header in percent. Write a fraction, under a plain header."
            raise CellError(cause, "ambiguous")
        return numeral

    numerals = table.parsed(field, parse)
    if dashes:
        message = f"{shown(dashes[0])} in {table.heading(field)} was read as an empty cell."
        table.findings.warn("blank_cells", message)
    return numerals


def _numeral(cell: Cell, kind: Kind) -> _Numeral | None:
    if not isinstance(cell, str):
        return _Numeral(float(cell), float(cell))
    if _PLAIN.fullmatch(cell):
        whole, point, fraction = cell.lstrip("-").partition(".")
        if len(fraction) != 3 or len(whole) > 3 or whole[0] == "0":
            return _Numeral(float(cell), None if point else float(cell))
        return _Numeral(float(cell), float(cell.replace(".", "")))
    text = unicodedata.normalize("NFKC", cell[:100]).translate(_SIGNS).strip()
    if not text:
        return None
    if kind == "flag" and text.lower() in FLAGS:
        return _Numeral(FLAGS[text.lower()], FLAGS[text.lower()])
    if kind == "money" and text[-2:] == "CR":
        text = f"({text[:-2].strip()})"
    bracketed = text[0] + text[-1] == "()"  # An accountant's minus, as CR is.
    parts = _PARTS.fullmatch(text[1:-1] if bracketed else text) if len(cell) <= 100 else None
    if parts:
        signs = parts["sign"] + parts["inner_sign"] + parts["last_sign"] + "-" * bracketed
        unit = unit_of(f"{parts['before']} {parts['after']}", "amount" if kind == "flag" else kind)
        values = [_value(parts["digits"], decimal, signs == "-") for decimal in _SHAPES]
        if unit is not None and len(signs) < 2 and values != [None, None]:
            return _Numeral(values[0], values[1], unit)
    what = {"flag": "yes, no or a number", "days": "a number of days"}.get(kind, "a number")
    hint = " Open the workbook and save it, so that it is calculated." if text[0] == "=" else ""
    raise CellError(f"must be {what}, but is {shown(cell)}.{hint}")


def _value(digits: str, decimal: Decimal, negative: bool) -> float | None:
    if not _SHAPES[decimal].fullmatch(digits):
        return None
    bare = re.sub("[,' ]" if decimal == "point" else "[.' ]", "", digits).replace(",", ".")
    value = float(bare)
    return (-value if negative else value) if math.isfinite(value) else None


def _votes(column: list[_Numeral | None]) -> Counter[Decimal]:
    return Counter(
        "point" if each.comma is None else "comma"
        for each in column
        if each and (each.comma is None or each.point is None)
    )


def _resolved(
    table: Table, field: str, column: list[_Numeral | None], decimal: Decimal | None
) -> Floats:
    cells = table.columns[field].values
    values, errors = np.full(len(column), np.nan), {}
    for code, numeral in enumerate(column):
        if numeral is None:
            continue
        value = numeral.comma if decimal == "comma" else numeral.point
        if value is None:
            cause = (
                f"{field} is {shown(cells[code])}, but the table is read with a decimal {decimal}."
            )
            errors[code] = "ambiguous", cause
        # Where commas separate the cells, a point is a decimal point.
        elif (
            decimal
            or value == numeral.comma
            or (table.separator == "," and "," not in str(cells[code]))
        ):
            values[code] = value
        else:
            errors[code] = (
                "ambiguous",
                (
                    f"{field} is {shown(cells[code])}, which may mean {value:g} or "
                    f"{numeral.comma:g}. "
                    f"Set {table.reading.prefix}decimal to point or comma."
                ),
            )
    table.refuse_values(field, errors)
    return values
