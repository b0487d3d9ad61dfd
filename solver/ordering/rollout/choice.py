"""Finds today's order with the least expected cost."""

import math
from typing import NamedTuple

from solver.ordering.rollout.chance import Chance
from solver.ordering.rollout.leftovers import Loss, rate_after, unsold
from solver.ordering.rollout.paths import BY_RULE, Trial, play, ranked
from solver.ordering.rollout.rule import Rule
from solver.ordering.rollout.timeline import Window, could_pay, days_of, first_days, sold_until
from solver.ordering.rollout.tuning import mean_of
from solver.ordering.rollout.workspace import Workspace
from solver.runtime.arrays import Floats, Record, Records
from solver.runtime.compiled import formula, routine

_TIE = 1e-6
"""Costs closer than this share of the turnover are equal, and the smaller order wins."""
_NOISE = 3e-4
"""The paths cannot vouch for a gain below this share."""
_MOST_COVERS = 14
"""Nor is an order more than this many times the demand of its days, where more can follow."""
_RUNGS = (0.0, -3.0, -1.0, 0.0, 1.0, 3.0, 7.0, 20.0)
RUNGS = len(_RUNGS)


class Morning(NamedTuple):
    """An item whose paths are drawn and whose rule is tuned, with this morning's stock laid out."""

    item: Record
    work: Workspace
    chance: Chance
    rule: Rule
    window: Window


@routine
def best_steps(morning: Morning, fewest: float) -> float:
    """Today's order in steps, of at least `fewest` as far as the item's limits allow."""
    item, work, chance, rule, _ = morning
    today = work.days[0]
    trace(morning, BY_RULE, first_days(today.arrival + 1), 0)
    # If the rule would wait and is wrong, its batch is the order to try.
    ordered = mean_of(work.trace.ordered, 0, chance.blocks)
    guess = (ordered or rule.extra) / item.step
    low, stride = max(fewest, item.fewest), today.spread / (3 * item.step)
    if low > item.most or not (fewest > 0 or could_pay(item, work.days, 0)):
        return 0.0
    tops_up = can_top_up_later(item, work.days)
    if tops_up and _keeps_for_nothing(morning):
        enough = _of_use_in_its_days(morning, item.most, fewest)
        if not _leaves_old_stock(morning, max(enough, low)):
            return max(enough, low) if enough > 0 else 0.0
    best = _downhill(morning, guess, stride, low)
    if item.order_cost > 0:  # One delivery's worth more or less may lie beyond a ridge.
        for shift in (-today.cover / item.step, today.cover / item.step):
            start = within_limits(item, best + shift, low)
            if abs(start - best) > max(stride, 1) and _beats(morning, start, best):
                best = _downhill(morning, start, stride, low)
    if fewest == 0 and _beats(morning, 0.0, best):
        return 0.0
    if tops_up:
        best = _of_use_in_its_days(morning, best, fewest)
    return max(best, low) if best > 0 else 0.0


@formula
def served_days(morning: Morning) -> range:
    """Those of today's order, until the next delivery, on which it can be sold."""
    today = morning.work.days[0]
    return range(today.arrival, min(today.next_arrival, sold_until(morning.item, today.arrival)))


@routine
def can_top_up_later(item: Record, days: Records) -> bool:
    """Whether the next order can bring any further unit, fresher and for no more."""
    today, following = days[days[0].arrival], days[min(days[0].next_arrival, len(days) - 1)]
    limited = item.most * item.step < 4 * (days[0].cover + days[0].spread)
    for t in range(1, days[0].next_arrival * (item.most < 1e18)):
        limited |= days[t].arrival >= 0 and item.most * item.step < 2 * days[t].cover
    return not (item.order_cost > 0 or limited or today.offer.saving > following.offer.saving)


@routine
def _of_use_in_its_days(morning: Morning, steps: float, low: float) -> float:
    """The order, less the steps that sell nothing more before the next delivery on any path.

    Where stock keeps, the paths can hardly tell such orders apart, and chance would pick one.
    """
    item, today = morning.item, morning.work.days[0]
    high = min(steps, max(math.floor(min(_MOST_COVERS * today.cover / item.step, 1e18)), low, 1.0))
    if high <= low:
        return high
    enough, probe = _sold_in_its_days(morning, high) - 1e-6 * today.cover, high - 1
    low -= 1
    while high - low > max(1.0, high * 1e-4):
        low, high = (low, probe) if _sold_in_its_days(morning, probe) >= enough else (probe, high)
        probe = (low + high) // 2
    return high


@routine
def _keeps_for_nothing(morning: Morning) -> bool:
    """Whether ample stock costs no more than a tie. Then only the sales of its own days matter."""
    item, work, _, _, _ = morning
    today, life = work.days[0], float(item.life)
    free = item.holding_cost < item.night_cost and item.display == 0 and item.decay == 0
    for t in served_days(morning):
        free &= item.margin + work.days[t].offer.price_change > 0.02
    ample = today.cover + 8 * today.spread + item.fewest * item.step
    oldest_first = rate_after(work, 0, life) * (1 - item.freshest_share)
    return bool(free and item.ends > item.life and unsold(item, ample, life, oldest_first) == 0)


@routine
def _leaves_old_stock(morning: Morning, steps: float) -> bool:
    """Whether more expires with the order than without, as it draws shoppers from older lots."""
    item, work, chance, _, window = morning
    added, noticed = 0.0, 1e-3 * steps * item.step
    for sign in (1.0, -1.0):
        if item.freshest_share == 0 or (sign < 0 and added <= noticed):
            return False
        trace(morning, max(sign, 0.0) * steps * item.step, window, 0)
        for t in range(days_of(window)):
            added += sign * mean_of(work.trace.expired, t, chance.blocks)
    return bool(added > noticed)


@routine
def _sold_in_its_days(morning: Morning, steps: float) -> float:
    served, sold = served_days(morning), 0.0
    trace(morning, steps * morning.item.step, first_days(served.stop), 0)
    for t in served:
        sold += mean_of(morning.work.trace.sold, t, morning.chance.blocks)
    return sold


@routine
def value_ladder(morning: Morning, promised: float, ladder: Floats) -> None:
    """Fill rows of steps and their costs: none, then orders around the rule's, and far above it."""
    item, work, chance, _, _ = morning
    today = work.days[0]
    trace(morning, BY_RULE, first_days(today.arrival + 1), 0)
    centre = max(mean_of(work.trace.ordered, 0, chance.blocks) / item.step, promised)
    stride, steps = (0.4 * today.spread + 0.1 * today.cover) / item.step, 0.0
    for rung in range(len(_RUNGS)):
        if rung and item.fewest <= item.most:
            wanted = max(centre + _RUNGS[rung] * stride, steps + 1)
            steps = within_limits(item, wanted, item.fewest)
        ladder[rung, 0], ladder[rung, 1] = steps, cost_of(morning, steps)


@formula
def forget_costs(work: Workspace) -> None:
    """Before `cost_of` is asked about another morning."""
    work.tried[0, 0] = -1


@routine
def cost_of(morning: Morning, steps: float) -> float:
    """The expected cost of an order. Only differences between orders mean anything."""
    return float(ranked(morning.item, _loss_of(morning, steps)))


@routine
def loss_against(morning: Morning, steps: float, other: float) -> float:
    """The money that `steps` lose against `other`. A gain too small to be sure of is none."""
    one, two = _loss_of(morning, steps), _loss_of(morning, other)
    loss = Loss(one.money - two.money, one.nights - two.nights)
    real = loss.money + morning.item.holding_cost * loss.nights
    today, gain = morning.work.days[0], -ranked(morning.item, loss)
    return float(max(real, 0.0) if gain <= _NOISE * (today.cover + today.spread) else real)


@routine
def _loss_of(morning: Morning, steps: float) -> Loss:
    item, work, chance, rule, window = morning
    at, tried = 0, work.tried
    while tried[at, 0] not in (steps, -1.0) and at < len(tried) - 2:
        at += 1
    if tried[at, 0] != steps:
        blocks, trial = chance.blocks, Trial(steps * item.step, rule, window, -1)
        money, nights = play(item, work, chance.luck, blocks, range(blocks), trial)
        tried[at, 0], tried[at + 1, 0] = steps, -1
        tried[at, 1], tried[at, 2] = money / chance.paths, nights / chance.paths
    return Loss(tried[at, 1], tried[at, 2])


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
def within_limits(item: Record, steps: float, low: float) -> float:
    """The nearest whole number of steps from `low` to the most."""
    return float(min(max(math.floor(min(steps, 1e18) + 0.5), low), item.most))


@routine
def _downhill(morning: Morning, start: float, stride: float, low: float) -> float:
    """Strides grow while they gain, and shrink again when neither side does.

    Where stock carries over, costs are flat and rough near their least. A parabola through the
    last strides then finds it more surely than single steps, and moves smoothly with the stock.
    """
    item, side, gains = morning.item, 1.0, 0
    best, stride = within_limits(item, start, low), max(stride, 1.0)
    finest = stride if stride >= 2 and item.life > 1 and item.order_cost == 0 else 1.0
    for _ in range(100):
        moved = False
        for _turn in range(2):
            steps = within_limits(item, best + side * stride, low)
            moved = steps != best and _beats(morning, steps, best)
            if moved:
                best = steps
                break
            side = -side
        gains = gains + 1 if moved else 0
        # Beyond four digits, the paths' own noise would decide.
        if not moved and stride <= max(finest, best * 1e-4):
            if finest == 1:
                break
            if low < best < item.most:
                return _settled(morning, _vertex(morning, best, stride, low), low)
            finest = 1.0
        stride = max(stride * (1 if gains == 1 else 2 if moved else 1 / 3), finest)
    return best


@routine
def _settled(morning: Morning, vertex: float, low: float) -> float:
    """The nearest order, or the one below or above it that the paths show to be better."""
    item, today = morning.item, morning.work.days[0]
    best = within_limits(item, vertex, low)
    for side in (-item.case, item.case):
        for _ in range(8):
            steps = within_limits(item, best + side, low)
            if cost_of(morning, best) - cost_of(morning, steps) <= _NOISE * (
                today.cover + today.spread
            ):
                break
            best = steps
    return best


@routine
def _vertex(morning: Morning, best: float, stride: float, low: float) -> float:
    back = within_limits(morning.item, best - stride, low) - best
    ahead = within_limits(morning.item, best + stride, low) - best
    least = cost_of(morning, best)
    fall = (cost_of(morning, best + back) - least) / back
    rise = (cost_of(morning, best + ahead) - least) / ahead
    if not rise > fall:
        return best
    return best + min(max((rise * back - fall * ahead) / (2 * (rise - fall)), back), ahead)
