"""Seeded, invented stores, each as a request for its morning's order."""

from datetime import date, timedelta
from typing import Any

import numpy as np

_FIRST_DAY = date(2025, 1, 6)
_WEEK = np.array([0.85, 0.8, 0.85, 1.0, 1.25, 1.4, 0.85])


def store_morning(seed: int, items: int = 300, weeks: int = 26) -> dict[str, Any]:
    """The history has a row for each item and day, with its price and whether it sold out."""
    rng, days = np.random.default_rng([seed, items]), 7 * weeks
    ids = [f"item-{number}" for number in range(1, items + 1)]
    level, price = rng.lognormal(2, 0.9, items), rng.uniform(1, 6, items).round(2)
    on_offer = np.repeat(rng.random((items, weeks)) < 0.08, 7, axis=1)
    mean = level[:, None] * np.tile(_WEEK, weeks) * np.where(on_offer, 1.5, 1.0)
    demand = rng.poisson(mean * rng.gamma(12, 1 / 12, mean.shape))
    supply = np.ceil(1.7 * mean + 2).astype(np.int64)
    columns = {
        "id": ids,
        "category": [f"category-{each}" for each in rng.integers(12, size=items)],
        "price": price.tolist(),
        "unit_cost": (price * rng.uniform(0.45, 0.7, items)).round(2).tolist(),
        "shelf_life": rng.integers(3, 11, items).tolist(),
        "case_size": rng.choice([1, 4, 6, 12], items).tolist(),
        "stock": np.rint(level * rng.uniform(0.5, 2.5, items)).tolist(),
    }
    return {
        "items": [
            dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
        ],
        "history": {
            "date": [str(_FIRST_DAY + timedelta(day)) for day in range(days)] * items,
            "id": np.repeat(ids, days).tolist(),
            "quantity": np.minimum(demand, supply).ravel().tolist(),
            "price": (price[:, None] * np.where(on_offer, 0.8, 1.0)).round(2).ravel().tolist(),
            "sold_out": (demand >= supply).ravel().tolist(),
        },
    }
