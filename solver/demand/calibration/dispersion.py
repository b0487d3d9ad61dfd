"""How far each item's daily sales scatter: their variance over their mean."""

import numpy as np

from solver.demand.trading import WEEK
from solver.runtime.arrays import Floats, Ints

_BORROWED_DAYS = 4
"""An item's dispersion is that of its own days and this many of the median item's."""


def weekly(table: Floats) -> Floats:
    """Sums over the weekdays, several times as fast as `sum` is on so short an axis."""
    return table @ np.ones(WEEK)


def dispersion_of(
    mean: Floats, residual: Floats, hidden: Floats, days: Ints, slopes: int
) -> Floats:
    """From the scatter within weeks, so that drift does not pass for noise.

    `hidden` is the part of the means' sum whose scatter sold-out days hide. `days` counts the days
    of each week but one.
    """
    total = np.maximum(weekly(mean), 1e-300)
    scatter = mean * (weekly(residual) / total)[:, :, None]
    scatter -= residual
    squares = np.einsum("iwd,iwd->i", scatter, scatter)
    expected = (total - np.einsum("iwd,iwd->iw", mean, mean) / total).sum(axis=1)
    expected = np.maximum(expected - hidden * (1 - 1 / WEEK), expected / 10)
    freedom = np.maximum(days - slopes, 0)
    measured = freedom > 0
    own = np.where(measured, squares / np.maximum(expected, 1e-100), 0) * days
    typical = np.median(own[measured] / freedom[measured]) if measured.any() else 1.0
    # Less 2: the mean of an inverse chi-square, which widens the intervals of short histories.
    return np.asarray((own + _BORROWED_DAYS * typical) / (freedom + _BORROWED_DAYS - 2))
