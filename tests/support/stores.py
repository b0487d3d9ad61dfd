"""Invented stores for the jobs that are about ordering."""


def morning(name, count=3, **fields):
    items = [{"id": n, "daily_sales": 8 + n % 9, "stock": n % 7} for n in range(count)]
    defaults = {"price": 3, "unit_cost": 1, "shelf_life": 4}
    return {"id": name, "items": items, "defaults": defaults, **fields}
