"""Invented shops with years of sales, whose holidays' effects are known."""

from dataclasses import replace
from datetime import date

import holidays
import numpy as np

from benchmarks.demand.forecast_shops import KINDS, demand_of, sales_from
from solver.demand.history import Sales
from solver.runtime.arrays import Floats

FIRST_DAY = date(2020, 7, 6).toordinal()
COUNTRIES = {"lunar greengrocer": "CN", "seaside bakery": "FR", "indifferent grocer": "US"}

_SPRING_FESTIVAL = {-7: 0.1, -6: 0.15, -5: 0.2, -4: 0.3, -3: 0.5, -2: 0.8, -1: 0.6, 0: -0.6}
_SPRING_FESTIVAL |= {day: 0.45 * 0.88**day for day in range(1, 16)}
_EFFECTS = {
    "Chinese New Year (Spring Festival)": _SPRING_FESTIVAL,
    "Mid-Autumn Festival": {-2: 0.1, -1: 0.3, 0: 0.3, 1: -0.1},
    "Dragon Boat Festival": {-1: 0.15, 0: 0.1},
    "Christmas Day": {-3: 0.1, -2: 0.25, -1: 0.7, 0: 0.3},
    "Ascension Day": {-1: 0.1, 0: 0.3, 1: 0.8, 2: 0.4},
    "Easter Monday": {-2: 0.3, -1: 0.4, 0: 0.2},
    "Pentecost Monday": {-2: 0.2, -1: 0.3},
}
"""On log demand, by distance from the holiday's first day."""


def shop_of(kind: str, items: int, days: int, seed: int) -> tuple[Floats, Sales]:
    """Item by day from `FIRST_DAY`, and the same as a history with no rows for closed days.

    The grocer's shoppers ignore holidays and seasons. In the others, each item follows a holiday
    more or less strongly, no two years are quite alike, and days off sell much as Sundays do.
    """
    random, day = np.random.default_rng(seed), FIRST_DAY + np.arange(days)
    base = KINDS["bakery" if "bakery" in kind else "greengrocer"]
    demand = demand_of(replace(base, drift=base.drift / 2, weighed=True), items, days, seed)
    if kind != "indifferent grocer":
        years = range(2020, 2022 + days // 365)
        listed = holidays.country_holidays(COUNTRIES[kind], years=years, language="en_US")
        off = np.isin(day, [each.toordinal() for each in listed])
        sunday = np.log(np.array([demand[:, at::7].mean(axis=1) for at in range(7)]).T)
        logs = 0.7 * off * (sunday[:, [6]] - sunday[:, np.arange(days) % 7])
        turn = 2 * np.pi * (day - FIRST_DAY - 25) / 365.25
        logs += random.uniform(0, 0.5, (items, 1)) * np.cos(turn + random.uniform(0, 7, (items, 1)))
        logs += 0.8 * np.exp(6 * (np.cos(turn) - 1)) * ("bakery" in kind)
        for name, effects in _EFFECTS.items():
            dates = sorted(each.toordinal() for each in listed.get_named(name, "exact"))
            strength = random.normal(1, 0.4, items) * random.uniform(0.6, 1.2)
            for first in (each for each in dates if each - 1 not in dates):
                size = strength * random.normal(1, 0.25) * random.normal(1, 0.2, items)
                for distance, effect in effects.items():
                    at = day == first + distance
                    logs[:, at] += (size * effect + random.normal(0, 0.07))[:, None]
                # Some greengrocers close for the new year, and not always for as long.
                if "Spring" in name and seed % 2:
                    logs[:, (day >= first) & (day <= first + random.integers(1, 4))] = -np.inf
        demand *= np.exp(logs)
    demand = demand.round() if "bakery" in kind else demand.round(3)
    sales = sales_from(demand)
    rows, sold = sales.history, sales.history.quantity > 0
    moved = rows.day[sold] - rows.day.min() + FIRST_DAY
    rows = replace(rows, item=rows.item[sold], day=moved, quantity=rows.quantity[sold])
    return demand, replace(sales, history=rows)
