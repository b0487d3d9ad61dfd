"""What is the same on every path: the days of orders and deliveries, and how far to look."""

import math
from typing import NamedTuple

from solver.ordering.day.terms import DAYS
from solver.ordering.rollout.workspace import Workspace
from solver.runtime.arrays import Flags, Floats, Record, Records
from solver.runtime.compiled import formula, routine

_LONGEST_SPAN = 56
"""An order is followed for at most this many days."""


class Window(NamedTuple):
    """The days whose costs count. Each end is a ramp, so that no one day's delivery decides."""

    start: int
    stop: int
    ramp: int


class Horizon(NamedTuple):
    """How far to play."""

    today: Window
    """For today's order."""
    settled: Window
    """For the rule of later orders: whole weeks, once the start is forgotten."""
    days: int


@formula
def weight_of(window: Window, day: int) -> float:
    """From 0 to 1."""
    rising = min(max(day - window.start + 1, 0), window.ramp)
    falling = min(max(day - window.stop + 1, 0), window.ramp)
    return (rising - falling) / window.ramp


@formula
def days_of(window: Window) -> int:
    """The days to play."""
    return min(window.stop + window.ramp - 1, DAYS)


@formula
def lay_out_days(
    item: Record, mean: Floats, is_open: Flags, delivers: Flags, days: Records
) -> None:
    """An order is placed today, and on the last open day in time for each later delivery."""
    arrival = taken = DAYS
    for t in range(DAYS - 1, -1, -1):
        day = days[t]
        day.mean, day.due, day.delivers, day.arrival = mean[t], 0.0, delivers[t], -1
        if t + item.lead_time < DAYS and delivers[t + item.lead_time]:
            arrival = t + item.lead_time
        if arrival < taken and is_open[t]:
            day.arrival, day.next_arrival, taken = arrival, taken, arrival
    if arrival == taken < DAYS:
        last = order_day(days)
        following = days[last].next_arrival
        days[last].arrival, days[0].arrival, days[0].next_arrival = -1, arrival, following
    elif arrival < DAYS:
        days[0].arrival, days[0].next_arrival = arrival, taken


@formula
def order_day(days: Records) -> int:
    """The first day with an order."""
    for t in range(DAYS):
        if days[t].arrival >= 0:
            return t
    return -1


@formula
def horizon_of(item: Record, days: Records) -> Horizon:
    """Long enough for the order to be sold or to expire, and for later ones to make up for it."""
    rate, gap = 1e-30, 1
    for t in range(28):
        rate += days[t].mean / 28
        if days[t].arrival >= 0:
            gap = max(gap, days[t].next_arrival - days[t].arrival)
    lasts = item.fewest * item.step / rate
    if item.order_cost > 0:  # The economic order quantity, in days.
        lasts = max(lasts, math.sqrt(2 * item.order_cost / (item.holding_cost * rate + 1e-30)))
    cycle = max(gap, math.ceil(min(lasts, item.life, _LONGEST_SPAN)))
    # Those who take the oldest clear a batch, however long its life.
    cleared = (3 * cycle + 4) / max(1 - item.freshest_share, 1e-3)
    start = days[0].arrival + int(min(item.life, cleared, _LONGEST_SPAN))
    fade = max(12, 3 * cycle) if item.order_cost > 0 else 2 * cycle + 2
    today = Window(-DAYS, max(start, days[0].next_arrival) + 1, min(fade, 24))
    # Orders may fall into step on all paths, and only a ramp of whole cycles is fair to them.
    ramp = 12 if cycle > max(gap, 3) else 6 if cycle > gap or item.life <= 3 else 2
    settled = Window(start, start + min(7 * math.ceil(cycle * 2 / 7), 28), ramp)
    return Horizon(today, settled, max(days_of(today), days_of(settled)))


@formula
def size_up_orders(item: Record, days: Records, level_cv: float, horizon: int) -> None:
    """The demand that each order must cover, and how far it may stray."""
    for t in range(horizon):
        day = days[t]
        day.cover = demand = variance = 0.0
        for later in range(t, min(day.next_arrival, day.arrival + item.life)):
            mean = days[later].mean
            day.cover += mean if later >= day.arrival else 0.0
            demand += mean
            variance += item.noise * mean + (item.day_cv * mean) ** 2
        # The paper's effects move the best order by more than chance does.
        effects = (0.1 * day.cover + 0.2 * item.display) * (item.decay > 0 or item.display > 0)
        day.spread = math.sqrt(variance + (level_cv * demand) ** 2 + effects**2)


@routine
def lay_out_batches(item: Record, work: Workspace, lots: Floats, apart_until: int) -> int:
    """Number the batches; returns that of today's order. `lots` has the units by days left, less 1.

    Batches that last until `apart_until` or longer are kept as one, unless their age matters.
    """
    days, last_day, opening = work.days, work.shelf.last_day, work.opening
    first = end = 1
    for left in range(len(lots)):
        if lots[left] > 0:
            opening[end], last_day[end] = opening[end - 1] + lots[left], min(left, item.life - 1)
            end += 1
    opening[end], own = -1.0, 0
    for t in range(DAYS):
        day = days[t]
        if day.delivers or day.due > 0:
            lasting = end > first and last_day[end - 1] >= apart_until and item.decay == 0
            if not lasting or t == days[0].arrival or end - 1 == own:
                last_day[end] = t + item.life - 1
                end += 1
            if t == days[0].arrival:
                own = end - 1
        day.end = end
        while first < end and last_day[first] <= t:
            first += 1
        day.next_first = first
    return own


@formula
def effort_of(item: Record, window: Window) -> int:
    """About what one path takes to play, in batch-days."""
    days = days_of(window)
    return days * (6 + (item.life if item.life < days or item.decay > 0 else 1))
