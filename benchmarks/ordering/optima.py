"""Today's order against exact optima: published ones, and those of invented store-like items.

    python -m benchmarks.ordering.optima [FILE] [--items N] [--seed N]

FILE is a CSV of item fields with `source` and `optimal_profit`. Nothing is sampled: value iteration
gives the optimum, and the chain of states under our orders gives their long-run profit.
"""

import argparse
import csv
from collections.abc import Iterator
from pathlib import Path
from statistics import mean
from typing import Any

from tests.support.store_items import our_policy, store_like
from tests.support.value_iteration import Process, Toy, gap

_WHOLE = ("shelf_life", "lead_time")


def published(path: Path) -> Iterator[float]:
    """Prints each row, and gives its gap."""
    print("| Source | Life | Lead | Newest | Price | cv | Published | Recomputed | Gap |")
    print("|---" * 9 + "|")
    for row in csv.DictReader(path.read_text().splitlines()):
        fields: dict[str, Any] = {k: float(v) for k, v in row.items() if k in Toy.__annotations__}
        toy = Toy(**fields | {name: int(row[name]) for name in _WHOLE})
        lasting = toy.shelf_life > 30
        most = (25 if toy.demand_cv or toy.order_cost else 15) if lasting else 13
        best, lost = gap(Process(toy, most, 50 * lasting), our_policy(toy))
        names = ("source", *_WHOLE, "freshest_share", "price", "demand_cv", "optimal_profit")
        print(
            "|", " | ".join(row[name] for name in names), f"| {best:.4f} | {lost:.2%} |", flush=True
        )
        yield lost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path)
    parser.add_argument("--items", type=int, default=100)
    parser.add_argument("--seed", type=int, default=200)
    options = parser.parse_args()
    toys = store_like(options.seed, options.items)
    sets = {"published": list(published(options.file)) if options.file else []}
    sets["store-like"] = [gap(Process(toy, most), our_policy(toy))[1] for toy, most in toys]
    for name, gaps in sets.items():
        if gaps:
            above = sum(each > 0.015 for each in gaps)
            print(
                f"{len(gaps)} {name}: mean {mean(gaps):.2%}, worst {max(gaps):.2%}, {above} > 1.5%"
            )


if __name__ == "__main__":
    main()
