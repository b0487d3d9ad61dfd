"""A sales history as arrays, whether it came from a file or as columns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date
from typing import Any, Self

import numpy as np

from solver.runtime.arrays import Floats, Ints
from solver.runtime.errors import MOST_FAULTS, Fault, ProblemError
from solver.runtime.phrases import key_of
from solver.schema.fields import SMALLEST
from solver.schema.history import History
from solver.schema.plan import PlanWarning

_STRAY_DAYS = 90


@dataclass(frozen=True, kw_only=True)
class SalesRows:
    """One entry for each row of a sales export, in any order. A blank is NaN."""

    item: Ints
    """Counts from 0."""
    day: Ints
    quantity: Floats
    """All units sold, the discounted ones too. A return is negative."""
    discounted_quantity: Floats | None = None
    price: Floats | None = None
    unit_cost: Floats | None = None
    discount_price: Floats | None = None
    facings: Floats | None = None
    age: Floats | None = None
    """Of the stock, in days, when the day began."""
    delivered: Floats | None = None
    sold_out: Floats | None = None
    sold_out_hours: Floats | None = None
    """Of the opening hours, those without stock."""
    promotion: Floats | None = None
    """Above 0 on a day of an offer."""
    period_days: int = 1
    """Above 1 if the file had weekly or monthly totals, which were spread evenly over days."""

    def before(self, day: int) -> Self:
        """The rows of earlier days. Raises `ProblemError` if there are none."""
        kept = self.day < day
        if kept.all():
            return self
        if not kept.any():
            first = date.fromordinal(int(self.day.min()))
            cause = f"it starts on {first}, so it has no day before {date.fromordinal(day)}."
            raise history_refusal("no_history", "date", cause)
        columns = {name: value[kept] for name, value in vars(self).items() if np.ndim(value)}
        return replace(self, **columns)


@dataclass(frozen=True)
class Sales:
    """The lists have an entry for each item of the history, in the order of first appearance."""

    history: SalesRows
    ids: list[str]
    names: list[str | None]
    categories: list[str | None]
    warnings: list[PlanWarning] = field(default_factory=list)
    """From reading the file."""
    drivers: dict[str, dict[int, float]] = field(default_factory=dict)
    """The file's columns of drivers: by name, the value of each day's ordinal."""


@dataclass(frozen=True, eq=False)
class CodedColumn:
    """Stands in for a column of a `History` that only `sales_of` will read."""

    values: Sequence[Any]
    """In the order in which they first appear."""
    codes: Ints
    """Each row's place in `values`."""

    def __len__(self) -> int:
        return len(self.codes)


def sales_of(history: History) -> Sales:
    """The columns as arrays. Raises `ProblemError` for a date long after all the others."""
    count = len(history.id)
    columns = {
        name: column if isinstance(column, CodedColumn) else CodedColumn(column, np.arange(count))
        for name, column in history
        if column is not None
    }

    def array(name: str, kind: type, convert: Callable[[Any], object] | None = None) -> Any:
        values = columns[name].values
        converted = map(convert, values) if convert else values
        return np.fromiter(converted, kind, len(values))[columns[name].codes]

    places = {name: place for place, name in enumerate(dict.fromkeys(columns["id"].values))}
    item, day = array("id", np.int64, places.__getitem__), array("date", np.int64, date.toordinal)
    numbers = {f.name: array(f.name, np.float64) for f in fields(SalesRows) if f.name in columns}
    # Amounts far too small to weigh are the rounding noise of a formula.
    numbers = {name: np.where(np.abs(each) < SMALLEST, 0.0, each) for name, each in numbers.items()}
    _refuse_strays(day)

    def latest(name: str) -> list[str | None]:
        if (texts := columns.get(name)) is None:
            return [None] * len(places)
        given, last = array(name, np.bool_).nonzero()[0], np.full(len(places), -1)
        np.maximum.at(last, item[given], day[given] * count + given)
        return [texts.values[texts.codes[key % count]] if key >= 0 else None for key in last]

    rows = SalesRows(item=item, day=day, period_days=1, **numbers)
    return Sales(rows, list(places), latest("name"), latest("category"))


def last_day_before_strays(day: Ints) -> int | None:
    """Where the history really ends, if a few rows are dated months later, as by a mistyped year.

    `day` has each row's ordinal. Whole days of trading that are past are a store that has reopened.
    """
    days = np.flatnonzero(np.bincount(day - day.min())) + day.min()
    few = max(len(day) // 100, len(day) >= 10)
    for end in days[:-1][np.diff(days) > _STRAY_DAYS].tolist():
        rows = int((day > end).sum())
        whole_days = rows / (days > end).sum() >= max(len(day) / len(days) / 2, 2)
        if rows <= few and not (whole_days and days[-1] <= date.today().toordinal()):
            return int(end)
    return None


def _refuse_strays(day: Ints) -> None:
    if end := last_day_before_strays(day):
        rows = np.flatnonzero(day > end)
        faults = [
            Fault(
                "invalid",
                f"history.date[{row}]",
                f"History: date[{row}] is {date.fromordinal(day[row])}, long after the others, "
                f"which end on {date.fromordinal(end)}.",
            )
            for row in rows[:MOST_FAULTS].tolist()
        ]
        raise ProblemError(faults, len(rows))


def category_codes(names: Sequence[str | None]) -> Ints:
    """A number from 0 for each name, whatever its spelling. Items without one are one category."""
    keys = {name: key_of(name or "") for name in set(names)}
    codes = {key: code for code, key in enumerate(sorted(set(keys.values())))}
    return np.array([codes[keys[name]] for name in names], dtype=np.int64)


class HistoryError(ProblemError):
    """The history as a whole cannot serve."""


def history_refusal(code: str, column: str, cause: str) -> HistoryError:
    """For a fault of a whole column."""
    return HistoryError([Fault(code, f"history::{column}", f"History: {cause}")])


@dataclass(frozen=True, kw_only=True)
class Priors:
    """What is believed of each item beforehand; NaN where nothing is."""

    category: Ints
    space_elasticity: Floats
    decay_rate: Floats
    shelf_life: Floats
    current_facings: Floats
    price: Floats | None = None
    """What will be charged."""
