"""Moves a second in the compiled search loop, against the same loop in plain Python.

python -m benchmarks.layout.moves
"""

import math
import random
import time
from collections import deque
from collections.abc import Callable
from statistics import median

from benchmarks.layout.instances import paper_like
from solver import Limits, Parameters, Problem
from solver.allocation.space import space_of
from solver.planning.algorithms import allocate
from solver.runtime.budget import Budget
from solver.search.loop import advance
from solver.search.schedule import calibrate
from solver.search.selection import moves_of
from solver.search.state import Walk, walk_from
from solver.search.trajectory import RECIPES, configure
from solver.table.instance import instance_of
from solver.table.profits import build_table

ITEMS = 64
INSTANCES = 5
MOVES = 200_000

_STEPS = ((1, -1), (1, -1, -1), (1, 1, -1), (1, 1, -1, -1))


class PlainSearch:
    """Figures 10 to 12 on lists. With the same random numbers, it makes the same moves."""

    def __init__(self, algorithm: str, walk: Walk, uniform: Callable[[], float]) -> None:
        self.algorithm, self.uniform = algorithm, uniform
        self.first, self.last, self.choice = (
            walk.seats[field].tolist() for field in ("first", "last", "option")
        )
        self.width, self.value = walk.options["width"].tolist(), walk.options["value"].tolist()
        self.room, self.profit = int(walk.run["room"]), int(walk.run["profit"])
        self.best, self.best_profit = self.choice.copy(), self.profit
        self.weights, self.max_weight = [0] * len(_STEPS), int(walk.run["max_weight"])
        self.tabu: deque[int] = deque(maxlen=int(walk.run["tabu_length"]))
        self.temperature = 1 / (float(walk.run["coldness"]) or 1.0)
        self.cooling_rate = float(walk.run["cooling_rate"])

    def run(self, count: int) -> None:
        learns, anneals = self.algorithm in ("tshh", "tssahh"), self.algorithm != "tshh"
        for _ in range(count):
            move, gain = self._select(), 0
            if proposal := self._propose(move):
                targets, gain, wider = proposal
                if gain >= 0 or not anneals or math.exp(gain / self.temperature) > self.uniform():
                    self._make(targets, gain, wider)
            if learns:
                self._learn(move, gain)
            self.temperature /= 1 + self.cooling_rate * self.temperature

    def _select(self) -> int:
        if self.algorithm == "sa":
            return 0
        if self.algorithm == "sahh":
            return int(self.uniform() * len(_STEPS))
        highest = -1
        tied: list[int] = []
        for move, weight in enumerate(self.weights):
            if weight >= highest and move not in self.tabu:
                if weight > highest:
                    highest, tied = weight, []
                tied.append(move)
        return tied[int(self.uniform() * len(tied))]

    def _propose(self, move: int) -> tuple[dict[int, int], int, int] | None:
        choice, width, value = self.choice, self.width, self.value
        if len(_STEPS[move]) > len(choice):
            return None
        targets: dict[int, int] = {}
        gain = wider = 0
        for step in _STEPS[move]:
            while (item := int(self.uniform() * len(choice))) in targets:
                pass
            option = choice[item]
            target = targets[item] = option + step
            if not self.first[item] <= target <= self.last[item]:
                return None
            gain += value[target] - value[option]
            wider += width[target] - width[option]
        return (targets, gain, wider) if wider <= self.room else None

    def _make(self, targets: dict[int, int], gain: int, wider: int) -> None:
        for item, target in targets.items():
            self.choice[item] = target
        self.profit += gain
        self.room -= wider
        if self.profit > self.best_profit:
            self.best, self.best_profit = self.choice.copy(), self.profit

    def _learn(self, move: int, gain: int) -> None:
        if gain > 0:
            self.weights[move] = min(self.weights[move] + 1, self.max_weight)
            return
        self.weights[move] = max(self.weights[move] - 1, 0)
        if gain < 0:
            self.tabu.clear()
        self.tabu.append(move)


def ready_walk(problem: Problem, iterations: int) -> Walk:
    """The problem's search at the plan of GH3, calibrated for so many iterations."""
    instance = instance_of(problem.model_copy(update={"algorithm": "gh3"}), Limits())
    budget, capacity = Budget(60), int(instance.fixture.capacities[0])
    table, recipe = build_table(instance, budget), RECIPES[problem.algorithm]
    choice = allocate(instance, table, budget, None).choice
    movable = space_of(table.options, capacity).movable
    walk = walk_from(choice, table.options, capacity, movable, problem.seed)
    configure(walk.run, recipe, problem.parameters or Parameters())
    calibrate(walk, moves_of(recipe.selection), 0.85, 0.01).begin(walk.run, iterations)
    return walk


def run_until(walk: Walk, iteration: int) -> None:
    while walk.run["iteration"] < iteration:
        advance(walk, iteration)


def _rates(algorithm: str, seed: int) -> tuple[float, float]:
    walk = ready_walk(paper_like(ITEMS, seed, algorithm=algorithm), MOVES)
    plain = PlainSearch(algorithm, walk, random.Random(seed).random)
    run_until(walk, 1)  # Loads the kernel.
    started = time.process_time()
    run_until(walk, MOVES + 1)
    between = time.process_time()
    plain.run(MOVES)
    return MOVES / (between - started), MOVES / (time.process_time() - between)


def measure() -> dict[str, tuple[float, float]]:
    """For each algorithm, the median moves a CPU second: compiled, then plain."""
    rates = {}
    for algorithm in RECIPES:
        compiled, plain = zip(*(_rates(algorithm, seed) for seed in range(INSTANCES)), strict=True)
        rates[algorithm] = median(compiled), median(plain)
    return rates


def main() -> None:
    print("| Algorithm | Compiled, moves a second | Plain Python | Ratio |\n|---|--:|--:|--:|")
    for algorithm, (compiled, plain) in measure().items():
        print(f"| `{algorithm}` | {compiled:,.0f} | {plain:,.0f} | {compiled / plain:.1f} |")


if __name__ == "__main__":
    main()
