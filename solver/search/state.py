"""All that a run remembers between slices. Nothing is shared between runs."""

import math
from dataclasses import dataclass

import numpy as np

from solver.runtime.arrays import Ints, Record, Records
from solver.table.profits import Options

MOVE_COUNT = 4
_EACH_MOVE = (np.int64, (MOVE_COUNT,))

RUN = np.dtype(
    [
        ("random", np.uint64),
        ("iteration", np.int64),
        # The plan.
        ("room", np.int64),
        ("profit", np.int64),
        ("best_profit", np.int64),
        ("strays", np.int64),  # Items that have moved since the best plan.
        # The move on offer.
        ("drawn", np.int64, (4,)),
        ("gain", np.int64),
        ("wider", np.int64),
        # Selection.
        ("selection", np.int64),
        ("max_weight", np.int64),
        ("tabu_length", np.int64),
        ("failures", np.int64),
        ("weight", *_EACH_MOVE),
        ("tabu_until", *_EACH_MOVE),  # A move is tabu until `failures` reaches this.
        # Acceptance.
        ("acceptance", np.int64),
        ("coldness", np.float64),  # 1/t
        ("end_coldness", np.float64),  # 1/tf
        ("cooling_rate", np.float64),  # γ
        # How each move fared.
        ("tried", *_EACH_MOVE),
        ("feasible", *_EACH_MOVE),
        ("accepted", *_EACH_MOVE),
        ("improved", *_EACH_MOVE),
        ("new_best", *_EACH_MOVE),
    ]
)

SEAT = np.dtype([(name, np.int64) for name in ("first", "last", "option", "best", "strayed")])
"""One movable item: its range of options, the one that it has, and the one in the best plan."""

OPTION = np.dtype([("width", np.int64), ("value", np.int64)])


@dataclass(frozen=True)
class Walk:
    """Profits are counted in whole quanta, so that a billion moves add up with no drift."""

    run: Record
    seats: Records
    strays: Ints
    options: Records
    movable: Ints
    capacity: int
    quantum: float
    """Money a day."""

    def place(self, choice: Ints) -> None:
        """Go on from this plan. The best one so far is forgotten, but not its profit."""
        self.seats["option"] = self.seats["best"] = choice[self.movable]
        self.seats["strayed"] = self.run["strays"] = 0
        self.run["room"] = self.capacity - self.options["width"][choice].sum()
        self.run["profit"] = self.options["value"][choice].sum()
        self.run["best_profit"] = max(self.run["best_profit"], self.run["profit"])

    def best(self, others: Ints) -> Ints:
        """The best plan. `others` is any plan, for the items that cannot move."""
        choice = others.copy()
        choice[self.movable] = self.seats["best"]
        return choice


def walk_from(choice: Ints, options: Options, capacity: int, movable: Ints, seed: int) -> Walk:
    """The state of a new run that starts at the plan `choice`."""
    start, width, value = options
    most = float(np.maximum.reduceat(np.abs(value), start[:-1]).sum())
    quantum = math.ldexp(1.0, max(math.frexp(most)[1] - 61, -1000))
    whole = np.empty(len(width), OPTION)
    whole["width"], whole["value"] = width, np.rint(value / quantum)
    seats = np.zeros(len(movable), SEAT)
    seats["first"], seats["last"] = start[movable], start[movable + 1] - 1
    run = np.zeros(1, RUN)[0]
    run["random"] = np.random.SeedSequence(seed).generate_state(1, np.uint64)[0]
    run["best_profit"] = np.iinfo(np.int64).min
    walk = Walk(run, seats, np.zeros(len(movable), np.int64), whole, movable, capacity, quantum)
    walk.place(choice)
    return walk
