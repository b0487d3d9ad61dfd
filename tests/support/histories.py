"""Small sales histories, as the columns of a request."""

from datetime import date, timedelta

import numpy as np

MONDAY = date(2025, 3, 3)


def day(offset, start=MONDAY):
    return (start + timedelta(offset)).isoformat()


def around(level, days, seed=0):
    """Poisson sales. `level` may differ by day."""
    return np.random.default_rng(seed).poisson(np.broadcast_to(level, days)).astype(float)


def columns(sales, start=MONDAY, **others):
    """`sales` has each id's days, where NaN is no row. Other columns are by id, or one for all."""
    history = {"date": [], "id": [], "quantity": []} | {name: [] for name in others}
    for item, amounts in sales.items():
        for at in np.flatnonzero(~np.isnan(np.asarray(amounts, dtype=float))).tolist():
            history["date"].append(day(at, start))
            history["id"].append(item)
            history["quantity"].append(float(amounts[at]))
            for name, given in others.items():
                value = np.asarray(given.get(item) if isinstance(given, dict) else given)
                history[name].append((value[at] if value.ndim else value).item())
    return history


def as_csv(history):
    rows = [history, *zip(*history.values(), strict=True)]
    return "\n".join(",".join(map(str, row)) for row in rows).encode()
