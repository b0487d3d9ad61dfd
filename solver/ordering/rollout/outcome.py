"""What an order is expected to lead to: the figures behind its line on the sheet."""

import numpy as np

from solver.ordering.rollout.choice import Morning, trace
from solver.ordering.rollout.paths import BY_RULE
from solver.ordering.rollout.timeline import Window, days_of, weight_of
from solver.ordering.rollout.tuning import mean_of
from solver.runtime.arrays import Floats, Record
from solver.runtime.compiled import formula, routine
from solver.runtime.lanes import LANES, Amounts, above, get, least, most, total

MARKDOWN_DAYS = 14
"""Stock with more days left is not marked down yet."""

OUTCOME = np.dtype(
    [
        ("order", np.float64),
        ("best_order", np.float64),
        # What these lose against `order`, in the item's scale of money; NaN if not allowed.
        ("best_cost", np.float64),
        ("more_cost", np.float64),
        ("less_cost", np.float64),
        # Days from today. `arrival` is −1 if no delivery is in sight.
        ("order_by", np.int64),
        ("arrival", np.int64),
        ("next_arrival", np.int64),
        ("missed_before", np.float64),
        ("stock_at_arrival", np.float64),
        # From the arrival to the next.
        ("sold", np.float64),
        ("missed", np.float64),
        ("sell_out_chance", np.float64),
        # Of the order's own units.
        ("expired", np.float64),
        ("nights", np.float64),
        # On settled days: the mean order, and the share of deliveries that have one.
        ("usual_order", np.float64),
        ("usual_share", np.float64),
        ("smallest_sells", np.float64),  # Of the smallest order, on a shelf of its own.
        ("rule", np.float64, (4,)),  # That of later orders, once `tuned`.
        ("tuned", np.bool_),
    ],
    align=True,
)


@routine
def describe_order(morning: Morning, batch: int, outcome: Record) -> None:
    """Fill in what follows from `outcome.order`, whose batch is `batch`."""
    item, work, chance, _, window = morning
    blocks, today, seen = chance.blocks, work.days[0], work.trace
    trace(morning, outcome.order, window, batch)
    arrival, horizon = today.arrival, days_of(window)
    outcome.missed_before = outcome.sold = outcome.missed = outcome.expired = outcome.nights = 0.0
    for t in range(arrival):
        outcome.missed_before += mean_of(seen.missed, t, blocks)
    outcome.stock_at_arrival = mean_of(seen.opening, arrival, blocks) + work.days[arrival].due
    covered, short = range(arrival, min(today.next_arrival, horizon)), 0.0
    for t in covered:
        outcome.sold += mean_of(seen.sold, t, blocks)
        outcome.missed += mean_of(seen.missed, t, blocks)
    for block in range(blocks):
        worst = get(work.shelf.stock, 0)
        for t in covered:
            worst = most(worst, get(seen.missed, t * blocks + block))
        short += total(above(worst, 1e-6 * today.cover))
    outcome.sell_out_chance = short / chance.paths
    # What is already on order for that day shares the batch.
    share = outcome.order / (outcome.order + work.days[arrival].due + 1e-300)
    for t in range(arrival, min(arrival + item.life, horizon)):
        left = share * mean_of(seen.own, t, blocks)
        outcome.nights += left * (t < arrival + item.life - 1)
        outcome.expired += left * (t == arrival + item.life - 1)
    smallest, sells = item.fewest * item.step, 0.0
    for block in range(blocks):
        demand = get(work.shelf.stock, 0)
        for t in range(arrival, min(arrival + item.life, horizon)):
            demand += get(work.draws.count, t * blocks + block)
        sells += total(least(demand, smallest))
    outcome.smallest_sells = sells / chance.paths


@routine
def find_markdowns(morning: Morning, lots: Floats, markdowns: Floats) -> None:
    """After `describe_order`: of each lot, the units that more likely than not will expire."""
    blocks = morning.chance.blocks
    for left in range(min(MARKDOWN_DAYS, morning.item.life, days_of(morning.window))):
        if lots[left] > 0:
            markdowns[left] = _median(morning.work.trace.expired, left, blocks, lots[left])


@formula
def _median(table: Amounts, day: int, blocks: int, highest: float) -> float:
    """At most `highest`, and from just above."""
    low, high, edge = 0.0, highest, 1e-6 * highest
    for _ in range(20):
        beyond = 0.0
        for block in range(blocks):
            beyond += total(above(get(table, day * blocks + block), edge))
        low, high = (edge, high) if 2 * beyond > blocks * LANES else (low, edge)
        if low == 0:
            return 0.0
        edge = (low + high) / 2
    return high


@routine
def describe_usual(morning: Morning, settled: Window, outcome: Record) -> None:
    """The orders that the rule places on settled days."""
    work, blocks = morning.work, morning.chance.blocks
    trace(morning, BY_RULE, settled, 0)
    units = orders = chances = 0.0
    for t in range(days_of(settled)):
        weight = weight_of(settled, work.days[t].arrival)
        for block in range(blocks * (weight > 0)):
            ordered = get(work.trace.ordered, t * blocks + block)
            units, orders = (
                units + weight * total(ordered),
                orders + weight * total(above(ordered, 0)),
            )
            chances += weight * LANES
    outcome.usual_order, outcome.usual_share = (
        units / (orders + 1e-300),
        orders / (chances + 1e-300),
    )
