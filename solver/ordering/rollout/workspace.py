"""The memory in which one thread works out one item after another.

It is one record, so that a kernel passes it on as one pointer, and knows every table's shape.
"""

from typing import Any, TypeAlias

import numpy as np

from solver.ordering.day.terms import DAYS, LONGEST_KEPT, OFFER_DAY
from solver.ordering.rollout.chance import MOST_PATHS, ROWS
from solver.runtime.arrays import Record, Records
from solver.runtime.lanes import LANES, aligned_zeros

Workspace: TypeAlias = Record

_BATCHES = LONGEST_KEPT + DAYS + 5
_MOST_TRIED = 256

DAY = np.dtype(
    [
        ("offer", OFFER_DAY),
        ("mean", np.float64),
        ("before", np.float64),  # The mean demand of all earlier days.
        ("level_cv", np.float64),
        ("due", np.float64),  # Already on order for this day.
        # The end of the batches once the day's delivery is in, and the first in date at night.
        ("end", np.int64),
        ("next_first", np.int64),
        # Of the order that is placed on this day; `arrival` is −1 if there is none.
        ("arrival", np.int64),
        ("next_arrival", np.int64),
        ("cover", np.float64),  # The mean demand that it must serve.
        ("spread", np.float64),  # The deviation of demand from now to the end of that cover.
        ("display_level", np.float64),  # The stock that keeps `min_display` over those days.
        ("soonest", np.int64),  # The first day on which it could come.
        ("is_idle", np.bool_),  # It could not pay, so near the item's last day.
        ("takes_orders", np.bool_),
        ("delivers", np.bool_),
    ],
    align=True,
)


def new_workspace(lanes: bool = True) -> Records:
    """An array of one. Without `lanes`, its tables are flat and each path is played by itself."""

    def table(name: str, rows: int) -> tuple[str, Any, tuple[int, ...]]:
        return name, np.float32, (rows, LANES) if lanes else (rows * LANES,)

    # Row day·blocks + b is for the paths of block b.
    draws = [table("count", ROWS), table("newest", ROWS)]
    trace = [
        table("opening", ROWS),  # Before the delivery.
        *(table(name, ROWS) for name in ("ordered", "sold", "missed", "expired")),
        table("own", ROWS),  # What is left at closing of the batch of today's order.
    ]
    shelf = [
        table("stock", _BATCHES),
        ("last_day", np.int64, (_BATCHES,)),
        ("appeal", np.float64, (LONGEST_KEPT,)),
    ]
    fields = [
        ("draws", draws),
        ("trace", trace),
        table("due", DAYS),
        table("projected", _BATCHES),
        table("newest_last_day", 1),  # Of each path's latest delivery.
        ("quantiles", np.float32, (MOST_PATHS,)),
        ("shelf", shelf),
        ("opening", np.float64, (_BATCHES,)),  # This morning's running totals, and then −1.
        ("tried", np.float64, (_MOST_TRIED, 3)),  # Orders in steps with their `Loss`, and then −1.
        ("days", DAY, (DAYS,)),
        ("usual_loss", np.float64, (2,)),  # The `Loss` on a unit of demand in the long run.
        ("effort", np.int64),  # The batch-days that blocks of paths have played.
    ]
    return aligned_zeros(1, np.dtype(fields))
