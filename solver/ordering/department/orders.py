"""Decides every item's order. Today's request, a backtest and a simulation all come here."""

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
    explained: bool
    """If not, only the order is filled in, and rules that were tuned before are used again."""


class OrderBudget(Budget):
    """Work on real days has no best answer so far to stop with."""

    def no_plan(self, reason: Interruption) -> NoPlanError:
        if reason == "cancelled":
            return NoPlanError([Fault("cancelled", "", "Cancelled before there was an answer.")])
        message = (
            f"The work took over the limit of {self.time_limit:g} s. Send fewer items or days."
        )
        return NoPlanError([Fault("no_plan_in_time", "items", message)])


def undecided(chosen: Floats, explained: bool = True) -> Decided:
    """`chosen` has the user's own orders, and NaN for the others."""
    outcomes = np.zeros(len(chosen), OUTCOME)
    outcomes["order"], outcomes["arrival"] = chosen, -1
    return Decided(outcomes, np.zeros((len(chosen), MARKDOWN_DAYS)), explained)


def decide_rows(department: Department, rows: Ints, chances: Records, into: Decided) -> None:
    """In this thread, with a workspace that it keeps."""
    if not hasattr(_own, "workspace"):
        _own.workspace = new_workspace()
    _decide_rows(department, rows, chances, _own.workspace, into)


def decide_all(
    department: Department,
    rows: Ints,
    chosen: Floats,
    seed: int,
    threads: int | None,
    budget: Budget,
) -> Decided:
    """For the items at `rows`, on several threads."""
    chances, decided = chances_of(seed), undecided(chosen)

    def fill(begin: int, end: int) -> int:
        stop = min(begin + _SLICE, end)
        decide_rows(department, rows[begin:stop], chances, decided)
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
        outcome, markdowns = into.outcomes[at], into.markdowns[at]
        decide(all_.terms[at], ahead, holdings, chances, work, outcome, markdowns, into.explained)
