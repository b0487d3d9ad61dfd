"""Decides every item's order. Today's request, a backtest and a simulation all come here."""

import threading
from typing import Any, NamedTuple

import numpy as np

from solver.ordering.day.terms import Shared
from solver.ordering.rollout.chance import chances_of
from solver.ordering.rollout.choice import Morning, value_ladder
from solver.ordering.rollout.deciding import Holdings, choose, explain, open_morning
from solver.ordering.rollout.outcome import MARKDOWN_DAYS, OUTCOME
from solver.ordering.rollout.promises import fewest_promised
from solver.ordering.rollout.rule import rule_in
from solver.ordering.rollout.timeline import Ahead
from solver.ordering.rollout.workspace import new_workspace
from solver.runtime.arrays import Flags, Floats, Ints, Records
from solver.runtime.budget import Budget, Interruption
from solver.runtime.compiled import formula, kernel
from solver.runtime.errors import Fault, NoPlanError
from solver.runtime.threads import CORES, fill_shared

_SLICE = 1_000_000
"""The effort that takes a few milliseconds."""

_own = threading.local()


class Department(NamedTuple):
    """Each has a row for each item. `Ahead` and `Holdings` explain them."""

    terms: Records
    mean: Floats
    level_cv: Floats
    usual_week: Floats
    calendars: Shared
    """Each has the real days, and then the usual ones."""
    offers: Shared
    lots: Floats
    undated: Floats
    delivered: Flags
    due: Floats

    def only(self, rows: Ints) -> "Department":
        """A copy with just those items."""
        parts: list[Any] = [
            Shared(each.rows, each.of[rows]) if isinstance(each, Shared) else each[rows]
            for each in self
        ]
        return Department(*parts)


class Decided(NamedTuple):
    """For each item, a record of `OUTCOME`, and the units to mark down by their days left."""

    outcomes: Records
    markdowns: Floats
    explained: bool
    """If not, only the order is filled in."""
    ladders: Floats
    """If these have rungs, they are filled in with `value_ladder`, and no order is chosen."""


class OrderBudget(Budget):
    """Work on real days has no best answer so far to stop with."""

    def no_plan(self, reason: Interruption) -> NoPlanError:
        if reason == "cancelled":
            return NoPlanError([Fault("cancelled", "", "Cancelled before there was an answer.")])
        message = (
            f"The work took over the limit of {self.time_limit:g} s. Send fewer items or days."
        )
        return NoPlanError([Fault("no_plan_in_time", "items", message)])


class Effort(NamedTuple):
    """What the work of deciding may use."""

    seed: int
    threads: int | None
    budget: Budget


def undecided(chosen: Floats, explained: bool = True) -> Decided:
    """`chosen` has the user's own orders, and NaN for the others."""
    outcomes = np.zeros(len(chosen), OUTCOME)
    outcomes["order"], outcomes["best_order"], outcomes["arrival"] = chosen, np.nan, -1
    markdowns, ladders = np.zeros((len(chosen), MARKDOWN_DAYS)), np.zeros((len(chosen), 0, 2))
    return Decided(outcomes, markdowns, explained, ladders)


def own_workspace() -> Records:
    """This thread's."""
    if not hasattr(_own, "workspace"):
        _own.workspace = new_workspace()
    return np.asarray(_own.workspace)


def decide_all(
    department: Department, rows: Ints, decided: Decided, effort: Effort, few_paths: bool = False
) -> None:
    """For the items at `rows`, on several threads. A rule that is tuned already is used again."""
    seed, threads, budget = effort
    chances = chances_of(seed)[: 1 if few_paths else 2]

    def fill(begin: int, end: int) -> int:
        return begin + decide_some(department, rows[begin:end], chances, own_workspace(), decided)

    fill_shared(fill, rows, threads or CORES, budget, smallest_block=4)


@formula
def ahead_of(all_: Department, at: int) -> Ahead:
    """One item's coming days."""
    calendars, offers = all_.calendars.rows[all_.calendars.of[at]], all_.offers.rows
    week, offer = all_.usual_week[at], offers[all_.offers.of[at]]
    return Ahead(all_.mean[at], all_.level_cv[at], offer, calendars[0], week, calendars[1])


@formula
def holdings_of(all_: Department, at: int) -> Holdings:
    """One item's stock."""
    return Holdings(all_.lots[at], all_.undated[at], all_.delivered[at], all_.due[at])


@kernel
def decide_some(
    all_: Department, rows: Ints, chances: Records, works: Records, into: Decided
) -> int:
    """The first few of `rows`; returns how many. An `order` that is NaN becomes the best."""
    work = works[0]
    work.effort = 0
    for done, at in enumerate(rows):
        if work.effort > _SLICE:
            return done
        item, holdings, outcome = all_.terms[at], holdings_of(all_, at), into.outcomes[at]
        ahead = ahead_of(all_, at)
        paths, window, batch = open_morning(item, ahead, holdings, chances, work, outcome)
        if batch == 0:
            outcome.order = 0.0
            continue
        morning = Morning(item, work, chances[paths], rule_in(outcome.rule), window)
        if into.ladders.shape[1]:
            outcome.promised_order = fewest_promised(morning) * item.step
            value_ladder(morning, outcome.promised_order / item.step, into.ladders[at])
            continue
        if np.isnan(outcome.best_order):
            choose(morning, outcome)
        if np.isnan(outcome.order):
            outcome.order = outcome.best_order
        if into.explained:
            explain(morning, batch, holdings.lots, outcome, into.markdowns[at])
    return len(rows)
