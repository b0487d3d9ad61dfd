"""Fits a history without its last days, and predicts them.

python -m benchmarks.demand.calibration_holdout FILE
"""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np

from app.importing.history import read_history
from app.importing.tables.reading import Reading
from app.settings import Settings
from solver.demand.calibration.report import calibrated
from solver.demand.history import Sales
from solver.demand.trading import WEEK
from solver.runtime.arrays import Floats

_HELD_OUT, _BASELINE = 14, 28


def errors(sales: Sales, end: int) -> dict[str, tuple[Floats, Floats]]:
    """Ours and the baseline's, by item and day, over the 14 days that end with `end`."""
    history, start = sales.history, end - _HELD_OUT + 1
    found = {i.id: i for i in calibrated(replace(sales, history=history.before(start))).items}
    full, reduced = np.zeros((2, len(sales.ids)))
    for at, item in enumerate(map(found.get, sales.ids)):
        # Demand that waits for supply is not what will be sold.
        if item and start - item.evidence.last_sale.toordinal() <= WEEK:
            full[at] = item.estimates.daily_sales.value
            reduced[at] = item.evidence.discounted_sales or 0
    discounted = 0 if history.discounted_quantity is None else history.discounted_quantity
    targets = {
        "Sales at full price": (full, history.quantity - np.nan_to_num(discounted)),
        "All sales": (full + reduced, history.quantity),
    }
    result = {}
    day = history.day - (start - _BASELINE)
    within = (day >= 0) & (history.day <= end)
    for name, (forecast, units) in targets.items():
        table = np.zeros((len(sales.ids), _BASELINE + _HELD_OUT))
        np.add.at(table, (history.item[within], day[within]), units[within])
        before, after = table[:, :_BASELINE], table[:, _BASELINE:]
        result[name] = after - forecast[:, None], after - before.mean(axis=1, keepdims=True)
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--periods", type=int, default=1, help="fortnights to predict, in turn")
    options = parser.parse_args()
    sales = read_history(options.file.read_bytes(), Reading(), Settings())
    last = int(sales.history.day.max())
    runs = [errors(sales, last - _HELD_OUT * back) for back in range(options.periods)]
    print("| Target | MAE | MAE, 28-day mean | RMSE | RMSE, 28-day mean |")
    for name in runs[0]:
        both = np.concatenate([run[name] for run in runs], axis=1)
        figures = [*np.abs(both).mean(axis=(1, 2)), *np.sqrt((both**2).mean(axis=(1, 2)))]
        print(f"| {name} | {' | '.join(f'{each:.3f}' for each in figures)} |")


if __name__ == "__main__":
    main()
