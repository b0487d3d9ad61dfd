"""The rule by which later orders are placed on the paths."""

from typing import NamedTuple

from solver.ordering.day.shelf import expire, receive, take
from solver.ordering.rollout.workspace import Workspace
from solver.runtime.arrays import Floats, Record
from solver.runtime.compiled import formula
from solver.runtime.lanes import Amount, above, clamped, floor, get, most, put

_PACE = 0.75
"""Stock is projected at this share of the mean demand, since slow days leave some of it."""


class Rule(NamedTuple):
    """Order up to a level, less the stock that is expected to be of use by then."""

    safety: float
    """The level above the mean demand, in deviations."""
    trust: float
    """What a unit of that stock counts for. Below 1 where shoppers pass it over."""
    extra: float
    """Added to each order, so that there are fewer of them."""
    ending: float
    """Added for each unit of that stock that will be on its last day."""


class Need(NamedTuple):
    """One morning's, in units."""

    short: Amount
    """How far the stock is below the level."""
    wanted: Amount
    """What to order, if it is below at all."""
    usable: Amount
    """The stock that is expected to serve the order's days."""


@formula
def rule_in(row: Floats) -> Rule:
    """From its four numbers."""
    return Rule(row[0], row[1], row[2], row[3])


@formula
def need_of(item: Record, work: Workspace, t: int, batches: range, rule: Rule) -> Need:
    """Of the order that is placed on day `t`."""
    day = work.days[t]
    safety = rule.safety * day.spread
    usual = max(safety, 0.0) / 2  # About what is left at a delivery. Trust pivots on it.
    usable, lasting = _usable(item, work, t, batches.start, batches.stop)
    short = day.cover + safety - usual - (usable - usual) * rule.trust
    wanted = short + rule.extra + (usable - lasting - usual / 2) * rule.ending
    if day.is_idle:
        short = short * 0
    elif day.display_level > 0:
        lacking = day.display_level - usable
        short, wanted = most(short, lacking), most(wanted, lacking)
    return Need(short, wanted, usable)


@formula
def in_cases(item: Record, short: Amount, wanted: Amount) -> Amount:
    """The order that meets a need."""
    units = (floor(wanted * (1 / item.grain)) + 1) * item.grain
    return clamped(units, item.fewest * item.step, item.most * item.step) * above(short, 0)


@formula
def _usable(
    item: Record, work: Workspace, today: int, first: int, end: int
) -> tuple[Amount, Amount]:
    """The stock that would serve the days of today's order, and the part that outlasts them."""
    days, stock = work.days, work.projected
    for batch in range(first - 1, end):
        put(stock, batch, get(work.shelf.stock, batch))
    arrival, served = days[today].arrival, get(work.shelf.stock, 0)
    last = min(days[today].next_arrival, arrival + item.life, len(days)) - 1
    for t in range(today, last + 1):
        day = days[t]
        receive(stock, end, day.end, get(work.due, t) if t <= arrival else served * 0 + day.due)
        end = day.end
        if t < last:
            buyers = _PACE * day.mean
            sold = take(stock, first, end, buyers, buyers * item.freshest_share)
            served += sold * (t >= arrival)
            if day.next_first > first:
                first = day.next_first
                expire(stock, first, end)
    return served + get(stock, end - 1), get(stock, end - 1) - get(
        stock, max(days[last].next_first, first) - 1
    )
