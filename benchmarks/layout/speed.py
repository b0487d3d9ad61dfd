"""The figures of docs/speed.md, side by side in one run.

python -m benchmarks.layout.speed [FILE ...]

Keep the machine quiet.
"""

import argparse
import math
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.layout import moves
from benchmarks.layout.families import FAMILIES
from benchmarks.layout.instances import paper_like
from benchmarks.layout.peers import PEERS, Answer, ask, model_of
from benchmarks.layout.versions import against_version
from benchmarks.ordering.speed import measure_ordering
from benchmarks.service.night import STORES, night
from benchmarks.serving import body_of, serving
from benchmarks.timing import (
    SEEDS,
    by_turns,
    compare,
    heading,
    machine,
    row,
    seconds_of,
    shown,
    times,
)
from solver import Limits, Plan, Problem, solve
from solver.allocation.knapsack import solve_knapsack
from solver.planning.algorithms import gap_allowed
from solver.runtime.budget import Budget
from solver.table.instance import instance_of
from solver.table.profits import build_table
from solver.warmup import warm_up

_PEER_SECONDS = 10.0


def peer_answers(problem: Problem, plan: Plan, seconds: float) -> list[Answer]:
    """Fails if a peer beats our bound, or proves an optimum that is not ours."""
    model, gap = model_of(problem), max(gap_allowed(problem), 1e-9)
    answers = [ask(peer, model, gap, seconds) for peer in PEERS]
    for answer in answers:
        assert answer.profit <= plan.upper_bound + 1e-8 * abs(plan.upper_bound), (answer, plan.gap)
        if answer.proven and plan.gap <= gap:
            assert math.isclose(answer.profit, plan.profit, rel_tol=gap + 1e-8), answer
    return answers


def knapsack_seconds(problem: Problem) -> float:
    instance = instance_of(problem, Limits())
    options, capacity = build_table(instance, Budget(60)).options, instance.fixture.capacities[0]
    return seconds_of(lambda: solve_knapsack(options, int(capacity), 0.0, Budget(60)), 25)


def against_peers(count: int, target: float) -> None:
    ours, steps, highs, faster = [], [], [], []
    for problem in (paper_like(count, seed) for seed in SEEDS):
        plan = solve(problem)
        assert plan.status == "optimal"
        ours.append(seconds_of(partial(solve, problem), 50_000 // count))
        steps.append(knapsack_seconds(problem))
        answers = peer_answers(problem, plan, 3 * _PEER_SECONDS)
        assert any(answer.proven for answer in answers)
        highs.append(answers[0].seconds)
        faster.append(min(answer.seconds for answer in answers))
    compare(f"`solve()` against HiGHS, {count:,} items", zip(ours, highs, strict=True), 100)
    label = f"against the faster peer, {count:,} items"
    compare(f"`solve()` {label}", zip(ours, faster, strict=True), target)
    if count == 1000:
        compare(f"The knapsack step {label}", zip(steps, faster, strict=True), 2000)


def scaling() -> None:
    sizes, threads = [], []
    for seed in SEEDS:
        large, small = paper_like(100_000, seed), paper_like(10_000, seed)
        assert solve(large).status == solve(small).status == "optimal"
        sizes.append(by_turns(partial(solve, large), partial(solve, small), 7))
        two, one = (
            partial(build_table, instance_of(large, Limits(threads=n)), Budget(60)) for n in (2, 1)
        )
        threads.append(by_turns(two, one, 7))
    compare("100,000 items against 10,000, both proven optimal", sizes, 12, at_most=True)
    compare("Two threads against one, 100,000 items' table", threads, 1.7)


def deep_facings() -> None:
    def seconds(seed: int, units: int) -> float:
        problem = paper_like(1000, seed, defaults={"units_per_facing": units})
        return seconds_of(partial(solve, problem), 9)

    pairs = [(seconds(seed, 40), seconds(seed, 1)) for seed in SEEDS]
    compare("40 units a facing against one, 1,000 items", pairs, 20, at_most=True)


def over_http() -> None:
    with (
        serving("app", "serve") as ours,
        serving("uvicorn", "benchmarks.layout.ready_plan:app") as floor,
    ):
        for count in (64, 1000):
            pairs = []
            for body in (body_of(paper_like(count, seed)) for seed in SEEDS):
                mine, other = (partial(each.post, "/solve", body) for each in (ours, floor))
                pairs.append(by_turns(mine, other, 41))
            label = f"`POST /solve` against a ready plan, {count:,} items"
            compare(label, pairs, 2, at_most=True)
        seconds = []
        for body in (body_of(paper_like(100_000, seed)) for seed in SEEDS):
            answer = ours.post("/solve", body)
            assert answer.content.startswith(b'{"status":"optimal"')
            seconds.append(answer.elapsed.total_seconds())
        peak = ours.megabytes("VmHWM")
        goal = "under 1 GB" + ("" if peak < 1000 else ", **missed**")
        row(
            "`POST /solve`, 100,000 items",
            shown(median(seconds)),
            "",
            f"{peak:.0f} MB at most",
            goal,
        )


def searches() -> None:
    for algorithm, (compiled, plain) in moves.measure().items():
        label = f"A million moves of `{algorithm}` against plain Python"
        compare(label, [(1e6 / compiled, 1e6 / plain)], 20)


def start_up() -> None:
    """With bytecode, as after any install."""
    run = partial(subprocess.run, env=os.environ | {"PYTHONDONTWRITEBYTECODE": ""})

    def seconds(*command: str | Path) -> float:
        return seconds_of(lambda: run(command, check=True, capture_output=True))

    example = Path(__file__).parents[2] / "app" / "examples" / "produce-department.json"
    command = Path(sys.executable).with_name("freshshelf"), "solve", example
    seconds(*command)
    pairs = [(seconds(*command), seconds(sys.executable, "-c", "import numba")) for _ in SEEDS]
    compare("`freshshelf solve` on the example against `import numba`", pairs, 4, at_most=True)


def family(name: str, problems: Sequence[Problem]) -> None:
    results = []
    for problem in problems:
        plan = solve(problem)
        seconds = seconds_of(partial(solve, problem), 5) if plan.seconds < 0.5 else plan.seconds
        ours = Answer(seconds, plan.profit, plan.stop_reason in ("optimal", "max_gap"))
        results.append([ours, *peer_answers(problem, plan, _PEER_SECONDS)])
    cells = []
    for answers in zip(*results, strict=True):
        unproven = sum(not answer.proven for answer in answers)
        note = f" ({unproven} of {len(answers)} unproven)" if unproven else ""
        cells.append(shown(median(answer.seconds for answer in answers)) + note)
    # A run that ends without its proof counts as having taken the whole time limit.
    taken = [[a.seconds if a.proven else _PEER_SECONDS for a in answers] for answers in results]
    ratios = (median(each[peer] / each[0] for each in taken) for peer in (1, 2))
    row(name, *cells, *map(times, ratios))


def peers() -> None:
    against_peers(64, 200)
    against_peers(1000, 300)


def solver(checkout: Path | None) -> None:
    heading("Measure", "freshshelf", "The other", "Ratio", "Target")
    for measure in (peers, scaling, deep_facings, over_http, searches, start_up):
        measure()
    if checkout:
        against_version(checkout)


def families(files: Sequence[Path]) -> None:
    heading("Family", "freshshelf", *PEERS, *(f"Against {peer}" for peer in PEERS))
    for name, make in FAMILIES.items():
        family(name, [make(seed) for seed in SEEDS])
    for path in files:
        family(f"`{path.stem}`", [Problem.model_validate_json(path.read_bytes())])


def main() -> None:
    parts: dict[str, Callable[[], None]] = {
        "solver": lambda: solver(options.against),
        "families": lambda: families(options.files),
        "ordering": lambda: measure_ordering(options.peers),
        "night": lambda: night(options.stores),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="problems in JSON, as more families")
    parser.add_argument("--only", choices=parts, action="append", help="just this table")
    parser.add_argument("--stores", type=int, default=STORES, help="of the night (%(default)s)")
    parser.add_argument("--against", type=Path, help="a checkout, to compare POST /solve with")
    parser.add_argument("--peers", metavar="PYTHON", help="one that has statsforecast")
    options: argparse.Namespace = parser.parse_args()
    warm_up()
    print(machine())
    for name in options.only or parts:
        parts[name]()


if __name__ == "__main__":
    main()
