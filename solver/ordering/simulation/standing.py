"""The plan to the letter: its order every cycle, with leftovers cleared at each delivery."""

import numpy as np
from numpy.random import Generator

from solver.demand.trading import WEEK
from solver.ordering.day.lots import empty_shelf, in_groups, live_day
from solver.ordering.department.effects import mean_appeal
from solver.ordering.department.tally import Tally
from solver.ordering.simulation.shoppers import busyness, shoppers_at
from solver.runtime.arrays import Flags, Floats, Records
from solver.runtime.compiled import kernel

_MOST_CYCLES_A_DAY = 24


def play_standing(
    terms: Records, week: Floats, order: float, cycle: float, days: int, random: Generator
) -> Tally:
    """One item's days. `terms` has its one record, and `week` the demand for fresh stock."""
    # Of many short cycles a day, some are played and stand for the others.
    stands_for = max(1 / (cycle * _MOST_CYCLES_A_DAY), 1.0)
    spacing = min(cycle * stands_for, 10_000.0)
    starts = (np.arange(int(np.ceil(days / spacing - 1e-9)) + 1) * spacing).round(9)
    # The stretches of time in which neither the day nor the delivery changes.
    edges = np.union1d(starts, np.arange(starts[-1]))
    begins, lengths = edges[:-1], np.diff(edges) / stands_for
    day, batch = begins.astype(np.int64), np.searchsorted(starts, begins, "right") - 1
    item, age = terms[0], (begins - starts[batch]) / stands_for
    fading = np.exp(-item["decay"] * age) * mean_appeal(item["decay"], lengths)
    rates = week[day % WEEK] * busyness(item, day[-1] + 1, random)[day] * lengths * fading
    ends = np.append(np.diff(batch) > 0, True)
    ageless = terms.copy()
    ageless["decay"] = 0  # There is one batch, and its age is in the rates.
    sold, missed, left = _serve_all(ageless, order, shoppers_at(item, rates, random), ends, random)
    kept = left * (edges[1:] % 1 == 0) * ~ends
    short = np.bincount(day, missed > 1e-9 * order)[:days] > 0

    def by_day(amounts: Floats) -> Floats:
        """A cycle's amount is spread over its days, or lumps would pass for chance."""
        totals = np.append(0, np.bincount(batch, amounts).cumsum())
        return np.asarray(np.diff(np.interp(np.arange(days + 1), starts, totals)), np.float64)

    each = (sold, missed, left * ends, ends * 1.0)
    sales, lost, cleared, deliveries = (by_day(amounts) * stands_for for amounts in each)
    return Tally(sales, lost, short.astype(np.float64), cleared, by_day(kept), deliveries)


@kernel
def _serve_all(
    terms: Records, order: float, counts: Floats, ends: Flags, random: Generator
) -> tuple[Floats, Floats, Floats]:
    sold, missed, left = np.empty(len(counts)), np.empty(len(counts)), np.empty(len(counts))
    shelf, lots = empty_shelf(1, 0.0), np.zeros(1)
    for at in range(len(counts)):
        # Each stretch is a day with a life of one, whose leftovers are put up again.
        stock = order if at == 0 or ends[at - 1] else left[at - 1]
        passed = live_day(terms[0], shelf, lots, stock, in_groups(terms[0], counts[at], random))
        sold[at], missed[at], left[at] = passed.sold, passed.missed, passed.expired
    return sold, missed, left
