"""The plain rule: order up to a multiple of recent sales."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.demand.daily import RECENT_DAYS
from solver.demand.trading import WEEK
from solver.ordering.day.lots import empty_shelf
from solver.ordering.department.goods import Goods
from solver.ordering.department.tally import profits_of
from solver.ordering.replay.record import AWAY_DAYS
from solver.ordering.replay.shop import Shop, World, empty_shop, in_steps, trade
from solver.runtime.arrays import Flags, Floats
from solver.runtime.compiled import formula, kernel
from solver.schema.simulation import BacktestOptions, ParBasis

_FACTORS = (np.arange(10, 61) / 20).tolist()
_BASES: tuple[ParBasis, ...] = ("recent", "weekday")
_EXTRA_DAYS = (0, 1, 2, 3, 5, 8, 14)


class Par(NamedTuple):
    """One setting for all items."""

    factor: float
    basis: ParBasis
    extra_days: int
    """An item with an order cost gets these days' sales on top, and so skips orders."""


def best_par_level(
    goods: Goods, asked: BacktestOptions, world: World, counted: Flags
) -> tuple[Shop, Par]:
    """What the request leaves open is chosen in hindsight."""

    def played(par: Par) -> Shop:
        shop = empty_shop(world)
        _play(world, shop, counted.shape[1], par.factor, par.basis == "weekday", par.extra_days)
        return shop

    def profit(par: Par) -> float:
        return float((profits_of(goods, played(par).tally)[:, : counted.shape[1]] * counted).sum())

    factors = _FACTORS if asked.par_factor is None else [asked.par_factor]
    bases = [asked.par_basis] if asked.par_basis else _BASES
    extras: Sequence[int] = [asked.par_extra_days or 0]
    if (
        asked.par_extra_days is None
        and asked.par_factor is None
        and world.terms["order_cost"].any()
    ):
        extras = _EXTRA_DAYS
    best = max((Par(f, b, e) for e in extras for b in bases for f in factors), key=profit)
    return played(best), best


@kernel
def _play(world: World, shop: Shop, days: int, factor: float, by_weekday: bool, extra: int) -> None:
    for at in range(len(world.terms)):
        item, lots = world.terms[at], shop.lots[at]
        shelf, sold = empty_shelf(item.life, 0.0), shop.tally.sold[at]
        for day in range(days):
            lots[item.life - 1] += world.opening[at, day]
            arrival = world.arrival[at, day]
            if arrival >= 0:
                stop = min(world.next_arrival[at, day], arrival + item.life)
                level = factor * _usual_sales(sold[:day], stop - day, by_weekday)
                short = level - lots.sum() - shop.due[at, day : arrival + 1].sum()
                if short > 0 and item.order_cost > 0:
                    until = min(stop + extra, arrival + item.life)
                    short += _usual_sales(sold[:day], until - day, by_weekday)
                    short -= _usual_sales(sold[:day], stop - day, by_weekday)
                order = in_steps(item, short)
                shop.ordered[at, day] = order
                shop.due[at, arrival] += order
            trade(world, shop, shelf, at, day, False)


@formula
def _usual_sales(sold: Floats, days: int, by_weekday: bool) -> float:
    """For so many days from the end of `sold`."""
    today = len(sold)
    first = max(today - RECENT_DAYS, 0)
    for day in range(first, today):
        if sold[day] > 0:
            first = day if day - first >= AWAY_DAYS else first  # It is new, or back on offer.
            break
    usual, stride = 0.0, WEEK if by_weekday and today - first >= WEEK else 1
    for ahead in range(days):
        amount = count = 0.0
        for day in range(first + (today + ahead - first) % stride, today, stride):
            amount, count = amount + sold[day], count + 1
        usual += amount / max(count, 1.0)
    return usual
