"""Values a supplier's whole order by playing it, with later orders under the same terms."""

import math
from functools import partial

import numpy as np

from solver.demand.trading import WEEK
from solver.ordering.day.terms import DAYS
from solver.ordering.department.orders import Department, Effort
from solver.ordering.rollout.chance import chances_of
from solver.ordering.rollout.timeline import Window, days_of
from solver.ordering.rollout.workspace import DAY
from solver.ordering.suppliers.knapsack import Basket
from solver.ordering.suppliers.terms import SupplierTerms
from solver.ordering.suppliers.together import MEMBER, Group, JointRule, lay_out_group, play_group
from solver.runtime.arrays import Floats, Ints, Records
from solver.runtime.lanes import LANES, aligned_zeros
from solver.runtime.oversight import claim_memory

_ITEM_BLOCKS = 100
"""Items times blocks of paths in one play. Many items make up for few paths."""
_TUNED_ON = 32
"""Of more items, a sample stands for all while the rule is tuned."""
_LONGEST_CYCLE = 14
_PATIENCE = (0.01, 0.04, 0.1, 0.2, 0.35, 0.55, 0.8, 2.0)
_EXTRA_DAYS = (-0.6, -0.3, 0.0, 0.4, 0.8, 1.4, 2.2, 3.5, 5.0, 8.0, 13.0)
_STARTS = ((1, 2), (1, 1), (3, 2), (3, 4), (5, 4), (2, 5), (5, 6), (3, 7), (6, 8))
"""Places in those two."""


class Lookahead:
    """For the items at `rows`, which share a supplier and today's delivery date."""

    def __init__(
        self,
        department: Department,
        rows: Ints,
        outcomes: Records,
        basket: Basket,
        terms: SupplierTerms,
        effort: Effort,
        thorough: bool,
    ) -> None:
        """`outcomes` are those of these items. To be `thorough` takes some ten times as long."""
        seed, _, budget = effort
        self._thorough = thorough
        self._basket, self._budget, self._steps = basket, budget, department.terms["step"][rows]
        members = np.zeros(len(rows), MEMBER)
        members["cases"], members["value"] = basket.cases / self._steps, basket.value / self._steps
        members["scale"], members["rule"] = basket.price / self._steps, outcomes["filling_rule"]
        members["rate"] = department.usual_week[rows].mean(axis=1)
        self._window = _window_of(department.terms[rows], members, outcomes, terms)
        chances = chances_of(seed)
        many = thorough and len(rows) <= 4 and days_of(self._window) <= chances[1]["days"]
        self.noise = 0.0005 if many else 0.005
        """A gain below this share of an order's worth on the shelf may be the paths' luck."""
        self._chance = chances[1:] if many else chances[:1]
        blocks = _ITEM_BLOCKS // len(rows) if thorough else 1 + (len(rows) <= _TUNED_ON)
        self._blocks = min(max(blocks, 1), int(self._chance["blocks"][0]))
        self._group = _new_group(department, rows, members, self._chance, days_of(self._window))
        lay_out_group(department, rows, self._group, self._chance, self._window)
        self._rule, self.orders = self._tuned(terms)
        days = self._window.stop + (self._window.ramp - 1) / 2 - int(outcomes["arrival"][0])
        self.interval = min(days / max(self.orders, 1e-9), 2 * _LONGEST_CYCLE)
        """The mean days between later orders."""

    def cost_of(self, steps: Floats) -> float:
        """In money, with the fee and any broken promise. Only differences mean anything."""
        self._budget.require_time()
        every, units = np.arange(len(steps)), steps * self._steps
        # After an unusual order, a rule that was tuned without it can fall into a bad rhythm.
        patient = self._rule._replace(patience=(1 + self._rule.patience) / 2 - 0.1)
        rules = [self._rule, patient][: 1 + self._thorough]
        arguments = self._window, self._chance, self._blocks
        cost = min(play_group(self._group, every, units, rule, *arguments)[0] for rule in rules)
        return cost + float(self._basket.broken_promises(steps[:, None]).sum())

    def _tuned(self, terms: SupplierTerms) -> tuple[JointRule, float]:
        """The best rule, and its number of orders."""
        members = self._group.members
        volume = members["rate"] * members["value"] + 1e-300
        places = np.linspace(0, len(members), min(len(members), _TUNED_ON) + 1)
        sample = np.argsort(volume, kind="stable")[
            ((places[1:] + places[:-1]) / 2).astype(np.int64)
        ]
        share, tried = float(volume[sample].sum() / volume.sum()), {}

        def cost(way: SupplierTerms, patience: int, extra: int) -> float:
            rule = JointRule(_PATIENCE[patience], _EXTRA_DAYS[extra], way)
            if rule not in tried:
                self._budget.require_time()
                scaled, blocks = rule._replace(terms=way.scaled(share)), -(-self._blocks // 3)
                arguments = scaled, self._window, self._chance, blocks
                tried[rule] = play_group(self._group, sample, np.zeros(0), *arguments)
            return tried[rule][0]

        for way in terms.ways():
            # To order for each delivery and to skip some are valleys with a ridge between them.
            starts = sorted(_STARTS[:: 1 if self._thorough else 3], key=lambda e: cost(way, *e))
            for start in starts[: 1 + self._thorough]:
                _descend(partial(cost, way), *start)
        best = min(tried, key=lambda rule: (tried[rule][0], abs(rule.patience - 0.4)))
        return best, tried[best][1]


def _descend(cost: "partial[float]", patience: int, extra: int) -> None:
    for _ in range(len(_PATIENCE) + len(_EXTRA_DAYS)):
        near = (0, 0), (1, 0), (-1, 0), (0, 1), (0, -1)
        places = [(patience + a, extra + b) for a, b in near]
        valid = [(a, b) for a, b in places if 0 <= a < len(_PATIENCE) and 0 <= b < len(_EXTRA_DAYS)]
        if (best := min(valid, key=lambda place: cost(*place))) == (patience, extra):
            return
        patience, extra = best


def _window_of(items: Records, members: Records, outcomes: Records, terms: SupplierTerms) -> Window:
    """Long enough for a few orders that reach the minimum."""
    cases, value = (members["rate"] @ members[name] + 1e-9 for name in ("cases", "value"))
    gap = int((outcomes["next_arrival"] - outcomes["arrival"]).min())
    wanted = max(terms.min_cases / cases, terms.min_value / value, gap, 3 * (terms.fee > 0))
    cycle = math.ceil(min(wanted, _LONGEST_CYCLE))
    span = min(int(items["life"].max()), cycle + WEEK)
    values_stock = bool(items["life"].max() > span)
    return Window(-DAYS, int(outcomes["arrival"][0]) + span + cycle, 12, values_stock)


def _new_group(
    department: Department, rows: Ints, members: Records, chance: Records, horizon: int
) -> Group:
    count, draws = len(rows), horizon * int(chance["blocks"][0])
    batches = int(np.count_nonzero(department.lots[rows], axis=1).max()) + DAYS + 5
    claim_memory("suppliers", count * (4 * LANES * (batches + horizon + 2 * draws) + 30_000))

    def lanes(*shape: int) -> Floats:
        return aligned_zeros(math.prod(shape) * LANES, np.dtype(np.float32)).reshape(*shape, LANES)

    return Group(
        terms=department.terms[rows],
        members=members,
        days=np.zeros((count, DAYS), DAY),
        opening=np.zeros((count, batches)),
        stock=lanes(count, batches),
        last_day=np.zeros((count, batches), np.int64),
        appeal=np.zeros((count, department.terms["life"][rows].max())),
        due=lanes(count, horizon),
        newest_last_day=lanes(count, 1),
        usual_loss=np.zeros((count, 2)),
        count=lanes(count, draws),
        newest=lanes(count, draws),
        needs=lanes(count, 2),
        projected=lanes(batches),
        quantiles=np.zeros(int(chance["paths"][0]), np.float32),
    )
