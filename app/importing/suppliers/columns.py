"""The columns that give no field. None that could be a term is dropped in silence."""

import re
from contextlib import suppress
from dataclasses import replace

from app.importing.tables.cells.texts import FLAGS, text_of
from app.importing.tables.cells.weekdays import weekdays_in
from app.importing.tables.grid import Column
from app.importing.tables.headers.matching import Heading
from app.importing.tables.headers.terms import GIVEN
from app.importing.tables.spelling.units import Kind, Unit, unit_of
from app.importing.tables.table import CellError, Table
from solver.internal import key_of, shown

_HINTS = {
    r"\bmin|\bmo[qv]\b|mindest|最低|最小|起订": ("min_cases", "min_value"),
    r"\bmax|capacity|hochst|最大|最多": ("max_cases",),
    r"free|\bfrei|franco|gratis|threshold|carriage paid|免": ("free_from",),
    r"\bfee|charge|freight|carriage|shipping|fracht|frais|gebuhr|运费": ("delivery_fee",),
    r"lead|notice|vorlauf|delai": ("lead_time",),
    r"cut ?off|deadline": ("cutoff",),
    r"holiday|feiertag|ferie": ("closed_on_holidays", "closed_days"),
    r"clos|shut|geschlossen|ruhetag": ("closed_days",),
    r"days|tage\b|jours|dias|dagen|giorni": ("delivery_days", "working_days", "lead_time"),
}
"""Words in a header, and the terms that they may stand for."""
_NO_TERM = re.compile(
    r"phone|\btel|mobile|\bfax|contact|\bweb|\burl|iban|\bbic\b|bank (acc|name|code)|sort code"
    r"|\bvat|\btax|currency|country|created|updated|modified|电话"
)
"""Their numbers are no terms, unless the header also has a hint."""
_OF_PAYING = re.compile("payment|credit|zahlung")
_MEANINGS = {
    "min_cases": "the fewest cases",
    "min_value": "the least value",
    "max_cases": "the most cases",
    "free_from": "the value from which delivery is free",
    "delivery_fee": "the delivery fee",
    "lead_time": "the lead time",
    "cutoff": "the time to order by",
    "closed_on_holidays": "whether it closes on public holidays",
    "closed_days": "when it is closed",
    "delivery_days": "when it delivers",
    "working_days": "when it takes orders",
}
_NUMBER = re.compile(r"[\d.,' ]*\d")
_MINIMUMS: dict[str, Kind] = {"min_cases": "amount", "min_value": "money"}


def split_minimum(table: Table) -> None:
    """A bare Minimum order is in cases or in money, if its header or each of its cells says so."""
    if not (heading := table.heading("minimum")):
        return
    column = table.columns["minimum"]
    texts = [text_of(cell) or "" for cell in column.values]
    said = [_field_of(_NUMBER.sub("", text)) or _field_in(heading.text) for text in texts]
    unclear = any(not field and re.search("[1-9]", t) for field, t in zip(said, texts, strict=True))
    if unclear or not table.columns.keys().isdisjoint(said):
        _ask(table, heading, next(filter(None, texts), ""), tuple(_MINIMUMS))
        table.put(replace(heading, field=None, rank=GIVEN), column, heading)
        return
    del table.columns["minimum"]
    table.headings.remove(heading)
    for field in (each for each in _MINIMUMS if each in said):
        cells = [v if own == field else "" for v, own in zip(column.values, said, strict=True)]
        table.put(
            replace(heading, field=field, unit=Unit(tax=heading.unit.tax)),
            Column(cells, column.codes),
        )


def _field_of(unit: str) -> str | None:
    found = {field: unit_of(unit, kind) or Unit() for field, kind in _MINIMUMS.items()}
    if found["min_cases"].name == "case":
        return "min_cases"
    return "min_value" if found["min_value"].name else None


def _field_in(header: str) -> str | None:
    return _field_of(re.split(r"[\s(\[_]+", header.strip())[-1])


def ask_about_columns(table: Table) -> None:
    """A header that hints at a term refuses the file. Cells that might hold one get a warning."""
    for heading, column in table.spare.items():
        texts = [text for cell in column.values if (text := text_of(cell)) and key_of(text)]
        words = " ".join(map(key_of, re.split(r"[\W_]+|(?<=[a-z])(?=[A-Z])", heading.text)))
        if heading.given or not texts or _OF_PAYING.search(words) or "id" in heading.could:
            continue
        fields = next((each for hint, each in _HINTS.items() if re.search(hint, words)), ())
        example = None if _NO_TERM.search(words) else next(filter(_may_be_term, texts), None)
        if (fields and set(texts) != {"0"}) or example:
            _ask(table, heading, example or texts[0], fields)


def _may_be_term(text: str) -> bool:
    with suppress(CellError):
        if len(days := weekdays_in(text)) > 1 or text[:3].casefold() in days:  # Not Sam, or Di.
            return True
    return any(map(str.isdigit, text)) or text.casefold() in FLAGS


def _ask(table: Table, heading: Heading, example: str, fields: tuple[str, ...]) -> None:
    answers = [table.answer(f"it is {_MEANINGS[each]}", heading, each) for each in fields]
    answers.append(table.answer("the order need not obey it", heading))
    cause = f"it has {shown(example)}, which may be a term, but it is not clear which."
    table.ask(
        heading, cause + " It was left out." * (not fields), answers, is_required=bool(fields)
    )
