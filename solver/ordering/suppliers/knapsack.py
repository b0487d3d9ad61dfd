"""Picks each item's order so that together they keep the terms, at the least cost.

This is a multiple-choice knapsack with up to three sides. A greedy takes the changes that mend the
most for their cost. Where that gets stuck, HiGHS finds an order that fits, or shows there is none.
"""

from dataclasses import dataclass

import numpy as np

from solver.ordering.suppliers.terms import SLACK, SupplierTerms
from solver.runtime.arrays import Floats

_BROKEN_PROMISE = 50
"""The cost of each unit short of a promised order, in prices."""
_MOST_ROUNDS = 400
_MOST_STEPS = 1e5
"""HiGHS takes no more for an amount that is either 0 or in a range."""


@dataclass(frozen=True)
class Basket:
    """The items of one order. Amounts are in steps, and each has one step's cases and value."""

    cases: Floats
    value: Floats
    price: Floats
    fewest: Floats
    most: Floats
    promised: Floats
    chosen: Floats
    """NaN where the order is ours to choose."""

    def sums(self, steps: Floats) -> tuple[float, float]:
        """Its cases and its value."""
        return float(steps @ self.cases), float(steps @ self.value)

    def fits(self, steps: Floats, terms: SupplierTerms) -> bool:
        """To order nothing always does."""
        return not steps.any() or terms.allow(*self.sums(steps))

    def allowed(self, steps: Floats) -> Floats:
        """Item by option: the nearest that each item's own limits allow, rounding up."""
        fewest, most, chosen = self.fewest[:, None], self.most[:, None], self.chosen[:, None]
        own = np.where((steps > 0) & (fewest <= most), np.clip(np.ceil(steps), fewest, most), 0.0)
        return np.where(np.isnan(chosen), own, chosen)

    def broken_promises(self, steps: Floats) -> Floats:
        """Item by option: their cost."""
        short = np.maximum(self.promised[:, None] - steps, 0)
        return np.asarray(short * (_BROKEN_PROMISE * self.price[:, None]))


class OrderCosts:
    """What each item's order costs, from the rungs that were played."""

    def __init__(self, steps: Floats, costs: Floats) -> None:
        """Item by rung. The first is no order, and the last rungs may repeat."""
        self.rungs, self._none, self._costs = steps[:, 1:], costs[:, :1], costs[:, 1:]
        widths = np.diff(self.rungs)
        self._last = np.maximum((widths > 0).sum(axis=1, keepdims=True) - 1, 0)
        self._slopes = np.diff(self._costs) / np.maximum(widths, 1)
        bends = np.diff(self._slopes) / np.maximum(widths[:, 1:] + widths[:, :-1], 1)
        bends = np.pad(np.where(widths[:, 1:] > 0, bends, 0), ((0, 0), (1, 1)), mode="edge")
        self._bends = np.maximum(np.minimum(bends[:, 1:], bends[:, :-1]), 0)

    def at(self, steps: Floats) -> Floats:
        """Item by option. Between rungs it bends as gently as on either side, and beyond not."""
        piece = np.minimum((steps[:, :, None] >= self.rungs[:, None, 1:]).sum(axis=2), self._last)
        rows = np.arange(len(steps))[:, None]
        into, left = steps - self.rungs[rows, piece], self.rungs[rows, piece + 1] - steps
        cost = self._costs[rows, piece] + self._slopes[rows, piece] * into
        cost -= self._bends[rows, piece] * np.maximum(into * left, 0)
        # Far above the last rung, a unit more is never a gain.
        cost += np.maximum(-left, 0) * np.maximum(-self._slopes[rows, piece], 0)
        return np.where(steps > 0, cost, self._none)


def cheapest(basket: Basket, curves: OrderCosts, terms: SupplierTerms) -> Floats | None:
    """An order that keeps the terms, or None if there is none but to order nothing."""
    if (basket.fewest * basket.cases > terms.max_cases).all():
        return None
    search = _Search(basket, curves, terms)
    steps = search.mended(search.options[np.arange(len(basket.cases)), search.costs.argmin(axis=1)])
    if steps is None:
        steps = _any_that_fits(basket, terms)
    return None if steps is None else search.polished(steps)


class _Search:
    def __init__(self, basket: Basket, curves: OrderCosts, terms: SupplierTerms) -> None:
        self._basket, self._curves, self._terms = basket, curves, terms
        rungs, thirds = curves.rungs, np.diff(curves.rungs) / 3
        between = np.rint(np.hstack([rungs[:, :-1] + thirds, rungs[:, 1:] - thirds]))
        ends = np.column_stack([0 * basket.fewest, basket.fewest, basket.promised])
        beyond = rungs[:, -1:] * np.array([1.5, 2.5, 5.0, 12.0])
        self.options = basket.allowed(np.hstack([ends, rungs, between, beyond]))
        self.costs = self._costs_of(self.options)

    def mended(self, steps: Floats) -> Floats | None:
        """Many changes at once while the terms are far, and one by one when they are near."""
        basket, rows = self._basket, np.arange(len(steps))
        for _ in range(_MOST_ROUNDS):
            if not (breach := float(self._breach(*basket.sums(steps)))):
                return steps
            options, extra, breaches = self._changes(steps)
            mends = breach - breaches
            ratio = np.where(mends > 1e-12, extra / np.maximum(mends, 1e-12), np.inf)
            best = ratio.argmin(axis=1)
            ranked = np.argsort(ratio[rows, best], kind="stable")
            ranked = ranked[np.isfinite(ratio[ranked, best[ranked]])][: len(steps) // 6 + 2]
            if not len(ranked):
                break
            taken = ranked[: max((mends[ranked, best[ranked]].cumsum() <= breach / 2).sum(), 1)]
            steps = steps.copy()
            steps[taken] = options[taken, best[taken]]
        return None

    def polished(self, steps: Floats) -> Floats:
        """After every change of one item that keeps the terms and costs less."""
        for _ in range(20):
            options, extra, breaches = self._changes(steps)
            extra[breaches > 0] = 0
            item, option = np.unravel_index(extra.argmin(), extra.shape)
            if extra[item, option] > -1e-9 * self._basket.price[item]:
                break
            steps = steps.copy()
            steps[item] = options[item, option]
        return steps

    def _changes(self, steps: Floats) -> tuple[Floats, Floats, Floats]:
        """Item by option: the amounts, their extra cost, and the breach that each would leave."""
        basket, terms, now = self._basket, self._terms, steps[:, None]
        cases, value = basket.sums(steps)
        # Besides the fixed options, the amounts with which one item just meets each term.
        per_case, per_value = np.maximum(basket.cases, 1e-9), np.maximum(basket.value, 1e-100)
        gaps = (
            (terms.min_cases * SLACK - cases) / per_case,
            (terms.min_value * SLACK - value) / per_value,
            np.floor(min(terms.max_cases - cases, 0) / per_case),
        )
        exact = basket.allowed(now + np.clip(np.column_stack(gaps), -1e15, 1e15))
        costs = self._costs_of(np.hstack([now, exact]))
        options = np.hstack([self.options, exact])
        change = options - now
        left = self._breach(
            cases + change * basket.cases[:, None], value + change * basket.value[:, None]
        )
        return options, np.hstack([self.costs, costs[:, 1:]]) - costs[:, :1], left

    def _costs_of(self, steps: Floats) -> Floats:
        # Of options that cost the same, the smallest wins.
        tie = 1e-9 * steps * self._basket.price[:, None]
        return self._curves.at(steps) + self._basket.broken_promises(steps) + tie

    def _breach(self, cases: Floats | float, value: Floats | float) -> Floats:
        """How far the terms are missed, each as a share of itself."""
        terms = self._terms
        breach = np.maximum(terms.min_cases * SLACK - cases, 0) / max(terms.min_cases, 1)
        breach += np.maximum(terms.min_value * SLACK - value, 0) / max(terms.min_value, 1e-9)
        over = np.maximum(cases * SLACK - terms.max_cases, 0)
        return np.asarray(breach + over / max(terms.max_cases, 1))


def _any_that_fits(basket: Basket, terms: SupplierTerms) -> Floats | None:
    free = np.isnan(basket.chosen) & (basket.fewest <= np.minimum(basket.most, _MOST_STEPS))
    steps = np.nan_to_num(basket.chosen)
    cases, value = basket.sums(steps)
    if not free.any() or terms.max_cases < max(terms.min_cases, cases):
        return None
    from scipy.optimize import Bounds, LinearConstraint, milp

    sides = np.array([basket.cases[free], basket.value[free]])
    least = terms.min_cases - cases, (terms.min_value - value) * SLACK
    found = milp(
        basket.value[free],
        integrality=np.full(free.sum(), 3),
        bounds=Bounds(basket.fewest[free], np.minimum(basket.most[free], _MOST_STEPS)),
        constraints=LinearConstraint(sides, least, (terms.max_cases - cases, np.inf)),
        options={"mip_rel_gap": 0.5, "time_limit": 1.0},
    )
    if found.x is None:
        return None
    steps[free] = np.rint(found.x)
    return steps if terms.allow(*basket.sums(steps)) else None
