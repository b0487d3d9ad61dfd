"""How a buyer without freshshelf meets a supplier's terms: by days of cover."""

import numpy as np

from solver.ordering.department.goods import Goods
from solver.ordering.department.terms import is_loose
from solver.ordering.replay.shop import SUPPLY, ReplayedShop, World
from solver.ordering.suppliers.terms import NO_TERMS, SLACK, terms_in
from solver.ordering.suppliers.whole_orders import under_terms
from solver.runtime.arrays import Floats, Ints, Records
from solver.runtime.compiled import formula, kernel

_MOST_CHANGES = 5_000


def supply_of(goods: Goods) -> Records:
    """A `SUPPLY` for each item."""
    supply, bound = np.zeros(len(goods.ids), SUPPLY), under_terms(goods)
    terms = np.array([*map(terms_in, goods.suppliers), NO_TERMS])[goods.supplier_of]
    for name, column in zip(NO_TERMS._fields, terms.T, strict=True):
        supply[name] = column
    supply["supplier"], supply["value"] = -1, goods.numbers["unit_cost"]
    supply["supplier"][bound] = goods.supplier_of[bound]
    supply["cases"] = ~is_loose(goods) / np.nan_to_num(goods.numbers["case_size"], nan=1.0)
    return supply


@kernel
def fit_to_terms(
    world: World, shop: ReplayedShop, day: int, orders: Floats, rates: Floats, skip_below: float
) -> None:
    """Change this morning's `orders`. `rates` are the items' usual sales a day.

    An order below that share of a minimum waits. Any other is topped up, each time with the item
    that has the fewest days of cover, and is cut likewise where it is too large.
    """
    waiting = (world.supply["supplier"] >= 0) & (world.arrival[:, day] >= 0)
    for at in np.flatnonzero(waiting):
        if waiting[at]:
            arrival = world.arrival[at, day]
            same = world.supply["supplier"] == world.supply[at].supplier
            rows = np.flatnonzero(waiting & same & (world.arrival[:, day] == arrival))
            held, coming = np.zeros(len(orders)), 0.0
            for row in np.flatnonzero(same):
                held[row] = shop.lots[row].sum() + shop.due[row, day : arrival + 1].sum()
                coming += shop.due[row, arrival] * world.supply[row].cases
            kept = _fitted(world, rows, orders, held, rates, skip_below, coming)
            for row in rows:
                waiting[row], orders[row] = False, orders[row] * kept


@formula
def _fitted(
    world: World,
    rows: Ints,
    orders: Floats,
    held: Floats,
    rates: Floats,
    skip_below: float,
    coming: float,
) -> bool:
    """False if nothing is to be ordered."""
    terms = world.supply[rows[0]]
    for change in range(_MOST_CHANGES):
        cases = value = 0.0
        for row in rows:
            cases += orders[row] * world.supply[row].cases
            value += orders[row] * world.supply[row].value
        reached = min((cases + 1e-9) / terms.min_cases, (value + 1e-300) / terms.min_value)
        if change == 0 and (cases + value == 0 or reached < skip_below * SLACK):
            return False
        over = (cases + coming) * SLACK > terms.max_cases
        if reached >= SLACK and not over:
            return True
        best, best_cover = -1, np.inf
        for row in rows:
            item, counts = world.terms[row], world.supply[row].cases > 0
            if over:
                can = counts and orders[row] > 0
            else:
                room = max(orders[row] / item.step + 0.5, item.fewest) <= item.most
                can = room and rates[row] > 0 and (counts or cases >= terms.min_cases * SLACK)
            cover = (held[row] + orders[row]) / (rates[row] + 1e-9) * (-1 if over else 1)
            if can and cover < best_cover:
                best, best_cover = row, cover
        if best < 0:
            return False
        item = world.terms[best]
        steps = np.rint(orders[best] / item.step)
        stride = 1.0 if over else max(np.floor(rates[best] / (20 * item.step)), 1.0)
        steps = steps - stride if over else min(max(steps + stride, item.fewest), item.most)
        orders[best] = steps * item.step * (steps >= item.fewest)
    return False
