"""The option `default`, and the item fields that are written as words."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from app.importing.tables.cells.weekdays import weekdays_in
from app.importing.tables.table import CellError
from solver import Fault, ItemDefaults, ProblemError
from solver.internal import key_of, shown, validated

_NUMBER = re.compile(r"(-?\d*\.?\d+(?:e-?\d+)?) ?(%?)")
_BY_WEIGHT = "weight,weighed,loose,kg,kilo,lb,lbs,g,oz,gewicht,poids,peso,称重,公斤,千克,斤"
_BY_UNIT = "unit,units,each,ea,piece,pc,pcs,item,count,pack,stuck,stk,unite,unidad,stuk,pezzo,个,件"
_SOLD_BY = dict.fromkeys(_BY_WEIGHT.split(","), "weight")
_SOLD_BY |= dict.fromkeys(_BY_UNIT.split(","), "unit")


def _names_in(text: str) -> list[str]:
    return [name.strip() for name in re.split("[,;|]", text) if name.strip()]


def _sold_by(text: str) -> str:
    if found := _SOLD_BY.get(key_of(text).removeprefix("by").removeprefix("per")):
        return found
    raise CellError(f"must be unit or weight, but is {shown(text)}.")


def _numbers_in(text: str) -> list[float]:
    is_list = text.count(",") > 1 and not re.search(r"[;|]|\d\s+\d", text)
    parts = re.split(r"[\s;|]+|,\s", text.replace(",", ";") if is_list else text)
    try:
        return [float(part.replace(",", ".")) for part in parts if part]
    except ValueError:
        raise CellError(f"must be numbers such as '20; 24; 31', but is {shown(text)}.") from None


WORDED: dict[str, Callable[[str], Any]] = {
    "allowed_shelves": _names_in,
    "replaces": _names_in,
    "delivery_days": weekdays_in,
    "sold_by": _sold_by,
    "forecast": _numbers_in,
    "category": str,
    "supplier": str,
    "supplier_code": str,
    "unit": str,
    "current_shelf": str,
}
"""How each field that is no number is read from its text."""


def defaults_from(entries: Sequence[str]) -> dict[str, Any]:
    """Entries of the form `FIELD=VALUE`, as a problem's `defaults`."""
    defaults: dict[str, Any] = {}
    for entry in entries:
        name, equals, text = (part.strip() for part in entry.partition("="))
        if not equals:
            message = f"default is {shown(entry)}, but must be FIELD=VALUE, such as shelf_life=5."
            raise ProblemError([Fault("invalid", "default", message)])
        try:
            defaults[name] = WORDED.get(name, _number)(text)
        except CellError as error:
            raise ProblemError([Fault("invalid", "default", f"default: {name} {error}")]) from None
    try:
        validated(ItemDefaults, defaults)
    except ProblemError as error:
        raise ProblemError(
            Fault(f.code, "default", f"default: {f.message}") for f in error.faults
        ) from None
    return defaults


def _number(text: str) -> float | str:
    number = _NUMBER.fullmatch(text)
    return float(number[1]) / (100 if number[2] else 1) if number else text
