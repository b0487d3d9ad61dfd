"""Invented shops of several kinds, whose demand is known."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from solver.demand.history import Sales, SalesRows
from solver.runtime.arrays import Flags, Floats

FIRST_DAY = date(2025, 1, 6).toordinal()
_WEEK = np.log([0.85, 0.8, 0.85, 0.95, 1.15, 1.4, 1.1])


@dataclass(frozen=True, kw_only=True)
class Kind:
    """Spreads are standard deviations of log demand."""

    size: float = 20
    """The median item's daily demand."""
    day_cv: float = 0.25
    drift: float = 0.02
    swing: float = 0.1
    """Of a disturbance that fades within days."""
    store: float = 0.1
    """Of what all items share on a day."""
    own_week: float = 0.05
    jumps: float = 0.003
    """The chance, each day, of a lasting change of the level."""
    spikes: float = 0.004
    weighed: bool = False


KINDS = {
    "greengrocer": Kind(size=12, drift=0.04, swing=0.2, weighed=True),
    "bakery": Kind(size=60, day_cv=0.15, drift=0.012, swing=0.07, own_week=0.3, store=0.07),
    "restaurant": Kind(size=12, day_cv=0.2, drift=0.006, swing=0.03, own_week=0.15, store=0.18),
    "slow movers": Kind(size=0.7, day_cv=0.5),
    "wholesaler": Kind(size=2000, day_cv=0.06, drift=0.02, swing=0.05, store=0.04, own_week=0.1),
}


def demand_of(kind: Kind, items: int, days: int, seed: int) -> Floats:
    """Item by day."""
    random, shape = np.random.default_rng(seed), (items, days)

    def fading(rows: int, spread: float) -> Floats:
        path = random.normal(0, spread, (rows, days))
        for day in range(1, days):
            path[:, day] = 0.75 * path[:, day - 1] + np.sqrt(1 - 0.75**2) * path[:, day]
        return path

    steps = random.normal(0, kind.drift, shape) * random.lognormal(0, 0.5, (items, 1))
    steps += (random.random(shape) < kind.jumps) * random.normal(0, 0.4, shape)
    week = _WEEK * random.normal(1, 0.3, (items, 1)) + random.normal(0, kind.own_week, (items, 7))
    logs = random.normal(0, 0.8, (items, 1)) + steps.cumsum(axis=1) + week[:, np.arange(days) % 7]
    logs += fading(items, kind.swing) + fading(1, kind.store * 0.7)
    mean = kind.size * np.exp(logs + random.normal(0, kind.store * 0.7, days))
    cv = kind.day_cv * random.lognormal(0, 0.25, (items, 1))
    rate = (
        mean * random.gamma(cv**-2, cv**2, shape) * (1 + 2 * (random.random(shape) < kind.spikes))
    )
    demand = random.gamma(2 * rate, 0.5) if kind.weighed else random.poisson(rate)
    return np.asarray(demand, np.float64)


def sales_from(quantity: Floats, **columns: Floats | Flags) -> Sales:
    """A history with a row for each cell of the tables, which are item by day."""
    item, day = np.indices(quantity.shape).reshape(2, -1)
    others = {name: table.ravel().astype(np.float64) for name, table in columns.items()}
    rows = SalesRows(
        item=item, day=FIRST_DAY + day, quantity=quantity.ravel(), period_days=1, **others
    )
    blank: list[str | None] = [None] * len(quantity)
    return Sales(rows, [f"item-{at}" for at in range(len(quantity))], blank, blank)
