"""The ten laws of an order, on many random items.

python -m benchmarks.ordering.laws [--items 5000] [--seed 2000] [--laws 1 2 ...] [--shops 1]
python -m benchmarks.ordering.laws --long-lives 40

Laws 2 and 8 play each item in `--shops` shops, and judge the errors of all together.
"""

import argparse
import tempfile
from pathlib import Path
from statistics import mean, median
from typing import Any

from fastapi.testclient import TestClient

from app.main import create_app
from tests.support import laws

_DEPARTMENT = 50
_SHOWN = 20


def _report(law: int, broken: list[tuple[dict[str, Any], str]], items: int) -> None:
    print(f"Law {law}: broken {len(broken)} times on {items:,} items", flush=True)
    for item, how in broken[:_SHOWN]:
        print(f"  {how}: {item}")


def _check(law: int, requests: list[dict[str, Any]], shops: int, items: int) -> None:
    if law in laws.PLAYED:
        played = (e for at, each in enumerate(requests) for e in laws.PLAYED[law](each, shops, at))
        for (name, life), (bias, error, passes) in laws.pooled(played).items():
            verdict = "holds" if passes else "BROKEN"
            print(f"Law {law}: {name}, lives of {life}: {bias:+.2%} ± {error:.2%}, {verdict}")
    elif law == 9:
        with tempfile.TemporaryDirectory() as folder:
            ways = TestClient(create_app()), Path(folder)
            _report(law, [e for r in requests for e in laws.every_way_in_agrees(r, *ways)], items)
    else:
        _report(law, [each for request in requests for each in laws.EXACT[law](request)], items)
    if law == 5:
        jumps = sum(1 for each in requests for _ in laws.more_stock_orders_less(each, False))
        print(f"Law 5 where shoppers take the newest too: {jumps} jumps in {3 * items:,} trials")
    if law == 10:
        odd = sum(1 for each in requests for _ in laws.figures_agree_with_the_order(each))
        print(f"Lines on which a case more or less seems to earn more: {odd}")
        slowest = {"shelf_life": 365, "lead_time": 28, "decay_rate": 0.002, "min_fill_rate": 0.99}
        slow = laws.changed(laws.department(0, 2000), lambda _: slowest)
        print(f"Law 10: the slowest items look at the time every {laws.longest_pause(slow):.2f} s")


def _long_lives(seed: int, count: int) -> None:
    """Against the best order-up-to rule, in four shops for a year each."""
    kept = (e for e in laws.department(seed, 10 * count)["items"] if e["shelf_life"] > 14)
    others = {"on_order", "delivery_days", "min_order", "min_fill_rate", *laws.EFFECTS}
    gains = []
    for item in list(kept)[:count]:
        plain = {name: value for name, value in item.items() if name not in others}
        own, best = laws.against_order_up_to(plain, 4, 365, seed)
        margin = (item["price"] - item["unit_cost"]) * item["daily_sales"]
        gains.append(own.mean() / margin)
        if own.mean() < -3 * own.std() / 3**0.5 - 0.001 * margin:
            print(
                f"  {gains[-1]:+.2%}, where the rule earns {best / margin:.1%}: {plain}", flush=True
            )
    print(
        f"{len(gains)} long lives: our profit less the rule's, over the margin on all demand: mean "
        f"{mean(gains):+.2%}, median {median(gains):+.2%}, least {min(gains):+.2%}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=2000)
    parser.add_argument("--laws", type=int, nargs="+", default=range(1, 11))
    parser.add_argument("--shops", type=int, default=1)
    parser.add_argument("--long-lives", type=int, metavar="N", help="compare N with a plain rule")
    options = parser.parse_args()
    if options.long_lives:
        return _long_lives(options.seed, options.long_lives)
    seeds = range(options.seed, options.seed + options.items // _DEPARTMENT)
    requests = [laws.department(seed, _DEPARTMENT) for seed in seeds]
    for law in options.laws:
        _check(law, requests, options.shops, len(requests) * _DEPARTMENT)
    return None


if __name__ == "__main__":
    main()
