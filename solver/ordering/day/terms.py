"""An item as the kernels read it."""

import numpy as np

DAYS = 126
"""The furthest that an order looks ahead."""
LONGEST_KEPT = 365
"""A longer life counts as this many days."""

TERMS = np.dtype(
    [
        # Money is in units of the item's own scale, so that no currency can change an order.
        ("margin", np.float64),
        ("expiry_loss", np.float64),  # A unit's cost, less what it fetches on average.
        ("holding_cost", np.float64),
        ("order_cost", np.float64),
        # Orders are 0, or from `fewest` to `most` steps. A step is a case, if there are cases.
        ("step", np.float64),
        ("case", np.float64),  # The steps in a case, or in one unit of weight.
        ("fewest", np.float64),
        ("most", np.float64),
        ("min_fill_rate", np.float64),
        # A day's demand has the variance noise·μ + (day_cv·μ)².
        ("noise", np.float64),
        ("day_cv", np.float64),
        ("freshest_share", np.float64),
        ("decay", np.float64),  # σ
        ("elasticity", np.float64),  # β
        ("display", np.float64),  # S; 0 if the facings are not known.
        ("bare_level", np.float64),  # (I/S)^(1−β) on an empty shelf.
        ("life", np.int64),
        ("lead_time", np.int64),
        ("period", np.int64),  # Days after which its deliveries repeat.
        ("whole", np.bool_),  # Counted, not weighed.
    ],
    align=True,
)
