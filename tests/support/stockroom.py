"""Shops played day by day with real shoppers, each morning's order by any policy.

It shares no code with the kernels. Without the paper's two effects it makes no difference in which
turn shoppers come, so each day's are drawn as two counts: those who take the newest, and the rest.
"""

from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np

from solver import order

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


@dataclass
class Lot:
    quantity: float
    last_day: date
    cost: float
    watched: bool = False


@dataclass
class Room:
    """One item in one shop. `first` is the first morning's order, whose units are watched."""

    item: dict
    start: date
    seed: object
    first: float | None = None
    profit: float = 0.0
    """Stock counts at its cost until it is sold or expires."""
    own_profit: float = 0.0
    own_expired: float = 0.0
    wanted: dict = field(default_factory=dict)
    missed: dict = field(default_factory=dict)
    opening: dict = field(default_factory=dict)

    def __post_init__(self):
        item, self.random = self.item, np.random.default_rng(self.seed)
        self.lots = [
            Lot(lot["quantity"], self.start + timedelta(lot["days_left"] - 1), item["unit_cost"])
            for lot in sorted(item["stock"], key=lambda lot: lot["days_left"])
        ]
        self.due = []
        for each in item.get("on_order") or ():
            self.place(each["quantity"], each["date"], paid=True)

    def place(self, quantity, arrival, watched=False, paid=False):
        if quantity > 0:
            last = arrival + timedelta(self.item["shelf_life"] - 1)
            last = min(last, self.item.get("last_date") or last)
            cost = self._offer(arrival).get("unit_cost", self.item["unit_cost"])
            self.due.append((arrival, Lot(quantity, last, cost, watched)))
            self._earn(-(self.item.get("order_cost") or 0) * (not paid), watched)

    def as_item(self, name, today):
        stock = {}
        for lot in self.lots:
            left = (lot.last_day - today).days + 1
            stock[left] = stock.get(left, 0) + lot.quantity
        while len(stock) > 100:  # The most that a request takes.
            oldest = min(stock)
            amount = stock.pop(oldest)
            stock[min(stock)] += amount
        return self.item | {
            "id": name,
            "stock": [{"quantity": n, "days_left": left} for left, n in stock.items()],
            "on_order": [{"quantity": lot.quantity, "date": day} for day, lot in self.due],
        }

    def watching(self):
        return any(lot.watched for lot in [*self.lots, *(lot for _, lot in self.due)])

    def position(self):
        return sum(lot.quantity for lot in [*self.lots, *(lot for _, lot in self.due)])

    def live(self, today, is_open=True):
        item, offer = self.item, self._offer(today)
        self.lots += [lot for day, lot in self.due if day == today]
        self.due = [(day, lot) for day, lot in self.due if day > today]
        self.opening[today] = sum(lot.quantity for lot in self.lots)
        count, newest = self._shoppers(item["daily_sales"] * offer.get("uplift", 1))
        self.wanted[today] = self.missed[today] = count * is_open
        for lots, wanted in ((self.lots[::-1], newest), (self.lots, count - newest)):
            for lot in lots * is_open:
                taken = min(lot.quantity, wanted)
                lot.quantity, wanted = lot.quantity - taken, wanted - taken
                self.missed[today] -= taken
                self._earn(taken * (offer.get("price", item["price"]) - lot.cost), lot.watched)
        for lot in self.lots:
            if lot.last_day > today:
                self._earn(-lot.quantity * (item.get("holding_cost") or 0), lot.watched)
                continue
            fetched = 0.5 * min(item.get("discount_price") or 0, lot.cost)
            self._earn(lot.quantity * (fetched - lot.cost), lot.watched)
            self.own_expired += lot.quantity * lot.watched
        self.lots = [lot for lot in self.lots if lot.quantity > 1e-9 and lot.last_day > today]

    def _shoppers(self, mean):
        item, random = self.item, self.random
        square, share = item.get("demand_cv", 0.3) ** 2, item.get("freshest_share", 0.4)
        if item.get("sold_by") == "weight":
            scale = 1 + square * mean
            count = random.gamma(mean / scale, scale)
            return count, count * share
        count = int(random.poisson(mean * (random.gamma(1 / square, square) if square else 1)))
        return count, int(random.binomial(count, share))

    def _offer(self, day):
        return next((e for e in self.item.get("offers") or () if e["start"] <= day <= e["end"]), {})

    def _earn(self, money, watched):
        self.profit += money
        self.own_profit += money * watched


def by_freshshelf(rooms, today, calendar):
    """Each room's order and its delivery date. An order that can wait is not placed yet."""
    items = [room.as_item(at, today) for at, room in enumerate(rooms)]
    lines = order({"items": items, "date": today} | calendar).items
    return [(line.order_quantity * (line.order_by == today), line.delivery_date) for line in lines]


def play(rooms, goes_on, policy=by_freshshelf, **calendar):
    """Until `goes_on(room, today)` is false for all. They share a start and `closed_days`."""
    today, closed, committed = rooms[0].start, calendar.get("closed_days", ()), {}
    while rooms := [room for room in rooms if today == room.start or goes_on(room, today)]:
        is_open = today not in closed and WEEKDAYS[today.weekday()] not in closed
        if is_open or today == rooms[0].start:
            for room, (amount, arrival) in zip(rooms, policy(rooms, today, calendar), strict=True):
                if today == room.start and room.first is not None:
                    room.place(room.first, arrival, watched=True)
                    committed[id(room)] = arrival
                elif committed.get(id(room)) != arrival:
                    room.place(amount, arrival)
        for room in rooms:
            room.live(today, is_open)
        today += timedelta(1)
