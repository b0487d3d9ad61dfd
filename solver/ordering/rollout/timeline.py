"""What is the same on every path: the days of orders and deliveries, and how far to look."""

import math
from typing import NamedTuple

from solver.demand.trading import WEEK
from solver.ordering.day.terms import DAYS
from solver.ordering.rollout.workspace import Workspace
from solver.runtime.arrays import Floats, Record, Records
from solver.runtime.compiled import formula, routine

_LONGEST_SPAN = 42
"""A batch that may last longer is valued by what is left of it then."""
DISPLAY_CHANCE, _DISPLAY_DEVIATIONS = 0.9, 1.28
"""`min_display` is there on nine mornings in ten."""


class Ahead(NamedTuple):
    """One item's coming days, from today."""

    mean: Floats
    level_cv: Floats
    offers: Records
    calendar: Records
    usual_week: Floats
    """The mean of each weekday without its closures, offers and holidays."""
    usual_calendar: Records


class Window(NamedTuple):
    """The days whose costs count. Each end is a ramp, so that no one day's delivery decides."""

    start: int
    stop: int
    ramp: int
    values_stock: bool
    """Stock outlasts the window, so what it will yet cost and save is counted at each end."""


class Horizon(NamedTuple):
    """How far to play."""

    today: Window
    """For today's order."""
    settled: Window
    """For the rule of later orders: usual weeks, once the start is forgotten."""


@formula
def first_days(count: int) -> Window:
    """All of each counts."""
    return Window(0, count, 1, False)


@formula
def weight_of(window: Window, day: int) -> float:
    """From 0 to 1."""
    rising = min(max(day - window.start + 1, 0), window.ramp)
    falling = min(max(day - window.stop + 1, 0), window.ramp)
    return (rising - falling) / window.ramp * (day < DAYS)


@formula
def days_of(window: Window) -> int:
    """The days to play."""
    return min(window.stop + window.ramp - 1, DAYS)


@formula
def sold_until(item: Record, arrival: int) -> int:
    """The day after the last on which a delivery can be sold."""
    return int(max(min(arrival + item.life, item.ends), arrival + 1))


@routine
def lay_out_days(ahead: Ahead, real_days: int, level_cv: float, days: Records) -> int:
    """An order is placed today, and on the last day in time for each later delivery.

    Returns the day until which today's could wait. After the first `real_days` come usual ones,
    and `level_cv` is the doubt on those.
    """
    before = 0.0
    for t in range(DAYS):
        day, offer, counts = days[t], ahead.offers[t], t < real_days
        calendar = ahead.calendar[t] if counts else ahead.usual_calendar[t]
        day.mean = ahead.mean[t] if counts else ahead.usual_week[t % WEEK]
        day.before, day.level_cv, day.due, day.arrival = before, level_cv, 0.0, -1
        day.delivers, day.takes_orders = calendar.delivers, calendar.takes_orders
        day.soonest = t + calendar.wait
        day.offer.price_change, day.offer.saving = (
            offer.price_change * counts,
            offer.saving * counts,
        )
        day.offer.funded, day.offer.expiry_change = offer.funded, offer.expiry_change * counts
        day.offer.min_fill_rate = offer.min_fill_rate * counts
        before += day.mean
    arrival = taken = soonest = DAYS
    order_by = 0
    for t in range(DAYS - 1, -1, -1):
        while soonest > days[t].soonest:
            soonest -= 1
            arrival = soonest if days[soonest].delivers else arrival
        if arrival < taken and (days[t].takes_orders or t == 0):
            days[t].arrival, days[t].next_arrival, taken, order_by = arrival, taken, arrival, t
    if order_by:
        days[0].arrival, days[0].next_arrival = arrival, days[order_by].next_arrival
        days[order_by].arrival = -1
    return order_by


@formula
def demand_between(days: Records, start: int, stop: int) -> float:
    """The mean demand on the days from `start` to before `stop`. The last week goes on."""
    last = DAYS - 1
    rate = (days[last].before - days[last - WEEK].before) / WEEK
    within = days[min(stop, last)].before - days[min(start, last)].before
    return float(within + rate * (max(stop, last) - max(start, last)))


@formula
def horizon_of(item: Record, days: Records, arrival: int, next_arrival: int) -> Horizon:
    """Long enough for an order to be sold or to expire, and for later ones to make up for it.

    `days` are usual ones, and the arrivals are those of today's real order and the next.
    """
    rate, gap = 1e-30, 1
    for t in range(28):
        rate += days[t].mean / 28
        if days[t].arrival >= 0:
            gap = max(gap, days[t].next_arrival - days[t].arrival)
    lasts = item.fewest * item.step / rate
    if item.order_cost > 0:  # The economic order quantity, in days.
        lasts = max(lasts, math.sqrt(2 * item.order_cost / (item.night_cost * rate + 1e-30)))
    cycle = max(gap, math.ceil(min(lasts, item.life, _LONGEST_SPAN)))
    fade = min(max(12, 3 * cycle) if item.order_cost > 0 else 2 * cycle + 2, 24)
    # Those who take the oldest clear a batch, however long its life.
    span = int(min((3 * cycle + 4) / max(1 - item.freshest_share, 1e-3), _LONGEST_SPAN))
    # If a life ended on the ramp, tomorrow's delivery would seem to waste less than today's.
    span = item.life if item.life <= span + fade + 1 else span
    values_stock = item.life > span or cycle > WEEK
    today = Window(-DAYS, max(arrival + span, next_arrival) + 1, fade, values_stock)
    # Orders may fall into step on all paths, and only a ramp of whole cycles is fair to them.
    ramp = 12 if cycle > max(gap, 3) else 6 if cycle > gap or item.life <= 3 else 2
    start = max(days[0].arrival, 0) + min(span, _LONGEST_SPAN + 14)
    weeks = min(math.ceil(cycle * 2 / WEEK), 4)
    return Horizon(today, Window(start, start + WEEK * weeks, ramp, values_stock))


@formula
def could_pay(item: Record, days: Records, t: int) -> bool:
    """Whether the smallest order on day `t` would, with all the demand of its life to itself."""
    arrival, smallest = days[t].arrival, item.fewest * item.step
    until, dearest = sold_until(item, arrival), 0.0
    for later in range(arrival, min(until, DAYS)):
        dearest = max(dearest, days[later].offer.price_change)
    demand, saving = demand_between(days, arrival, until), max(days[arrival].offer.saving, 0.0)
    earned = (item.margin + dearest + saving) * demand
    return bool(
        earned - max(smallest - demand, 0.0) * (item.expiry_loss - saving) > item.order_cost
    )


@routine
def size_up_orders(item: Record, days: Records, horizon: int) -> None:
    """The demand that each order must cover, and how far it may stray."""
    for t in range(horizon):
        day = days[t]
        day.cover = day.display_level = demand = doubt = variance = 0.0
        for later in range(t, min(day.next_arrival, sold_until(item, day.arrival))):
            mean = days[later].mean
            if item.min_display > 0 and later >= day.arrival and mean > 0:
                spread = math.sqrt(variance + doubt**2)
                day.display_level = item.min_display + day.cover + _DISPLAY_DEVIATIONS * spread
            day.cover += mean if later >= day.arrival else 0.0
            demand, doubt = demand + mean, doubt + days[later].level_cv * mean
            variance += item.noise * mean + (item.day_cv * mean) ** 2
        # The paper's effects move the best order by more than chance does.
        effects = (0.1 * day.cover + 0.2 * item.display) * (item.decay > 0 or item.display > 0)
        day.spread = math.sqrt(variance + doubt**2 + effects**2) * (day.cover > 0)
        day.is_idle = item.ends < DAYS and day.arrival >= 0 and not could_pay(item, days, t)


@routine
def lay_out_batches(item: Record, work: Workspace, lots: Floats, apart_until: int) -> int:
    """Number the batches; returns that of today's order. `lots` has the units by days left, less 1.

    Where age does not matter, batches that last until `apart_until` are kept as one: those after
    today's order all, and those before it if their lives differ little.
    """
    days, last_day, opening = work.days, work.shelf.last_day, work.opening
    first = end = 1
    arrival, own = days[0].arrival, 0
    for left in range(item.life * (item.decay > 0)):
        work.shelf.appeal[left] = max(math.exp(-item.decay * (item.life - 1 - left)), 1e-9)
    for left in range(len(lots)):
        if lots[left] > 0:
            if end > 1 and _joins(item, last_day[end - 1], left, apart_until):
                opening[end - 1] += lots[left]
                continue
            opening[end], last_day[end] = opening[end - 1] + lots[left], min(left, item.life - 1)
            end += 1
    opening[end] = -1.0
    for t in range(DAYS):
        day, last = days[t], t + item.life - 1
        if (day.delivers and t >= arrival) or day.due > 0:
            like = last if t < arrival else last_day[end - 1]
            joins = end > first and _joins(item, last_day[end - 1], like, apart_until)
            if not joins or t == arrival or end - 1 == own:
                last_day[end] = last
                end += 1
            if t == arrival:
                own = end - 1
        day.end = end
        while first < end and (last_day[first] <= t or t >= item.ends - 1):
            first += 1
        day.next_first = first
    return own


@formula
def _joins(item: Record, older: int, newer: int, apart_until: int) -> bool:
    """Of two batches, by their last days."""
    return bool(older >= apart_until and item.decay == 0 and newer - older <= item.life // 16)


@formula
def effort_of(item: Record, window: Window) -> int:
    """About what one path takes to play, in batch-days."""
    days = days_of(window)
    return days * (6 + (min(item.life, days) if item.life < days or item.decay > 0 else 1))
