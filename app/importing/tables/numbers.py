"""Cells as numbers. The whole table decides whether 1,234 is a little over one, or a thousand."""

import math
import re
import unicodedata
from collections import Counter
from typing import NamedTuple

import numpy as np

from app.importing.tables.grid import Cell
from app.importing.tables.reading import Decimal
from app.importing.tables.table import CellError, Table
from app.importing.tables.texts import FLAGS
from app.importing.tables.units import NUMERIC, Kind, unit_of
from solver.internal import Floats, listed, shown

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
_NO_VALUE = ("-", "–", "—", "n/a", "na", "null", "none")
_SIGNS = str.maketrans("−’", "-'", "\u200b\u200e\u200f\ufeff")


class _Numeral(NamedTuple):
    """Its value under each decimal mark; None where it cannot be written so."""

    point: float | None
    comma: float | None
    unit: str = ""


def numbers_of(table: Table) -> dict[str, Floats]:
    """Each distinct value of each numeric column; NaN if it is blank, or bad and now reported."""
    kinds = {name: table.vocabulary.terms[name].kind for name in table.columns}
    kinds = {name: kind for name, kind in kinds.items() if kind in (*NUMERIC, "flag")}
    plain = {name: values for name in kinds if (values := _plain(table, name)) is not None}
    numerals = {
        name: [] if name in plain else _numerals(table, name, kinds[name]) for name in kinds
    }
    votes = {name: _votes(column) for name, column in numerals.items()}
    _check_units(table, numerals, kinds)
    # A column follows its own evidence, or else the other columns' if they agree.
    marks = set[Decimal](["point"] if plain else []).union(*votes.values())
    agreed = marks.pop() if len(marks) == 1 else None
    numbers = {}
    for name, column in numerals.items():
        decimal = table.reading.decimal or max(
            votes[name], key=votes[name].__getitem__, default=agreed
        )
        numbers[name] = _resolved(table, name, column, decimal)
    return numbers | plain


def _plain(table: Table, field: str) -> Floats | None:
    """At once, if the column has only bare numbers and one of them shows a decimal point."""
    cells = table.columns[field].values
    if table.reading.decimal == "comma" or getattr(table.heading(field), "unit", "") == "%":
        return None
    lines = "\n".join(cell if isinstance(cell, str) else "?" for cell in cells) + "\n"
    if lines.count("\n") == len(cells) and _ALL_PLAIN.fullmatch(lines) and _POINT.search(lines):
        return np.array(cells, dtype=np.float64)
    return None


def _numerals(table: Table, field: str, kind: Kind) -> list[_Numeral | None]:
    percent = getattr(table.heading(field), "unit", "") == "%"
    dashes: list[Cell] = []

    def parse(cell: Cell) -> _Numeral | None:
        if isinstance(cell, str) and cell.strip().lower() in _NO_VALUE:
            dashes.append(cell)
            return None
        numeral = _numeral(cell, kind)
        if percent and numeral and not isinstance(cell, str):
            raise CellError(
                f"is {cell} under a header in percent. Write it as a fraction.", "ambiguous"
            )
        if numeral and (percent or numeral.unit == "%"):
            return _Numeral(
                numeral.point and numeral.point / 100, numeral.comma and numeral.comma / 100
            )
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
    bracketed = text[0] + text[-1] == "()"  # An accountant's minus.
    parts = _PARTS.fullmatch(text[1:-1] if bracketed else text) if len(cell) <= 100 else None
    if parts and not (parts["before"].strip() and parts["after"].strip()[:1] not in ("", "/")):
        signs = parts["sign"] + parts["inner_sign"] + parts["last_sign"] + "-" * bracketed
        unit = unit_of(parts["before"] + parts["after"], "amount" if kind == "flag" else kind)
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


def _check_units(
    table: Table, numerals: dict[str, list[_Numeral | None]], kinds: dict[str, Kind]
) -> None:
    """Nothing is converted, so a column has one unit, and a table one currency sign."""
    signs: set[str] = set()
    for field, column in numerals.items():
        units = {each.unit for each in column if each} | {getattr(table.heading(field), "unit", "")}
        units -= {"", "%"}
        if kinds[field] == "money":
            signs |= {unit for unit in units if len(unit) == 1 and not unit.isalpha()}
            # "Price (USD)" above "$2" is one currency.
            units = {each.unit for each in column if each and each.unit} | (
                signs if len(signs) > 1 else set()
            )
        if len(units) > 1:
            cause = f"{field} mixes the units {listed(sorted(units))}. Use one throughout."
            table.findings.fault("ambiguous", cause, 0, field, str(table.heading(field)))
            signs = set()
        elif units and field == "facing_width":
            message = f"widths are in {units.pop()}, so shelf_width and shelf_cost must be too."
            table.findings.warn("width_unit", message)
