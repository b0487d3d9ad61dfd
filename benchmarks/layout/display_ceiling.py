"""What no display can beat: python -m benchmarks.layout.display_ceiling SEED...

For 30 items on 7 shelves in 10 categories, HiGHS solves an easier problem to the end: each
category's shelves are neighbours, but its runs need not overlap. It takes about a minute a seed.
"""

import sys
from itertools import product
from typing import Any

import highspy
import numpy as np

from benchmarks.layout.instances import categorised
from benchmarks.timing import heading, row
from solver import Limits, Problem, solve
from solver.runtime.budget import Budget
from solver.table.display import rules_of
from solver.table.instance import instance_of
from solver.table.profits import build_table

_SECONDS = 240.0


def ceiling(problem: Problem) -> float:
    """No item may be dropped. A column for each way to spread a category makes the model tight."""
    instance = instance_of(problem, Limits())
    table, rules = build_table(instance, Budget(_SECONDS)), rules_of(instance)
    highs: Any = highspy.Highs()
    highs.silent()
    highs.setOptionValue("time_limit", _SECONDS)
    highs.setOptionValue("mip_rel_gap", 1e-5)
    taken = highs.addBinaries(len(table.owner))
    for shelf, capacity in enumerate(instance.fixture.capacities.tolist()):
        there = table.shelf == shelf
        used = highs.qsum(taken[there] * table.options.width[there])
        highs.addConstr(int(rules.floors[shelf]) <= used <= capacity)
    for patch in np.unique(rules.patch):
        items = np.flatnonzero(rules.patch == patch)
        allowed = [np.unique(table.shelf[table.owner == item]) for item in items]
        ways = np.array([w for w in product(*allowed) if max(w) - min(w) < len(set(w))])
        shares = highs.addVariables(len(ways), ub=1)
        highs.addConstr(highs.qsum(shares) == 1)
        for place, item in enumerate(items):
            for shelf in allowed[place]:
                stands, own = highs.addBinary(), (table.owner == item) & (table.shelf == shelf)
                highs.addConstr(stands == highs.qsum(taken[own]))
                highs.addConstr(stands == highs.qsum(shares[ways[:, place] == shelf]))
    highs.maximize(highs.qsum(taken * table.options.value))
    return float(highs.getInfo().mip_dual_bound)


def main(seeds: list[int]) -> None:
    heading("Seed", "Below the bound without rules", "The rules cost at least", "Below the ceiling")
    for seed in seeds:
        problem = categorised(30, 7, 10, seed, keep_together=True, min_fill=0.9)
        plan, most = solve(problem), ceiling(problem)
        rules = plan.display_rules
        assert rules is not None
        shares = (
            rules.cost_at_most / (plan.profit + rules.cost_at_most),
            1 - most / rules.profit_without,
            1 - plan.profit / most,
        )
        row(str(seed), *(f"{share:z.2%}" for share in shares))


if __name__ == "__main__":
    main([int(each) for each in sys.argv[1:]])
