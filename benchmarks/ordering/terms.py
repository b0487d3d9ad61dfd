"""A supplier's whole order: against the exact optimum, against padding by hand, and its time.

python -m benchmarks.ordering.terms optimum [--pairs 20] [--seed 500] [--days 300]
python -m benchmarks.ordering.terms replay FILE ... [--half first|second]
python -m benchmarks.ordering.terms time
"""

import argparse
import time
from pathlib import Path
from statistics import mean, median
from typing import Any

import numpy as np

from benchmarks.ordering.replay import request_for
from benchmarks.ordering.speed import store_of
from solver import OrderRequest, backtest, order
from tests.support.joint_iteration import gap, pairs

_ITEMS = 30


def against_the_optimum(options: argparse.Namespace) -> None:
    """On invented pairs of items."""
    print("| Terms | Days that the optimum skips | Gap |\n|---|---|---|")
    gaps = []
    for pair in pairs(options.seed, options.pairs):
        lost, skipped = gap(pair, options.days)
        gaps.append(lost)
        print(f"| {pair.terms} | {skipped:.0%} | {lost:.2%} |", flush=True)
    print(f"\n{len(gaps)} pairs: mean {mean(gaps):.2%}, worst {max(gaps):.2%}")


def against_padding(options: argparse.Namespace) -> None:
    """Real sales of up to 30 items, with assumed lives, cases and margins."""
    print(
        "| Sales | Minimum, in days' sales | Loss: padding | It skips below | freshshelf | Less |"
    )
    print("|---" * 6 + "|")
    for path in options.files:
        request = request_for(path, options.half)
        ids, amounts = (np.array(request["history"][name]) for name in ("id", "quantity"))
        days = len(set(request["history"]["date"]))
        rates = {e["id"]: amounts[ids == e["id"]].sum() / days for e in request["items"][:_ITEMS]}
        items = [
            {"id": name, "shelf_life": (2, 3, 5, 8)[at % 4], "case_size": round(rate / 3, 1) + 0.1}
            for at, (name, rate) in enumerate(rates.items())
        ]
        defaults = {"price": 1, "unit_cost": 0.62, "sold_by": "weight", "supplier": "s"}
        for minimum in (1.1, 1.6, 2.4):
            supplier = {"id": "s", "min_value": 0.62 * minimum * float(sum(rates.values()))}
            result = backtest(
                request | {"items": items, "defaults": defaults, "suppliers": [supplier]}
            )
            ours, par = result.freshshelf.loss or 0, result.par_level.loss or 1
            print(
                f"| {path.stem} ({len(items)} items) | {minimum} | {par:.3f} | "
                f"{result.par_skip_below:.0%} | {ours:.3f} | {1 - ours / par:.0%} |",
                flush=True,
            )


def cost_in_time(_: argparse.Namespace) -> None:
    """300 items with 26 weeks of sales, by turns with and without minimums of two days' sales."""
    print("| Suppliers | Without terms | With | Ratio | Ratio of CPU time |\n" + "|---" * 5 + "|")
    for count in (1, 10, 60):
        runs = []
        for seed in range(5):
            store = store_of(seed, 300)
            items = [item | {"supplier": str(at % count)} for at, item in enumerate(store["items"])]
            suppliers: list[dict[str, Any]] = [
                {
                    "id": at,
                    "min_value": sum(
                        2 * e["daily_sales"] * e["unit_cost"] for e in items[at::count]
                    ),
                }
                for at in range(count)
            ]
            both = [
                OrderRequest(**store | {"items": items, "suppliers": e}) for e in ([], suppliers)
            ]
            runs += [[_timed(request) for request in both] for _ in range(3)][1:]
        free, bound = (median(run[side][0] for run in runs) for side in (0, 1))
        wall, cpu = (median(run[1][clock] / run[0][clock] for run in runs) for clock in (0, 1))
        print(f"| {count} | {free:.2f} s | {bound:.2f} s | {wall:.2f} | {cpu:.2f} |", flush=True)


def _timed(request: OrderRequest) -> tuple[float, float]:
    wall, cpu = time.perf_counter(), time.process_time()
    order(request)
    return time.perf_counter() - wall, time.process_time() - cpu


def main() -> None:
    measures = {"optimum": against_the_optimum, "replay": against_padding, "time": cost_in_time}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=measures)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--half", choices=("first", "second"), help="tune on the first only")
    for name, default in (("pairs", 20), ("seed", 500), ("days", 300)):
        parser.add_argument(f"--{name}", type=int, default=default)
    options = parser.parse_args()
    measures[options.measure](options)


if __name__ == "__main__":
    main()
