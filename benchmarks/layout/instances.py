"""Seeded, invented problems. Their ranges surround the paper's one published item."""

from typing import Any

import numpy as np

from solver import Problem


def paper_like_items(count: int, seed: int) -> list[dict[str, Any]]:
    rng = np.random.default_rng([seed, count])
    price = rng.uniform(2, 7, count)
    cost = price * rng.uniform(0.4, 0.62, count)
    columns = {
        "facing_width": rng.uniform(0.01, 0.09, count).round(3),
        "price": price,
        "unit_cost": cost,
        "discount_price": cost / 2,
        "order_cost": rng.uniform(30, 50, count),
        "holding_cost": rng.uniform(0.1, 0.3, count),
        "demand_scale": rng.uniform(10, 30, count),
        "space_elasticity": rng.uniform(0.15, 0.3, count),
        "decay_rate": rng.uniform(0.03, 0.1, count),
    }
    rows = zip(*(column.round(4).tolist() for column in columns.values()), strict=True)
    return [
        {"id": f"item-{number}", **dict(zip(columns, row, strict=True)), "shelf_life": 7}
        for number, row in enumerate(rows, 1)
    ]


def room_for(items: list[dict[str, Any]], facings: float = 2.5) -> float:
    return round(facings * float(sum(item["facing_width"] for item in items)), 3)


def paper_like(count: int, seed: int, **fields: Any) -> Problem:
    """1 to 12 facings an item, on a shelf with room for 2.5 of each."""
    items = paper_like_items(count, seed)
    return Problem.model_validate(
        {"items": items, "shelf_width": room_for(items), "shelf_cost": 5, **fields}
    )


def several_shelves(count: int, shelves: int, seed: int, **fields: Any) -> Problem:
    """Equal widths, three heights, and demand factors that peak at eye level."""
    rng = np.random.default_rng([seed, count, shelves])
    items = [
        item | {"height": float(rng.choice([0.15, 0.22, 0.28, 0.35], p=[0.4, 0.3, 0.2, 0.1]))}
        for item in paper_like_items(count, seed)
    ]
    levels = [
        {
            "id": f"shelf-{level + 1}",
            "width": round(room_for(items) / shelves, 3),
            "height": (0.4, 0.25, 0.3)[level % 3],
            "demand_factor": round(1.2 - 0.6 * abs((level + 0.5) / shelves - 0.6), 2),
        }
        for level in range(shelves)
    ]
    return Problem.model_validate({"items": items, "shelves": levels, "shelf_cost": 5, **fields})


def categorised(count: int, shelves: int, categories: int, seed: int, **fields: Any) -> Problem:
    """`several_shelves`, with the items dealt at random into categories of uneven size."""
    rng = np.random.default_rng([seed, count, shelves, categories])
    dealt = rng.permutation(np.r_[:categories, rng.integers(categories, size=count - categories)])
    problem = several_shelves(count, shelves, seed).model_dump(exclude_none=True)
    for item, category in zip(problem["items"], dealt, strict=True):
        item["category"] = f"category-{category + 1}"
    return Problem.model_validate(problem | fields)
