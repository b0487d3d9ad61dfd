"""What stock will yet cost and save, where it outlasts the days that are played.

Without this, waste that falls after the last day would be free, and a long life would invite any
order at all.
"""

import math
from typing import NamedTuple

from solver.demand.trading import WEEK
from solver.ordering.rollout.timeline import demand_between
from solver.ordering.rollout.workspace import Workspace
from solver.runtime.arrays import Record
from solver.runtime.compiled import formula, routine
from solver.runtime.lanes import Amount, exp2, get, least, most, sqrt

_REACH = math.sqrt(6)
"""Of a triangular law, in deviations. It stands in for the normal."""
_TINY = 1e-20


class Loss(NamedTuple):
    """Against serving everyone for nothing. Nights are apart, since they have two prices."""

    money: Amount
    nights: Amount
    """Units kept overnight."""


@formula
def unsold(item: Record, units: Amount, days_left: Amount, rate: float) -> Amount:
    """How many of `units` are expected to outlast their days, at this mean demand a day."""
    days = days_left
    if item.decay > 1e-4:  # Each day counts by its appeal.
        slope = item.decay / math.log(2)
        fading = exp2((least(days_left, item.life) - item.life) * slope)
        days = (fading - math.exp(-item.decay * item.life)) * (-1 / math.expm1(-item.decay))
    demand = most(days, 0) * rate
    spread = sqrt(demand * (item.noise + item.day_cv**2 * rate)) + _TINY
    excess = units - demand
    near = most(_REACH - most(excess, 0 - excess) / spread, 0)
    return least(most(excess, 0) + spread * near * near * near * (1 / (6 * _REACH**2)), units)


@routine
def price_usual_supply(item: Record, work: Workspace, gap: int) -> None:
    """Set `work.usual_loss`, from usual days: with orders of the best size, or with none."""
    rate = demand_between(work.days, 0, WEEK) / WEEK + _TINY
    best = work.usual_loss
    best[0], best[1] = max(item.margin, 0.0), 0.0
    units = min(max(item.fewest * item.step, rate * min(gap, item.life)), item.most * item.step)
    for _ in range(30):
        waste = unsold(item, units, float(item.life), rate)
        sold = units - waste + _TINY
        money, nights = (item.order_cost + item.expiry_loss * waste) / sold, sold / (2 * rate)
        if money + item.night_cost * nights < best[0] + item.night_cost * best[1]:
            best[0], best[1] = money, nights
        units *= 1.25
        if waste > sold or units > item.most * item.step:
            break


@formula
def value_of_stock(item: Record, work: Workspace, t: int, batches: range, newest: Amount) -> Loss:
    """On the night of day `t`. `newest` is the last day of each path's latest delivery.

    What will sell saves the usual loss on that much demand. The oldest is taken to sell first,
    for all batches alike, so that none is favoured for being kept as one with others.
    """
    stock, last = work.shelf.stock, batches.stop - 1
    waste = get(stock, 0)
    for batch in range(batches.start, last):
        left = days_left_of(item, work.shelf.last_day[batch], t)
        waste = most(waste, unsold(item, get(stock, batch), left, rate_after(work, t, left)))
    held, rate = get(stock, last), rate_after(work, t, days_left_of(item, t + item.life - 1, t))
    waste = most(waste, unsold(item, held, least(newest, item.ends - 1) - t, rate))
    sold = held - waste
    money = waste * item.expiry_loss - sold * work.usual_loss[0]
    return Loss(
        money, sold * (least(sold * (0.5 / (rate + _TINY)), item.life) - work.usual_loss[1])
    )


@formula
def days_left_of(item: Record, last_day: int, t: int) -> float:
    """A batch's selling days after day `t`."""
    return float(max(min(last_day, item.ends - 1) - t, 0))


@formula
def rate_after(work: Workspace, t: int, days: float) -> float:
    """The mean demand a day, over so many days after day `t`."""
    return demand_between(work.days, t + 1, t + 1 + int(days)) / max(days, 1.0)
