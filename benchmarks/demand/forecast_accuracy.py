"""Pinball loss on real histories, from rolling origins, against three peers.

python -m benchmarks.demand.forecast_accuracy FILE... --peers PYTHON [--cache FOLDER]

PYTHON is the interpreter of an environment with statsforecast and lightgbm.
"""

import argparse
import hashlib
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from app.importing.history import read_history
from app.importing.tables.reading import Reading
from app.settings import Settings
from benchmarks.demand import forecast_peers
from benchmarks.demand.forecast_peers import AHEAD, SHARES
from solver.demand.forecasting.outlook import outlook_of
from solver.demand.forecasting.quantiles import quantiles_of
from solver.demand.history import Sales
from solver.runtime.arrays import Floats, Ints

_REGULAR = 0.85
"""Items that sold on this share of the days are scored."""
_ORIGIN_STEP = 3
"""Every day is then forecast once, and every weekday is an origin in turn."""


@dataclass(frozen=True)
class Shop:
    """A history, and its regular items as tables of item by day."""

    sales: Sales
    first_day: int
    scored: Ints
    quantity: Floats
    price: Floats

    def second_half(self) -> Ints:
        """The origins, as days from the first."""
        days = self.quantity.shape[1]
        return np.arange(days // 2, days - AHEAD + 1, _ORIGIN_STEP)

    def outcomes(self, origins: Ints) -> Floats:
        """Origin by item by day ahead."""
        return np.stack([self.quantity[:, origin : origin + AHEAD] for origin in origins])


def shop_of(path: Path) -> Shop:
    """Recorded sales are the target, so no method is told of sell-outs or markdowns."""
    sales = read_history(path.read_bytes(), Reading(), Settings())
    rows = replace(sales.history, sold_out=None, sold_out_hours=None, discounted_quantity=None)
    first = int(rows.day.min())
    quantity = np.zeros((len(sales.ids), int(rows.day.max()) - first + 1))
    np.add.at(quantity, (rows.item, rows.day - first), rows.quantity)
    price = np.ones_like(quantity)
    if rows.price is not None:
        price[:] = np.nan
        price[rows.item, rows.day - first] = np.where(rows.price > 0, rows.price, np.nan)
        for day in range(1, price.shape[1]):
            price[:, day] = np.where(np.isnan(price[:, day]), price[:, day - 1], price[:, day])
    scored = np.flatnonzero((quantity > 0).mean(axis=1) >= _REGULAR)
    return Shop(replace(sales, history=rows), first, scored, quantity[scored], price[scored])


def ours(shop: Shop, origins: Ints) -> tuple[Floats, float]:
    """Origin by quantile by item by day ahead, and the CPU seconds of one series."""

    def at(origin: int) -> Floats:
        return quantiles_of(outlook_of(shop.sales, shop.first_day + origin, AHEAD))[:, shop.scored]

    at(int(origins[0]))
    started = time.process_time()
    found = np.stack([at(origin) for origin in origins.tolist()])
    return found, (time.process_time() - started) / len(origins) / len(shop.sales.ids)


def peers(shop: Shop, python: str, cache: Path) -> dict[str, tuple[Floats, float]]:
    """As `ours`, by name. They are kept in `cache`, since they take minutes."""
    script = Path(forecast_peers.__file__)
    key = hashlib.sha256(shop.quantity.tobytes() + shop.second_half().tobytes()).hexdigest()[:16]
    source, target = cache / f"{key}-in.npz", cache / f"{key}.npz"
    if not target.exists():
        np.savez(source, sales=shop.quantity, price=shop.price, origins=shop.second_half())
        threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        subprocess.run([python, "-P", script, source, target], check=True, env=os.environ | threads)
    found = dict(np.load(target))
    seconds = found.pop("seconds")
    return {name: (found[name], float(each)) for name, each in zip(found, seconds, strict=True)}


def pinball(quantiles: Floats, outcomes: Floats) -> Floats:
    """Each item's mean loss, in units."""
    miss, shares = outcomes[:, None] - quantiles, np.array(SHARES)[:, None, None]
    return np.asarray(np.maximum(shares * miss, (shares - 1) * miss).mean(axis=(0, 1, 3)))


def coverage(quantiles: Floats, outcomes: Floats) -> float:
    """The share of days from the low to the high quantile, both included."""
    return float(((quantiles[:, 0] <= outcomes) & (outcomes <= quantiles[:, -1])).mean())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--peers", required=True, metavar="PYTHON")
    parser.add_argument("--cache", type=Path, default=Path(tempfile.gettempdir()))
    options = parser.parse_args()
    print("| History | Method | Loss | Over AutoETS | Mean of items | In the band | ms a series |")
    print("|---|---|---|---|---|---|---|")
    for path in options.files:
        shop = shop_of(path)
        outcomes = shop.outcomes(shop.second_half())
        found = peers(shop, options.peers, options.cache)
        base = pinball(found["AutoETS"][0], outcomes)
        found = {"freshshelf": ours(shop, shop.second_half())} | found
        for name, (quantiles, seconds) in found.items():
            loss = pinball(quantiles, outcomes)
            print(
                f"| {path.stem} | {name} | {loss.mean():.3f} | {loss.sum() / base.sum():.3f} | "
                f"{(loss / base).mean():.3f} | {coverage(quantiles, outcomes):.1%} | "
                f"{1000 * seconds:.3g} |"
            )


if __name__ == "__main__":
    main()
