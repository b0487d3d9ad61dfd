"""Brings an item's amounts and prices to one measure, and lengths and days to one unit."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from app.importing.tables.cells.numbers import Measured
from app.importing.tables.cells.texts import text_of
from app.importing.tables.grid import repeated
from app.importing.tables.spelling.units import DAYS, KILOS, MEASURES, METRES
from app.importing.tables.table import Table
from solver.internal import Floats, Ints, listed, shown

_AMOUNTS: tuple[str, ...] = (
    "case_size",
    "quantity",
    "daily_sales",
    "demand_scale",
    "stock",
    "on_order",
)
_AMOUNTS += ("min_order", "max_order", "min_display", "discounted_quantity", "delivered")
_AMOUNTS += ("other_stock", "unsellable_stock", "on_order_received")
_PRICES = ("price", "unit_cost", "discount_price", "unit_margin", "holding_cost")
_FIXED = {"": 0, "each": 1, "case": 2, "g": 3, "kg": 4}
_SIZED = re.compile(r"([^\W\d]+)\W*(?:of|x|à|de|zu|van|da)?\W*(\d{1,4})\)?")
_DEAREST_GRAM = 0.2
_CASE, _GRAM, _KILO = _FIXED["case"], _FIXED["g"], _FIXED["kg"]


class ItemMeasure(NamedTuple):
    """What one item is counted in. A number is NaN where it is not known."""

    measure: str = ""
    case_size: float = np.nan
    tax_rate: float = np.nan
    """If its price was given with tax."""
    unit: str = ""
    """The item table's word for what it is sold in, such as bunch."""
    is_weighed: bool = False


def scaled(table: Table, numbers: Mapping[str, Measured]) -> dict[str, Floats]:
    """The values, with spans of time in days, sales by the day, and each length in one unit."""
    values = {}
    for field, column in numbers.items():
        kind = table.vocabulary.terms[field].kind
        names = [unit.per if kind == "amount" else unit.name for unit in column.units]
        if kind == "length":
            target = length_unit(column)
            factors = [METRES[name] / METRES[target] if name else 1.0 for name in names]
        elif kind in ("days", "amount"):
            target = "days" if kind == "days" else "a day"
            factors = [DAYS.get(name, 1.0) ** (1 if kind == "days" else -1) for name in names]
        else:
            target, factors = "", [1.0]
        values[field] = column.values
        if others := [name for name, factor in zip(names, factors, strict=False) if factor != 1]:
            values[field] = tidy(column.values * np.array(factors)[column.which])
            report_conversion(table, field, others, target)
    return values


def length_unit(column: Measured) -> str:
    """The header's, or else the first cell's."""
    return next((unit.name for unit in column.units if unit.name), "")


def tidy(values: Floats) -> Floats:
    """Without the last bits' noise, so that 89 pence are 0.89."""
    return np.round(values.clip(-1e200, 1e200), 10)


def report_conversion(table: Table, field: str, units: Sequence[str], target: str) -> None:
    message = f"{field} was converted from {listed(sorted(set(units)))} to {target}."
    table.findings.warn("converted", message)


def in_one_measure(
    table: Table,
    numbers: Mapping[str, Measured],
    values: dict[str, Floats],
    item: Ints,
    ids: Sequence[str],
    bases: Sequence[ItemMeasure],
) -> list[str]:
    """Changes `values`, and gives each item's measure: its basis's, or else its amounts' own."""
    codes = dict(_FIXED)
    sizes = np.array([*(basis.case_size for basis in bases), np.nan])[item]
    if table.vocabulary.table == "counts" and "case_size" in values:
        sizes = np.where(values["case_size"] > 0, values["case_size"], sizes)
    by_row, sizes = _units_of_rows(table, codes, item, bases, sizes)
    stated = _stated(table, numbers, codes, by_row)
    target = np.array([*(codes.setdefault(b.measure, len(codes)) for b in bases), 0])
    known = target > 0
    for field, measure in stated.items():
        rows = np.flatnonzero((measure > 0) & (measure != _CASE) & (target[item] == 0))[::-1]
        is_grams = (measure[rows] == _GRAM) & (field in _AMOUNTS)
        target[item[rows]] = np.where(is_grams, _KILO, measure[rows])
    names = list(codes)
    for field, measure in stated.items():
        if field == "unit":
            continue
        # It comes first, and is converted.
        if field != "case_size" and "case_size" in values and table.vocabulary.table == "items":
            sizes = np.where(values["case_size"] > 0, values["case_size"], sizes)
        wanted = target[item]
        factors = np.where(measure == _CASE, sizes, 1.0)
        differing = (measure > 0) & (measure != _CASE) & (measure != wanted) & (item >= 0)
        for pair in np.unique(measure[differing] * len(names) + wanted[differing]).tolist():
            one, other = divmod(pair, len(names))
            rows = differing & (measure == one) & (wanted == other)
            if names[one] in KILOS and names[other] in KILOS:
                factors[rows] = KILOS[names[one]] / KILOS[names[other]]
                report_conversion(table, field, [names[one]], names[other])
            elif names[one] in KILOS or names[other] in KILOS or not known[item[rows]].all():
                is_bare = not any(map(any, (u for each in numbers.values() for u in each.units)))
                units, places = (names[one], names[other]), np.flatnonzero(rows)
                for at in places[np.unique(item[places], return_index=True)[1]].tolist():
                    _refuse(table, field, at, ids[item[at]], units, known[item[at]], is_bare)
                    if not table.findings.spares_items:
                        break
        if (cases := measure == _CASE).any():
            cause = f"{field} is by the case, but no case_size is given."
            table.refuse_all(field, cases & np.isnan(sizes), "missing", cause)
            report_conversion(table, field, ["cases"], "units")
        if (factors != 1).any():
            power = 1 if field in _AMOUNTS else -1
            values[field] = tidy(values[field] * np.where(factors > 0, factors, np.nan) ** power)
    return [names[code] for code in target[:-1].tolist()]


def item_units(table: Table, measures: Sequence[str], prices: Floats) -> list[str]:
    """For each row of an item table, the measure of its amounts, or else its word for the unit."""
    column = table.columns.get("unit") or repeated("", len(measures))
    words = [(text_of(cell) or "")[:100] for cell in column.values]
    units = []
    for measure, code, price in zip(measures, column.codes.tolist(), prices, strict=True):
        known = MEASURES.get(words[code].casefold().removesuffix("."), "")
        # Beside a price of 2.00, "g" is about what the pack weighs.
        is_of_pack = known in KILOS and not (known == "g" and price < _DEAREST_GRAM)
        units.append(measure or ("" if is_of_pack else "g" if known == "g" else words[code]))
    return units


def unit_in_cell(text: str) -> tuple[str, float]:
    """The name of a unit, and the size that a cell such as "Case of 12" gives it, or NaN."""
    text = text.casefold().removesuffix(".")
    if (sized := _SIZED.fullmatch(text)) and MEASURES.get(sized[1]) == "case" and int(sized[2]):
        return "case", float(sized[2])
    return MEASURES.get(text, text), np.nan


def _coded(codes: dict[str, int], names: Sequence[str], which: Ints) -> Ints:
    names = ["each" if name == "unit" else name for name in names]
    return np.array([codes.setdefault(name, len(codes)) for name in names])[which]


def _units_of_rows(
    table: Table, codes: dict[str, int], item: Ints, bases: Sequence[ItemMeasure], sizes: Floats
) -> tuple[Ints, Floats]:
    """What the column of units says of each row: its measure as a code, and its case's size."""
    if not (column := table.columns.get("unit")):
        return np.zeros(len(table.rows), dtype=np.int64), sizes
    names, own = zip(*(unit_in_cell(text_of(cell) or "") for cell in column.values), strict=True)
    which = column.codes.astype(np.int64)
    if table.vocabulary.table == "items":
        # In an item list, "g" or "box" is as often about the pack as about how it is sold.
        return _coded(codes, [n if n in ("kg", "lb", "each") else "" for n in names], which), sizes
    measure = _coded(codes, names, which)
    sizes = np.where(np.isnan(np.take(own, which)), sizes, np.take(own, which))
    # A case may be what the item itself is counted in.
    is_own = np.array([*(unit_in_cell(basis.unit)[0] == "case" for basis in bases), False])[item]
    if table.vocabulary.table == "history":
        is_own |= np.isnan(sizes)
    return np.where(
        (measure == _CASE) & is_own, codes.setdefault("cases", len(codes)), measure
    ), sizes


def _stated(
    table: Table, numbers: Mapping[str, Measured], codes: dict[str, int], by_row: Ints
) -> dict[str, Ints]:
    """By field, each row's measure as a code, or 0. The fields come in the order of their say."""
    column, is_items = table.columns.get("unit"), table.vocabulary.table == "items"
    stated: dict[str, Ints] = {}
    for field in (*_AMOUNTS, *_PRICES):
        if (own := numbers.get(field)) is None:
            continue
        names = [unit.name if field in _AMOUNTS else unit.per for unit in own.units]
        if any(names) or (not is_items and ("quantity" in stated or column)):
            measure = _coded(codes, names, own.which)
            if not is_items and field not in ("delivered", "case_size"):
                # A bare number is in its row's measure. Nobody prices by the gram.
                usual = stated.get("quantity", by_row)
                if field in _PRICES:
                    usual = np.select(
                        [usual == _GRAM, (usual == _CASE) & (by_row != _CASE)], [_KILO, 0], usual
                    )
                measure = np.where(measure > 0, measure, usual)
            stated[field] = np.where(np.isnan(own.values), 0, measure)
    return stated | ({"unit": by_row} if column and is_items else {})


def _refuse(
    table: Table,
    field: str,
    at: int,
    name: str,
    units: tuple[str, str],
    by_table: bool,
    is_bare: bool,
) -> None:
    """`is_bare` if no header or cell has a unit, so that the column of units is the cause."""
    one, other = units
    where = "in the item table" if by_table else "elsewhere"
    cause = (
        f"{shown(name)} is in {shown(one)} here and in {shown(other)} {where}, and one cannot be "
        "turned into the other."
    )
    variant, unit = table.heading("variant"), table.heading("unit")
    if variant and not variant.given and not table.has_codes and not by_table:
        cause += f" To tell them apart, set {table.setting(variant, 'variant')}."
    else:
        cause += " Give it one unit, or an id for each."
    if unit and is_bare:
        cause += f" If they are the same, set {table.setting(unit)}."
    table.fault(at, field, "ambiguous", cause, is_own=True)
