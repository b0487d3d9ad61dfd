"""Small items whose best orders can be known, and freshshelf's orders for their states."""

from dataclasses import asdict
from datetime import date, timedelta

import numpy as np

from solver import order
from tests.support.value_iteration import Toy

MONDAY = date(2025, 6, 2)


def store_like(seed, count):
    """Invented items with cases, order costs and mixed picking, and a bound on their orders."""
    random = np.random.default_rng(seed)
    for _ in range(count):
        life = int(random.choice([2, 3, 3]))
        sales, cost = random.uniform(2, 9 if life == 2 else 6), random.uniform(0.45, 0.75)
        item = Toy(
            daily_sales=sales,
            shelf_life=life,
            price=1.0,
            unit_cost=cost,
            demand_cv=random.uniform(0, 0.6),
            lead_time=int(random.choice([0, 1, 1, 1, 2])),
            freshest_share=random.uniform(0.1, 0.8),
            discount_price=cost * float(random.choice([0, 0.5, 0.9])),
            holding_cost=float(random.choice([0, 0.01])),
            order_cost=float(random.choice([0, 0.15, 0.3])) * sales * (1 - cost),
            case_size=int(random.choice([1, 2, 3, 4, 6])),
        )
        yield item, -(-int(3 * sales + 4) // item.case_size) * item.case_size


def our_policy(toy):
    """For `Process.visits`: each state is one item of a request."""

    def item(number, shelf, due):
        first = toy.shelf_life - len(shelf) + 1
        return {
            "id": number,
            "stock": [
                {"quantity": int(n), "days_left": left} for left, n in enumerate(shelf, first)
            ],
            "on_order": [
                {"quantity": n, "date": MONDAY + timedelta(day)} for day, n in enumerate(due, 1)
            ],
        }

    def policy(states):
        items = [item(number, *state) for number, state in enumerate(states)]
        sheets = (
            order({"items": items[at : at + 5000], "defaults": asdict(toy), "date": MONDAY})
            for at in range(0, len(items), 5000)
        )
        return [line.order_quantity for sheet in sheets for line in sheet.items]

    return policy


def line_for(request=None, **fields):
    """The line of one item, on a Monday unless the request says otherwise."""
    item = {"id": "a", "price": 2, "unit_cost": 1, "shelf_life": 5, "daily_sales": 20, "stock": 0}
    return order({"items": [item | fields], "date": MONDAY} | (request or {})).items[0]


def history_of(days, end=MONDAY, **columns):
    """For the item "a", up to the day before `end`. A column is a value, or one for each day."""
    dates = [end - timedelta(days - day) for day in range(days)]
    full = {name: np.resize(values, days).tolist() for name, values in columns.items()}
    return {"date": dates, "id": ["a"] * days, **full}
