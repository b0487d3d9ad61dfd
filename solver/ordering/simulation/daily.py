"""One item, ordered each morning as today's order would be."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from solver.demand.trading import WEEK
from solver.ordering.day.lots import empty_shelf, in_groups, live_day
from solver.ordering.day.terms import DAYS, OFFER_DAY, Shared
from solver.ordering.department.effects import mean_appeal
from solver.ordering.department.orders import Department, decide_some, own_workspace, undecided
from solver.ordering.department.tally import Tally, note_day
from solver.ordering.rollout.chance import chances_of
from solver.ordering.simulation.shoppers import busyness, shoppers_at
from solver.runtime.arrays import Floats, Records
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
    calendar: Records,
    days: int,
    seed: int,
    random: Generator,
    budget: Budget,
) -> Tally:
    """As `play_standing`. `calendar` starts on a Monday, and covers the run-in and the horizon."""
    item, chances = terms[0], chances_of(seed)
    life, lead = int(item["life"]), int(item["lead_time"])
    run_in = min(WEEK * math.ceil((lead + life + item["period"]) / WEEK), LONGEST_RUN_IN)
    total = run_in + days
    mean = np.resize(week * mean_appeal(item["decay"], 1), total + DAYS)
    shoppers = shoppers_at(item, mean[:total] * busyness(item, total, random), random)
    tally = Tally(*np.zeros((len(Tally._fields), total)))
    shop = _Shop(np.zeros(life), np.zeros(total + DAYS), shoppers, tally)
    certain, row = np.zeros((1, DAYS)), np.zeros(1, np.int64)
    offers, never = Shared(np.zeros((1, DAYS), OFFER_DAY), row), np.zeros(1, np.bool_)
    decided = undecided(np.full(1, np.nan), explained=False)  # Its rule is tuned once.
    for day in range(total):
        if calendar["delivers"][0, day + lead]:
            budget.require_time()
            window = slice(day, day + DAYS)
            ahead = mean[None, window], certain, mean[None, day : day + WEEK]
            calendars = Shared(calendar[None, :, window].copy(), row)
            stock, due = shop.lots[None], shop.due[None, window]
            decided.outcomes[["order", "best_order"]] = np.nan
            department = Department(
                terms, *ahead, calendars, offers, stock, np.zeros(1), never, due
            )
            decide_some(department, row, chances, own_workspace(), decided)
            shop.due[day + lead] = decided.outcomes["order"][0]
        _live(terms, shop, day, random)
    return Tally(*(each[run_in:] for each in tally))


@kernel
def _live(terms: Records, shop: _Shop, day: int, random: Generator) -> None:
    item, count, delivery = terms[0], shop.shoppers[day], shop.due[day]
    shelf = empty_shelf(item.life, item.decay)
    passed = live_day(item, shelf, shop.lots, delivery, in_groups(item, count, random))
    note_day(shop.tally, day, delivery, passed)
