"""What an order is expected to lead to: the figures behind its line on the sheet."""

import numpy as np

from solver.ordering.day.terms import DAYS
from solver.ordering.rollout.choice import Morning, trace
from solver.ordering.rollout.leftovers import days_left_of, rate_after, unsold
from solver.ordering.rollout.paths import BY_RULE, Trial, play
from solver.ordering.rollout.timeline import Window, days_of, sold_until, weight_of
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
        # Money is in the item's scale. This is what `order` loses against the best.
        ("best_cost", np.float64),
        # What a case more or less loses against `order`; NaN if that is not allowed.
        ("more_cost", np.float64),
        ("less_cost", np.float64),
        # The least that keeps the promises, the order for profit alone, and what that would gain.
        ("promised_order", np.float64),
        ("free_order", np.float64),
        ("promise_cost", np.float64),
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
        ("offer_shortfall", np.float64),  # Units by which it misses the fill rate of an offer.
        # Of the order's own units.
        ("offer_gain", np.float64),  # What offers' prices add to their profit.
        ("expired", np.float64),
        ("nights", np.float64),
        # On settled days: the mean order, and the share of deliveries that have one.
        ("usual_order", np.float64),
        ("usual_share", np.float64),
        ("smallest_sells", np.float64),  # Of the smallest order, on a shelf of its own.
        ("life_demand", np.float64),  # On all the days on which the order could be sold.
        ("rule", np.float64, (4,)),  # That of later orders, once `tuned`.
        ("filling_rule", np.float64, (4,)),  # The same, where they keep `min_fill_rate`.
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
    outcome.missed_before = outcome.sold = outcome.missed = outcome.offer_shortfall = 0.0
    for t in range(arrival):
        outcome.missed_before += mean_of(seen.missed, t, blocks)
    outcome.stock_at_arrival = mean_of(seen.opening, arrival, blocks) + work.days[arrival].due
    covered, short = range(arrival, min(today.next_arrival, horizon)), 0.0
    for t in covered:
        sold, missed = mean_of(seen.sold, t, blocks), mean_of(seen.missed, t, blocks)
        outcome.sold, outcome.missed = outcome.sold + sold, outcome.missed + missed
        rate = work.days[t].offer.min_fill_rate
        if rate > 0:
            outcome.offer_shortfall += missed - (1 - rate + 1e-6) * (sold + missed)
    for block in range(blocks):
        worst = get(work.shelf.stock, 0)
        for t in covered:
            worst = most(worst, get(seen.missed, t * blocks + block))
        short += total(above(worst, 1e-6 * today.cover))
    outcome.sell_out_chance = short / chance.paths
    _follow_own_units(morning, batch, outcome)
    smallest, sells, until = item.fewest * item.step, 0.0, sold_until(item, arrival)
    beyond = float(max(until - horizon, 0))
    for block in range(blocks):
        demand = get(work.shelf.stock, 0)
        for t in range(arrival, min(until, horizon)):
            demand += get(work.draws.count, t * blocks + block)
        left = most(smallest - demand, 0)
        sells += total(smallest - unsold(item, left, beyond, rate_after(work, horizon - 1, beyond)))
    outcome.smallest_sells = sells / chance.paths


@routine
def _follow_own_units(morning: Morning, batch: int, outcome: Record) -> None:
    """Over their whole life: on the paths as far as those go, and by formula from there."""
    item, work, chance, _, window = morning
    arrival, horizon = work.days[0].arrival, days_of(window)
    last, blocks = sold_until(item, arrival) - 1, chance.blocks
    # What is already on order for that day shares the batch.
    share = outcome.order / (outcome.order + work.days[arrival].due + 1e-300)
    left, nights, gain = outcome.order, 0.0, 0.0
    for t in range(arrival, min(last + 1, horizon)):
        earlier, left = left, share * mean_of(work.trace.own, t, blocks)
        gain += (earlier - left) * work.days[t].offer.price_change
        nights += left * (t < last)
    if last >= horizon and left > 0:
        t, waste, older = horizon - 1, 0.0, 0.0
        days_left = days_left_of(item, last, t)
        rate = rate_after(work, t, days_left)
        for block in range(blocks):
            trial = Trial(outcome.order, morning.rule, window, batch)
            play(item, work, chance.luck, blocks, range(block, block + 1), trial)
            own, upto = get(work.trace.own, t * blocks + block), get(work.shelf.stock, batch)
            # Once newer stock has come, only those who take the oldest reach these.
            passed_over = above(get(work.shelf.stock, work.days[t].end - 1), upto * (1 + 1e-5))
            alone = unsold(item, upto, days_left, rate)
            behind = unsold(item, upto, days_left, rate * (1 - item.freshest_share))
            waste += total(least(alone + passed_over * (behind - alone), own))
            older += total((upto - own) * above(own, 0))
        sold = left - share * waste / chance.paths
        waiting = min((older / chance.paths + sold / 2) / (rate + 1e-20), days_left)
        left -= sold
        nights += sold * waiting + left * (days_left - 1)
    gain -= left * work.days[min(last, DAYS - 1)].offer.expiry_change
    outcome.expired, outcome.nights, outcome.offer_gain = min(left, outcome.order), nights, gain


@routine
def find_markdowns(morning: Morning, lots: Floats, markdowns: Floats) -> None:
    """After `describe_order`: of each lot, the units that more likely than not will expire."""
    item, blocks, expired = morning.item, morning.chance.blocks, morning.work.trace.expired
    for left in range(min(MARKDOWN_DAYS, item.life, item.ends, days_of(morning.window))):
        held = lots[left]
        for longer in range(left + 1, item.life * (left == item.ends - 1)):
            held += lots[longer]
        if held > 0:
            markdowns[left] = _median(expired, left, blocks, held)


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
