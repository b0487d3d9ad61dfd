"""One item's morning, from its forecast and its stock to its order."""

import math
from typing import NamedTuple

from solver.ordering.day.terms import DAYS
from solver.ordering.rollout.ages import settle_ages
from solver.ordering.rollout.choice import Morning, best_steps, cost_of
from solver.ordering.rollout.draws import draw_shoppers
from solver.ordering.rollout.outcome import describe_order, describe_usual, find_markdowns
from solver.ordering.rollout.paths import Rule
from solver.ordering.rollout.timeline import (
    Horizon,
    effort_of,
    horizon_of,
    lay_out_batches,
    lay_out_days,
    size_up_orders,
)
from solver.ordering.rollout.tuning import tuned_rule
from solver.ordering.rollout.workspace import Workspace
from solver.runtime.arrays import Flags, Floats, Record, Records
from solver.runtime.compiled import formula, routine

LATEST_ARRIVAL = 60
"""An order for a later day is not placed yet."""
_SHORT_PLAY = 160
"""Beyond this effort, an order has days in which to even out."""


class Ahead(NamedTuple):
    """One item's coming days, from today."""

    mean: Floats
    level_cv: Floats
    is_open: Flags
    delivers: Flags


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


@routine
def prepare(item: Record, ahead: Ahead, chances: Records, work: Workspace) -> tuple[Horizon, int]:
    """Lay out the days and draw the paths; the number says of which of `chances`.

    It is −1 if no delivery is in sight.
    """
    days = work.days
    lay_out_days(item, ahead.mean, ahead.is_open, ahead.delivers, days)
    horizon, today = horizon_of(item, days), days[0]
    if not 0 <= today.arrival <= LATEST_ARRIVAL:
        return horizon, -1
    level_cv = ahead.level_cv[min(today.next_arrival, today.arrival + item.life, DAYS) - 1]
    size_up_orders(item, days, level_cv, horizon.days)
    which = int(_is_touchy(item, today.spread, horizon) and horizon.days <= chances[1].days)
    draw_shoppers(item, level_cv, chances[which], work, horizon.days)
    for left in range(item.life * (item.decay > 0)):
        work.shelf.appeal[left] = max(math.exp(-item.decay * (item.life - 1 - left)), 1e-9)
    lay_out_batches(item, work, ahead.mean[:0], horizon.days)
    return horizon, which


@formula
def _is_touchy(item: Record, spread: float, horizon: Horizon) -> bool:
    """Whether one step matters. With many units and days, nearby orders earn all but the same."""
    coarse = item.step > spread / 8 or item.order_cost > 0
    exposed = item.life <= 3 or spread <= 5
    return bool(coarse and exposed and effort_of(item, horizon.today) <= _SHORT_PLAY)


@routine
def lay_out_stock(morning: Morning, lots: Floats, due: Floats, horizon: Horizon) -> int:
    """Put this morning's stock and deliveries on the paths. Returns the batch of today's order."""
    for t in range(DAYS):
        morning.work.days[t].due = due[t]
    return lay_out_batches(morning.item, morning.work, lots, horizon.days)


@routine
def decide(
    item: Record,
    ahead: Ahead,
    holdings: Holdings,
    chances: Records,
    work: Workspace,
    outcome: Record,
    markdowns: Floats,
    explained: bool,
) -> None:
    """Fill in `outcome`, for its `order` if that is not NaN, and otherwise for the best."""
    horizon, which_paths = prepare(item, ahead, chances, work)
    if which_paths < 0:
        outcome.order = 0.0
        return
    chance = chances[which_paths]
    if not outcome.tuned:
        outcome.rule[:] = tuned_rule(item, work, chance, horizon.settled)
    rule, outcome.tuned = _rule_in(outcome.rule), True
    morning = Morning(item, work, chance, rule, horizon.today)
    if explained:
        describe_usual(morning, horizon.settled, outcome)
    if holdings.undated > 0:
        settle_ages(morning, horizon.settled, holdings.undated, holdings.delivered, holdings.lots)
    batch = lay_out_stock(morning, holdings.lots, holdings.due, horizon)
    best = best_steps(morning)
    outcome.best_order = best * item.step
    steps = best if math.isnan(outcome.order) else outcome.order / item.step
    outcome.order = outcome.best_order if math.isnan(outcome.order) else outcome.order
    if not explained:
        return
    cost = cost_of(morning, steps)
    outcome.best_cost = cost_of(morning, best) - cost
    more = max(steps + item.case, item.fewest)
    outcome.more_cost = cost_of(morning, more) - cost if more <= item.most else math.nan
    less = max(steps - item.case, 0.0)
    allowed = steps > 0 and (less == 0 or less >= item.fewest)
    outcome.less_cost = cost_of(morning, less) - cost if allowed else math.nan
    describe_order(morning, batch, outcome)
    find_markdowns(morning, holdings.lots, markdowns)
    outcome.arrival, outcome.next_arrival = work.days[0].arrival, work.days[0].next_arrival
    outcome.order_by = outcome.arrival - item.lead_time
    while outcome.order_by > 0 and not ahead.is_open[outcome.order_by]:
        outcome.order_by -= 1


@formula
def _rule_in(row: Floats) -> Rule:
    return Rule(row[0], row[1], row[2], row[3])
