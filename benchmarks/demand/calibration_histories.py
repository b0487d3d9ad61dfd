"""Invented sales histories, drawn from known parameters."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.demand.history import Priors, SalesRows
from solver.runtime.arrays import Floats, Ints

_WEEKDAYS = np.array([0.85, 0.85, 0.9, 0.95, 1.1, 1.3, 1.05])
_FIRST_DAY = 20_094  # Monday, 6 January 2025


@dataclass(frozen=True, kw_only=True)
class Simulation:
    history: SalesRows
    category: Ints
    shelf_life: Floats
    demand_scale: Floats
    """In the last week."""
    space_elasticity: Floats
    decay_rate: Floats

    @property
    def known(self) -> Priors:
        blank = np.full(len(self.category), np.nan)
        return Priors(
            category=self.category,
            shelf_life=self.shelf_life,
            space_elasticity=blank,
            decay_rate=blank,
            current_facings=blank,
        )


def simulate(
    seed: int, items: int = 40, days: int = 182, drift: float = 0.0, stock: float = np.inf
) -> Simulation:
    """Negative binomial sales, with new facings (1 to 6) every 14 days and a delivery every 2 to 4.

    The log level takes a weekly step of deviation `drift`. The shelf holds `stock` times a day's
    expected demand, and sells out beyond that.
    """
    random = np.random.default_rng(seed)
    category = np.arange(items) % 4
    life = random.integers(4, 11, items).astype(float)
    alpha = np.exp(random.uniform(np.log(4), np.log(60), items))
    beta = np.clip(random.uniform(0.1, 0.35, 4)[category] + random.normal(0, 0.06, items), 0, 0.9)
    sigma = np.log(2) / life * np.exp(random.normal(0, 0.35, items))
    day = np.arange(days)
    facings = random.integers(1, 7, (items, days // 14 + 1))[:, day // 14]
    age = (day + random.integers(0, 12, (items, 1))) % random.integers(2, 5, (items, 1))
    walk = random.normal(0, drift, (items, days // 7 + 1)).cumsum(axis=1)[:, (days - 1 - day) // 7]
    # The midpoint rule, rather than the closed form that calibration uses.
    hours = (np.arange(48) + 0.5) / 48
    freshness = np.exp(-sigma[:, None] * age) * np.exp(-sigma[:, None] * hours).mean(1)[:, None]
    mean = alpha[:, None] * np.exp(walk - walk[:, -1:]) * facings ** beta[:, None] * freshness
    mean *= _WEEKDAYS[day % 7]
    demand = random.poisson(mean * random.gamma(20, 1 / 20, mean.shape))
    supply = np.ceil(stock * mean)
    history = SalesRows(
        item=np.repeat(np.arange(items), days),
        day=np.tile(day + _FIRST_DAY, items),
        quantity=np.minimum(demand, supply).ravel(),
        facings=facings.ravel().astype(float),
        age=age.ravel().astype(float),
        sold_out=(demand >= supply).ravel().astype(float) if stock < np.inf else None,
    )
    return Simulation(
        history=history,
        category=category,
        shelf_life=life,
        demand_scale=alpha,
        space_elasticity=beta,
        decay_rate=sigma,
    )


def problem_of(
    simulation: Simulation, alpha: Floats, beta: Floats, sigma: Floats, rules: dict[str, float]
) -> dict[str, Any]:
    """The simulated items with these parameters, on a shelf with room for three facings each."""
    count = len(alpha)
    random = np.random.default_rng(count)
    prices, margins = random.uniform(1, 4, count), random.uniform(0.3, 0.5, count)
    items = [
        {
            "id": str(i),
            "price": prices[i],
            "unit_cost": prices[i] * (1 - margins[i]),
            "discount_price": 0.3 * prices[i],
            "shelf_life": simulation.shelf_life[i],
            "demand_scale": alpha[i],
            "space_elasticity": beta[i],
            "decay_rate": sigma[i],
        }
        for i in range(count)
    ]
    defaults = {"facing_width": 0.15, "order_cost": 1.5, "holding_cost": 0.01, "max_facings": 6}
    defaults |= {"units_per_facing": 3, **rules}
    return {"items": items, "defaults": defaults, "shelf_width": 0.45 * count, "shelf_cost": 1.5}
