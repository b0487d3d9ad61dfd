"""Decides what each item's outlook rests on, and lends new items their category's."""

import numpy as np

from solver.demand.daily import DailySales
from solver.demand.forecasting.fitting import FittedOutlook
from solver.demand.forecasting.groups import group_sums
from solver.demand.forecasting.model import Moments
from solver.demand.forecasting.scatter import ASSUMED_CV
from solver.demand.history import SalesRows
from solver.demand.trading import WEEK
from solver.runtime.arrays import Flags, Floats, Ints
from solver.schema.forecast import Basis

_LEAST_DOUBT = 0.5**2
"""Of a borrowed level, however alike the category's items are."""


def borrowed(
    fit: FittedOutlook, daily: DailySales, history: SalesRows, category: Ints, named: Flags
) -> tuple[Moments, list[Basis]]:
    """`named` marks the items that have a category."""
    own = daily.on_sale & daily.sales.any(axis=1)
    end = daily.first_day + daily.sales.shape[1]
    # An item that has been listed for over a week without a sale is not new.
    listed = np.bincount(history.item[history.day < end - WEEK], minlength=len(own)) > 0
    gone = ~daily.on_sale & (listed | (daily.last_seen >= daily.first_day))
    mean, doubt, day_variance, noise = (each.copy() for each in fit.demand)
    mean[~own], doubt[~own], day_variance[~own], noise[~own] = 0, 0, ASSUMED_CV**2, 1
    new = ~own & ~gone & named & (np.bincount(category, own)[category] > 0)
    demand = Moments(mean, doubt, day_variance, noise)
    if new.any():
        _lend(demand, fit.lift, own, new, category)
    names: tuple[Basis, ...] = ("unknown", "own", "out_of_season", "borrowed")
    bases = [names[code] for code in (own + 2 * gone + 3 * new).tolist()]
    return demand, bases


def _lend(demand: Moments, lift: Floats, own: Flags, new: Flags, category: Ints) -> None:
    """A new item is as large as its category's geometric mean, and as unsure as they differ."""
    peers, takers = np.bincount(category, own), category[new]

    def typical(values: Floats) -> Floats:
        table = values.reshape(len(own), -1) * own[:, None]
        return np.asarray(group_sums(table, category)[takers] / peers[takers, None])

    regular = demand.mean / lift
    size = np.maximum(regular.mean(axis=1, keepdims=True), 1e-9)
    centre = typical(np.log(size))
    unlike = np.clip(typical(np.log(size) ** 2) - centre**2, _LEAST_DOUBT, 1)
    demand.mean[new] = np.exp(centre) * typical(regular / size) * lift[new]
    demand.level_variance[new] = typical(demand.level_variance) + unlike
    demand.day_variance[new] = typical(demand.day_variance)[:, 0]
    demand.noise[new] = typical(demand.noise)[:, 0]
