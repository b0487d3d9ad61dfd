"""Invented stores for the jobs that are about ordering."""

from datetime import date, timedelta


def morning(name, count=3, **fields):
    items = [{"id": n, "daily_sales": 8 + n % 9, "stock": n % 7} for n in range(count)]
    defaults = {"price": 3, "unit_cost": 1, "shelf_life": 4}
    return {"id": name, "items": items, "defaults": defaults, **fields}


def past_sales(count, days):
    """A request for a backtest."""
    rows = [
        (str(date(2025, 1, 6) + timedelta(day)), n, 8 + (n * 5 + day * day) % 9)
        for day in range(days)
        for n in range(count)
    ]
    return {
        "items": [{"id": n} for n in range(count)],
        "defaults": {"price": 3, "unit_cost": 1, "shelf_life": 4},
        "history": dict(zip(("date", "id", "quantity"), zip(*rows, strict=True), strict=True)),
    }
