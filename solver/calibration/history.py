"""What calibration is given."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solver.arrays import Floats, Ints


@dataclass(frozen=True, kw_only=True)
class History:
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


@dataclass(frozen=True, kw_only=True)
class Known:
    """What is believed of each item beforehand; NaN where nothing is."""

    category: Ints
    space_elasticity: Floats
    decay_rate: Floats
    shelf_life: Floats
    current_facings: Floats

    @classmethod
    def nothing(cls, count: int) -> Self:
        blank = np.full(count, np.nan)
        return cls(
            category=np.zeros(count, dtype=np.int64),
            space_elasticity=blank,
            decay_rate=blank,
            shelf_life=blank,
            current_facings=blank,
        )
