"""Turns the items' own best orders into each supplier's whole order."""

import math
import threading
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.ordering.department.goods import Goods
from solver.ordering.department.orders import Decided, Department, Effort, decide_all
from solver.ordering.department.terms import is_loose
from solver.ordering.suppliers.choosing import Chooser, WholeOrder
from solver.ordering.suppliers.knapsack import Basket
from solver.ordering.suppliers.terms import NO_TERMS, terms_in
from solver.runtime.arrays import Floats, Ints, Records
from solver.runtime.budget import Budget
from solver.runtime.errors import Fault, LimitError
from solver.runtime.phrases import shown
from solver.runtime.threads import CORES, fill_shared

MOST_ITEMS = 2_000
"""Of one supplier with terms."""
_THOROUGH = 40
"""With up to this many items under terms, each whole order gets more paths and a wider search."""


def under_terms(goods: Goods) -> Ints:
    """The items whose supplier has terms. Raises `LimitError`."""
    bound = [at for at, each in enumerate(goods.suppliers) if terms_in(each) != NO_TERMS]
    for at in bound:
        if (count := int((goods.supplier_of == at).sum())) > MOST_ITEMS:
            message = (
                f"Supplier {shown(goods.suppliers[at].id)} has {count:,} items; the limit for one "
                f"with terms is {MOST_ITEMS:,}."
            )
            raise LimitError([Fault("limit", f"suppliers[{at}]", message)])
    return np.flatnonzero(np.isin(goods.supplier_of, bound))


def decide_with_terms(
    goods: Goods, department: Department, rows: Ints, decided: Decided, effort: Effort
) -> list[WholeOrder]:
    """As `decide_all`, with each listed supplier's order within its terms."""
    outcomes, chosen = decided.outcomes, decided.outcomes["order"].copy()
    bound = np.intersect1d(rows, under_terms(goods))
    decide_all(department, bound, decided._replace(explained=False), effort)
    orders = list(_own_orders(goods, department, bound, outcomes, chosen))
    _choose_all(Chooser(goods, department, decided, effort, len(bound) <= _THOROUGH), orders)
    for order in orders:
        ours = order.rows[np.isnan(order.basket.chosen)]
        units = order.steps * department.terms["step"][order.rows]
        outcomes["order"][ours] = units[np.isnan(order.basket.chosen)]
    decide_all(department, rows, decided, effort)
    free = np.setdiff1d(rows[goods.supplier_of[rows] >= 0], bound)
    orders += _own_orders(goods, department, free, outcomes, chosen)
    return sorted(orders, key=lambda each: (each.supplier, outcomes["arrival"][each.rows[0]]))


def _choose_all(chooser: Chooser, orders: list[WholeOrder]) -> None:
    """In place. Several suppliers share the threads, and one has them for its items."""
    seed, threads, budget = chooser.effort
    caller, own_threads = threading.get_ident(), threads if len(orders) < 2 else 1

    def fill(begin: int, end: int) -> int:
        # A budget's clock belongs to the thread that made it.
        own_budget = budget if threading.get_ident() == caller else Budget(math.inf)
        for at in range(begin, min(begin + 1, end)):
            orders[at] = replace(chooser, effort=Effort(seed, own_threads, own_budget)).best(
                orders[at]
            )
        return min(begin + 1, end)

    fill_shared(fill, np.arange(len(orders)), threads or CORES, budget, smallest_block=1)


def _own_orders(
    goods: Goods, department: Department, rows: Ints, outcomes: Records, chosen: Floats
) -> Iterator[WholeOrder]:
    """Items are in the order of their ids, so that their place in a request changes nothing."""
    groups: dict[tuple[int, int], list[int]] = {}
    for at in sorted(rows[outcomes["arrival"][rows] >= 0].tolist(), key=goods.ids.__getitem__):
        groups.setdefault((int(goods.supplier_of[at]), int(outcomes["arrival"][at])), []).append(at)
    in_cases = ~is_loose(goods) if groups else np.zeros(0, np.bool_)
    for (supplier, arrival), members in groups.items():
        own = np.array(members)
        items, scale = department.terms[own], goods.money_scale[own]
        step, offers = items["step"], department.offers
        saving = offers.rows["saving"][offers.of[own], arrival] * scale
        basket = Basket(
            cases=in_cases[own] * 1.0,
            value=np.maximum(goods.numbers["unit_cost"][own] - saving, 0) * step,
            price=scale * step,
            fewest=items["fewest"],
            # Nothing is ordered that could not be sold at all, whatever the minimum.
            most=items["most"] * (outcomes["life_demand"][own] > 0),
            promised=np.rint(outcomes["promised_order"][own] / step),
            chosen=chosen[own] / step,
        )
        terms, due = terms_in(goods.suppliers[supplier]), department.due[:, arrival]
        coming = (due / department.terms["step"]) @ (in_cases & (goods.supplier_of == supplier))
        terms = terms._replace(max_cases=max(np.floor(terms.max_cases - coming + 1e-9), 0.0))
        best = np.rint(outcomes["best_order"][own] / step)
        steps = np.where(np.isnan(basket.chosen), best, basket.chosen)
        yield WholeOrder(supplier, own, terms, basket, steps, steps)
