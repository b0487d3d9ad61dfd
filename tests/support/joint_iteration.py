"""Two items of one supplier as one Markov decision process, solved exactly.

Each item's day is that of `value_iteration`, and shares no code with the kernels. An order comes
the next day, and is nothing or keeps the terms.
"""

import math
from dataclasses import asdict

import numpy as np

from solver import order
from tests.support.store_items import MONDAY
from tests.support.value_iteration import Process, Toy


class Pair:
    """`most` has each item's largest order, and `terms` the fields of a supplier."""

    def __init__(self, toys, most, terms):
        self.toys, self.terms, self.most = toys, terms, most
        self.a, self.b = a, b = [Process(toy, n) for toy, n in zip(toys, most, strict=True)]
        cases = np.add.outer(np.arange(len(a.orders)), np.arange(len(b.orders)))
        value = np.add.outer(a.orders * a.item.unit_cost, b.orders * b.item.unit_cost)
        allowed = (cases >= terms.get("min_cases", 0)) & (value + 1e-9 >= terms.get("min_value", 0))
        allowed &= cases <= terms.get("max_cases", math.inf)
        fee = terms.get("delivery_fee", 0) * (value + 1e-9 < terms.get("free_from", math.inf))
        self.paid = np.where(allowed, value + fee, np.inf)
        self.paid[0, 0] = 0

    def _choices(self, values):
        """By the first's shelf, the second's, and their two orders."""
        a, b = self.a, self.b
        ahead = (a.moves @ values.reshape(a.nights, -1)).reshape(-1, b.nights, len(b.orders))
        ahead = b.moves @ ahead.transpose(1, 0, 2).reshape(b.nights, -1)
        ahead = ahead.reshape(len(b.shelves), len(a.shelves), *self.paid.shape).swapaxes(0, 1)
        return ahead + np.add.outer(a.profits, b.profits)[:, :, None, None] - self.paid

    def optimum(self):
        """The best profit a day, and each state's shortfall for each pair of orders."""
        values = np.zeros((len(self.a.shelves), len(self.b.shelves)))
        for _ in range(2000):
            choices = self._choices(values)
            best = choices.max(axis=(2, 3))
            step = best - values
            if np.ptp(step) < 1e-5:
                return step.mean(), best[:, :, None, None] - choices
            values += (step - step[0, 0]) * 0.7
        raise AssertionError("value iteration did not settle")

    def ours(self, state):
        """The cases that freshshelf orders."""
        items = [
            asdict(toy)
            | {
                "id": name,
                "supplier": "s",
                "max_order": most,
                "stock": [
                    {"quantity": int(n), "days_left": left}
                    for left, n in enumerate(process.shelves[at], 1)
                ],
            }
            for name, toy, most, process, at in zip(
                "ab", self.toys, self.most, (self.a, self.b), state, strict=True
            )
        ]
        sheet = order({"items": items, "date": MONDAY, "suppliers": [{"id": "s", **self.terms}]})
        return tuple(line.cases for line in sheet.items)

    def walk(self, policy, days, seed=0):
        """The states and orders of so many days, after ten from an empty shelf."""
        random, state, known = np.random.default_rng(seed), (0, 0), {}
        for day in range(10 + days):
            if state not in known:
                known[state] = policy(state)
            if day >= 10:
                yield (*state, *known[state])
            rows = [each.moves[at] for each, at in zip((self.a, self.b), state, strict=True)]
            nights = [random.choice(row.indices, p=row.data / row.data.sum()) for row in rows]
            counts = self.paid.shape
            state = tuple(n * c + q for n, c, q in zip(nights, counts, known[state], strict=True))


def gap(pair, days, policy=None):
    """The share of what the optimum loses that the policy loses on top, and how often that skips.

    The shortfalls are exact, and are averaged over the days of one long walk.
    """
    best, shortfalls = pair.optimum()

    def optimal(state):
        return np.unravel_index(shortfalls[state].argmin(), pair.paid.shape)

    skipped = np.mean([not any(step[2:]) for step in pair.walk(optimal, 300)])
    lost = np.mean([shortfalls[step] for step in pair.walk(policy or pair.ours, days)])
    seer = sum((toy.price - toy.unit_cost) * toy.daily_sales for toy in pair.toys)
    return lost / (seer - best), skipped


def pairs(seed, count):
    """Invented, with a minimum of 0.8 to 2.5 days' sales, or a fee of that weight."""
    random = np.random.default_rng(seed)
    for number in range(count):
        toys = [
            Toy(
                daily_sales=round(random.uniform(2, 6), 1),
                shelf_life=2,
                price=(price := float(random.choice([1, 1, 2.5]))),
                unit_cost=round(price * random.uniform(0.35, 0.7), 2),
                demand_cv=round(random.uniform(0, 0.5), 2),
                freshest_share=round(random.uniform(0.1, 0.8), 2),
                case_size=int(random.choice([1, 2, 2, 3, 4])),
            )
            for _ in range(2)
        ]
        if number % 4 == 3:
            toys[0] = Toy(**asdict(toys[0]) | {"shelf_life": 3, "daily_sales": 2.5, "case_size": 3})
        most = [math.ceil((2.2 * e.daily_sales + 4) / e.case_size) * e.case_size for e in toys]
        days = random.uniform(0.8, 1.3) if number % 3 == 0 else random.uniform(1.1, 2.5)
        value = round(days * sum(toy.daily_sales * toy.unit_cost for toy in toys), 2)
        cases = math.ceil(days * sum(toy.daily_sales / toy.case_size for toy in toys))
        fee = {"delivery_fee": round(value / 8, 2), "free_from": value}
        yield Pair(
            toys,
            most,
            ({"min_cases": cases}, {"min_value": value})[number % 2] if number % 5 < 4 else fee,
        )
