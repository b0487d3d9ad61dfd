"""Invented problems that are hard for a knapsack, or that use the store's rules."""

from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.layout.instances import paper_like_items, room_for, several_shelves
from solver import Problem


def _problem(items: list[dict[str, Any]], **fields: Any) -> Problem:
    return Problem.model_validate({"items": items, "shelf_width": room_for(items), **fields})


def correlated(count: int, widest: int, seed: int) -> Problem:
    """A 0/1 knapsack in which value is width plus a constant (Pisinger, 2005)."""
    widths = np.random.default_rng(seed).integers(1, widest, count).tolist()
    once = {"unit_cost": 0, "demand_scale": 1, "space_elasticity": 0, "decay_rate": 0}
    return _problem(
        [{"id": n, "facing_width": w, "price": w + widest // 10} for n, w in enumerate(widths)],
        defaults=once | {"shelf_life": 1, "min_facings": 0, "max_facings": 1},
        shelf_width=sum(widths) // 2,
    )


def identical(seed: int) -> Problem:
    kinds = paper_like_items(3, seed)
    return _problem([kinds[number % 3] | {"id": number} for number in range(1000)])


def many_decimals(seed: int) -> Problem:
    widths = np.random.default_rng(seed).uniform(0.01, 0.09, 1000).round(12).tolist()
    items = zip(paper_like_items(1000, seed), widths, strict=True)
    return _problem([item | {"facing_width": width} for item, width in items])


def with_rules(count: int, seed: int, **fields: Any) -> Problem:
    rng = np.random.default_rng(seed)
    choices = {
        "units_per_facing": [1, 2, 5],
        "case_size": [1, 6, 12],
        "min_order": [1, 24],
        "delivery_interval": [1, 2, 3],
        "current_facings": [1, 2, 3],
    }
    items = [
        item | {field: int(rng.choice(values)) for field, values in choices.items()}
        for item in paper_like_items(count, seed)
    ]
    return _problem(items, shelf_cost=5, change_cost=0.4, **fields)


FAMILIES: dict[str, Callable[[int], Problem]] = {
    "Strongly correlated, 1,000 items, widths to 1,000": lambda s: correlated(1000, 10**3, s),
    "Strongly correlated, 1,000 items, widths to 10⁶": lambda s: correlated(1000, 10**6, s),
    "1,000 items of three identical kinds": identical,
    "1,000 items, widths with 12 decimals": many_decimals,
    "1,000 items with cases and delivery days": lambda s: with_rules(1000, s),
    "The same, at most 100 changes, to 0.1%": lambda s: with_rules(1000, s, max_changes=100),
    "200 items on 7 shelves, to 0.1%": lambda s: several_shelves(200, 7, s),
    "20 items on 3 shelves, to the optimum": lambda s: several_shelves(20, 3, s, max_gap=0),
}
