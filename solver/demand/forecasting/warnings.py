"""What to bear in mind about a forecast, in words."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from solver.demand.daily import MOSTLY_SOLD_OUT, RECENT_DAYS, DailySales
from solver.demand.forecasting.fitting import FittedOutlook
from solver.demand.forecasting.plans import Coming
from solver.demand.history import Sales, SalesRows
from solver.demand.notes import about_marked, day_notes, item_notes, weekdays_in_words
from solver.demand.offers import offer_days
from solver.demand.trading import WEEK, weekday_of
from solver.runtime.arrays import Ints
from solver.runtime.phrases import counted, shown
from solver.schema.forecast import Basis
from solver.schema.plan import PlanWarning


def reason_of(basis: Basis, daily: DailySales, at: int, category: str | None) -> str | None:
    """For the item at row `at` of the tables."""
    if basis == "borrowed":
        return f"It has no sales yet, so this is a typical item of {shown(category)}."
    if basis == "unknown":
        if category is None:
            return "It has no sales at full price, and no category to borrow from."
        return f"It has no sales at full price, and nor has any item of {shown(category)}."
    if basis == "own" and not daily.missing_days[at]:
        return None
    if daily.last_seen[at] < daily.first_day:
        return "It is listed in the history, but has not sold."
    last = date.fromordinal(int(daily.last_seen[at]))
    if basis == "own":
        return f"It has not sold since {last}. This is its demand once it is back on the shelf."
    return f"It has not sold since {last}, so it is taken to be out of season."


def warnings_of(
    sales: Sales,
    history: SalesRows,
    daily: DailySales,
    fit: FittedOutlook,
    items: Sequence[Coming],
    rows: Ints,
    bases: list[Basis],
) -> list[PlanWarning]:
    """`items` are at `rows` of the tables. `history` is the part of `sales` that was used."""
    ids, basis = [item.id for item in items], np.array(bases)
    own = basis == "own"
    unpriced = np.array([item.price is None and not item.offers for item in items], dtype=np.bool_)
    recent = np.s_[rows, -RECENT_DAYS:]
    short = daily.sold_out[recent].sum(axis=1) > MOSTLY_SOLD_OUT * daily.counted[recent].sum(axis=1)
    cut = offer_days(daily, small_cuts=True)[:, -1]
    warnings = item_notes(daily, ids, rows)
    for code, marked, message in (
        ("out_of_season", basis == "out_of_season", "No demand is forecast for {}: not selling."),
        ("new_item", basis == "borrowed", "Demand is borrowed from the category for {}: no sales."),
        ("no_demand", basis == "unknown", "There are no sales to go by, or to borrow, for {}."),
        (
            "offer_ends",
            own & unpriced & fit.pricing.on_offer[rows],
            "The history ends with an offer on {}. Demand is stated without it, at the regular "
            "price. If it goes on, give its price or offers.",
        ),
        (
            "cut_holds",
            own & unpriced & (cut & ~fit.pricing.on_offer)[rows],
            "The history ends with a cut in the price of {}. Demand is stated at that price. If "
            "the cut ends, give the price.",
        ),
        (
            "price_unseen",
            own & fit.prices.foreign[rows],
            "The price of {} is unlike any in the history, so demand is stated at the "
            "history's. If it is a promotion, give it in offers.",
        ),
        (
            "always_sold_out",
            own & short,
            "History: {} sold out on nearly every recent day, so demand may be far higher.",
        ),
        (
            "short_history",
            own & (fit.days[rows] < 2 * WEEK * daily.trading.open_share),
            "History: there are less than two weeks of sales for {}.",
        ),
    ):
        warnings += about_marked(code, ids, marked, message)
    later = len(sales.history.day) - len(history.day)
    warnings += [PlanWarning(code=code, message=text) for code, text in _days(daily, fit, later)]
    return warnings + day_notes(daily, history)


def _days(daily: DailySales, fit: FittedOutlook, later: int) -> Iterator[tuple[str, str]]:
    weekly = daily.trading.closed_weekdays
    if len(missing := fit.missing_days):
        since, until = (date.fromordinal(day) for day in missing[[0, -1]].tolist())
        span = f"for {since}" if since == until else f"from {since} to {until}"
        yield (
            "old_history",
            f"The history has no sales {span}, so the forecast goes by earlier days. Add those "
            "sales, or give closed_days if the store was closed.",
        )
    if later:
        rows, first = counted(later, "row"), date.fromordinal(fit.first_day)
        yield "later_rows", f"History: {rows} from {first} on did not count, as unfinished."
    yield from fit.notes
    if (fit.closed & weekly[(weekday_of(fit.first_day) + np.arange(len(fit.closed))) % WEEK]).any():
        yield (
            "closed_weekdays",
            f"The store is taken to be closed on {weekdays_in_words(weekly)}, when it has no "
            "sales. If it opens every day, give closed_days as an empty list.",
        )
