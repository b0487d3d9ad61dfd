"""A real bakery chain's last 297 days: against a published table, around holidays, and replayed.

python -m benchmarks.demand.forecast_chain table FILE
python -m benchmarks.demand.forecast_chain holidays FILE [--save NPZ] [--against NPZ]
python -m benchmarks.demand.forecast_chain replay FILE

FILE is the bakery data of the `ddop` package, as a CSV with the columns date, store, id, quantity,
promotion, school_holiday, rain and temperature. Each store is forecast on its own. To compare with
an earlier release, run this file by its path with that release on PYTHONPATH, and `--save`.
"""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import holidays
import numpy as np
import pandas as pd

from solver import backtest
from solver.demand.forecasting.outlook import outlook_of
from solver.demand.forecasting.plans import Coming
from solver.demand.forecasting.quantiles import quantiles_of
from solver.demand.history import Sales, SalesRows
from solver.runtime.arrays import Floats
from solver.schema.forecast import Calendar
from solver.schema.supply import Offer

_FIRST, _DAYS = date(2018, 7, 8).toordinal(), 297
_CALENDAR = Calendar(country="DE-BW")
_DRIVERS = ("school_holiday", "rain", "temperature")
_SHARES = np.array([0.1, 0.5, 0.9])[:, None, None]
_FOREST = np.array([39.88, 78.81, 39.62])
"""The best of "A structured evaluation of data-driven newsvendor approaches"."""
_AHEAD = 3


def _stores(path: Path) -> Iterator[tuple[Any, Sales, Floats]]:
    """Each store's rows, its sales alone, and what it sold by item and scored day."""
    table = pd.read_csv(path, dtype={"id": str})
    table["day"] = [date.fromisoformat(each).toordinal() for each in table["date"]]
    for _, rows in table.groupby("store"):
        item, ids = pd.factorize(rows["id"], sort=True)
        quantity, blank = rows["quantity"].to_numpy(float), [None] * len(ids)
        history = SalesRows(item=item, day=rows["day"].to_numpy(), quantity=quantity)
        yield rows, Sales(history, list(ids), [*blank], [*blank]), _scored(rows, "quantity")


def _scored(rows: Any, column: str) -> Floats:
    return np.asarray(rows.pivot(index="id", columns="day", values=column).loc[:, _FIRST:], float)


def _loss(quantiles: Floats, sold: Floats) -> Floats:
    """Pinball loss, by quantile, item and day."""
    return np.asarray(np.maximum(_SHARES * (sold - quantiles), (_SHARES - 1) * (sold - quantiles)))


def _next_days(rows: Any, sales: Sales, with_drivers: bool) -> Floats:
    """Quantiles for each scored day, from the days before it."""
    promoted = _scored(rows, "promotion") * with_drivers
    if with_drivers:
        drivers = {name: rows.groupby("day")[name].mean().to_dict() for name in _DRIVERS}
        history = replace(sales.history, promotion=rows["promotion"].to_numpy(float))
        sales = replace(sales, history=history, drivers=drivers)
    found = []
    for at in range(_DAYS):
        day = date.fromordinal(_FIRST + at)
        items = [
            Coming(name, offers=[Offer(start=day, end=day)] if flag else [])
            for name, flag in zip(sales.ids, promoted[:, at], strict=True)
        ]
        found.append(
            quantiles_of(outlook_of(sales, _FIRST + at, 1, items=items, calendar=_CALENDAR))
        )
    return np.concatenate(found, axis=2)


def published_table(path: Path) -> None:
    """Prints the mean cost of a day, which is ten times the pinball loss."""
    print("| Method | 0.1 | 0.5 | 0.9 | Sum | Over the forest |\n|---|---|---|---|---|---|")
    costs = {"The published random forest": _FOREST}
    for name, with_drivers in (("With drivers", True), ("From sales and the country", False)):
        losses = [
            _loss(_next_days(r, sales, with_drivers), sold) for r, sales, sold in _stores(path)
        ]
        costs[name] = 10 * np.concatenate(losses, axis=1).mean(axis=(1, 2))
    for name, cost in costs.items():
        cells = " | ".join(f"{each:.2f}" for each in (*cost, cost.sum()))
        print(f"| {name} | {cells} | {cost.sum() / _FOREST.sum():.3f} |")


def around_holidays(path: Path, save: Path | None, against: Path | None) -> None:
    """Prints the loss one to three days ahead, and how many days the 80% band holds."""
    losses, held, traded = [], [], []
    for _, sales, sold in _stores(path):
        origins = range(_FIRST, _FIRST + _DAYS, _AHEAD)
        outlooks = (outlook_of(sales, day, _AHEAD, calendar=_CALENDAR) for day in origins)
        quantiles = np.concatenate([quantiles_of(each) for each in outlooks], axis=2)
        losses.append(_loss(quantiles, sold).mean(axis=0).sum(axis=0))
        held.append(((quantiles[0] <= sold) & (sold <= quantiles[-1])).mean(axis=0))
        traded.append(sold.any(axis=0))
    loss, inside, is_open = np.array(losses), np.array(held), np.array(traded)
    if save:
        np.savez(save, loss=loss)
    listed = [each.toordinal() for each in holidays.country_holidays("DE", "BW", (2018, 2019))]
    distance = _FIRST + np.arange(_DAYS)[:, None] - listed
    near = ((distance >= -4) & (distance <= 3)).any(axis=1)
    print("| Days | Loss a store | Over the other | Worst store | In the band | Open days in it |")
    print("|---|---|---|---|---|---|")
    other = np.load(against)["loss"] if against else loss
    for name, days in (("Near a holiday", near), ("Others", ~near), ("All", near | ~near)):
        ours, theirs = loss[:, days].mean(axis=1), other[:, days].mean(axis=1)
        print(
            f"| {name} | {ours.mean():.2f} | {ours.sum() / theirs.sum():.3f} | "
            f"{(ours / theirs).max():.3f} | {inside[:, days].mean():.1%} | "
            f"{inside[is_open & days].mean():.1%} |"
        )


def replayed(path: Path) -> None:
    """Prints what every fourth store's daily orders earn and lose, with assumed terms."""
    terms = {"price": 1, "unit_cost": 0.4, "sold_by": "weight", "shelf_life": 2}
    print("| Days | Profit a store and day | Lost to waste and empty shelves | Fill rate |")
    print("|---|---|---|---|")
    stores = [rows for rows, _, _ in _stores(path)][::4]
    for start, end in (("2018-12-01", "2019-01-08"), ("2019-04-08", "2019-05-01")):
        results = [
            backtest(
                {
                    "history": rows[["date", "id", "quantity"]].to_dict("list"),
                    "items": [{"id": name} for name in rows["id"].unique()],
                    "defaults": terms,
                    "country": _CALENDAR.country,
                    "start": start,
                    "date": end,
                }
            ).freshshelf
            for rows in stores
        ]
        profit, loss, fill = np.mean(
            [(r.profit, r.loss or 0, r.fill_rate) for r in results], axis=0
        )
        print(f"| {start} to before {end} | {profit:.1f} | {loss:.4f} | {fill:.1%} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=["table", "holidays", "replay"])
    parser.add_argument("file", type=Path)
    parser.add_argument("--save", type=Path, metavar="NPZ")
    parser.add_argument("--against", type=Path, metavar="NPZ")
    options = parser.parse_args()
    if options.measure == "table":
        published_table(options.file)
    elif options.measure == "replay":
        replayed(options.file)
    else:
        around_holidays(options.file, options.save, options.against)


if __name__ == "__main__":
    main()
