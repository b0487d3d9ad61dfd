"""An item as the kernels read it."""

from typing import NamedTuple

import numpy as np

from solver.runtime.arrays import Ints, Records

DAYS = 126
"""The furthest that an order looks ahead."""
LONGEST_KEPT = 365
"""A longer life counts as this many days."""
TIE_COST = 2e-4
"""What keeps for over a week costs at least this share of its price a night, about 7% a year. So
of orders that earn all but the same, the smallest wins. No stated figure includes it."""

TERMS = np.dtype(
    [
        # Money is in units of the item's own scale, so that no currency can change an order.
        ("margin", np.float64),
        ("expiry_loss", np.float64),  # A unit's cost, less what it fetches on average.
        ("holding_cost", np.float64),
        ("night_cost", np.float64),  # The same, or `TIE_COST` if that is more.
        ("order_cost", np.float64),
        # Orders are 0, or from `fewest` to `most` steps. A step is a case, if there are cases.
        ("step", np.float64),
        ("case", np.float64),  # The steps in a case, or in one unit of weight.
        ("grain", np.float64),  # What later orders are rounded to: a step, or less if that is fine.
        ("fewest", np.float64),
        ("most", np.float64),
        ("min_fill_rate", np.float64),
        ("min_display", np.float64),
        # A day's demand has the variance noise·μ + (day_cv·μ)².
        ("noise", np.float64),
        ("day_cv", np.float64),
        ("freshest_share", np.float64),
        ("decay", np.float64),  # σ
        ("elasticity", np.float64),  # β
        ("display", np.float64),  # S; 0 if the facings are not known.
        ("bare_level", np.float64),  # (I/S)^(1−β) on an empty shelf.
        ("life", np.int64),
        ("ends", np.int64),  # The day from which it is no longer on sale.
        ("lead_time", np.int64),
        ("period", np.int64),  # Days after which its deliveries repeat.
        ("whole", np.bool_),  # Counted, not weighed.
    ],
    align=True,
)

CALENDAR_DAY = np.dtype(
    [
        ("delivers", np.bool_),
        ("takes_orders", np.bool_),
        ("wait", np.int16),  # From this day to the soonest on which its order could come.
    ],
    align=True,
)
"""One day in the calendar of an item's deliveries."""

OFFER_DAY = np.dtype(
    [
        ("price_change", np.float64),
        ("saving", np.float64),  # On a unit of this day's delivery.
        ("funded", np.float64),  # The stock up to which that saving is a reason to order.
        ("expiry_change", np.float64),  # To the loss on a unit that expires this night.
        ("min_fill_rate", np.float64),
    ],
    align=True,
)
"""What offers change on one day. An ordinary day is all 0."""


class Shared(NamedTuple):
    """Rows that many items have in common."""

    rows: Records
    of: Ints
    """Each item's row."""
