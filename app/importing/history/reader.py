"""A sales export as arrays."""

import re
from datetime import date

import numpy as np

from app.importing.history.account import give_account
from app.importing.history.drivers import drivers_in, take_drivers
from app.importing.history.line_totals import pass_over_needless_totals, to_unit_prices
from app.importing.history.periods import over_days
from app.importing.history.returns import take_returns
from app.importing.history.slips import leave_out_slips, slips_among
from app.importing.rows.catalogue import TableCatalogue
from app.importing.rows.headings import skip_lines_without_sales
from app.importing.rows.identities import (
    Identities,
    identify,
    pass_over_row_ids,
    report_spellings,
    spellings,
)
from app.importing.rows.measures import in_one_measure, scaled
from app.importing.rows.money import in_one_currency, pass_over_unclear_rates, without_tax
from app.importing.rows.stores import check_stores, of_store, pass_over_aisles
from app.importing.rows.subtotals import report_totals, totals_among_sales
from app.importing.tables.cells.dates import days_of
from app.importing.tables.cells.numbers import Measured, numbers_of
from app.importing.tables.cells.texts import text_of
from app.importing.tables.cells.zones import take_utc_columns
from app.importing.tables.grid import repeated
from app.importing.tables.headers.matching import Heading
from app.importing.tables.headers.tills import layout_of
from app.importing.tables.reader import read_table, report_headings
from app.importing.tables.reading import Reading
from app.importing.tables.table import Table
from app.importing.unread.kinds import take_kinds_of_sales
from app.importing.unread.repeats import (
    copies_among_sales,
    leave_out_copies,
    leave_out_sums_of_parts,
)
from app.importing.unread.sales import Judge, take_refunded_quantity
from app.importing.unread.units import ask_about_units, take_units
from app.importing.vocabulary.headers import HISTORY, INDIRECT
from app.settings import Settings
from solver.internal import (
    LARGEST,
    Flags,
    Floats,
    Ints,
    Sales,
    SalesRows,
    key_of,
    last_day_before_strays,
)

MOST_ROWS = 10_000_000
_RANGES = {"quantity": (-LARGEST, LARGEST), "discounted_quantity": (-LARGEST, LARGEST)}
_RANGES |= {"delivered": (-LARGEST, LARGEST), "discount_price": (-LARGEST, LARGEST)}
_RANGES |= {"facings": (0, 10_000), "age": (0, 1_000), "sold_out_hours": (0, 24)}
_NO_QUANTITY = re.compile(
    "receipt|transaction|order|invoice|ticket|^bon|beleg|time|(id|no|nr|number)$"
)


def read_history(
    content: bytes, reading: Reading, settings: Settings, catalogue: TableCatalogue | None = None
) -> Sales:
    """Raises `ProblemError` with every fault of the file."""
    table = history_table(content, reading, settings)
    check_stores([table])
    return sales_in(of_store(table, table.reading.store), settings, catalogue or TableCatalogue())


def history_table(content: bytes, reading: Reading, settings: Settings) -> Table:
    """The file's rows, of all its stores."""
    table = read_table(content, HISTORY, reading, MOST_ROWS, settings.max_body_bytes, INDIRECT)
    return settled_history(table)


def settled_history(table: Table) -> Table:
    """Decides what each column is. Raises `ProblemError` if a needed one is lacking."""
    take_drivers(table)
    pass_over_row_ids(table)
    pass_over_aisles(table)
    pass_over_needless_totals(table)
    pass_over_unclear_rates(table)
    _count_blank_rows(table)
    has_key = "id" in table.columns or "name" in table.columns
    if has_key and "date" in table.columns:
        skip_lines_without_sales(table)
    take_utc_columns(table)
    take_kinds_of_sales(table)
    take_units(table)
    take_refunded_quantity(table)
    if table.reading.count_rows:
        if heading := table.heading("quantity"):
            table.read_as(heading, None)
        table.put(Heading(-1, "the rows", "quantity"), repeated(1, len(table.rows)))
    report_headings(table)
    for field in ("date", *(() if has_key else ("id",))):
        if field not in table.columns:
            table.missing_column(field)
    if "quantity" not in table.columns:
        among = [each for each in table.spare if not _NO_QUANTITY.search(key_of(each.text))]
        table.missing_column("quantity", ", or set count_rows if each row is one unit sold", among)
    if not has_key or not {"date", "quantity"} <= table.columns.keys():
        raise table.findings.error()
    return table


def _count_blank_rows(table: Table) -> None:
    """Clover writes a row for each unit, and a quantity only for what is weighed."""
    layout = layout_of([key_of(each.text) for each in table.headings], "history")
    if layout and layout.counts_rows and (column := table.columns.get("quantity")):
        table.columns["quantity"] = column.where_blank(repeated(1, len(table.rows)))


def sales_in(table: Table, settings: Settings, catalogue: TableCatalogue) -> Sales:
    """One store's rows as arrays, in the ids and the units of the `catalogue`."""
    leave_out_sums_of_parts(table, "quantity")
    found, day, numbers = _without_other_rows(table)
    money = take_returns(table, numbers, found.item)
    for field, blank in (
        (found.key, found.item < 0),
        ("date", np.isnan(day)),
        ("quantity", np.isnan(numbers["quantity"].values)),
    ):
        table.refuse_all(field, blank, "missing", "the cell is empty.")
    days = np.nan_to_num(day).astype(np.int64)
    ids, item = _merged(table, found, days, catalogue)
    if len(ids) > settings.max_items:
        cause = f"it has {len(ids):,} items; the limit is {settings.max_items:,}."
        raise table.findings.refusal("limit", cause)
    ask_about_units(table, item, catalogue.bases_of(ids))
    values = _converted(table, numbers, ids, item, catalogue)
    money = _at_prices(values) if money is None else money
    if (faulty := table.set_aside(item, ids)).any():
        table.findings.left_out["faulty_items"] += int(faulty.sum())
        table.keep(~faulty)
        used, item = np.unique(item[~faulty], return_inverse=True)
        ids, days, money = [ids[at] for at in used], days[~faulty], money[~faulty]
        values = {name: each[~faulty] for name, each in values.items()}
    if not table.findings.faults:
        _check_strays(table, days)
        weighed = np.array([basis.is_weighed for basis in catalogue.bases_of(ids)])
        Judge(table, item, days, values["quantity"], weighed).ask()
    drivers = drivers_in(table, days)
    written = SalesRows(item=item, day=days, period_days=1, **values)
    rows = written if table.findings.faults else over_days(table, written)
    if table.findings.faults:
        raise table.findings.error()
    give_account(table, written, money, ids, catalogue)
    names, categories = (
        _latest(table, name, item, days, len(ids)) for name in ("name", "category")
    )
    return Sales(rows, ids, names, categories, table.findings.warnings, drivers)


def _without_other_rows(table: Table) -> tuple[Identities, Floats, dict[str, Measured]]:
    """Leaves out totals, copies and slips."""
    # Tried on a copy, because a total's cells would be reported as faults.
    trial = table.copy()
    found, day, numbers = identify(trial), days_of(trial, "date"), numbers_of(trial)
    quantity, warned = numbers["quantity"], len(table.findings.warnings)
    totals = totals_among_sales(table, quantity.values, found.item, day)
    if totals.all():
        raise table.findings.refusal("empty", "it has nothing but totals.")
    item = np.where(totals, -1, found.item)
    copies = copies_among_sales(table, item, day, quantity.values)
    slips = slips_among(table, item, quantity) & ~copies
    if not (totals | copies | slips).any() and not table.findings.faults:
        trial.findings.warnings += table.findings.warnings[warned:]
        trial.findings.questions = table.findings.questions
        table.become(trial)
        return found, day, numbers
    report_totals(table, totals)
    leave_out_copies(table, copies[~totals])
    leave_out_slips(table, slips[~totals & ~copies])
    return identify(table), days_of(table, "date"), numbers_of(table)


def _merged(
    table: Table, found: Identities, day: Ints, catalogue: TableCatalogue
) -> tuple[list[str], Ints]:
    """Two spellings are one item if the item table has just one, or if they never share a day."""
    if table.findings.has_wider_fault or (found.item < 0).any():
        return found.ids, found.item
    ids = catalogue.respelled(table, found)
    place = {text: at for at, text in enumerate(found.ids)}
    joined: list[list[str]] = []
    apart: list[list[str]] = []
    for group in spellings(found.ids):
        own = [place[text] for text in group]
        if not any(ids[at] in catalogue.names for at in own) and len(joined) + len(apart) < 200:
            rows: Flags = np.isin(found.item, own)
            pairs = np.unique(day[rows] * len(ids) + found.item[rows])
            if len(pairs) == len(np.unique(day[rows])):
                for at in own:
                    ids = [*ids[:at], group[0], *ids[at + 1 :]]
        (joined if len({ids[at] for at in own}) == 1 else apart).append(group)
    report_spellings(table, joined, "ids_merged", "were taken for one item")
    unknown = [group for group in apart if not catalogue.names.keys() >= set(group)]
    report_spellings(table, unknown, "similar_ids", "were kept as separate items")
    places = {text: at for at, text in enumerate(dict.fromkeys(ids))}
    return list(places), np.array([places[text] for text in ids])[found.item]


def _converted(
    table: Table,
    numbers: dict[str, Measured],
    ids: list[str],
    item: Ints,
    catalogue: TableCatalogue,
) -> dict[str, Floats]:
    values, bases = scaled(table, numbers), catalogue.bases_of(ids)
    in_one_currency(table, numbers, values, catalogue.currencies)
    without_tax(table, values, np.array([*(basis.tax_rate for basis in bases), np.nan])[item])
    values.pop("tax_rate", None)
    # A total does not depend on the measure, so it is divided by the converted quantity.
    totals: dict[str, Floats] = {
        name: values.pop(name) for name in ("revenue", "total_cost") if name in values
    }
    to_unit_prices(table, values, item)
    in_one_measure(table, {n: numbers[n] for n in values}, values, item, ids, bases)
    if totals:
        totals["quantity"] = values["quantity"]
        to_unit_prices(table, totals, item)
    values = {name: _in_range(table, name, each) for name, each in (totals | values).items()}
    if "unit_cost" in values:  # A till writes 0 where it has none on record.
        values["unit_cost"] = np.where(values["unit_cost"] > 0, values["unit_cost"], np.nan)
    return values


def _at_prices(values: dict[str, Floats]) -> Floats:
    """Each row's takings, for a file that has prices alone."""
    money = values["quantity"] * values.get("price", np.nan)
    if values.keys() >= {"price", "discounted_quantity", "discount_price"}:
        off = values["price"] - values["discount_price"]
        money -= np.nan_to_num(values["discounted_quantity"] * off)
    return money


def _in_range(table: Table, field: str, values: Floats) -> Floats:
    table.refuse_outside(field, values, *_RANGES.get(field, (0, LARGEST)))
    # Amounts far too small to weigh are the rounding noise of a formula.
    return np.where(np.abs(values) < 1e-9, 0.0, values)


def _latest(table: Table, field: str, item: Ints, day: Ints, items: int) -> list[str | None]:
    if field not in table.columns:
        return [None] * items
    column = table.columns[field]
    texts = [(text_of(cell) or "")[:500] or None for cell in column.values]
    own = np.zeros(items, dtype=column.codes.dtype)
    own[item] = column.codes
    if (own.take(item) == column.codes).all():  # Few items are ever renamed.
        return [texts[code] for code in own.tolist()]
    rows = len(column.codes)
    moment = np.where(column.where(map(bool, texts)), day * rows + np.arange(rows), -1)
    last = np.full(items, -1)
    np.maximum.at(last, item, moment)
    return [texts[column.codes[at % rows]] if at >= 0 else None for at in last.tolist()]


def _check_strays(table: Table, day: Ints) -> None:
    """A mistyped year would change every estimate without a sign."""
    if end := last_day_before_strays(day):
        cause = f"the date is long after the others, which end on {date.fromordinal(end)}."
        table.refuse_all("date", day > end, "invalid", cause)
