"""Finds a column that was not read, but that tells apart rows which would be added up."""

import re

import numpy as np

from app.importing.tables.cells.texts import text_of
from app.importing.tables.grid import Column
from app.importing.tables.headers.matching import Heading
from app.importing.tables.table import Table
from solver.internal import Ints, key_of, listed, shown

_WITHIN_A_STORE = re.compile(
    r"time|hour|zeit|stunde|heure|hora|uur|^ora$|时间|shift|daypart|receipt|transaction|order|invoice"
    r"|ticket|^bon|beleg|^line|till|register|^pos$|kass|caisse|caja|cassa|device|terminal|cashier"
    r"|employee|staff|customer|payment|tender|card|discount|markdown|reduced|promo|dining|modifier"
    r"|amount|total|sales$|value|profit|tax|price$|cost$|^count$|^id$|status$|note|comment|batch|^lot$"
)
_OF_SALES = re.compile(
    r"[\d:]+ ?[ap]m|\d+[:.,]\d.*|sales?|payment|refund|return|void|[$€£].*", re.IGNORECASE
)
_CHANNEL = re.compile("channel|source|kanal|canal|渠道")
_MOST_VALUES = 5_000


def check_splits(table: Table, item: Ints, day: Ints) -> None:
    """Two stores under an unknown header have a row each for an item and a day."""
    candidates = [each for each, column in table.spare.items() if _may_split(each, column)]
    if not candidates:
        return
    day = day - day.min()
    pairs = item * (day.max() + 1) + day
    repeats = np.unique(pairs, return_counts=True)[1]
    if np.mean(repeats > 1) < 0.25:
        return
    for heading in candidates:
        column = table.spare[heading]
        width = len(column.values)
        # A receipt's number splits them too, but does not come back on other days.
        recurs = len(np.unique(day * width + column.codes)) >= min(1.5, day.max() + 1) * width
        is_words = not str(column.values[0]).strip().isdigit() and (repeats > 1).sum() > 2
        if not recurs or not (day.max() or is_words):
            continue
        parts = len(np.unique(pairs * width + column.codes))
        # Till lines repeat an item and a day anyway, so there it is no more than a hint.
        if parts >= 1.25 * len(repeats):
            _report(table, heading, is_sure=parts >= 0.98 * len(pairs))


def splitting_ids(table: Table, item: Ints) -> str:
    """Advice for an item table with an id on several rows, if an unread column explains it."""
    for heading, column in table.spare.items() if "store" not in table.columns else ():
        is_few = _may_split(heading, column) and 2 * len(column.values) <= len(item)
        if is_few and _tells_apart(item, column):
            return f" If {heading} is the store, set {table.setting(heading, 'store')}."
    return ""


def _may_split(heading: Heading, column: Column) -> bool:
    if heading.given or not 2 <= len(column.values) <= _MOST_VALUES:
        return False
    if _WITHIN_A_STORE.search(key_of(heading.text)) or {"id", "name"} & set(heading.could):
        return False
    return not all(_OF_SALES.fullmatch(text_of(cell) or "0.0") for cell in column.values[:50])


def _tells_apart(keys: Ints, column: Column) -> bool:
    return len(np.unique(keys * len(column.values) + column.codes)) >= 0.98 * len(keys)


def _report(table: Table, heading: Heading, is_sure: bool) -> None:
    values = [text_of(cell) or "" for cell in table.spare[heading].values]
    # One shelf usually serves the web shop too.
    if not is_sure or _CHANNEL.search(key_of(heading.text)):
        message = (
            f"the sales of each {shown(heading.text)} were added up. To read one, set "
            f"{table.reading.prefix}where to {f'{heading.name}={values[0]}'!r}."
        )
        table.findings.warn("parts_added_up", message)
        return
    cause = f"it splits each item and day into {listed([*map(shown, values[:9])], len(values))}."
    if "store" not in table.columns:
        cause += f" If these are stores, set {table.setting(heading, 'store')}."
    cause += (
        f" To read one, set {table.reading.prefix}where to {f'{heading.name}={values[0]}'!r}; to "
        f"add them up, set {table.setting(heading)}."
    )
    table.findings.fault("ambiguous", cause, 0, "store", str(heading))
