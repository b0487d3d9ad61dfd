"""Turns the items' own best orders into each supplier's whole order."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from solver.ordering.day.terms import Shared
from solver.ordering.department.goods import Goods
from solver.ordering.department.orders import Decided, Department, Effort, decide_all
from solver.ordering.department.terms import is_loose
from solver.ordering.rollout.choice import RUNGS
from solver.ordering.suppliers.knapsack import Basket, Curves, cheapest
from solver.ordering.suppliers.lookahead import Lookahead
from solver.ordering.suppliers.terms import NO_TERMS, SupplierTerms, terms_in
from solver.runtime.arrays import Floats, Ints, Records
from solver.runtime.errors import Fault, LimitError
from solver.runtime.phrases import shown

MOST_ITEMS = 2_000
"""Of one supplier with terms."""
_FEW = 5
"""Up to this many items, the whole orders near the best are played too."""
_AMPLE = 1.3
"""Usual orders this many times a minimum, or as far below a limit, seldom meet it."""


@dataclass(frozen=True)
class WholeOrder:
    """One supplier's, for one delivery date."""

    supplier: int
    rows: Ints
    terms: SupplierTerms
    """Less the cases that are already on order for that day."""
    basket: Basket
    own: Floats
    """The steps that each item would get without terms."""
    steps: Floats
    possible: bool = True
    """If not, no order but nothing keeps the terms."""
    ever_pays: bool = True
    """If not, an order is unlikely to be worth its terms on any coming day."""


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
    orders = []
    for order in _own_orders(goods, department, bound, outcomes, chosen):
        orders.append(_Choice(goods, department, decided, effort, order).best())
        ours = np.isnan(order.basket.chosen)
        units = orders[-1].steps * department.terms["step"][order.rows]
        outcomes["order"][order.rows[ours]] = units[ours]
    decide_all(department, rows, decided, effort)
    free = np.setdiff1d(rows[goods.supplier_of[rows] >= 0], bound)
    orders += _own_orders(goods, department, free, outcomes, chosen)
    return sorted(orders, key=lambda each: (each.supplier, outcomes["arrival"][each.rows[0]]))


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


@dataclass(frozen=True)
class _Choice:
    goods: Goods
    department: Department
    decided: Decided
    effort: Effort
    order: WholeOrder

    def best(self) -> WholeOrder:
        """Of a few whole orders, each played with later orders under the same terms."""
        order, basket = self.order, self.order.basket
        if not self._binds() or not np.isnan(basket.chosen).any():
            return order
        curves, only_chosen = self._curves(0), np.nan_to_num(basket.chosen)
        if cheapest(basket, curves, order.terms) is None:
            return replace(order, steps=only_chosen, possible=False)
        if not order.own.any():
            return order
        usual = terms_in(self.goods.suppliers[order.supplier])
        outcomes, (seed, _, budget) = self.decided.outcomes[order.rows], self.effort
        ahead = Lookahead(self.department, order.rows, outcomes, basket, usual, seed, budget)
        gap = (outcomes["next_arrival"] - outcomes["arrival"]).min()
        # Days without a delivery after this one, if later orders come as they do on the paths.
        pauses = {math.floor(ahead.interval + 0.15) - 1, math.ceil(ahead.interval - 0.15) - 1}
        found = [only_chosen, order.own]
        for each in [curves, *(self._curves(days) for days in sorted(pauses) if days >= gap)]:
            picks = (cheapest(basket, each, way) for way in order.terms.ways())
            found += [steps for steps in picks if steps is not None]
        costs: dict[tuple[float, ...], float] = {}

        def best_of(orders: Iterator[Floats]) -> Floats:
            for steps in orders:
                if basket.fits(steps, order.terms) and (key := tuple(steps.tolist())) not in costs:
                    costs[key] = ahead.cost_of(steps)
            return np.array(
                min((e for e in costs if any(e)), key=costs.__getitem__, default=found[0])
            )

        best = best_of(iter(found))
        for _ in range(8 * (len(best) <= _FEW)):
            if ((better := best_of(self._near(best, curves))) == best).all():
                break
            best = better
        steps = np.array(min(costs, key=costs.__getitem__, default=only_chosen), np.float64)
        return replace(order, steps=steps, ever_pays=bool(steps.any()) or ahead.orders > 0.2)

    def _binds(self) -> bool:
        """Today, or on a usual day."""
        order, outcomes = self.order, self.decided.outcomes[self.order.rows]
        terms, step = order.terms, self.department.terms["step"][order.rows]
        usual = order.basket.sums(outcomes["usual_order"] * outcomes["usual_share"] / step)
        sums = (
            order.basket.sums(order.own),
            *((usual[0] * k, usual[1] * k) for k in (_AMPLE, 1 / _AMPLE)),
        )
        return any(
            not terms.allow(*each) or terms.fee_on(each[1]) for each in sums[not order.own.any() :]
        )

    def _curves(self, pause: int) -> Curves:
        """Each item's own costs, if no delivery comes for so many days after this one."""
        department, rows, outcomes = self.department, self.order.rows, self.decided.outcomes.copy()
        calendars, after = department.calendars.rows.copy(), outcomes["arrival"][rows[0]] + 1
        calendars["delivers"][:, 0, after : after + pause] = False
        paused = department._replace(calendars=Shared(calendars, department.calendars.of))
        ladders = np.zeros((len(outcomes), RUNGS, 2))
        valued = self.decided._replace(outcomes=outcomes, ladders=ladders)
        decide_all(paused, rows, valued, self.effort, few_paths=True)
        return Curves(ladders[rows, :, 0], ladders[rows, :, 1] * self.goods.money_scale[rows, None])

    def _near(self, steps: Floats, curves: Curves) -> Iterator[Floats]:
        """One item a little up or down; and with that, another just enough the other way."""
        basket, terms = self.order.basket, self.order.terms
        strides = np.maximum(np.rint((curves.rungs[:, 3] - curves.rungs[:, 1]) / 4), 1)

        def moved(start: Floats, at: int, by: float) -> Floats:
            wanted = start + by * (np.arange(len(start)) == at)
            wanted[at] *= by > 0 or wanted[at] >= basket.fewest[at]
            return basket.allowed(wanted[:, None])[:, 0]

        for one, side in itertools.product(range(len(steps)), (1, -1)):
            yield (first := moved(steps, one, side * strides[one]))
            for other in set(range(len(steps))) - {one}:
                weights = basket.value if terms.min_value else basket.cases
                swap = (first - steps)[one] * weights[one] / max(weights[other], 1e-9)
                yield moved(first, other, -math.floor(swap))
                yield moved(first, other, -math.ceil(swap))
