"""The display rules: seeded problems against their bound without the rules, or a race with HiGHS.

python -m benchmarks.layout.display [--seed 1]
python -m benchmarks.layout.display --race PROBLEM.json --profit 79.82
"""

import argparse
import json
import math
from pathlib import Path

import numpy as np

from benchmarks.layout.instances import categorised
from solver import Limits, Problem, Progress, solve
from solver.allocation.display.mip import DisplayModel
from solver.allocation.display.standing import DisplayStanding
from solver.allocation.shelves.layout import layout_of
from solver.runtime.budget import Budget
from solver.table.display import rules_of
from solver.table.instance import instance_of
from solver.table.profits import build_table

SIZES = [
    *((30, 4, 5), (30, 5, 8), (30, 7, 10), (45, 6, 7), (60, 4, 10), (60, 7, 8)),
    *((100, 5, 6), (100, 7, 10), (150, 6, 8), (200, 4, 5), (200, 7, 10)),
]
"""Items, shelves and categories."""


class _PlainModel(DisplayModel):
    """Every option, no starting plan, and one thread."""

    def run(self) -> None:
        self._highs.setOptionValue("threads", 1)
        self.solve(-math.inf, None)


def seeded(seed: int) -> None:
    print("| Items | Shelves | Categories | Below the bound without rules | Gap | Seconds |")
    print("|---|---|---|---|---|---|")
    for size in SIZES:
        plan = solve(categorised(*size, seed, keep_together=True, min_fill=0.9))
        assert plan.display_rules is not None
        below = plan.display_rules.cost_at_most / (plan.profit + plan.display_rules.cost_at_most)
        cells = *size, f"{below:.2%}", f"{plan.gap:.2%}", f"{plan.seconds:.1f}"
        print("|", " | ".join(map(str, cells)), "|", flush=True)


def race(path: Path, profit: float, seconds: float) -> None:
    """How long each takes to reach `profit` with `keep_together`, the profit table included."""
    problem = Problem.model_validate(json.loads(path.read_bytes()) | {"keep_together": True})
    reports: list[Progress] = []

    def tell(name: str) -> None:
        reached = [f"in {each.seconds:.2f} s" for each in reports if each.profit >= profit]
        best = max((each.profit for each in reports), default=-math.inf)
        print(f"{name}: {profit:g} {reached[0] if reached else 'not reached'}; best {best:.4f}")
        reports.clear()

    budget = Budget(seconds, lambda: bool(reports) and reports[-1].profit >= profit, reports.append)
    instance = instance_of(problem, Limits(threads=1))
    table = build_table(instance, budget)
    layout = layout_of(table, instance.fixture.capacities, problem.max_changes)
    standing = DisplayStanding(layout, 0.0, budget, 1e30, rules=rules_of(instance))
    _PlainModel(standing, table.owner, np.arange(len(table.owner)), patches=True).run()
    tell("HiGHS")
    plan = solve(problem, limits=Limits(threads=1), on_progress=reports.append)
    tell(f"freshshelf, done in {plan.seconds:.2f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--race", type=Path)
    parser.add_argument("--profit", type=float, default=math.inf)
    parser.add_argument("--seconds", type=float, default=60.0)
    asked = parser.parse_args()
    if asked.race:
        race(asked.race, asked.profit, asked.seconds)
    else:
        seeded(asked.seed)
