"""Decides what each item's outlook rests on, and lends new items their category's."""

import numpy as np

from solver.demand.daily import DailySales
from solver.demand.forecasting.baseline import ASSUMED_CV
from solver.demand.forecasting.fitting import Fit
from solver.demand.forecasting.model import Demand
from solver.demand.history import SalesRows
from solver.demand.trading import WEEK
from solver.runtime.arrays import Flags, Ints
from solver.schema.forecast import Basis

_LEAST_DOUBT = 0.5**2
"""Of a borrowed level, however alike the category's items are."""


def borrowed(
    fit: Fit, daily: DailySales, history: SalesRows, category: Ints, named: Flags
) -> tuple[Demand, list[Basis]]:
    """`named` marks the items that have a category."""
    own = daily.on_sale & daily.sales.any(axis=1)
    end = daily.first_day + daily.sales.shape[1]
    # An item that has been listed for over a week without a sale is not new.
    listed = np.bincount(history.item[history.day < end - WEEK], minlength=len(own)) > 0
    gone = ~daily.on_sale & (listed | (daily.last_seen >= daily.first_day))
    mean, doubt, day_variance, noise = (each.copy() for each in fit.demand)
    mean[~own], doubt[~own], day_variance[~own], noise[~own] = 0, 0, ASSUMED_CV**2, 1
    new = ~own & ~gone & named & (np.bincount(category, own)[category] > 0)
    order = np.flatnonzero(own)[np.argsort(category[own], kind="stable")]
    edges = np.searchsorted(category[order], np.arange(category.max() + 2))
    for code in np.unique(category[new]).tolist():
        peers, takers = order[edges[code] : edges[code + 1]], new & (category == code)
        sizes = np.maximum(mean[peers].mean(axis=1), 1e-20)
        mean[takers] = np.median(sizes) * (mean[peers] / sizes[:, None]).mean(axis=0)
        unlike = np.clip(np.expm1(min(np.log(sizes).var(), 1)), _LEAST_DOUBT, 1)
        doubt[takers] = np.median(doubt[peers], axis=0) + unlike
        day_variance[takers], noise[takers] = (
            np.median(day_variance[peers]),
            np.median(noise[peers]),
        )
    names: tuple[Basis, ...] = ("unknown", "own", "out_of_season", "borrowed")
    bases = [names[code] for code in (own + 2 * gone + 3 * new).tolist()]
    return Demand(mean, doubt, day_variance, noise), bases
