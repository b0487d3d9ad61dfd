"""Tunes the rule of later orders to one item, on settled days that began with an empty shelf."""

import math
from typing import NamedTuple

from solver.demand.trading import WEEK
from solver.ordering.rollout.chance import MOST_PATHS, Chance
from solver.ordering.rollout.paths import BY_RULE, Trial, play, ranked
from solver.ordering.rollout.rule import Rule
from solver.ordering.rollout.timeline import Window, days_of, effort_of, weight_of
from solver.ordering.rollout.workspace import Workspace
from solver.runtime.arrays import Record
from solver.runtime.compiled import formula, routine
from solver.runtime.lanes import LANES, Amounts, get, total

_MOST_STRIDES = 6
_SAFETY = Rule(1.0, 0.0, 0.0, 0.0)
_TRUST, _ENDING = Rule(0.0, 0.2, 0.0, 0.0), Rule(0.0, 0.0, 0.0, 0.3)
_EFFORT = 160
"""Up to this, a rule is tried on all paths."""
_TIE = 1e-6


class _Tuning(NamedTuple):
    item: Record
    work: Workspace
    chance: Chance
    window: Window


class _Tuned(NamedTuple):
    rule: Rule
    cost: float


@routine
def tuned_rule(item: Record, work: Workspace, chance: Chance, window: Window) -> Rule:
    """The rule with the least cost, by a search along one direction at a time."""
    tuning, cover, spread, count = _Tuning(item, work, chance, window), 0.0, 1e-30, 1e-30
    for t in range(window.stop):
        if work.days[t].arrival >= 0:
            cover, spread = cover + work.days[t].cover, spread + work.days[t].spread
            count += 1
    cover, spread = cover / count, spread / count
    # Whoever orders for every delivery pays the same order costs, whatever the amounts.
    order_cost, item.order_cost = item.order_cost, 0.0
    best = _topping_up(tuning, spread)
    item.order_cost = order_cost
    if order_cost == 0:
        return best.rule
    best = _tried(tuning, best.rule)
    # Ordering for each delivery and for every second one are valleys with a ridge between them.
    days = float(item.life)
    if item.life > WEEK:  # A far longer batch would only hide its sell-outs beyond the window.
        rate = cover * count / window.stop
        days = min(days, 1 + 1.5 * math.sqrt(2 * order_cost / (item.night_cost * rate + 1e-30)))
    rival = _batching(tuning, best.rule, cover, spread, days * count / window.stop)
    for direction in (Rule(-0.5, 0.0, 0.5 * spread, 0.0), Rule(0.25, 0.0, 0.0, 0.0), _ENDING):
        best = _along(tuning, best, direction)
    best = _by_cases(tuning, best, spread)
    return _better(best, rival).rule


@routine
def filling_rule(item: Record, work: Workspace, chance: Chance, window: Window, free: Rule) -> Rule:
    """`free`, with its level raised until it meets `min_fill_rate`."""
    tuning = _Tuning(item, work, chance, window)
    low, high = 0.0, 0.0
    while high < 100 and _falls_short(tuning, _moved(free, _SAFETY, high)):
        low, high = high, 2 * high + 0.5
    for _ in range(4 * (high > 0)):
        middle = (low + high) / 2
        short = _falls_short(tuning, _moved(free, _SAFETY, middle))
        low, high = (middle, high) if short else (low, middle)
    return _moved(free, _SAFETY, high)


@routine
def _topping_up(tuning: _Tuning, spread: float) -> _Tuned:
    item, best = tuning.item, _tried(tuning, Rule(0.8, 0.9, 0.0, 0.0))
    if item.step > spread / 2:  # Whole cases make level terraces, on which a search would stall.
        for safety in (0.4, 0.0, -0.4, -0.8, -1.2):
            trusting = _tried(tuning, Rule(safety, 0.9, 0.0, 0.0))
            wary = _tried(tuning, Rule(safety, 0.45, 0.0, 0.0))
            best = _better(_better(best, trusting), wary)
            if wary.cost > 1.3 * best.cost:
                break
    # A large case is ordered only once the shelf is nearly bare, or not even then.
    reach = min(max(0.6, item.fewest * item.step / (4 * spread)), 2.0)
    for direction in (Rule(reach, 0.0, 0.0, 0.0), _TRUST, Rule(0.25, 0.0, 0.0, 0.0)):
        best = _along(tuning, best, direction)
    return _by_cases(tuning, best, spread)


@routine
def _by_cases(tuning: _Tuning, best: _Tuned, spread: float) -> _Tuned:
    """Strides of a deviation can step over the best terrace. Only many paths can tell."""
    if tuning.chance.paths == MOST_PATHS:
        case = tuning.item.step
        for safety, trust, extra in (
            (1.0, 0.0, 0.0),
            (0.0, 0.4, 0.0),
            (-0.5, 0.0, 1.0),
            (0.4, 0.0, 0.0),
        ):
            best = _along(tuning, best, Rule(safety * case / spread, trust, extra * case, 0.0))
    return best


@routine
def _batching(tuning: _Tuning, plain: Rule, cover: float, spread: float, most: float) -> _Tuned:
    """An order that lasts for several deliveries, of which it may span `most`."""
    best, safety = _Tuned(plain, math.inf), plain.safety - 0.5
    if tuning.item.life <= WEEK or plain.safety < 2:  # Stock is dear, so a batch may well run out.
        safety = min(safety, -0.2)
    for skipped in (0.5, 1.0, 2.0, 3.0, 4.5, 7.0, 10.0, 15.0, 22.0, 33.0, 50.0):
        if skipped + 1 >= max(most + 0.5, 2):
            break
        tried = _tried(tuning, Rule(safety, 0.8, skipped * cover + 0.7 * spread, 0.0))
        if tried.cost > 1.25 * best.cost:
            break
        best = _better(best, tried)
    best = _better(best, _tried(tuning, Rule(safety - 0.4, 0.4, best.rule.extra, 0.0)))
    size, trigger = Rule(0.0, 0.0, 0.5 * spread, 0.0), Rule(0.5, 0.0, -0.5 * spread, 0.0)
    for direction in (trigger, size, _TRUST, trigger, _ENDING):
        best = _along(tuning, best, direction)
    return _by_cases(tuning, best, spread)


@formula
def mean_of(table: Amounts, day: int, blocks: int) -> float:
    """One day's mean over the paths, in a table of `work.trace`."""
    amount = 0.0
    for block in range(blocks):
        amount += total(get(table, day * blocks + block))
    return amount / (blocks * LANES)


@routine
def _tried(tuning: _Tuning, rule: Rule) -> _Tuned:
    item, work, chance, window = tuning
    # Many days make up for few paths.
    played = min(max(_EFFORT * chance.blocks // effort_of(item, window), 1), chance.blocks)
    trial = Trial(BY_RULE, rule, window, -1)
    loss = play(item, work, chance.luck, chance.blocks, range(played), trial)
    return _Tuned(rule, ranked(item, loss) / (played * LANES))


@routine
def _falls_short(tuning: _Tuning, rule: Rule) -> bool:
    """On the days that a delivery can serve."""
    item, work, chance, window = tuning
    blocks, shortfall, until = chance.blocks, 0.0, 0
    play(item, work, chance.luck, blocks, range(blocks), Trial(BY_RULE, rule, window, 0))
    for t in range(days_of(window)):
        until = t + item.life if work.days[t].delivers else until
        sold, missed = mean_of(work.trace.sold, t, blocks), mean_of(work.trace.missed, t, blocks)
        allowed = (1.001 - item.min_fill_rate) * (sold + missed)
        shortfall += weight_of(window, t) * (t < until) * (missed - allowed)
    return shortfall > 0


@formula
def _moved(rule: Rule, direction: Rule, by: float) -> Rule:
    return Rule(
        rule.safety + by * direction.safety,
        min(max(rule.trust + by * direction.trust, 0.0), 1.3),
        max(rule.extra + by * direction.extra, 0.0),
        rule.ending + by * direction.ending,
    )


@formula
def _better(best: _Tuned, other: _Tuned) -> _Tuned:
    return other if other.cost + _TIE * abs(other.cost) < best.cost else best


@routine
def _along(tuning: _Tuning, best: _Tuned, direction: Rule) -> _Tuned:
    """Stride downhill, then try the lowest point of a parabola through the last three."""
    behind, back, step = best.cost, 0.0, 1.0
    for _ in range(_MOST_STRIDES):
        moved = _moved(best.rule, direction, step)
        ahead = best if moved == best.rule else _tried(tuning, moved)
        if _better(best, ahead).cost < best.cost:
            best, behind, back, step = ahead, best.cost, -step, step * 1.5
        elif back == 0:
            behind, back, step = ahead.cost, step, -step
        else:
            rise, fall = (ahead.cost - best.cost) / step, (behind - best.cost) / back
            vertex = (rise * back - fall * step) / (2 * (rise - fall))
            if 0.1 < abs(vertex) < abs(step) + abs(back):
                return _better(best, _tried(tuning, _moved(best.rule, direction, vertex)))
            break
    return best
