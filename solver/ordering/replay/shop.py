"""A shop in which one rule orders, and the recorded sales come to be served."""

import math
from typing import NamedTuple

import numpy as np

from solver.ordering.day.lots import empty_shelf, live_day
from solver.ordering.day.shelf import Batches, Shoppers, thinned
from solver.ordering.day.terms import DAYS
from solver.ordering.department.tally import Tally, empty_tally, note_day
from solver.ordering.suppliers.terms import SLACK, SupplierTerms
from solver.runtime.arrays import Flags, Floats, Ints, Record, Records
from solver.runtime.compiled import formula, kernel

_GOLDEN = (math.sqrt(5) - 1) / 2


SUPPLY = np.dtype(
    [
        ("supplier", np.int64),  # −1 if it has no terms.
        # Of one unit.
        ("cases", np.float64),
        ("value", np.float64),
        *((name, np.float64) for name in SupplierTerms._fields),
    ]
)


class World(NamedTuple):
    """What is the same for every rule. Tables are item by day."""

    terms: Records
    demand: Floats
    in_play: Flags
    opening: Floats
    arrival: Ints
    """Of that morning's order; −1 if it is no morning for one."""
    next_arrival: Ints
    supply: Records
    """For each item, a `SUPPLY`."""


class ReplayedShop(NamedTuple):
    """Tables are item by day, but `lots`, which is item by days left."""

    lots: Floats
    due: Floats
    ordered: Floats
    tally: Tally


def empty_shop(world: World) -> ReplayedShop:
    """With no stock and nothing on order."""
    items, days = world.demand.shape
    lots, due = np.zeros((items, world.terms["life"].max())), np.zeros((items, days + 2 * DAYS))
    return ReplayedShop(lots, due, np.zeros((items, days)), empty_tally(items, days))


def fees_of(world: World, shop: ReplayedShop) -> Floats:
    """Item by day: suppliers' delivery fees, shared evenly among the items that came."""
    due, supply = shop.due[:, : world.demand.shape[1]], world.supply
    fees = np.zeros_like(due)
    for supplier in np.unique(supply["supplier"][supply["fee"] > 0]):
        rows = np.flatnonzero(supply["supplier"] == supplier)
        came, terms = due[rows] > 0, supply[rows[0]]
        is_due = supply["value"][rows] @ due[rows] < terms["free_from"] * SLACK
        fees[rows] = came * (terms["fee"] * is_due / np.maximum(came.sum(axis=0), 1))
    return fees


def place(world: World, shop: ReplayedShop, day: int, rows: Ints, amounts: Floats) -> None:
    """This morning's orders, for the items at `rows`."""
    shop.ordered[rows, day] = amounts
    shop.due[rows, world.arrival[rows, day]] += amounts


@formula
def in_steps(item: Record, amount: float) -> float:
    """The nearest order that the item's rules allow."""
    steps = np.floor(amount / item.step + 0.5)
    if steps < item.fewest / 2 or item.fewest > item.most:
        return 0.0
    return float(min(max(steps, item.fewest), item.most) * item.step)


@formula
def trade(
    world: World, shop: ReplayedShop, shelf: Batches, at: int, day: int, cleared: bool
) -> None:
    """One item's day, after its order. With `cleared`, nothing is kept overnight."""
    item, lots, tally, count = world.terms[at], shop.lots[at], shop.tally, world.demand[at, day]
    if not world.in_play[at, day]:
        lots[:], tally.sold[at, day] = 0, count
        return
    delivery, newest = shop.due[at, day], count * item.freshest_share
    if item.whole:
        newest = thinned(count, item.freshest_share, (day + count) * _GOLDEN % 1)
    passed = live_day(item, shelf, lots, delivery, (Shoppers(count, newest, 0.0),))
    note_day(tally, (at, day), delivery, passed)
    if cleared:
        tally.expired[at, day] += tally.kept[at, day]
        lots[:], tally.kept[at, day] = 0, 0


def open_up(world: World, shop: ReplayedShop, day: int) -> None:
    """Give the items that come into play their opening stock."""
    shop.lots[np.arange(len(shop.lots)), world.terms["life"] - 1] += world.opening[:, day]


@kernel
def trade_all(world: World, shop: ReplayedShop, day: int, cleared: Flags) -> None:
    """Every item's day."""
    for at in range(len(world.terms)):
        trade(world, shop, empty_shelf(world.terms[at].life, 0.0), at, day, cleared[at])
