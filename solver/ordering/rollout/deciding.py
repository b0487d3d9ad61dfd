"""One item's morning, from its forecast and its stock to its order."""

import math
from typing import NamedTuple

from solver.demand.trading import WEEK
from solver.ordering.day.terms import DAYS
from solver.ordering.rollout.ages import settle_ages
from solver.ordering.rollout.chance import Chance
from solver.ordering.rollout.choice import (
    Morning,
    best_steps,
    can_top_up_later,
    forget_costs,
    loss_against,
)
from solver.ordering.rollout.draws import draw_shoppers
from solver.ordering.rollout.leftovers import price_usual_supply
from solver.ordering.rollout.outcome import describe_order, describe_usual, find_markdowns
from solver.ordering.rollout.promises import fewest_promised
from solver.ordering.rollout.rule import rule_in
from solver.ordering.rollout.timeline import (
    Ahead,
    Horizon,
    Window,
    days_of,
    demand_between,
    effort_of,
    horizon_of,
    lay_out_batches,
    lay_out_days,
    size_up_orders,
    sold_until,
)
from solver.ordering.rollout.tuning import filling_rule, tuned_rule
from solver.ordering.rollout.workspace import Workspace
from solver.runtime.arrays import Floats, Record, Records
from solver.runtime.compiled import formula, routine

LATEST_ARRIVAL = 60
"""An order for a later day is not placed yet."""
_NEVER = 10**6
_SHORT_PLAY = 160
"""Beyond this effort, an order has days in which to even out."""


class Holdings(NamedTuple):
    """What one item has this morning."""

    lots: Floats
    """Units by their days left, less 1."""
    undated: float
    """Units of unknown age."""
    delivered: bool
    """Whether this morning's delivery is among those."""
    due: Floats
    """Units on order, by day."""


class Outline(NamedTuple):
    """What is known of an item's morning before any path is played."""

    horizon: Horizon
    level_cv: float
    """On a usual day, as far ahead as today's order serves."""
    real_days: int
    """Later ones are played as usual days."""
    paths: int
    """Which of the chances to play; −1 if no delivery is in sight."""


@routine
def _outline_of(item: Record, ahead: Ahead, chances: Records, work: Workspace) -> Outline:
    """Leaves the usual days laid out."""
    days = work.days
    lay_out_days(ahead, DAYS, 0.0, days)
    arrival, next_arrival = days[0].arrival, days[0].next_arrival
    level_cv = usual_doubt(item, ahead, days[0])
    lay_out_days(ahead, 0, level_cv, days)
    horizon = horizon_of(item, days, arrival, next_arrival)
    # What happens once all of today's stock is gone is for later orders to meet, unless order
    # costs tie them to today's. The rule would meet it less well than they will.
    tied = item.order_cost > 0 or item.ends < DAYS or _is_limited(item, days)
    real_days = DAYS if tied else max(arrival + item.life, next_arrival + 1)
    if not 0 <= arrival <= LATEST_ARRIVAL:
        return Outline(horizon, level_cv, real_days, -1)
    size_up_orders(item, days, days_of(horizon.settled))
    price_usual_supply(item, work, days[0].next_arrival - days[0].arrival)
    short = max(days_of(horizon.today), days_of(horizon.settled)) <= chances[-1].days
    touchy = len(chances) > 1 and short and _is_touchy(item, days[0].spread, horizon)
    # Where cases are small, rounding later orders to them would only make today's costs jagged.
    small = 3 * item.step < days[0].spread and (not touchy or days[0].spread > 10 * item.noise)
    smooth = small and item.order_cost == 0
    item.grain = item.step / 64 if smooth else item.step
    return Outline(horizon, level_cv, real_days, int(touchy))


@formula
def usual_doubt(item: Record, ahead: Ahead, today: Record) -> float:
    """About the level of a usual day, as far ahead as today's order serves."""
    last = max(min(today.next_arrival, sold_until(item, today.arrival), DAYS) - 1, 0)
    # Doubt grows with the days ahead, so only an offer or a holiday has more than a later day.
    level_cv: float = ahead.level_cv[last]
    for t in range(last, min(last + 2 * WEEK, DAYS)):
        level_cv = min(level_cv, ahead.level_cv[t])
    return level_cv


@formula
def _is_limited(item: Record, days: Records) -> bool:
    """Whether `max_order` could make today's order stock up for a later day."""
    return bool(item.most * item.step < 4 * days[WEEK].before)


@formula
def _is_touchy(item: Record, spread: float, horizon: Horizon) -> bool:
    """Whether one step matters. With many units and days, nearby orders earn all but the same."""
    coarse = item.step > spread / 8 or item.order_cost > 0
    exposed = item.life <= 3 or spread <= 5 * item.noise
    return bool(coarse and exposed and effort_of(item, horizon.today) <= _SHORT_PLAY)


@routine
def _learn_from_usual_days(
    item: Record,
    holdings: Holdings,
    chance: Chance,
    work: Workspace,
    settled: Window,
    outcome: Record,
) -> None:
    """The rules of later orders, and the ages of a bare count. No closure or offer bends them."""
    draw_shoppers(item, chance, work, days_of(settled), 0)
    ends, item.ends = item.ends, _NEVER
    size_up_orders(item, work.days, days_of(settled))
    lay_out_batches(item, work, holdings.lots[:0], days_of(settled))
    rule = tuned_rule(item, work, chance, settled)
    outcome.rule[:], outcome.tuned = rule, True
    if item.min_fill_rate > 0:
        rule = filling_rule(item, work, chance, settled, rule)
    outcome.filling_rule[:] = rule
    morning = Morning(item, work, chance, rule, settled)
    describe_usual(morning, settled, outcome)
    if holdings.undated > 0:
        settle_ages(morning, settled, holdings.undated, holdings.delivered, holdings.lots)
    item.ends = ends


@routine
def lay_out_real_days(
    item: Record, ahead: Ahead, due: Floats, outline: Outline, days: Records, horizon: int
) -> int:
    """Returns the day until which today's order could wait."""
    level_cv = outline.level_cv
    order_by = lay_out_days(ahead, outline.real_days, level_cv, days)
    for t in range(DAYS):
        days[t].due = due[t]
    # Later days will be known better by the time that they are ordered for.
    for t in range(min(days[0].next_arrival, sold_until(item, days[0].arrival))):
        days[t].level_cv = max(level_cv, ahead.level_cv[t])
    size_up_orders(item, days, horizon)
    return order_by


@routine
def open_morning(
    item: Record,
    ahead: Ahead,
    holdings: Holdings,
    chances: Records,
    work: Workspace,
    outcome: Record,
) -> tuple[int, Window, int]:
    """Make `work` ready for orders to be tried.

    Returns which of the chances to play, for how long, and the batch of today's order. That is 0
    if no delivery is in sight.
    """
    outline = _outline_of(item, ahead, chances, work)
    horizon, paths = outline.horizon, outline.paths
    chance, days, batch = chances[max(paths, 0)], days_of(horizon.today), 0
    if paths >= 0:
        if not outcome.tuned:
            _learn_from_usual_days(item, holdings, chance, work, horizon.settled, outcome)
        outcome.order_by = lay_out_real_days(item, ahead, holdings.due, outline, work.days, days)
        outcome.arrival, outcome.next_arrival = work.days[0].arrival, work.days[0].next_arrival
        draw_shoppers(item, chance, work, days, 0)
        batch = lay_out_batches(item, work, holdings.lots, days)
        forget_costs(work)
    return paths, horizon.today, batch


@routine
def choose(morning: Morning, outcome: Record) -> None:
    """Fill in the best order, and what its promises cost.

    Later orders are taken to be for profit alone, so that a promise can only raise today's.
    """
    fewest, step = fewest_promised(morning), morning.item.step
    free = best_steps(morning, 0.0)
    best = free if free >= fewest else best_steps(morning, fewest)
    days, arrival = morning.work.days, outcome.arrival
    outcome.life_demand = demand_between(days, arrival, sold_until(morning.item, arrival))
    outcome.promised_order, outcome.free_order = fewest * step, free * step
    outcome.best_order, outcome.promise_cost = best * step, loss_against(morning, best, free)


@routine
def explain(free: Morning, batch: int, lots: Floats, outcome: Record, markdowns: Floats) -> None:
    """Fill in what follows from `outcome.order`."""
    item, work, chance, rule, window = free
    morning = Morning(item, work, chance, rule_in(outcome.filling_rule), window)
    if morning.rule != rule:
        forget_costs(work)
    steps = _in_steps(item, outcome.order)
    outcome.best_cost = loss_against(morning, steps, _in_steps(item, outcome.best_order))
    more, less = max(steps + item.case, item.fewest), max(steps - item.case, 0.0)
    outcome.more_cost = loss_against(morning, more, steps) if more <= item.most else math.nan
    allowed = steps > 0 and (less == 0 or less >= item.fewest)
    outcome.less_cost = loss_against(morning, less, steps) if allowed else math.nan
    # What a larger order seems to gain after its own days, the next order can gain as well.
    if steps >= _in_steps(item, outcome.best_order) and can_top_up_later(item, work.days):
        outcome.best_cost = max(outcome.best_cost, 0.0)
        outcome.more_cost = 0.0 if outcome.more_cost < 0 else outcome.more_cost
    describe_order(morning, batch, outcome)
    find_markdowns(morning, lots, markdowns)


@formula
def _in_steps(item: Record, units: float) -> float:
    """Exactly whole, if it is nearly so."""
    steps: float = units / item.step
    return float(round(steps)) if steps < 1e15 and abs(steps - round(steps)) < 1e-6 else steps
