"""Each choice that calibration made about a history, in words."""

from collections.abc import Container

import numpy as np

from solver.demand.calibration.estimates import Calibration
from solver.demand.daily import RECENT_DAYS
from solver.demand.history import Sales
from solver.demand.notes import about_items, about_marked, day_notes, item_notes, weekdays_in_words
from solver.demand.trading import WEEK
from solver.runtime.arrays import Ints
from solver.schema.calibration import CalibratedItem
from solver.schema.plan import PlanWarning

_SPIKE = 20


def warnings_of(
    sales: Sales, result: Calibration, items: list[CalibratedItem], wanted: Container[str] | None
) -> list[PlanWarning]:
    """`wanted` has the ids that the user asked about; None is all."""
    warnings = day_notes(result.daily, sales.history)
    estimated = {item.id for item in items}
    unsold = [i for i in sales.ids if i not in estimated and (wanted is None or i in wanted)]
    warnings += about_items(
        "no_sales", unsold, "History: {} had no sale at full price, and no estimate."
    )
    spiked = [item.id for item, marked in zip(items, _spikes(result), strict=True) if marked]
    message = f"History: {{}} sold over {_SPIKE} times the usual on one day. Check for a wrong row."
    warnings += about_items("spike", spiked, message)
    rows = np.flatnonzero([wanted is None or item.id in wanted for item in items])
    items = [items[at] for at in rows.tolist()]
    warnings = _sense(result, [item.id for item in items], rows) + warnings
    for code, applies, message in (
        (
            "space_elasticity_assumed",
            [item.estimates.space_elasticity.source == "assumed" for item in items],
            "space_elasticity (β) is assumed, not fitted, for {}. Sales cannot show it "
            "unless their facings are recorded and vary.",
        ),
        (
            "decay_rate_assumed",
            [item.estimates.decay_rate.source == "assumed" for item in items],
            "decay_rate (σ) is assumed, not fitted, for {}. Sales cannot show it unless the "
            "age of their stock is recorded, or follows from deliveries, and varies.",
        ),
        (
            "not_on_sale",
            [not item.evidence.on_sale for item in items],
            "{} stopped selling weeks before the end, as if out of season.",
        ),
        (
            "always_sold_out",
            [item.estimates.daily_sales.source == "assumed" for item in items],
            "{} sold out on nearly every recent day. Demand is higher than shown.",
        ),
        (
            "short_history",
            [
                item.evidence.days < RECENT_DAYS / 2 * result.daily.trading.open_share
                for item in items
            ],
            "there are less than two weeks of sales for {}.",
        ),
    ):
        ids = [item.id for item, marked in zip(items, applies, strict=True) if marked]
        warnings += about_items(code, ids, f"History: {message}")
    return warnings


def _sense(result: Calibration, ids: list[str], rows: Ints) -> list[PlanWarning]:
    """Where the estimate is not what the last days' sales suggest."""
    daily = result.daily
    warnings = item_notes(daily, ids, rows)
    warnings += about_marked(
        "other_price",
        ids,
        (result.other_price & daily.on_sale)[rows],
        "History: {} sold on offer, or at another price, in the last week. Demand is stated "
        "without those days, at the price that will be charged.",
    )
    warnings += about_marked(
        "price_unseen",
        ids,
        result.foreign_price[rows],
        "The price of {} is unlike any in the history, so demand is stated at the history's.",
    )
    if daily.trading.closed_weekdays.any():
        message = (
            f"History: the store is closed on {weekdays_in_words(daily.trading.closed_weekdays)}. "
            "Demand is a calendar day's, so a trading day sells "
            f"{1 / daily.trading.open_share:.3g} times as much."
        )
        warnings.append(PlanWarning(code="closed_weekdays", message=message))
    return warnings


def _spikes(result: Calibration) -> list[bool]:
    sales = result.recorded
    peak, others = sales.max(axis=1), (sales > 0).sum(axis=1) - 1
    return list((others >= WEEK) & (peak * others > _SPIKE * (sales.sum(axis=1) - peak)))
