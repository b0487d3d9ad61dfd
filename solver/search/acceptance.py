"""Whether to make a feasible move."""

import math

from solver.runtime.arrays import Record
from solver.runtime.compiled import kernel
from solver.search.chance import uniform

IF_BETTER, ALWAYS, BY_ANNEALING = range(3)


@kernel
def accepts(run: Record, gain: int) -> bool:
    """Whether to make a move with this gain, by the run's rule."""
    if run.acceptance == IF_BETTER:  # GRASP's local search.
        return gain > 0
    if run.acceptance == ALWAYS or gain >= 0:  # Figure 10.
        return True
    return math.exp(gain * run.coldness) > uniform(run)  # Figures 11 and 12.


@kernel
def cool(run: Record) -> None:
    """Lundy and Mees: t → t/(1 + γt), which adds γ to 1/t."""
    run.coldness = min(run.coldness + run.cooling_rate, run.end_coldness)
