"""The speed of today's order: against AutoETS, in lanes, on two threads, and as the work grows.

    python -m benchmarks.ordering.speed [--peers PYTHON]

PYTHON has statsforecast, which needs an environment of its own. Without it, that row is left out.
"""

import argparse
import json
import re
import subprocess
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from statistics import median
from typing import Any

import numba
import numpy as np

from benchmarks.demand.forecast_shops import KINDS, demand_of
from benchmarks.serving import serving
from benchmarks.timing import SEEDS, by_turns, heading, peak_bytes, row, seconds_of, shown, times
from solver import Limits, OrderRequest, order, simulate
from solver.ordering.day.terms import TERMS
from solver.ordering.department.orders import own_workspace
from solver.ordering.rollout.chance import chances_of
from solver.ordering.rollout.paths import BY_RULE, Trial, play
from solver.ordering.rollout.rule import Rule
from solver.ordering.rollout.timeline import Window
from solver.ordering.rollout.workspace import new_workspace

_TODAY = date(2025, 6, 2)
_AUTO_ETS = """
import json, sys, time, numpy
from statsforecast.models import AutoETS
model, sales = AutoETS(season_length=7), numpy.array(json.load(sys.stdin))
model.forecast(sales[0], 7, level=[80])
started = time.perf_counter()
for series in sales:
    model.forecast(series, 7, level=[80])
print((time.perf_counter() - started) / len(sales))
"""


def store_of(seed: int, items: int, days: int = 182) -> dict[str, Any]:
    """An invented department: lives of 2 to 10 days, cases, and an order cost on a quarter."""
    random, kind = np.random.default_rng(seed), KINDS["bakery"]
    sales = demand_of(kind, items, max(days, 7), seed).round()
    rows = [
        {
            "id": f"item-{at}",
            "price": 2.0,
            "unit_cost": round(random.uniform(0.9, 1.4), 2),
            "discount_price": 0.8,
            "shelf_life": int(random.integers(2, 11)),
            "case_size": int(random.choice([1, 6, 12])),
            "order_cost": float(random.choice([0, 0, 0, 1])),
            "daily_sales": round(rate, 2),
            "stock": round(rate * random.uniform(0.5, 2)),
        }
        for at, rate in enumerate(sales.mean(axis=1).tolist())
    ]
    dates = [str(_TODAY - timedelta(days - day)) for day in range(days)]
    ids = [f"item-{at}" for at in range(items) for _ in dates]
    history = {"date": dates * items, "id": ids, "quantity": sales.ravel().astype(int).tolist()}
    return {"items": rows, "date": str(_TODAY), "history": history if days else None}


def _ratio(measure: str, pairs: list[tuple[float, float]], words: str = "faster") -> None:
    ours, theirs = (median(column) for column in zip(*pairs, strict=True))
    ratio = median(b / a if words == "faster" else a / b for a, b in pairs)
    row(measure, shown(ours), shown(theirs), f"{times(ratio)} {words}")


def against_auto_ets(python: str) -> None:
    """The whole request for each of its items, against the forecast of ten of them."""
    pairs = []
    with serving("app", "serve") as service:
        for seed in SEEDS:
            store = store_of(seed, 300)
            post = partial(service.post, "/orders", json.dumps(store).encode())
            post()
            series = json.dumps(
                np.reshape(store["history"]["quantity"], (300, -1))[:10].astype(float).tolist()
            )
            peer = subprocess.check_output([python, "-P", "-c", _AUTO_ETS], input=series, text=True)
            pairs.append((seconds_of(post, 5) / 300, float(peer)))
    _ratio("`POST /orders`, 300 items with 26 weeks, an item, against AutoETS's forecast", pairs)


@numba.njit  # type: ignore[untyped-decorator]
def _played(terms: Any, works: Any, luck: Any, blocks: int, window: Any) -> float:
    trial, cost = Trial(BY_RULE, Rule(0.8, 0.9, 0.0, 0.0), window, -1), 0.0
    for _ in range(200):
        cost = play(terms[0], works[0], luck, blocks, range(blocks), trial).money
    return cost


def lanes_against_floats() -> None:
    """The same source, compiled for vectors and for floats."""
    pairs, window = [], Window(4, 11, 2, False)
    for seed in SEEDS:
        terms, chances = np.zeros(1, TERMS), chances_of(seed)
        for name in ("step", "grain", "fewest", "noise", "lead_time", "whole"):
            terms[name] = 1
        terms[["margin", "expiry_loss", "most", "day_cv", "freshest_share"]] = (
            0.4,
            0.6,
            1e9,
            0.3,
            0.4,
        )
        terms[["life", "ends"]] = 4 + seed, 1000
        # An order leaves its days and its shoppers in this thread's workspace.
        item = {"id": "a", "price": 1, "unit_cost": 0.6, "shelf_life": 4 + seed, "stock": 0}
        order({"items": [item | {"daily_sales": 20 * seed + 40}], "seed": seed})
        lanes, floats, luck = own_workspace(), new_workspace(lanes=False), chances[0]["luck"]
        floats.view(np.uint8)[:] = lanes.view(np.uint8)
        wide = partial(_played, terms, lanes, luck, int(chances[0]["blocks"]), window)
        narrow = partial(_played, terms, floats, luck.ravel(), int(chances[0]["paths"]), window)
        if not np.isclose(wide(), narrow(), rtol=1e-3):
            raise SystemExit("Lanes and floats disagree.")
        pairs.append(by_turns(wide, narrow, 5))
    _ratio("The day's kernel in lanes, against floats, 51,200 paths", pairs)
    counts = [
        len(
            re.findall(r"^\s*v?(?:add|sub|mul|min|max)ps\b.*%[yz]mm|^\s*f\w+\.4s|\.4s,", code, re.M)
        )
        for code in _played.inspect_asm().values()
    ]
    row("Arithmetic instructions on wide registers in those two", *counts, "")


def two_threads() -> None:
    """Through the route, with no history."""
    with (
        serving("app", "serve", table_threads="2") as two,
        serving("app", "serve", table_threads="1") as one,
    ):
        bodies = [json.dumps(store_of(seed, 5000, 0)).encode() for seed in SEEDS]
        posts = [[partial(each.post, "/orders", body) for each in (two, one)] for body in bodies]
        by_turns(posts[0][0], posts[0][1], 1)
        _ratio(
            "`POST /orders` on two threads against one, 5,000 items",
            [by_turns(a, b, 1) for a, b in posts],
        )


def _ordering(seed: int, items: int, days: int) -> Callable[[], object]:
    request = OrderRequest.model_validate(store_of(seed, items, days))
    return partial(order, request, limits=Limits(threads=1))


def _simulating(seed: int, days: int) -> Callable[[], object]:
    problem = {"items": store_of(seed, 4, 0)["items"], "shelf_width": 20}
    problem["defaults"] = {"facing_width": 1, "delivery_interval": 1, "min_facings": 0}
    return partial(simulate, {"problem": problem, "days": days}, limits=Limits(threads=1))


def growth() -> None:
    """In the library, on one thread. Memory is the peak that `tracemalloc` sees."""
    makers: tuple[tuple[str, Callable[[int, int], Callable[[], object]]], ...] = (
        ("1,000 items against 100", lambda seed, size: _ordering(seed, 100 * size, 70)),
        ("700 days of history against 70", lambda seed, size: _ordering(seed, 100, 70 * size)),
        ("700 simulated days against 70", lambda seed, size: _simulating(seed, 70 * size)),
    )
    for measure, make in makers:
        works = [(make(seed, 10), make(seed, 1)) for seed in SEEDS]
        works[0][1]()
        memory = median(peak_bytes(large) / peak_bytes(small) for large, small in works)
        pairs = [by_turns(large, small, 1) for large, small in works]
        _ratio(measure, pairs, f"the time, {times(memory)} the memory")


def measure_ordering(peers: str | None) -> None:
    """Print the table."""
    heading("Measure", "freshshelf", "The other", "Ratio")
    if peers:
        against_auto_ets(peers)
    lanes_against_floats()
    two_threads()
    growth()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", metavar="PYTHON")
    measure_ordering(parser.parse_args().peers)
