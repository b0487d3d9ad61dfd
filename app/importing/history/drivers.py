"""The columns that the option `driver` names: the user's own numbers for each day."""

from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from app.importing.rows.stores import rows_of_stores, settle, stores_in
from app.importing.tables.cells.dates import days_of
from app.importing.tables.cells.numbers import numbers_under
from app.importing.tables.headers.matching import Heading
from app.importing.tables.headers.terms import GIVEN
from app.importing.tables.table import Table
from solver.internal import Ints, listed, shown

Drivers = dict[str, dict[int, float]]


def take_drivers(table: Table) -> None:
    """Marks their columns as read, and sets the rows of coming days aside."""
    for name in table.reading.driver:
        if not (heading := table.named(name)):
            headers = listed([shown(each.name) for each in table.headings])
            cause = f"driver names {shown(name)}, but the headers are {headers}."
            raise table.findings.refusal("unknown_column", cause)
        if not heading.field:
            table.put(replace(heading, rank=GIVEN), table.spare[heading], heading)
    if not table.reading.driver or not {"date", "quantity"} <= table.columns.keys():
        return
    sold = table.columns["quantity"].filled()
    if sold.any() and not sold.all():
        settle(table)
        day = days_of(table.copy(), "date")
        ahead = day > np.nanmax(day[sold], initial=0)
        table.days_ahead = table.part(ahead)
        table.findings.left_out["days_ahead"] += int(ahead.sum())
        table.keep(~ahead)


def driver_headings(table: Table) -> dict[str, Heading]:
    """By the name that the option gives."""
    return {name: each for name in table.reading.driver if (each := table.named(name))}


def drivers_in(table: Table, day: Ints) -> Drivers:
    """For one store's rows: by driver, the mean of each day's cells."""
    parts = [(table, day.astype(np.float64))]
    if ahead := table.days_ahead:
        ahead = ahead.part(rows_of_stores(ahead, [None, *stores_in(table)]))
        parts += [(ahead, days_of(ahead, "date"))] if len(ahead.rows) else []
    drivers: Drivers = {name: {} for name in table.reading.driver}
    for part, days in parts:
        for name, heading in driver_headings(part).items():
            values, findings = numbers_under(part, heading, "flag")
            if findings.faults:
                raise findings.error(table.findings.error().faults)
            known = ~np.isnan(values + days)
            distinct, place = np.unique(days[known].astype(np.int64), return_inverse=True)
            means = np.bincount(place, values[known]) / np.bincount(place)
            drivers[name] |= zip(distinct.tolist(), means.round(10).tolist(), strict=True)
    return drivers


def driver_columns(drivers: Drivers) -> dict[str, list[Any]]:
    """As the `drivers` of a request."""
    days = sorted({day for values in drivers.values() for day in values})
    columns = {name: [values.get(day) for day in days] for name, values in drivers.items()}
    return {"date": [date.fromordinal(day).isoformat() for day in days], **columns}
