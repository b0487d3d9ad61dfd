"""The bias of the forecast when sell-outs are imposed on known demand.

python -m benchmarks.demand.forecast_sellouts [FILE...]

Each day's stock comes from the forecast itself, so an error would feed back. Bias is the total of
the forecasts over that of demand, in the second half of the days. A second table keeps the stock
fixed, as a par level does.
"""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.demand.forecast_accuracy import shop_of
from benchmarks.demand.forecast_shops import FIRST_DAY, KINDS, demand_of, sales_from
from benchmarks.timing import heading, row
from solver.demand.forecasting.outlook import outlook_of
from solver.runtime.arrays import Floats

_FULL_DAYS = 28
_COVERS = 1.3, 1.1
_CV = 0.3
_FIRST_SEED = 300
"""The settings were chosen on lower seeds."""


class Replay(NamedTuple):
    """Over the second half of the days."""

    forecast: float
    demand: float
    sold_out: float


def replay(demand: Floats, cover: float, flagged: bool = True) -> Replay:
    """Stocks `cover` times each day's forecast, and shows the forecast only what that sold."""
    sales, sold_out, means = demand.copy(), np.zeros_like(demand), np.zeros_like(demand)
    whole = bool((demand == np.rint(demand)).all())
    for day in range(_FULL_DAYS, demand.shape[1]):
        history = sales_from(sales[:, :day], sold_out=sold_out[:, :day] * flagged)
        means[:, day] = outlook_of(history, FIRST_DAY + day, 1).mean[:, 0]
        stock = cover * np.maximum(means[:, day], 0.05 * demand.mean(axis=1))
        stock = np.ceil(stock) if whole else stock
        sales[:, day], sold_out[:, day] = np.minimum(demand[:, day], stock), demand[:, day] >= stock
    half = np.s_[:, demand.shape[1] // 2 :]
    return Replay(means[half].sum(), demand[half].sum(), sold_out[half].mean())


def _pooled(shops: list[Floats], cover: float, flagged: bool = True) -> Replay:
    return Replay(*np.mean([replay(demand, cover, flagged) for demand in shops], axis=0))


def bias_at_fixed_stock(size: float, quantile: float) -> tuple[float, float]:
    """And the share of days sold out. Demand is steady, and the stock is this quantile of it."""
    random, days = np.random.default_rng(_FIRST_SEED), 140
    runs = []
    for _ in range(6):
        level = size * random.lognormal(0, 0.3, (40, 1))
        rate = level * random.gamma(_CV**-2, _CV**2, (len(level), days))
        demand = random.poisson(rate).astype(np.float64)
        stock = np.maximum(np.ceil(np.quantile(demand, quantile, axis=1, keepdims=True)), 1)
        history = sales_from(np.minimum(demand, stock), sold_out=demand >= stock)
        mean = outlook_of(history, FIRST_DAY + days, 7).mean.mean()
        runs.append((mean / level.mean() - 1, (demand >= stock).mean()))
    bias, sold_out = np.mean(runs, axis=0)
    return bias, sold_out


def main(files: list[str]) -> None:
    rows = {
        f"{name}, {count} × {items} items": [
            demand_of(kind, items, 140, seed) for seed in range(_FIRST_SEED, _FIRST_SEED + count)
        ]
        for name, kind in KINDS.items()
        for count, items in ((6, 100), (20, 15))
    }
    rows = {Path(name).stem: [shop_of(Path(name)).quantity] for name in files} | rows
    print("| Demand | Days sold out | Bias | With full stock | Without flags |")
    print("|---|---|---|---|---|")
    for name, shops in rows.items():
        found = [_pooled(shops, cover) for cover in _COVERS]
        blind = [_pooled(shops, _COVERS[-1], flagged=False)]
        cells = [", ".join(f"{each.sold_out:.0%}" for each in found)]
        for runs in (found, [_pooled(shops, 1000)], blind):
            cells.append(", ".join(f"{each.forecast / each.demand - 1:+.1%}" for each in runs))
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
    heading("Sales a day", *["Bias (days sold out)"] * 3)
    for size in (1, 3, 20, 100):
        biases = (bias_at_fixed_stock(size, quantile) for quantile in (0.85, 0.7, 0.5))
        row(size, *(f"{bias:+.1%} ({sold_out:.0%})" for bias, sold_out in biases))


if __name__ == "__main__":
    main(sys.argv[1:])
