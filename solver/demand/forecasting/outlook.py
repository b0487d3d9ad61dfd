"""From a history to the distribution of each item's demand on each coming day."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.demand.daily import daily_sales_of
from solver.demand.forecasting.borrowing import borrowed
from solver.demand.forecasting.fitting import fitted
from solver.demand.forecasting.plans import Coming
from solver.demand.forecasting.warnings import reason_of, warnings_of
from solver.demand.history import Sales, category_codes
from solver.runtime.arrays import Flags, Floats
from solver.schema.forecast import Basis, Calendar
from solver.schema.plan import PlanWarning

_NO_CALENDAR = Calendar()


@dataclass(frozen=True, kw_only=True)
class Outlook:
    """Tables are item by coming day.

    Given its level, a day's demand has the variance `noise·μ + (day_cv·μ)²`. The level is `mean`
    times a factor of mean 1, whose coefficient of variation is `level_cv`. That grows with the days
    ahead, and is larger during an offer.
    """

    ids: list[str]
    mean: Floats
    """0 on a closed day, and for an item that is out of season or unknown."""
    noise: Floats
    day_cv: Floats
    level_cv: Floats
    whole: Flags
    """For each item: it sells in whole units, and its `noise` is 1."""
    price: Floats
    """What `mean` is stated at; NaN if unknown."""
    basis: list[Basis]
    reasons: list[str | None]
    closed: Flags
    """For each day, as given or as the history shows."""
    weekdays: Floats
    """The store's pattern, from Monday. The factors of open days average 1."""
    warnings: list[PlanWarning]
    """Without those of reading the file."""


def outlook_of(
    sales: Sales,
    first_day: int,
    days: int,
    *,
    items: Sequence[Coming] | None = None,
    calendar: Calendar | None = None,
    infer_closures: bool = True,
) -> Outlook:
    """The outlook for `items`, or else the history's, from the ordinal `first_day` on.

    Rows from that day on are left out. Raises `ProblemError` if that leaves none. Without
    `infer_closures`, the store is closed only on the calendar's `closed_days`.
    """
    asked = [Coming(each) for each in sales.ids] if items is None else items
    given = {item.id: item for item in asked}
    known = [given.get(each) for each in sales.ids]
    places = {each: at for at, each in enumerate(sales.ids)}
    new = [item for item in asked if item.id not in places]
    places |= {item.id: at for at, item in enumerate(new, len(places))}
    names = [(i and i.category) or name for i, name in zip(known, sales.categories, strict=True)]
    names += [item.category for item in new]
    category = category_codes(names)

    history = sales.history.before(first_day)
    every, calendar = [*known, *new], calendar or _NO_CALENDAR
    weighed = np.array([item is not None and item.sold_by == "weight" for item in every])
    daily = daily_sales_of(history, len(places), weighed)
    fit = fitted(daily, history, every, category, calendar, first_day, days, infer_closures)
    demand, bases = borrowed(fit, daily, history, category, np.array([bool(n) for n in names]))
    rows = np.array([places[item.id] for item in asked], dtype=np.int64)
    ids, basis = [item.id for item in asked], [bases[at] for at in rows.tolist()]
    return Outlook(
        ids=ids,
        mean=demand.mean[rows] * ~fit.closed,
        noise=demand.noise[rows],
        day_cv=np.sqrt(demand.day_variance[rows]),
        level_cv=np.sqrt(demand.level_variance[rows]),
        whole=(demand.noise[rows] == 1) & ~weighed[rows],
        price=fit.prices.price[rows],
        basis=basis,
        reasons=[reason_of(bases[at], daily, at, names[at]) for at in rows.tolist()],
        closed=fit.closed,
        weekdays=fit.weekdays,
        warnings=warnings_of(sales, history, daily, fit, asked, rows, basis),
    )
