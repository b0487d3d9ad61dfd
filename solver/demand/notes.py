"""Each choice made in reading a history, in words. Calibration and the forecast share them."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from solver.demand.daily import DailySales
from solver.demand.history import SalesRows
from solver.demand.trading import WEEK
from solver.runtime.arrays import Flags, Ints
from solver.runtime.phrases import counted, listed, shown
from solver.schema.plan import PlanWarning

DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def about_items(code: str, ids: list[str], message: str) -> list[PlanWarning]:
    """One warning for all the items, if there are any. `message` has a place for them."""
    if not ids:
        return []
    names = f"{counted(len(ids), 'item')} ({listed([shown(each) for each in ids[:9]], len(ids))})"
    only = ids[0] if len(ids) == 1 else None
    return [PlanWarning(code=code, message=message.format(names), item=only)]


def about_marked(code: str, ids: Sequence[str], marked: Flags, message: str) -> list[PlanWarning]:
    """`about_items`, for those of `ids` that are marked."""
    return about_items(code, [ids[at] for at in np.flatnonzero(marked).tolist()], message)


def weekdays_in_words(marked: Flags) -> str:
    """'Mondays and Sundays', from seven flags."""
    names = [f"{DAY_NAMES[at]}s" for at in np.flatnonzero(marked)]
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def item_notes(daily: DailySales, ids: Sequence[str], rows: Ints) -> list[PlanWarning]:
    """Of the items `ids`, which are at `rows` of the tables."""
    on_sale = daily.on_sale[rows]
    return [
        *about_marked(
            "supply_gap",
            ids,
            on_sale & (daily.missing_days[rows] > 0),
            "History: {} sold nothing in the last days, which is too long for chance. That is "
            "taken as a gap in supply, and demand is from before it.",
        ),
        *about_marked(
            "unusual_days",
            ids,
            on_sale & daily.burst[rows, -WEEK:].any(axis=1),
            "History: {} sold far more than usual on a few days of the last week, as on a "
            "holiday. Demand is taken to return to its usual level.",
        ),
    ]


def day_notes(daily: DailySales, history: SalesRows) -> list[PlanWarning]:
    """Of the rows and days that were merged, left out or read in a special way."""
    return [
        PlanWarning(code=code, message=f"History: {text}") for code, text in _days(daily, history)
    ]


def _days(daily: DailySales, history: SalesRows) -> Iterator[tuple[str, str]]:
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
    if daily.trading.unfinished:
        last = date.fromordinal(daily.first_day + daily.sales.shape[1] - 1)
        yield (
            "unfinished_day",
            f"{last} sold so little that it was taken as unfinished, and left out.",
        )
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
