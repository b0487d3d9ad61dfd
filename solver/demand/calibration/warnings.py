"""Each choice that calibration made about a history, in words."""

from collections.abc import Container, Iterator
from datetime import date

from solver.demand.calibration.estimates import Calibration
from solver.demand.daily import RECENT_DAYS, WEEK
from solver.demand.history import Sales
from solver.runtime.phrases import counted, listed, shown
from solver.schema.calibration import CalibratedItem
from solver.schema.plan import PlanWarning

_SPIKE = 20


def about_items(code: str, ids: list[str], message: str) -> list[PlanWarning]:
    """One warning for all the items, if there are any. `message` has a place for them."""
    if not ids:
        return []
    names = f"{counted(len(ids), 'item')} ({listed([shown(each) for each in ids[:9]], len(ids))})"
    only = ids[0] if len(ids) == 1 else None
    return [PlanWarning(code=code, message=message.format(names), item=only)]


def warnings_of(
    sales: Sales, result: Calibration, items: list[CalibratedItem], wanted: Container[str] | None
) -> list[PlanWarning]:
    """`wanted` has the ids that the user asked about; None is all."""
    warnings = [
        PlanWarning(code=code, message=f"History: {text}") for code, text in _days(sales, result)
    ]
    estimated = {item.id for item in items}
    unsold = [i for i in sales.ids if i not in estimated and (wanted is None or i in wanted)]
    warnings += about_items(
        "no_sales", unsold, "History: {} had no sale at full price, and no estimate."
    )
    spiked = [item.id for item, marked in zip(items, _spikes(result), strict=True) if marked]
    message = f"History: {{}} sold over {_SPIKE} times the usual on one day. Check for a wrong row."
    warnings += about_items("spike", spiked, message)
    items = [item for item in items if wanted is None or item.id in wanted]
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
            "{} stopped selling before the end, so today's demand is not known.",
        ),
        (
            "always_sold_out",
            [item.estimates.daily_sales.source == "assumed" for item in items],
            "{} sold out on nearly every recent day. Demand is higher than shown.",
        ),
        (
            "short_history",
            [item.evidence.days < RECENT_DAYS / 2 for item in items],
            "there are less than two weeks of sales for {}.",
        ),
    ):
        ids = [item.id for item, marked in zip(items, applies, strict=True) if marked]
        warnings += about_items(code, ids, f"History: {message}")
    return warnings


def _spikes(result: Calibration) -> list[bool]:
    sales = result.daily.sales
    peak, others = sales.max(axis=1), (sales > 0).sum(axis=1) - 1
    return list((others >= WEEK) & (peak * others > _SPIKE * (sales.sum(axis=1) - peak)))


def _days(sales: Sales, result: Calibration) -> Iterator[tuple[str, str]]:
    daily, history = result.daily, sales.history
    if daily.old_rows:
        start = date.fromordinal(daily.first_day)
        yield "old_rows", f"{counted(daily.old_rows, 'row')} from before {start} did not count."
    if daily.merged_rows:
        rows = counted(daily.merged_rows, "row")
        yield "rows_added_up", f"{rows} had the item and day of another, and were added to it."
    if returns := int((history.quantity < 0).sum()):
        yield "returns", f"{counted(returns, 'return')} came off the same day's sales, down to 0."
    if daily.closed_days:
        days = counted(daily.closed_days, "day")
        yield "closed_days", f"{days} with no sale at all counted as closed, not as 0."
    if daily.absent_days:
        days = counted(daily.absent_days, "item-day")
        yield (
            "absences",
            f"{days} in long silences counted as not on sale. Other days without a row are 0.",
        )
    if sold_out := int(daily.sold_out.sum()):
        yield (
            "sold_out_days",
            f"on {counted(sold_out, 'sold-out item-day')}, demand was at least the sales.",
        )
    if daily.discounted is not None and daily.discounted.any():
        share = daily.discounted.sum() / (daily.discounted.sum() + daily.sales.sum())
        yield (
            "discounted_sales",
            f"{share:.1%} of units sold at a discount. They count as surplus, not as demand.",
        )
