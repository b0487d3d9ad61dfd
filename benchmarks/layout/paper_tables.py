"""The paper's Tables 1 and 2 on invented problems, with the gap to the proven optimum.

python -m benchmarks.layout.paper_tables
"""

import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from statistics import fmean, stdev

from benchmarks.layout.instances import paper_like
from solver import Plan, solve
from solver.runtime.budget import relative_gap
from solver.schema.plan import OPTIMAL_GAP
from solver.warmup import warm_up

SIZES = (6, 18, 32, 49, 64)
SEEDS = 30
FURTHER_PROBLEMS = 20

_GREEDY = ("gh1", "gh2", "gh3", "gh4")
_SEARCHES = ("grasp", "sa", "sahh", "tshh", "tssahh")


@dataclass(frozen=True)
class Run:
    plan: Plan
    seconds: float


@cache
def _run(size: int, number: int, algorithm: str, seed: int, start_from: str = "") -> Run:
    parameters = {"start_from": start_from} if start_from else None
    problem = paper_like(size, number, algorithm=algorithm, parameters=parameters)
    problem = problem.model_copy(update={"seed": seed})
    started = time.process_time()
    plan = solve(problem)
    if plan.stop_reason not in ("optimal", "completed", "iterations"):
        raise RuntimeError(f"{algorithm} on {size} items was stopped by {plan.stop_reason}.")
    return Run(plan, time.process_time() - started)


def _gap(size: int, number: int, profit: float) -> float:
    return relative_gap(profit, _run(size, number, "exact", 0).plan.profit)


def _first_table(size: int) -> Iterator[list[str]]:
    def row(name: str, runs: list[Run], profit: float | None = None) -> list[str]:
        profit = fmean(run.plan.profit for run in runs) if profit is None else profit
        return [str(size), name, f"{profit:.2f}", f"{_gap(size, 0, profit):z.3%}", _cpu(runs)]

    yield row("`exact`", [_run(size, 0, "exact", 0)])
    yield row("`grg`", [_run(size, 0, "grg", seed) for seed in range(SEEDS)])
    for algorithm in _GREEDY:
        yield row(f"`{algorithm}`", [_run(size, 0, algorithm, 0)])
    run = _run(size, 0, "grg", 0, start_from="gh3")
    assert run.plan.search
    yield row("`grg` from `gh3`, relaxed", [run], run.plan.search.relaxed_profit)


def _second_table(size: int) -> Iterator[list[str]]:
    for algorithm in ("gh3", "grg", *_SEARCHES):
        seeds = range(1 if algorithm in _GREEDY else SEEDS)
        runs = [_run(size, 0, algorithm, seed) for seed in seeds]
        profits = [run.plan.profit for run in runs]
        optimal = sum(_gap(size, 0, profit) <= OPTIMAL_GAP for profit in profits)
        yield [
            str(size),
            f"`{algorithm}`",
            f"{fmean(profits):.2f}",
            f"{stdev(profits):.2f}" if len(runs) > 1 else "",
            f"{_gap(size, 0, fmean(profits)):z.3%}",
            f"{optimal}/{len(runs)}",
            _cpu(runs),
        ]


def _mean_gaps() -> Iterator[list[str]]:
    numbers = range(1, FURTHER_PROBLEMS + 1)
    for algorithm in (*_GREEDY, "grg", *_SEARCHES):
        gaps = [
            fmean(_gap(size, n, _run(size, n, algorithm, n).plan.profit) for n in numbers)
            for size in SIZES
        ]
        yield [f"`{algorithm}`", *(f"{gap:z.3%}" for gap in gaps)]


def _cpu(runs: list[Run]) -> str:
    return f"{1000 * fmean(run.seconds for run in runs):.1f}"


def _show(title: str, header: Sequence[str], rows: Iterable[list[str]]) -> None:
    alignment = ["---" if name == "Method" else "--:" for name in header]
    print(f"### {title}\n")
    for cells in (header, alignment, *rows):
        print(f"| {' | '.join(cells)} |")
    print()


def main() -> None:
    warm_up()
    _show(
        "Table 1: the greedy heuristics and GRG",
        ("Items", "Method", "Profit", "Gap", "CPU, ms"),
        (row for size in SIZES for row in _first_table(size)),
    )
    _show(
        "Table 2: the searches",
        ("Items", "Method", "Mean profit", "Standard deviation", "Gap", "Optimal", "CPU, ms"),
        (row for size in SIZES for row in _second_table(size)),
    )
    _show(
        f"Mean gap on {FURTHER_PROBLEMS} further problems of each size",
        ("Method", *(f"{size} items" for size in SIZES)),
        _mean_gaps(),
    )


if __name__ == "__main__":
    main()
