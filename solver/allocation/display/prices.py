"""Prices under `min_fill`: width on a shelf that would stay too bare has a price below zero."""

from dataclasses import replace

import numpy as np

from solver.allocation.shelves.layout import ShelfOptions, used_by
from solver.allocation.shelves.prices import SpacePrices, find_prices
from solver.runtime.arrays import Ints
from solver.runtime.budget import Budget

_ROUNDS = 4


def prices_with_floors(
    layout: ShelfOptions, owner: Ints, floors: Ints, budget: Budget
) -> SpacePrices:
    """Only one of a shelf's two limits can bind, and any guess at which gives a valid bound."""
    best = prices = find_prices(layout, owner, budget)
    signs = np.ones(len(floors), np.int64)
    for _ in range(_ROUNDS):
        used = used_by(layout, prices.favourites(layout))
        wrong = (prices.shelves == 0) & np.where(signs > 0, used < floors, used > layout.capacities)
        if not wrong.any() or budget.interruption():
            break
        signs[wrong] *= -1
        mirrored = layout._replace(
            width=layout.width * signs[layout.shelf],
            capacities=np.where(signs > 0, layout.capacities, -floors),
        )
        prices = find_prices(mirrored, owner, budget)
        prices = replace(prices, shelves=prices.shelves * signs)
        best = prices if prices.upper_bound < best.upper_bound else best
    return best
