"""From a history to the distribution of each item's demand on each coming day."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.demand.daily import YEARS_WEEKS, daily_sales_of
from solver.demand.forecasting.borrowing import borrowed
from solver.demand.forecasting.fitting import DaysAhead, fitted
from solver.demand.forecasting.plans import Coming
from solver.demand.forecasting.warnings import reason_of, warnings_of
from solver.demand.forecasting.year.causes import Causes
from solver.demand.history import Sales, category_codes
from solver.demand.trading import WEEK
from solver.runtime.arrays import Flags, Floats, Ints
from solver.schema.forecast import Basis, Calendar
from solver.schema.plan import PlanWarning

_NO_CALENDAR = Calendar()


@dataclass(frozen=True, kw_only=True)
class Outlook:
    """Tables are item by coming day.

    Given its level, a day's demand has the variance `noise·μ + (day_cv·μ)²`. The level is `mean`
    times a factor of mean 1, whose coefficient of variation is `level_cv`. That grows with the days
    ahead, and is larger on the days of an offer, at a holiday, and beside a closure.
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
    store_factor: Floats
    """For each day: what holidays, closures and special dates do to the whole store's demand."""
    warnings: list[PlanWarning]
    """Without those of reading the file."""
    _causes: Causes
    _rows: Ints

    def cause(self, row: int, start: int, stop: int) -> str | None:
        """What moved an item's forecast on the days from `start` to before `stop`, if anything did.

        Such as "2.1 times a usual Thursday: Christmas Eve, as in 2024 and 2025". Of several days
        it names the one that moved most. It takes some microseconds.
        """
        if self.basis[row] not in ("own", "borrowed"):
            return None
        return self._causes.sentence(int(self._rows[row]), start, stop)

    def moved(self) -> Flags:
        """Item by day: `cause` has something to say."""
        return self._causes.notable[self._rows] & (self.mean > 0)


def outlook_of(
    sales: Sales,
    first_day: int,
    days: int,
    *,
    items: Sequence[Coming] | None = None,
    calendar: Calendar | None = None,
    infer_closures: bool = True,
    warned_days: int = WEEK,
) -> Outlook:
    """The outlook for `items`, or else the history's, from the ordinal `first_day` on.

    Rows from that day on are left out. Raises `ProblemError` if that leaves none. Without
    `infer_closures`, the store is closed only on the calendar's `closed_days`. Warnings about
    holidays and drivers speak of the first `warned_days`.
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
    daily = daily_sales_of(history, len(places), weighed, YEARS_WEEKS)
    drivers = sales.drivers | (calendar.drivers.by_day() if calendar.drivers else {})
    infer = infer_closures and calendar.closed_days != ()
    asked_days = DaysAhead(first_day, days, calendar, drivers, infer, min(days, warned_days))
    fit = fitted(daily, every, category, asked_days)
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
        store_factor=fit.store_factor,
        _causes=fit.causes,
        _rows=rows,
        warnings=warnings_of(sales, history, daily, fit, asked, rows, basis),
    )
