"""Replays real sales with assumed lives and margins: freshshelf against the best par level.

    python -m benchmarks.ordering.replay FILE ... [--half first|second]

The items are those that sold on at least 85% of days. Price is 1 and cost 0.62, goods are weighed,
and an order arrives the next day.
"""

import argparse
from datetime import date
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np

from app.importing.history import daily_columns, read_history
from app.importing.tables.reading import Reading
from app.settings import Settings
from solver import backtest


def request_for(path: Path, half: str | None) -> dict[str, Any]:
    """Without `shelf_life`."""
    sales = read_history(path.read_bytes(), Reading(), Settings())
    rows = sales.history
    first, days = int(rows.day.min()), int(np.ptp(rows.day)) + 1
    middle = first + 42 + (days - 42) // 2
    selling = np.bincount(rows.item, rows.quantity > 0) >= 0.85 * days
    return {
        "items": [{"id": name} for name, kept in zip(sales.ids, selling, strict=True) if kept],
        "history": daily_columns(sales),
        "start": date.fromordinal(middle if half == "second" else first + 42),
        "date": date.fromordinal(middle) if half == "first" else None,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--half", choices=("first", "second"), help="tune on the first only")
    options = parser.parse_args()
    print(
        "| Sales | Life | Loss: par level | Standing | freshshelf | Less than par | Waste, par and "
        "ours | Fill rate, par and ours | Expected over real: profit, waste |\n" + "|---" * 9 + "|"
    )
    ratios = []
    for path in options.files:
        request = request_for(path, options.half)
        for life in (2, 3, 5):
            defaults = {"price": 1, "unit_cost": 0.62, "sold_by": "weight", "shelf_life": life}
            result = backtest(request | {"defaults": defaults})
            ours, par = result.freshshelf, result.par_level
            ratios.append((ours.loss or 0) / (par.loss or 1))
            print(
                f"| {path.stem} ({len(ours.items)} items) | {life} | {par.loss:.3f} | "
                f"{result.standing.loss:.3f} | {ours.loss:.3f} | {1 - ratios[-1]:.0%} | "
                f"{par.waste_share:.1%}, {ours.waste_share:.1%} | "
                f"{par.fill_rate:.1%}, {ours.fill_rate:.1%} | "
                f"{result.expected_profit / ours.profit:.3f}, "
                f"{result.expected_waste / ours.waste_per_day:.2f} |",
                flush=True,
            )
    print(f"\nOn average {1 - mean(ratios):.1%} less loss than the par level.")


if __name__ == "__main__":
    main()
