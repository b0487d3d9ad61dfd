"""A history, and perhaps an item table, as what a forecast needs."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from app.importing.history.reader import history_table, sales_in
from app.importing.items.checks import check_ids
from app.importing.items.reader import ItemRows, item_table
from app.importing.requests.calendar import calendar_from
from app.importing.requests.options import reading_from
from app.importing.rows.catalogue import TableCatalogue
from app.importing.rows.stores import check_stores, of_store
from app.importing.vocabulary.headers import ITEMS
from app.settings import Settings
from solver.internal import ForecastOptions, Sales, validated

_ITEM_FIELDS = ("id", "name", "category", "price")


def fields_from(options: Any) -> dict[str, Any]:
    """The request's fields that a query or the command's flags give."""
    days = {name: getattr(options, name) for name in ("date", "days")}
    return {k: value for k, value in days.items() if value is not None} | calendar_from(options)


def import_forecast(
    files: Mapping[str, bytes], options: Any, settings: Settings
) -> tuple[Sales, ForecastOptions]:
    """From the files by name, and a query or the command's flags. Raises `ProblemError`."""
    fields = fields_from(options)
    asked, reading = validated(ForecastOptions, fields), reading_from(options)
    history = history_table(files["history"], reading, settings)
    if "items" not in files:
        return sales_in(
            of_store(history, check_stores([history])), settings, TableCatalogue()
        ), asked
    unneeded = frozenset(ITEMS.terms.keys() - set(_ITEM_FIELDS))
    table = item_table(files["items"], reading_from(options, "items_"), settings, unneeded)
    store = check_stores([table, history])
    table = of_store(table, store)
    rows = ItemRows(table, {}, ())
    items, sales = rows.items, sales_in(of_store(history, store), settings, rows.catalogue())
    check_ids(table, rows.identities)
    if table.findings.faults:
        raise table.findings.error()
    fields["items"] = [{k: item[k] for k in _ITEM_FIELDS if k in item} for item in items]
    sales = replace(sales, warnings=[*table.findings.warnings, *sales.warnings])
    return sales, validated(ForecastOptions, fields)
