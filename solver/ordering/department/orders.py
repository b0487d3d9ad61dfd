"""Decides every item's order. Today's request and each morning of a backtest both come here."""

import threading
from typing import NamedTuple

import numpy as np

from solver.ordering.rollout.chance import chances_of
from solver.ordering.rollout.deciding import Ahead, Holdings, decide
from solver.ordering.rollout.outcome import MARKDOWN_DAYS, OUTCOME
from solver.ordering.rollout.workspace import new_workspace
from solver.runtime.arrays import Flags, Floats, Ints, Records
from solver.runtime.budget import Budget, Interruption
from solver.runtime.compiled import kernel
from solver.runtime.errors import Fault, NoPlanError
from solver.runtime.threads import CORES, fill_shared

_SLICE = 16
"""Items that take a few milliseconds."""

_own = threading.local()


class Department(NamedTuple):
    """Each has a row for each item, but `is_open`. `Ahead` and `Holdings` explain them."""

    terms: Records
    mean: Floats
    level_cv: Floats
    is_open: Flags
    delivers: Flags
    lots: Floats
    undated: Floats
    delivered: Flags
    due: Floats


class Decided(NamedTuple):
    """For each item, a record of `OUTCOME`, and the units to mark down by their days left."""

    outcomes: Records
    markdowns: Floats


class OrderBudget(Budget):
    """Work on real days has no best answer so far to stop with."""

    def no_plan(self, reason: Interruption) -> NoPlanError:
        if reason == "cancelled":
            return NoPlanError([Fault("cancelled", "", "Cancelled before there was an answer.")])
        message = (
            f"The work took over the limit of {self.time_limit:g} s. Send fewer items or days."
        )
        return NoPlanError([Fault("no_plan_in_time", "items", message)])


def own_workspace() -> Records:
    """This thread's."""
    if not hasattr(_own, "workspace"):
        _own.workspace = new_workspace()
    work: Records = _own.workspace
    return work


def decide_all(
    department: Department,
    rows: Ints,
    chosen: Floats,
    seed: int,
    threads: int | None,
    budget: Budget,
) -> Decided:
    """For the items at `rows`. `chosen` has the user's own orders, and NaN for the others."""
    count, chances = len(department.terms), chances_of(seed)
    decided = Decided(np.zeros(count, OUTCOME), np.zeros((count, MARKDOWN_DAYS)))
    decided.outcomes["order"], decided.outcomes["arrival"] = chosen, -1

    def fill(begin: int, end: int) -> int:
        stop = min(begin + _SLICE, end)
        _decide_rows(department, rows[begin:stop], chances, own_workspace(), decided)
        return stop

    fill_shared(fill, rows, threads or CORES, budget, smallest_block=4)
    return decided


@kernel
def _decide_rows(
    all_: Department, rows: Ints, chances: Records, works: Records, into: Decided
) -> None:
    work = works[0]
    for at in rows:
        ahead = Ahead(all_.mean[at], all_.level_cv[at], all_.is_open, all_.delivers[at])
        holdings = Holdings(all_.lots[at], all_.undated[at], all_.delivered[at], all_.due[at])
        decide(
            all_.terms[at], ahead, holdings, chances, work, into.outcomes[at], into.markdowns[at]
        )
