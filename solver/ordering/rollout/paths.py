"""Plays the coming days on every path: today's order as given, and later ones by a rule."""

from typing import NamedTuple

from solver.ordering.day.shelf import Shoppers, buyers_among, expire, receive, take
from solver.ordering.rollout.timeline import Window, days_of, weight_of
from solver.ordering.rollout.workspace import Workspace
from solver.runtime.arrays import Record
from solver.runtime.compiled import formula, routine
from solver.runtime.lanes import (
    Amount,
    Amounts,
    above,
    any_positive,
    clamped,
    floor,
    get,
    put,
    total,
)

BY_RULE = -1.0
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


class Trial(NamedTuple):
    """One way to play."""

    order: float
    """Today's, or `BY_RULE`."""
    rule: Rule
    window: Window
    traced_batch: int
    """That of today's order; −1 to leave no trace."""


@routine
def play(
    item: Record, work: Workspace, luck: Amounts, blocks: int, chosen: range, trial: Trial
) -> float:
    """What the paths of the `chosen` blocks lose in all, against serving everyone for nothing."""
    days, stock, due, trace = work.days, work.shelf.stock, work.due, work.trace
    horizon, cost = days_of(trial.window), 0.0
    for block in chosen:
        first, end = 1, _open(work, horizon)
        loss = nothing = get(stock, 0)
        for t in range(horizon):
            day, row = days[t], t * blocks + block
            ordered = nothing
            if 0 <= day.arrival < horizon:
                given = t == 0 and trial.order != BY_RULE
                ordered = (
                    nothing + trial.order
                    if given
                    else _by_rule(item, work, t, range(first, end), trial.rule)
                )
                put(due, day.arrival, get(due, day.arrival) + ordered)
            opening = get(stock, end - 1)
            receive(stock, end, day.end, get(due, t))
            end = day.end
            count = get(work.draws.count, row)
            shoppers = Shoppers(count, get(work.draws.newest, row), get(luck, row))
            buyers, newest = buyers_among(item, work.shelf, first, end, t, shoppers)
            sold = take(stock, first, end, buyers, newest)
            own = _batch(stock, trial.traced_batch, first, end)
            expired = expire(stock, day.next_first, end) if day.next_first > first else nothing
            first = max(first, day.next_first)
            while first < end - 1 and not any_positive(get(stock, first)):
                first += 1
            lost = (count - sold) * item.margin + expired * item.expiry_loss
            loss += (lost + get(stock, end - 1) * item.holding_cost) * weight_of(trial.window, t)
            loss += above(ordered, 0) * (item.order_cost * weight_of(trial.window, day.arrival))
            if trial.traced_batch >= 0:
                put(trace.opening, row, opening)
                put(trace.ordered, row, ordered)
                put(trace.sold, row, sold)
                put(trace.missed, row, buyers - sold)
                put(trace.expired, row, expired)
                put(trace.own, row, own)
        cost += total(loss)
    return cost


@formula
def _open(work: Workspace, horizon: int) -> int:
    """Set the stock and the deliveries as they stand this morning. Returns the batches' end."""
    for t in range(horizon):
        put(work.due, t, work.days[t].due)
    end = 0
    while work.opening[end] >= 0:
        put(work.shelf.stock, end, work.opening[end])
        end += 1
    return end


@formula
def _batch(stock: Amounts, batch: int, first: int, end: int) -> Amount:
    if first <= batch < end:
        return get(stock, batch) - get(stock, batch - 1)
    return get(stock, 0)


@formula
def _by_rule(item: Record, work: Workspace, t: int, batches: range, rule: Rule) -> Amount:
    day = work.days[t]
    safety = rule.safety * day.spread
    usual = max(safety, 0.0) / 2  # About what is left at a delivery. Trust pivots on it.
    usable, lasting = _usable(item, work, t, batches.start, batches.stop)
    short = day.cover + safety - usual - (usable - usual) * rule.trust
    steps = (
        floor((short + rule.extra + (usable - lasting - usual / 2) * rule.ending) * (1 / item.step))
        + 1
    )
    return clamped(steps, item.fewest, item.most) * above(short, 0) * item.step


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
