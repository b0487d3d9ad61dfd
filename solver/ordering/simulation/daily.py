"""One item, ordered each morning as today's order would be."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from solver.demand.trading import WEEK
from solver.ordering.day.living import close_shelf, empty_shelf, open_shelf, serve
from solver.ordering.day.terms import DAYS
from solver.ordering.department.effects import mean_appeal
from solver.ordering.department.orders import Department, decide_rows, undecided
from solver.ordering.department.tally import Tally
from solver.ordering.rollout.chance import chances_of
from solver.ordering.simulation.shoppers import busyness, shoppers_at
from solver.runtime.arrays import Flags, Floats, Records
from solver.runtime.budget import Budget
from solver.runtime.compiled import kernel

LONGEST_RUN_IN = 70


class _Shop(NamedTuple):
    lots: Floats
    due: Floats
    shoppers: Floats
    tally: Tally


def play_daily(
    terms: Records,
    week: Floats,
    delivers: Flags,
    days: int,
    seed: int,
    random: Generator,
    budget: Budget,
) -> Tally:
    """As `play_standing`. `delivers` starts on a Monday, and covers the run-in and the horizon."""
    item, chances = terms[0], chances_of(seed)
    life, lead = int(item["life"]), int(item["lead_time"])
    run_in = min(WEEK * math.ceil((lead + life + item["period"]) / WEEK), LONGEST_RUN_IN)
    total = run_in + days
    mean = np.resize(week * mean_appeal(item["decay"], 1), total + DAYS)
    shoppers = shoppers_at(item, mean[:total] * busyness(item, total, random), random)
    tally = Tally(*np.zeros((len(Tally._fields), total)))
    shop = _Shop(np.zeros(life), np.zeros(total + DAYS), shoppers, tally)
    certain, always, nothing = np.zeros((1, DAYS)), np.ones(DAYS, np.bool_), np.zeros(1)
    # The same weekday and place between deliveries has the same coming days, and so the same rule.
    phases, row = math.lcm(WEEK, int(item["period"])), np.zeros(1, np.int64)
    decided = [undecided(np.full(1, np.nan), explained=False) for _ in range(phases)]
    for day in range(total):
        if delivers[day + lead]:
            budget.require_time()
            window, found = slice(day, day + DAYS), decided[day % phases]
            ahead = mean[None, window], certain, always, delivers[None, window]
            held = shop.lots[None], nothing, ~always[:1], shop.due[None, window]
            found.outcomes["order"] = np.nan
            decide_rows(Department(terms, *ahead, *held), row, chances, found)
            shop.due[day + lead] = found.outcomes["order"][0]
        _live(terms, shop, day, random)
    return Tally(*(each[run_in:] for each in tally))


@kernel
def _live(terms: Records, shop: _Shop, day: int, random: Generator) -> None:
    item, lots, tally = terms[0], shop.lots, shop.tally
    shelf = empty_shelf(item.life, item.decay)
    lots[-1] += shop.due[day]
    end = open_shelf(shelf, lots)
    tally.sold[day], tally.missed[day] = serve(item, shelf, end, shop.shoppers[day], random)
    tally.sold_out[day] = tally.missed[day] > 1e-9 * shop.shoppers[day]
    tally.expired[day] = close_shelf(shelf, end, lots)
    tally.kept[day], tally.deliveries[day] = shelf.stock[end - 1], shop.due[day] > 0
