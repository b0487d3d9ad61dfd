"""Brings money to one currency without tax, and works a cost out from a margin."""

from collections.abc import Iterable, Mapping

import numpy as np

from app.importing.rows.measures import report_conversion, tidy
from app.importing.tables.cells.numbers import Measured
from app.importing.tables.cells.texts import text_of
from app.importing.tables.spelling.units import HUNDREDTHS, one_currency, unit_of
from app.importing.tables.table import Table
from solver.internal import Floats, listed

_SELLING = ("price", "discount_price", "revenue")
_MARGINS = ("margin", "markup", "unit_margin")
_COMPARABLE = 20
"""A price and a cost in one unit are within this factor of each other."""


def pass_over_unclear_rates(table: Table) -> None:
    """Under a bare Margin or VAT, 0.35 may be money. Call this before the numbers are read."""
    for field in ("margin", "markup", "tax_rate"):
        heading = table.heading(field)
        if not heading or heading.given or heading.unit.name or "%" in heading.text:
            continue
        is_rate = any(word in heading.text.casefold() for word in _RATE_WORDS)
        if not is_rate and not any("%" in str(cell) for cell in table.columns[field].values):
            table.read_as(heading, None)
    needed = set(_MARGINS) if "unit_cost" not in table.columns else set()
    if any(heading.field and heading.unit.tax == "included" for heading in table.headings):
        needed.add("tax_rate")
    table.findings.excused -= needed


_RATE_WORDS = ("rate", "satz", "taux", "tipo", "tarief", "aliquota", "taxa", "率")


def in_one_currency(
    table: Table, numbers: Mapping[str, Measured], values: dict[str, Floats], known: Iterable[str]
) -> frozenset[str]:
    """Changes `values`, and gives the currency's names. `known` are those of the item table."""
    fields = [name for name in numbers if table.vocabulary.terms[name].kind == "money"]
    names = dict.fromkeys(known, "the item table")
    for field in fields:
        units = [unit.name for unit in numbers[field].units]
        if _is_in_coins(field, numbers, fields):
            coins = np.isin(units, list(HUNDREDTHS))[numbers[field].which]
            values[field] = np.where(coins, tidy(values[field] / 100), values[field])
            coin = next(name for name in units if name in HUNDREDTHS)
            report_conversion(table, field, [coin], "pounds" if coin == "pence" else "hundreds")
            units = [HUNDREDTHS.get(name, name) for name in units]
        own = {name for name in units if name and name not in HUNDREDTHS} or _in_column(table)
        if not one_currency(names.keys() | own):
            _refuse_currencies(table, field, own, names)
            break
        names = dict.fromkeys(own, field) | names
    return frozenset(names)


def _in_column(table: Table) -> set[str]:
    cells = table.columns["currency"].values if "currency" in table.columns else []
    texts = (text.casefold() for cell in cells if (text := text_of(cell)))
    return {text for text in texts if unit_of(text, "money") or len(text) == 3}


def _refuse_currencies(table: Table, field: str, own: set[str], others: dict[str, str]) -> None:
    cause = f"{field} is in {listed(sorted(name.upper() for name in own))}"
    if one_currency(own):
        name = next(each for each in others if not one_currency(own | {each}))
        cause += f", but {others[name]} is in {name.upper()}"
    cause += ". No exchange rate is known, so give all money in one currency"
    if table.vocabulary.table == "history" and (heading := table.heading(field)):
        cause += f", or leave it out: set {table.setting(heading)}"
    table.column_fault(field, "ambiguous", f"{cause}.")


def _is_in_coins(field: str, numbers: Mapping[str, Measured], fields: list[str]) -> bool:
    """Not where all money is in the same coins, nor where (p) is the paper's symbol."""
    column = numbers[field]
    if column.units[0].name not in HUNDREDTHS or len(column.units) > 1:
        return any(unit.name in HUNDREDTHS for unit in column.units)
    named = {name: {unit.name for unit in numbers[name].units} - {""} for name in fields}
    if any(names - HUNDREDTHS.keys() for names in named.values()):
        return True
    bare = [name for name in ("price", "unit_cost") if not named.get(name, True)]
    if bare and bare != [field]:
        return _middle(column.values) > _COMPARABLE * _middle(numbers[bare[0]].values)
    is_whole = not (column.values % 1 > 0).any() and _middle(column.values) >= 10
    return is_whole or column.units[0].name == "cents" or sum(map(bool, named.values())) > 1


def _middle(values: Floats) -> float:
    positive = values[values > 0]
    return float(np.median(positive)) if len(positive) else np.nan


def without_tax(table: Table, values: dict[str, Floats], usual: Floats) -> Floats:
    """Changes `values`, and gives each row's rate if it was taken off the price, or else NaN.

    `usual` has the rates of the items whose price the item table gave with tax.
    """
    option, has_tax = table.reading.tax_rate, any(each.unit.tax for each in table.headings)
    if option is None and not has_tax and "tax_rate" not in values and np.isnan(usual).all():
        return usual
    blank = np.full(len(table.rows), np.nan)
    own = blank if "tax_rate" in table.findings.dropped else values.get("tax_rate", blank)
    assumed = usual if option is None else np.full(len(usual), option / 100)
    rates, taken = np.where(np.isnan(own), assumed, own), blank
    for field in [name for name in values if table.vocabulary.terms[name].kind == "money"]:
        tax = table.unit(field).tax or (table.unit("price").tax if field in _SELLING else "")
        if tax == "included":
            stated = table.unit(field).tax_rate or table.unit("price").tax_rate or np.nan
            used = _checked_rates(table, field, values, np.where(np.isnan(rates), stated, rates))
        elif not tax and field in _SELLING:
            used = np.where(np.isnan(assumed), np.nan, rates)
        else:
            continue
        if field in values and (used > 0).any():
            values[field] = np.where(used > 0, tidy(values[field] / (1 + used)), values[field])
            table.findings.warn("converted", f"tax was taken off {field}.")
        taken = used if field == "price" else taken
    price = table.heading("price")
    if price and not price.unit.tax and (own > 0).any() and np.isnan(taken).all():
        message = (
            f"{price} was taken to be without tax. If it includes the tax of "
            f"{table.heading('tax_rate')}, set {table.setting(price, 'price_with_tax')}."
        )
        table.findings.warn("tax_unclear", message)
    return taken


def _checked_rates(table: Table, field: str, values: dict[str, Floats], rates: Floats) -> Floats:
    lacking = ~np.isnan(values[field]) & ~((rates >= 0) & (rates < 1))
    cause = f"{field} includes tax, but no rate is given. Set tax_rate to it in percent, or to 0"
    if rate := next((each for each in table.spare if "tax_rate" in each.could), None):
        cause += f"; or, if {rate} has the rates, set {table.setting(rate, 'tax_rate')}"
    if lacking.any() and table.vocabulary.table == "history":
        table.findings.warn("unread_column", f"{cause}. Until then, it is left out.")
        del values[field]
    else:
        table.refuse_all(field, lacking, "missing", f"{cause}.")
    return rates


def costs_from_margins(table: Table, values: dict[str, Floats]) -> None:
    """Fills the blanks of `unit_cost` in."""
    for field in _MARGINS:
        if field not in values or "price" not in values or field in table.findings.dropped:
            continue
        price, margin = values["price"], values[field]
        cost = values.get("unit_cost", np.full(len(price), np.nan))
        with np.errstate(divide="ignore", invalid="ignore"):
            worked_out = {
                "margin": price * (1 - margin),
                "markup": price / (1 + margin),
                "unit_margin": price - margin,
            }[field]
        # A till shows a margin of 100% where it has no cost.
        rows = np.isnan(cost) & (worked_out > 0) & np.isfinite(worked_out)
        if rows.any():
            values["unit_cost"] = np.where(rows, tidy(worked_out), cost)
            message = f"unit_cost was worked out from the price and {table.heading(field)}."
            table.findings.warn("converted", message)


def check_margins(table: Table, values: Mapping[str, Floats]) -> None:
    """Points out prices and costs that cannot be in one unit."""
    if "price" in values and "unit_cost" in values:
        costs = np.where(values["unit_cost"] > 0, values["unit_cost"], np.nan)
        ratio = _middle(values["price"] / costs)
        if ratio > _COMPARABLE or ratio < 0.5:
            message = (
                f"the usual price is {ratio:.3g} times its cost. Check that both are in one "
                "currency, and for one unit."
            )
            table.findings.warn("odd_margin", message)
