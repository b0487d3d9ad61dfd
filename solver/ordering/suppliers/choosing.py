"""Chooses one supplier's whole order: a few are proposed by a knapsack, and each is played."""

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from solver.ordering.day.terms import Shared
from solver.ordering.department.goods import Goods
from solver.ordering.department.orders import Decided, Department, Effort, decide_all
from solver.ordering.rollout.choice import RUNGS
from solver.ordering.suppliers.knapsack import Basket, OrderCosts, cheapest
from solver.ordering.suppliers.lookahead import Lookahead
from solver.ordering.suppliers.terms import SupplierTerms, terms_in
from solver.runtime.arrays import Floats, Ints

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


@dataclass(frozen=True)
class Chooser:
    """`decided` has the items' own best orders and their rules."""

    goods: Goods
    department: Department
    decided: Decided
    effort: Effort
    thorough: bool

    def best(self, order: WholeOrder) -> WholeOrder:
        """The same, with the steps that lose least within the terms."""
        basket, terms, outcomes = order.basket, order.terms, self.decided.outcomes[order.rows]
        if not self._binds(order) or not np.isnan(basket.chosen).any():
            return order
        only_chosen = np.nan_to_num(basket.chosen)
        if not order.own.any():
            return replace(
                order, possible=cheapest(basket, self._curves(order, 0), terms) is not None
            )
        usual = terms_in(self.goods.suppliers[order.supplier])
        ahead = Lookahead(
            self.department, order.rows, outcomes, basket, usual, self.effort, self.thorough
        )
        gap = (outcomes["next_arrival"] - outcomes["arrival"]).min()
        curves = [self._curves(order, days) for days in self._pauses(ahead.interval, gap)]
        picks = [cheapest(basket, each, way) for each in curves for way in terms.ways()]
        if not (found := [steps for steps in picks if steps is not None]):
            return replace(order, steps=only_chosen, possible=False)
        costs: dict[tuple[float, ...], float] = {}

        def best_after(orders: Iterable[Floats]) -> Floats:
            """Of all that have been played, but for nothing: that has no neighbours."""
            for steps in orders:
                if basket.fits(steps, terms) and (key := tuple(steps.tolist())) not in costs:
                    costs[key] = ahead.cost_of(steps)
            return np.array(min(filter(any, costs), key=costs.__getitem__, default=found[0]))

        best = best_after([only_chosen, order.own, *found])
        for _ in range(8 * (self.thorough and len(best) <= _FEW)):
            best, last = best_after(_near(best, order, curves[0])), best
            if (best == last).all():
                break
        if (own := tuple(order.own.tolist())) in costs:  # It is changed only for a clear gain.
            costs[own] -= ahead.noise * float(order.own @ basket.price)
        steps = np.array(min(costs, key=costs.__getitem__), np.float64)
        return replace(order, steps=steps, ever_pays=bool(steps.any()) or ahead.orders > 0.2)

    def _binds(self, order: WholeOrder) -> bool:
        """Today, or on a usual day."""
        outcomes, step = (
            self.decided.outcomes[order.rows],
            self.department.terms["step"][order.rows],
        )
        usual = outcomes["usual_order"] * outcomes["usual_share"] / step
        sums = map(
            order.basket.sums,
            [usual * _AMPLE, usual / _AMPLE, *[order.own] * bool(order.own.any())],
        )
        return any(not order.terms.allow(*each) or order.terms.fee_on(each[1]) for each in sums)

    def _pauses(self, interval: float, gap: int) -> list[int]:
        """The days after this delivery that may have none, if orders come at that mean interval."""
        days = [round(interval)]
        if self.thorough:
            days = [1, math.floor(interval + 0.15), math.ceil(interval - 0.15)]
        return sorted({each - 1 if each > gap else 0 for each in days})

    def _curves(self, order: WholeOrder, pause: int) -> OrderCosts:
        """Each item's own costs, if no delivery comes for so many days after this one."""
        rows, whole = order.rows, self.department
        outcomes, places = self.decided.outcomes[rows], np.arange(len(rows))
        calendars, after = (
            whole.calendars.rows[whole.calendars.of[rows]],
            outcomes["arrival"][0] + 1,
        )
        calendars["delivers"][:, 0, after : after + pause] = False
        own = whole.only(rows)._replace(calendars=Shared(calendars, places))
        ladders = np.zeros((len(rows), RUNGS, 2))
        valued = self.decided._replace(
            outcomes=outcomes, markdowns=self.decided.markdowns[rows], ladders=ladders
        )
        decide_all(own, places, valued, self.effort, few_paths=True)
        return OrderCosts(ladders[:, :, 0], ladders[:, :, 1] * self.goods.money_scale[rows, None])


def _near(steps: Floats, order: WholeOrder, curves: OrderCosts) -> Iterator[Floats]:
    """One item a little up or down; and with that, another about as much the other way."""
    basket = order.basket
    strides = np.maximum(np.rint((curves.rungs[:, 3] - curves.rungs[:, 1]) / 4), 1)
    weights = basket.value if order.terms.min_value or order.terms.fee else basket.cases

    def moved(start: Floats, at: int, by: float) -> Floats:
        wanted = start + by * (np.arange(len(start)) == at)
        wanted[at] *= by > 0 or wanted[at] >= basket.fewest[at]
        return basket.allowed(wanted[:, None])[:, 0]

    for one, side in itertools.product(range(len(steps)), (1, -1)):
        yield (first := moved(steps, one, side * strides[one]))
        for other in set(range(len(steps))) - {one}:
            swap = (first - steps)[one] * weights[one] / max(weights[other], 1e-9)
            yield moved(first, other, -math.floor(swap))
            yield moved(first, other, -math.ceil(swap))
