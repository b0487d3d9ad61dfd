"""The store's day played shopper by shopper, with the paper's two effects. It shares no code."""

import math

import numpy as np


def arrivals(item, facings, day, random):
    """The moments of one day's shoppers."""
    mean, square = (
        item["demand_scale"] * facings ** item["space_elasticity"],
        item["demand_cv"] ** 2,
    )
    busy = random.gamma(1 / square, square) if square else 1
    return day + np.sort(random.random(random.poisson(mean * busy)))


def shop(item, facings, units, moment, random):
    """One shopper, at a row of the units' moments of arrival. Returns what she earns the store."""
    if not units:
        return 0
    at = -1 if random.random() < item["freshest_share"] else 0
    shown = min(1, len(units) / (facings * item["units_per_facing"])) ** item["space_elasticity"]
    if random.random() >= shown * math.exp(-item["decay_rate"] * (moment - units[at])):
        return 0
    units.pop(at)
    return item["price"] - item["unit_cost"]


def loss_of(item):
    return item["unit_cost"] - item["markdown_share"] * item["discount_price"]


def standing(item, facings, order, cycle, days, random):
    """Each day's profit."""
    profits, units, cycles = np.zeros(days), [], 0
    for day in range(days):
        for moment in [*arrivals(item, facings, day, random), day + 1 - 1e-9]:
            while cycles * cycle <= moment:
                profits[day] -= loss_of(item) * len(units) + item["order_cost"]
                units, cycles = [cycles * cycle] * order, cycles + 1
            profits[day] += (
                shop(item, facings, units, moment, random) if moment % 1 < 1 - 2e-9 else 0
            )
        profits[day] -= item["holding_cost"] * len(units) * (cycles * cycle > day + 1 + 1e-9)
    return profits


def daily(item, facings, policy, days, random):
    """Each day's profit. `policy` takes the units by days left, and its order comes a day later."""
    profits, units, due, life = np.zeros(days), [], 0, item["shelf_life"]
    for day in range(days):
        units += [day] * due
        due = policy(tuple(units.count(day - life + left) for left in range(1, life + 1)))
        for moment in arrivals(item, facings, day, random):
            profits[day] += shop(item, facings, units, moment, random)
        kept = [born for born in units if day - born < life - 1]
        profits[day] -= loss_of(item) * (len(units) - len(kept)) + item["holding_cost"] * len(kept)
        profits[day] -= item["order_cost"] * (due > 0)
        units = kept
    return profits
