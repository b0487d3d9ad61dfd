"""The paper's two effects: old stock and a thin display each put some shoppers off."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solver.demand.calibration.model import fit_demand
from solver.demand.daily import recent_days
from solver.demand.history import HistoryError, Priors, Sales, category_codes
from solver.demand.trading import WEEK
from solver.ordering.department.demand import ComingDemand
from solver.ordering.department.goods import Goods
from solver.runtime.arrays import Floats


@dataclass(frozen=True)
class Effects:
    """For each item. 0 is no effect."""

    decay: Floats
    elasticity: Floats
    display: Floats
    fresh_demand: Floats
    """Demand for a full display on its first day, over the demand that was stated."""

    @classmethod
    def none(cls, count: int) -> Self:
        """For recorded sales, which hold both effects already."""
        return cls(np.zeros(count), np.zeros(count), np.zeros(count), np.ones(count))


def mean_appeal(decay: Floats, days: Floats | float) -> Floats:
    """The mean of e^(−σt) over a delivery's first days."""
    fading = np.maximum(decay * days, 1e-300)
    return np.asarray(-np.expm1(-fading) / fading)


def effects_of(goods: Goods, demand: ComingDemand, sales: Sales | None, today: int) -> Effects:
    """The display counts where facings are known, and age where σ is given or can be fitted."""
    numbers = goods.numbers
    decay, usual = np.nan_to_num(numbers["decay_rate"]), np.full(len(goods.ids), np.nan)
    if sales and (sales.history.age is not None or sales.history.delivered is not None):
        _fit_decay(goods, sales, today, decay, usual)
    # As in a plan, sales are the mean over one delivery's days, and α is for its first moment.
    gaps = [WEEK / len(set(days)) if days else 1.0 for days in goods.column("delivery_days")]
    given, usual_gap = numbers["delivery_interval"], np.minimum(gaps, numbers["shelf_life"])
    interval = np.maximum(np.where(np.isnan(given), usual_gap, given), 1)
    fresh = mean_appeal(decay, 1) / mean_appeal(decay, interval)
    own_forecast = np.array([each is not None for each in goods.column("forecast")])
    scaled = np.isnan(numbers["daily_sales"]) & ~demand.from_history & ~own_forecast
    fresh = np.where(scaled, mean_appeal(decay, 1), fresh)
    fresh = np.where(demand.from_history & (usual > 0), 1 / np.maximum(usual, 0.1), fresh)
    elasticity = numbers["space_elasticity"]
    display = numbers["current_facings"] * numbers["units_per_facing"] * (elasticity > 0)
    return Effects(decay, elasticity, display, fresh)


def _fit_decay(goods: Goods, sales: Sales, today: int, decay: Floats, usual: Floats) -> None:
    """Sets a fitted σ where none is given, and the mean appeal of the stock that was sold."""
    own = goods.places_of(sales.ids)

    def known(field: str) -> Floats:
        return np.where(own >= 0, goods.given[field][own], np.nan)

    given = goods.column("category")
    names = [
        (at >= 0 and given[at]) or name for at, name in zip(own, sales.categories, strict=True)
    ]
    fields = ("space_elasticity", "decay_rate", "shelf_life", "current_facings")
    priors = Priors(category=category_codes(names), **{field: known(field) for field in fields})
    try:
        fit = fit_demand(sales.history.before(today), priors)
    except HistoryError:  # Nothing sold at full price before today.
        return
    rows, age = own[fit.items], fit.daily.age
    fitted = (rows >= 0) & fit.decay_rate.is_fitted
    fitted &= np.isnan(goods.given["decay_rate"][rows])
    decay[rows[fitted]] = fit.decay_rate.value[fitted]
    if age is not None:
        recent = recent_days(fit.daily.counted) & ~np.isnan(age)
        appeal = np.exp(-decay[rows][:, None] * np.nan_to_num(age)) * recent
        usual[rows[rows >= 0]] = (appeal.sum(axis=1) / np.maximum(recent.sum(axis=1), 1))[rows >= 0]
