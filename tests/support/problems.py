"""Invented problems as plain JSON, drawn from ranges far wider than the paper's."""

import math
import random

PAPER_ITEM = {
    "id": "item-1",
    "facing_width": 0.028,
    "price": 5.03,
    "discount_price": 1.23,
    "unit_cost": 2.46,
    "order_cost": 34.3,
    "holding_cost": 0.19,
    "demand_scale": 28.53,
    "space_elasticity": 0.1532,
    "decay_rate": 0.06,
    "shelf_life": 7,
}


def item(name="apple", /, **fields):
    """A plain item. A field set to None is left out."""
    merged = PAPER_ITEM | {"id": name, "facing_width": 0.1} | fields
    return {field: value for field, value in merged.items() if value is not None}


def _spread(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def _or_zero(rng, value):
    return 0 if rng.random() < 0.15 else value


def wild_item(rng, name="item", rules=False):
    """Loss-makers, disposal fees, no decay, near-linear demand, and store rules at random."""
    price = _spread(rng, 0.2, 50)
    fields = {
        "id": name,
        "facing_width": rng.randint(1, 30) / 100,
        "price": price,
        "unit_cost": price * rng.uniform(0.1, 1.3),
        "discount_price": price * rng.uniform(-0.3, 1.2),
        "order_cost": _or_zero(rng, _spread(rng, 0.01, 200)),
        "holding_cost": _or_zero(rng, _spread(rng, 0.001, 3)),
        rng.choice(["demand_scale", "daily_sales"]): _spread(rng, 0.3, 60),
        "space_elasticity": _or_zero(rng, rng.uniform(0, 0.97)),
        "decay_rate": _or_zero(rng, _spread(rng, 0.003, 2)),
        "shelf_life": _spread(rng, 1, 25),
    }
    optional = {
        "units_per_facing": rng.choice([2, 3, 8, 20]),
        "case_size": rng.choice([2, 6, 12, 25]),
        "min_order": rng.randint(1, 40),
        "max_order": rng.randint(40, 200),
        "delivery_interval": rng.choice([0.5, 1, 1, 2, 3]),
        "current_facings": rng.randint(0, 4),
    }
    return fields | {k: v for k, v in optional.items() if rules and rng.random() < 0.4}


def wild_problem(seed, count, rules=False, shelves=0, most_facings=5):
    """Some of these have no plan."""
    rng = random.Random(seed)
    items = [wild_item(rng, f"item-{number}", rules) for number in range(count)]
    for each in items:
        each["min_facings"] = rng.choice([0, 0, 0, 1, 2] if count < 10 else [0] * 19 + [1])
        each["max_facings"] = rng.randint(max(each["min_facings"], 1), most_facings)
    width = sum(each["facing_width"] for each in items) * rng.uniform(0.3, 2.5)
    problem = {"items": items, "shelf_cost": _or_zero(rng, rng.uniform(0, 10))}
    if rules:
        problem["change_cost"] = _or_zero(rng, _spread(rng, 0.01, 5))
    if not shelves:
        return problem | {"shelf_width": round(width + 0.01, 3)}
    problem["shelves"] = [
        {
            "id": f"shelf-{number}",
            "width": round(width / shelves * rng.uniform(0.7, 1.5) + 0.01, 2),
            "height": rng.choice([0.2, 0.3, 0.4]) if number else 0.4,
            "demand_factor": rng.choice([0.8, 1, 1, 1.25]),
        }
        for number in range(shelves)
    ]
    for each in items:
        each["height"] = rng.choice([0.1, 0.2, 0.3, 0.4])
        if rng.random() < 0.2:
            each["allowed_shelves"] = [f"shelf-{n}" for n in rng.sample(range(shelves), 2)]
    return problem


def display_problem(seed, count, shelves):
    """Few enough plans to try them all, and shelves so tight that the display rules bite."""
    rng = random.Random(seed)
    names = [f"shelf-{number}" for number in range(shelves)]
    items = []
    for number in range(count):
        each = item(
            f"item-{number}",
            category=rng.choice(["a", "a", "b", "b", "c", None]),
            facing_width=rng.randint(1, 4) / 10,
            price=rng.uniform(3, 8),
            min_facings=rng.choice([0, 1, 1]),
            max_facings=rng.choice([1, 2, 2]),
        )
        if rng.random() < 0.6:
            each["allowed_shelves"] = rng.sample(names, rng.randint(1, max(shelves - 1, 1)))
        if seed % 4 == 0:
            each |= {"current_facings": rng.randint(0, 2), "current_shelf": rng.choice(names)}
        items.append(each)
    share = 14 * sum(each["facing_width"] for each in items) / shelves
    problem = {
        "items": items,
        "shelves": [
            {
                "id": name,
                "width": max(round(share * rng.uniform(0.8, 1.2)), 1) / 10,
                "demand_factor": rng.choice([0.7, 1, 1.3]),
            }
            for name in names
        ],
        "shelf_cost": rng.choice([0, 60]),
        "change_cost": 0.5,
        "keep_together": seed % 5 > 0,
        "min_fill": rng.choice([0.4, 0.7, 0.9]) if seed % 5 in (0, 1, 2) else None,
        "category_order": rng.sample("abc", rng.randint(2, 3)) if seed % 3 == 0 else None,
        "max_changes": count - 1 if seed % 8 == 0 else None,
    }
    return {field: value for field, value in problem.items() if value is not None}


def knapsack(widths, values, capacity, **fields):
    """A 0/1 knapsack, written as items that sell one unit a day."""
    shared = {"unit_cost": 0, "demand_scale": 1, "space_elasticity": 0, "decay_rate": 0}
    return {
        "shelf_width": capacity,
        "defaults": shared | {"shelf_life": 1, "min_facings": 0, "max_facings": 1},
        "items": [
            {"id": str(number), "facing_width": width, "price": value}
            for number, (width, value) in enumerate(zip(widths, values, strict=True))
        ],
        **fields,
    }


def hard_knapsack(count=200, **fields):
    """Large, strongly correlated widths: neither bounds nor dominance help."""
    rng = random.Random(1)
    widths = [rng.randrange(10**9, 10**10) for _ in range(count)]
    return knapsack(widths, [w + 10**9 for w in widths], sum(widths) // 2, **fields)


def small(**fields):
    items = [item(f"item-{number}", price=4 + number / 5) for number in range(12)]
    return {"items": items, "shelf_width": 3.5, "shelf_cost": 5, **fields}


def slow(seconds=600, **fields):
    """A search that goes on until its time limit."""
    return small(**{"algorithm": "sa", "iterations": 10**14, "time_limit": seconds} | fields)


def batch(problems):
    return {"problems": [{"id": f"store-{n}", **problem} for n, problem in enumerate(problems)]}
