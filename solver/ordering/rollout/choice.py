"""Finds today's order with the least expected cost, among those that meet the fill rate."""

import math
from typing import NamedTuple

from solver.ordering.rollout.chance import Chance
from solver.ordering.rollout.paths import BY_RULE, Rule, Trial, play
from solver.ordering.rollout.timeline import Window
from solver.ordering.rollout.tuning import mean_of
from solver.ordering.rollout.workspace import Workspace
from solver.runtime.arrays import Record
from solver.runtime.compiled import formula, routine

_TIE = 1e-6
"""Costs closer than this share of the turnover are equal, and the smaller order wins."""


class Morning(NamedTuple):
    """An item whose paths are drawn and whose rule is tuned, with this morning's stock laid out."""

    item: Record
    work: Workspace
    chance: Chance
    rule: Rule
    window: Window


@routine
def best_steps(morning: Morning) -> float:
    """Today's order, in steps."""
    item, work, chance, rule, _ = morning
    today = work.days[0]
    work.tried[0, 0] = -1
    trace(morning, BY_RULE, Window(0, today.arrival + 1, 1), 0)
    # If the rule would wait and is wrong, its batch is the order to try.
    ordered = mean_of(work.trace.ordered, 0, chance.blocks)
    guess = (ordered or rule.extra) / item.step
    fewest = _fewest_to_fill(morning, guess) if item.min_fill_rate > 0 else 0.0
    low, stride = max(fewest, item.fewest), today.spread / (4 * item.step)
    if low > item.most:
        return 0.0
    best = _downhill(morning, guess, stride, low)
    if item.order_cost > 0:  # One delivery's worth more or less may lie beyond a ridge.
        for shift in (-today.cover / item.step, today.cover / item.step):
            start = _within(item, best + shift, low)
            if abs(start - best) > max(stride, 1) and _beats(morning, start, best):
                best = _downhill(morning, start, stride, low)
    return 0.0 if fewest == 0 and _beats(morning, 0.0, best) else best


@routine
def cost_of(morning: Morning, steps: float) -> float:
    """The expected cost of an order. Only differences between orders mean anything."""
    item, work, chance, rule, window = morning
    at = 0
    while work.tried[at, 0] not in (steps, -1.0) and at < len(work.tried) - 2:
        at += 1
    if work.tried[at, 0] != steps:
        blocks, trial = chance.blocks, Trial(steps * item.step, rule, window, -1)
        cost = play(item, work, chance.luck, blocks, range(blocks), trial) / chance.paths
        work.tried[at, 0], work.tried[at, 1], work.tried[at + 1, 0] = steps, cost, -1
    return float(work.tried[at, 1])


@routine
def trace(morning: Morning, order: float, window: Window, batch: int) -> None:
    """Play an order, and leave what happened in `work.trace`."""
    blocks, trial = (
        morning.chance.blocks,
        Trial(order, morning.rule, window, batch),
    )
    play(morning.item, morning.work, morning.chance.luck, blocks, range(blocks), trial)


@routine
def _beats(morning: Morning, steps: float, other: float) -> bool:
    today = morning.work.days[0]
    tie: float = _TIE * (today.cover + today.spread)
    return cost_of(morning, steps) < cost_of(morning, other) + (tie if steps < other else -tie)


@formula
def _within(item: Record, steps: float, low: float) -> float:
    return float(min(max(math.floor(min(steps, 1e18) + 0.5), low), item.most))


@routine
def _downhill(morning: Morning, start: float, stride: float, low: float) -> float:
    """Strides grow while they gain, and shrink to one step when neither side does."""
    item, side, gains = morning.item, 1.0, 0
    best, stride = _within(item, start, low), max(stride, 1.0)
    for _ in range(100):
        moved = False
        for _turn in range(2):
            steps = _within(item, best + side * stride, low)
            moved = steps != best and _beats(morning, steps, best)
            if moved:
                best = steps
                break
            side = -side
        gains = gains + 1 if moved else 0
        # Beyond four digits, the paths' own noise would decide.
        if not moved and stride <= max(1.0, best * 1e-4):
            break
        stride = max(stride * (1 if gains == 1 else 2 if moved else 1 / 3), 1.0)
    return best


@routine
def _fills(morning: Morning, steps: float) -> bool:
    """Whether the order meets the fill rate, on the days that it can serve."""
    item, work, today = morning.item, morning.work, morning.work.days[0]
    stop = min(today.next_arrival, today.arrival + item.life)
    trace(morning, steps * item.step, Window(0, stop, 1), 0)
    blocks, sold, missed = morning.chance.blocks, 0.0, 0.0
    for t in range(today.arrival, stop):
        sold += mean_of(work.trace.sold, t, blocks)
        missed += mean_of(work.trace.missed, t, blocks)
    return bool(missed <= (1 - item.min_fill_rate + 1e-9) * (sold + missed))


@routine
def _fewest_to_fill(morning: Morning, guess: float) -> float:
    """The largest order allowed, if none meets the fill rate."""
    item, low, high = morning.item, -1.0, 0.0
    while not _fills(morning, high):
        if high >= item.most or high > 1e18:
            return high
        low, high = high, _within(item, max(2 * high, guess), 1.0)
    while high - low > max(1.0, high * 1e-4):
        middle = (low + high) // 2
        low, high = (low, middle) if _fills(morning, middle) else (middle, high)
    return high
