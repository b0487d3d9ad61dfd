"""The exact method for one shelf: a multiple-choice knapsack, solved with a proof."""

import numpy as np

from solver.allocation.beam import thinned_passes
from solver.allocation.core import core_of
from solver.allocation.frontier import MOST_STATES, STATE, advance, best_choice, first_frontier
from solver.allocation.relaxation import relax
from solver.allocation.result import Allocation, tolerance
from solver.runtime.budget import Budget
from solver.runtime.oversight import claim_memory
from solver.schema.plan import StopReason
from solver.table.profits import Options

_SLICE_WORK = 500_000
_BYTES_A_STATE = 6 * STATE.itemsize
"""The next step may double the states, and holds them three times over."""


def solve_knapsack(
    options: Options, capacity: int, max_gap: float = 0.0, budget: Budget | None = None
) -> Allocation:
    """The narrowest options must fit. Without a budget it stops after one slice of work."""
    base, price = relax(options, capacity)
    core = core_of(options, capacity, base, price)
    profit = float(options.value[base].sum())
    frontier = first_frontier(core, tolerance(max_gap, profit, profit + price * core.room))
    score = frontier.score[0]
    reason: StopReason | None = None
    while reason is None:
        frontier = advance(options, core, frontier, _SLICE_WORK, MOST_STATES)
        lead = float(score["lead"])
        if lead <= score["value"] + score["tolerance"]:
            reason = "max_gap"
        elif score["full"]:
            reason = "memory_limit"
        elif budget is None:
            reason = "iterations"
        else:
            claim_memory(
                "frontier", _BYTES_A_STATE * len(frontier.states) + 3 * frontier.trail.nbytes
            )
            budget.report(profit + float(score["value"]), profit + lead)
            reason = budget.interruption()
    choice = best_choice(options.start, base, frontier.trail, frontier.score)
    if reason == "memory_limit" and budget is not None:
        best = float(score["value"])
        for other in thinned_passes(options, core, MOST_STATES):
            if other.score[0]["value"] > best:
                best = float(other.score[0]["value"])
                choice = best_choice(options.start, base, other.trail, other.score)
            budget.report(profit + best, profit + lead)
            if lead <= best + score["tolerance"]:
                reason = "max_gap"
                break
            if stop := budget.interruption():
                reason = "cancelled" if stop == "cancelled" else reason
                break
    return Allocation(choice, profit + lead, np.array([price]), reason)
