"""The rules that learn from their own sales: today's order, and a plan made anew each week."""

from dataclasses import dataclass, replace

import numpy as np

from solver.demand.history import Sales
from solver.demand.trading import WEEK
from solver.inventory.policy import proc_qr
from solver.ordering.day.terms import DAYS, OFFER_DAY, Shared
from solver.ordering.department.demand import ComingDemand, demand_of
from solver.ordering.department.effects import Effects
from solver.ordering.department.goods import Goods
from solver.ordering.department.orders import Department, Effort, undecided
from solver.ordering.department.terms import terms_of
from solver.ordering.replay.padding import fit_to_terms
from solver.ordering.replay.record import Record
from solver.ordering.replay.shop import ReplayedShop, World, empty_shop, open_up, place, trade_all
from solver.ordering.suppliers.whole_orders import decide_with_terms
from solver.ordering.today.lines import expected_of
from solver.runtime.arrays import Flags
from solver.runtime.budget import Budget
from solver.runtime.errors import ProblemError
from solver.schema.item import Item
from solver.schema.simulation import BacktestOptions

_PLANNED = (
    "price",
    "unit_cost",
    "discount_price",
    "order_cost",
    "holding_cost",
    "shelf_life",
    "space_elasticity",
    "decay_rate",
    "units_per_facing",
    "current_facings",
    "sold_by",
    "case_size",
    "min_order",
    "max_order",
)


@dataclass(frozen=True)
class Setting:
    """What a rule may know, and the world that it trades in."""

    asked: BacktestOptions
    goods: Goods
    record: Record
    world: World
    is_open: Flags
    calendars: Shared
    threads: int | None
    budget: Budget

    def demand(self, shop: ReplayedShop, day: int) -> ComingDemand:
        """This morning's forecast, from what this shop sold and whether it sold out."""
        record, rows = self.record, self.record.sales.history
        past = rows.before(record.first_day + day)
        owner, days = record.owner[: len(past.day)], np.maximum(past.day - record.first_day, 0)
        played = (owner >= 0) & self.world.in_play[owner, days]
        own = replace(
            past,
            quantity=np.where(played, shop.tally.sold[owner, days], past.quantity),
            sold_out=played * shop.tally.sold_out[owner, days],
        )
        sales: Sales = replace(record.sales, history=own)
        return demand_of(self.goods, self.asked, sales, record.first_day + day, replayed=True)


class DailyOrders:
    """Orders each morning as `order` does."""

    def __init__(self, setting: Setting) -> None:
        self._setting, self.shop = setting, empty_shop(setting.world)
        self.expected_profit, self.expected_waste = np.zeros((2, *self.shop.due.shape))
        """Item by the day of the delivery."""

    def play(self, day: int) -> None:
        """One morning's orders, and the day's trade."""
        setting, shop = self._setting, self.shop
        world, goods, count = setting.world, setting.goods, len(setting.goods.ids)
        open_up(world, shop, day)
        if len(rows := np.flatnonzero(world.arrival[:, day] >= 0)):
            demand, window = setting.demand(shop, day), slice(day, day + DAYS)
            department = Department(
                terms_of(goods, demand, Effects.none(count)),
                demand.mean,
                demand.level_cv,
                demand.usual_week,
                Shared(setting.calendars.rows[:, :, window].copy(), setting.calendars.of),
                Shared(np.zeros((1, DAYS), OFFER_DAY), np.zeros(count, np.int64)),
                shop.lots,
                np.zeros(count),
                np.zeros(count, np.bool_),
                shop.due[:, window].copy(),
            )
            rows, decided = (
                np.setdiff1d(rows, list(demand.unknown)),
                undecided(np.full(count, np.nan)),
            )
            effort = Effort(setting.asked.seed, setting.threads, setting.budget)
            decide_with_terms(goods, department, rows, decided, effort)
            outcomes = decided.outcomes
            rows = rows[outcomes["arrival"][rows] >= 0]
            place(world, shop, day, rows, outcomes["order"][rows])
            expected, cells = (
                expected_of(goods, goods.numbers["unit_cost"], outcomes),
                (rows, world.arrival[rows, day]),
            )
            self.expected_profit[cells], self.expected_waste[cells] = (
                expected.profit[rows],
                expected.wasted[rows],
            )
        trade_all(world, shop, day, np.zeros(count, np.bool_))


class StandingOrders:
    """Follows a plan to the letter: its order every cycle, with leftovers cleared."""

    def __init__(self, setting: Setting) -> None:
        self._setting, self.shop = setting, empty_shop(setting.world)
        goods = setting.goods
        columns = zip(*map(goods.column, _PLANNED), strict=True)
        fixed = {"id": "item", "facing_width": 1.0, "delivery_interval": 1.0}
        self._items = [Item(**dict(zip(_PLANNED, own, strict=True)) | fixed) for own in columns]
        self._order, self._cycle = np.zeros(len(goods.ids)), np.ones(len(goods.ids))
        self._due_again = np.zeros(len(goods.ids))

    def play(self, day: int) -> None:
        """One morning's orders, and the day's trade."""
        world, shop = self._setting.world, self.shop
        open_up(world, shop, day)
        if (day - self._setting.record.start) % WEEK == 0:
            self._plan(day)
        arrival, step = world.arrival[:, day], world.terms["step"]
        rows = np.flatnonzero((arrival >= 0) & (arrival >= self._due_again))
        # Where deliveries are further apart than the plan's cycle, its order grows with the gap.
        gap = np.minimum(world.next_arrival[:, day] - arrival, world.terms["life"])
        steps = np.ceil(self._order * np.maximum(gap / self._cycle, 1) / step - 1e-9)
        orders = np.zeros(len(steps))
        orders[rows] = (np.minimum(steps, world.terms["most"]) * step)[rows]
        fit_to_terms(world, shop, day, orders, self._order / self._cycle, 0.0)
        placed = np.flatnonzero(orders)
        place(world, shop, day, placed, orders[placed])
        self._due_again[rows] = (arrival + self._cycle)[rows]
        # With no lead time, tomorrow's order is not placed yet.
        tomorrow = self._setting.calendars.rows[self._setting.calendars.of, 0, day + 1]
        coming = (tomorrow["wait"] == 0) & tomorrow["delivers"]
        coming &= (self._due_again <= day + 1) & (self._order > 0)
        trade_all(world, shop, day, (shop.due[:, day + 1] > 0) | coming)

    def _plan(self, day: int) -> None:
        rates = self._setting.demand(self.shop, day).mean[:, :WEEK].mean(axis=1).tolist()
        for at, (item, rate) in enumerate(zip(self._items, rates, strict=True)):
            try:
                selling = item.model_copy(update={"daily_sales": rate})
                policy = proc_qr(selling, item.current_facings or 1) if rate > 1e-9 else None
            except ProblemError:  # Beyond the limits of a plan.
                policy = None
            self._order[at] = policy.order_quantity if policy else 0
            self._cycle[at] = round(policy.cycle_length) if policy else 1
