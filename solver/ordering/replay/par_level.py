"""The plain rule: order up to a multiple of recent sales."""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from solver.demand.daily import RECENT_DAYS
from solver.demand.trading import WEEK
from solver.ordering.day.lots import empty_shelf
from solver.ordering.department.goods import Goods
from solver.ordering.department.tally import profits_of
from solver.ordering.replay.padding import fit_to_terms
from solver.ordering.replay.record import AWAY_DAYS
from solver.ordering.replay.shop import ReplayedShop, World, empty_shop, fees_of, in_steps, trade
from solver.runtime.arrays import Flags, Floats
from solver.runtime.compiled import formula, kernel
from solver.schema.simulation import BacktestOptions, ParBasis

_FACTORS = (np.arange(10, 61) / 20).tolist()
_BASES: tuple[ParBasis, ...] = ("recent", "weekday")
_SKIPS = (0.0, 0.35, 0.5, 0.65, 0.8, 1.0)
_EXTRA_DAYS = (0, 1, 2, 3, 5, 8, 14)


class Par(NamedTuple):
    """One setting for all items."""

    factor: float
    basis: ParBasis
    extra_days: int
    """An item whose orders cost money gets these days' sales on top, and so skips orders."""
    skip_below: float
    """It waits while its order is below this share of a supplier's minimum."""


def best_par_level(
    goods: Goods, asked: BacktestOptions, world: World, counted: Flags
) -> tuple[ReplayedShop, Par]:
    """What the request leaves open is chosen in hindsight."""
    days, supply, hindsight = counted.shape[1], world.supply, asked.par_factor is None

    def played(par: Par) -> ReplayedShop:
        shop = empty_shop(world)
        _play(world, shop, days, par.factor, par.basis == "weekday", par.extra_days, par.skip_below)
        return shop

    @cache
    def profit(par: Par) -> float:
        shop = played(par)
        profits = (profits_of(goods, shop.tally) - fees_of(world, shop))[:, :days]
        return float((profits * counted).sum())

    factors = _FACTORS if asked.par_factor is None else [asked.par_factor]
    bases = [asked.par_basis] if asked.par_basis else _BASES
    costly = hindsight and (world.terms["order_cost"].any() or supply["fee"].any())
    extras = _EXTRA_DAYS if costly and asked.par_extra_days is None else [asked.par_extra_days or 0]
    has_minimum = hindsight and (supply["min_cases"].any() or supply["min_value"].any())
    ways = list(product(extras, _SKIPS if has_minimum else [0.0]))
    if len(ways) > 1:  # Each on a few factors first.
        rough = (Par(factor, bases[-1], *way) for way in ways for factor in factors[::5])
        ways = [max(rough, key=profit)[2:]]
    best = max((Par(factor, basis, *ways[0]) for basis in bases for factor in factors), key=profit)
    return played(best), best


@kernel
def _play(
    world: World,
    shop: ReplayedShop,
    days: int,
    factor: float,
    by_weekday: bool,
    extra: int,
    skip: float,
) -> None:
    orders, rates = np.zeros(len(world.terms)), np.zeros(len(world.terms))
    shelves = [empty_shelf(item.life, 0.0) for item in world.terms]
    for day in range(days):
        for at, item in enumerate(world.terms):
            lots, sold, arrival = shop.lots[at], shop.tally.sold[at, :day], world.arrival[at, day]
            lots[item.life - 1] += world.opening[at, day]
            orders[at] = 0.0
            if arrival >= 0:
                stop = min(world.next_arrival[at, day], arrival + item.life)
                usual = _usual_sales(sold, stop - day, by_weekday)
                short = factor * usual - lots.sum() - shop.due[at, day : arrival + 1].sum()
                if short > 0 and extra and item.order_cost + world.supply[at].fee > 0:
                    until = min(stop + extra, arrival + item.life)
                    short += _usual_sales(sold, until - day, by_weekday) - usual
                orders[at], rates[at] = in_steps(item, short), usual / (stop - day)
        fit_to_terms(world, shop, day, orders, rates, skip)
        for at, shelf in enumerate(shelves):
            shop.ordered[at, day] = orders[at]
            shop.due[at, max(world.arrival[at, day], 0)] += orders[at]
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
