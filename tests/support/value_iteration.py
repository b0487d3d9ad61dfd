"""The store's day as a Markov decision process, written from its five steps and solved exactly.

It shares no code with the kernels. A state is the units by days left, once the morning's delivery
is in, followed by the orders on their way.
"""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy import sparse, stats


@dataclass(frozen=True)
class Toy:
    """An item with daily deliveries."""

    daily_sales: float
    shelf_life: int
    price: float
    unit_cost: float
    demand_cv: float = 0.0
    lead_time: int = 1
    freshest_share: float = 0.0
    discount_price: float = 0.0
    markdown_share: float = 0.5
    holding_cost: float = 0.0
    order_cost: float = 0.0
    case_size: int = 1


def demand_law(item, most):
    """The chances of 0 to `most` shoppers; the last is for that many or more."""
    mean, square = item.daily_sales, item.demand_cv**2
    law = stats.nbinom(1 / square, 1 / (1 + square * mean)) if square else stats.poisson(mean)
    return np.append(law.pmf(np.arange(most)), law.sf(most - 1))


class Process:
    """`most` is the largest order. `lasting` stock never expires, and has that as its ceiling."""

    def __init__(self, item, most, lasting=0):
        self.item = item
        self.orders = np.arange(0, most + 1, item.case_size)
        self.ages = 1 if lasting else item.shelf_life
        self.lasting = lasting
        size = lasting or self.orders[-1]
        ranges = [range(size + 1)] * (self.ages - 1)
        ranges.append(range(size + 1) if lasting else self.orders)
        self.shelves = np.array(list(itertools.product(*ranges)))
        self.nights = 1 + size if lasting else (size + 1) ** (self.ages - 1)
        self.moves, self.profits = self._day(size)

    def _day(self, size):
        """From each shelf at opening: the chance of each shelf at night, and the mean profit."""
        item, shelves = self.item, self.shelves
        held = shelves.sum(axis=1)
        chances = demand_law(item, max(held.max(), 1))
        fetches = min(item.discount_price, item.unit_cost)
        fetches *= item.markdown_share if fetches > 0 else 1
        moves = sparse.csr_matrix((len(shelves), self.nights))
        profits = np.zeros(len(shelves))
        for count in np.flatnonzero(chances > 1e-13):
            splits = stats.binom(count, item.freshest_share).pmf(np.arange(count + 1))
            entries = []
            for newest in np.flatnonzero(splits * chances[count] > 1e-13):
                left = _without(_without(shelves, count - newest)[:, ::-1], newest)[:, ::-1]
                chance = chances[count] * splits[newest]
                kept = left if self.lasting else left[:, 1:]
                profit = item.price * (held - left.sum(axis=1))
                profit = profit + fetches * (left.sum(axis=1) - kept.sum(axis=1))
                profits += chance * (profit - item.holding_cost * kept.sum(axis=1))
                night = kept @ (size + 1) ** np.arange(kept.shape[1])[::-1]
                entries.append((np.full(len(shelves), chance), np.arange(len(shelves)), night))
            if entries:
                data, rows, columns = map(np.concatenate, zip(*entries, strict=True))
                moves += sparse.csr_matrix((data, (rows, columns)), shape=moves.shape)
        return moves, profits

    def _opening(self):
        """Night by delivery: the shelf at the next opening."""
        nights, places = np.arange(self.nights)[:, None], np.arange(len(self.orders))
        if self.lasting:
            return np.minimum(nights + self.orders, self.lasting)
        return nights * len(self.orders) + places

    def _choices(self, values):
        """State by order: a day's profit, and the value of where it leads."""
        item, count = self.item, len(self.orders)
        paid = item.unit_cost * self.orders + item.order_cost * (self.orders > 0)
        if item.lead_time == 0:  # The state is last night's shelf.
            return (self.profits + self.moves @ values)[self._opening()] - paid
        ahead = values.reshape(len(self.shelves), -1)[self._opening()].reshape(self.nights, -1)
        return (self.profits[:, None] + self.moves @ ahead).reshape(-1, count) - paid

    def __len__(self):
        lead = self.item.lead_time
        return len(self.shelves) * len(self.orders) ** (lead - 1) if lead else self.nights

    def optimum(self):
        """The best profit a day, and each state's shortfall for each order."""
        values = np.zeros(len(self))
        for _ in range(5000):
            choices = self._choices(values)
            step = choices.max(axis=1) - values
            if np.ptp(step) < 1e-7 * self.item.price:
                return step.mean(), choices.max(axis=1, keepdims=True) - choices
            # Half steps, or an order every other day would never settle.
            values += (step - step[0]) * 0.7
        raise AssertionError("value iteration did not settle")

    def state(self, index):
        """The units by days left from 1, and the orders due from tomorrow on."""
        lead, count = self.item.lead_time, len(self.orders)
        if lead == 0:
            return self.shelves[self._opening()[index, 0]], []
        shelf, *due = np.unravel_index(index, (len(self.shelves), *[count] * (lead - 1)))
        return self.shelves[shelf], self.orders[due].tolist() if due else []

    def visits(self, policy):
        """The long-run share of days in each state, and the order there, from an empty shelf.

        `policy` takes a list of states and gives their orders. It is asked only about those that
        it reaches.
        """
        lead, count, opening = self.item.lead_time, len(self.orders), self._opening()
        shares, places = np.zeros(len(self)), np.full(len(self), -1)
        shares[0] = 1
        for _ in range(5000):
            new = np.flatnonzero((shares > 1e-8) & (places < 0))
            if len(new):
                orders = np.array(policy([self.state(index) for index in new]))
                assert orders.max() <= self.orders[-1], "raise `most`"
                places[new] = orders // self.item.case_size
            chosen = np.zeros((len(self), count))
            chosen[np.arange(len(self)), places] = shares * (places >= 0)
            if lead == 0:
                opened = np.bincount(opening.ravel(), chosen.ravel(), len(self.shelves))
                following = self.moves.T @ opened
            else:
                nights = self.moves.T @ chosen.reshape(len(self.shelves), -1)
                following = np.zeros((len(self.shelves), count ** (lead - 1)))
                np.add.at(following, opening.ravel(), nights.reshape(opening.size, -1))
            change = following.ravel() / following.sum() - shares
            if np.abs(change).sum() < 1e-6:
                return shares * (places >= 0), places
            shares += 0.7 * change
        raise AssertionError("the chain did not settle")


def _without(shelves, count):
    """After `count` units are taken from the first columns."""
    before = np.cumsum(shelves, axis=1) - shelves
    return shelves - np.clip(count - before, 0, shelves)


def gap(process, policy):
    """The optimal profit, and the share of its loss to chance that the policy loses on top."""
    item = process.item
    best, shortfalls = process.optimum()
    shares, places = process.visits(policy)
    lost = shares @ shortfalls[np.arange(len(shares)), places]
    return best, lost / ((item.price - item.unit_cost) * item.daily_sales - best)
