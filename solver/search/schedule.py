"""The cooling schedule: its two ends are calibrated on moves from the starting plan."""

import math
from dataclasses import dataclass

import numpy as np

from solver.runtime.arrays import Floats, Record, Records
from solver.runtime.compiled import kernel
from solver.schema.plan import Cooling
from solver.search.chance import below
from solver.search.moves import propose
from solver.search.state import Walk

_SAMPLE = 2_000
_MOST_DRAWS = 50_000
_NEWTON_STEPS = 200


@dataclass(frozen=True)
class Schedule:
    """Lundy and Mees's cooling is a straight line in coldness, 1/t, from `start` to `end`."""

    start: float
    end: float

    def begin(self, run: Record, iterations: int) -> None:
        run["coldness"], run["end_coldness"] = self.start, self.end
        run["cooling_rate"] = (self.end - self.start) / iterations  # γ = (ts − tf)/(N·ts·tf)

    def catch_up(self, run: Record, share: float) -> None:
        """Skip ahead to where this share of the cooling is over."""
        due = self.end - (1 - share) * (self.end - self.start)
        run["coldness"] = max(run["coldness"], due)

    def report(self, walk: Walk) -> Cooling:
        return Cooling(
            start_temperature=walk.quantum / self.start,
            end_temperature=walk.quantum / self.end,
            reached_temperature=walk.quantum / float(walk.run["coldness"]),
        )


def calibrate(walk: Walk, moves: range, start_acceptance: float, end_acceptance: float) -> Schedule:
    """The temperatures at which these shares of worse moves are accepted."""
    gains = np.zeros(_SAMPLE)
    _sample(walk.run, walk.seats, walk.options, len(moves), gains)
    # Where no worse move turned up, undoing a better one is one. Failing that, any scale will do.
    steps = np.abs(np.diff(walk.options["value"])[walk.seats["first"]]).astype(np.float64)
    candidates = (-gains[gains < 0], gains[gains > 0], steps[steps > 0], np.ones(1))
    losses = next(sample for sample in candidates if len(sample))
    return Schedule(_coldness(losses, start_acceptance), _coldness(losses, end_acceptance))


def _coldness(losses: Floats, acceptance: float) -> float:
    """Where the mean of e^(−loss/t) is `acceptance`. Its log is convex, so Newton is safe."""
    coldness = 0.0
    for _ in range(_NEWTON_STEPS):
        chances = np.exp(-coldness * losses)
        excess = math.log(chances.mean() / acceptance)
        if excess < 1e-9:
            break
        coldness += excess * float(chances.sum() / (chances * losses).sum())
    return coldness


@kernel
def _sample(run: Record, seats: Records, options: Records, moves: int, gains: Floats) -> None:
    """Fill `gains`, as far as the draws last, from feasible moves that are not made."""
    found = 0
    for _ in range(_MOST_DRAWS):
        if propose(run, seats, options, below(run, moves)):
            gains[found] = run.gain
            found += 1
            if found == len(gains):
                return
