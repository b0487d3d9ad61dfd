"""Plays all of a supplier's items through the same days, with later orders under its terms too."""

import math
from typing import Any, NamedTuple

import numpy as np

from solver.ordering.day.shelf import Batches, Shoppers
from solver.ordering.day.terms import DAYS
from solver.ordering.department.orders import Department, ahead_of
from solver.ordering.rollout.deciding import Outline, lay_out_real_days, usual_doubt
from solver.ordering.rollout.draws import draw_shoppers
from solver.ordering.rollout.leftovers import price_usual_supply
from solver.ordering.rollout.paths import open_paths, place_order, ranked, spend_day
from solver.ordering.rollout.rule import in_cases, need_of, rule_in
from solver.ordering.rollout.timeline import (
    Horizon,
    Window,
    days_of,
    lay_out_batches,
    lay_out_days,
    weight_of,
)
from solver.ordering.suppliers.terms import SupplierTerms, reaches
from solver.runtime.arrays import Floats, Ints, Record, Records
from solver.runtime.compiled import formula, kernel, routine
from solver.runtime.lanes import Amount, Amounts, above, any_positive, get, least, most, put, total

MEMBER = np.dtype(
    [
        # Of one unit.
        ("cases", np.float64),
        ("value", np.float64),
        ("scale", np.float64),  # What 1 stands for in the item's money.
        ("rate", np.float64),  # Its usual demand a day.
        ("rule", np.float64, (4,)),
        # The batches that are in date, while it is played.
        ("first", np.int64),
        ("end", np.int64),
    ]
)
_FEWEST_DAYS, _MOST_DAYS = -2.0, 6.0
"""An order is stretched by the square of this at most, in days, and shrunk likewise."""
_HALVINGS = 9


class Group(NamedTuple):
    """A workspace for each item. All but the last two have a row for each."""

    terms: Records
    members: Records
    days: Records
    opening: Floats
    stock: Amounts
    last_day: Ints
    appeal: Floats
    due: Amounts
    newest_last_day: Amounts
    usual_loss: Floats
    count: Any
    newest: Amounts
    needs: Amounts
    """On the day being played: how short it is, and what it would order."""
    projected: Amounts
    quantiles: Amounts


class _Draws(NamedTuple):
    count: Any
    newest: Amounts


class _Work(NamedTuple):
    """One item's part of a `Group`, under the names of a workspace."""

    days: Records
    opening: Floats
    shelf: Batches
    due: Amounts
    newest_last_day: Amounts
    usual_loss: Floats
    draws: _Draws
    projected: Amounts
    quantiles: Amounts


class JointRule(NamedTuple):
    """How later orders meet the terms. Each item's own rule says what it needs."""

    patience: float
    """An order that misses a minimum or pays a fee waits, unless this share of the margin of its
    days is at stake."""
    extra_days: float
    """An order is for at least these further days, as far as each item keeps."""
    terms: SupplierTerms


@formula
def _work_of(group: Group, at: int) -> _Work:
    return _Work(
        group.days[at],
        group.opening[at],
        Batches(group.stock[at], group.last_day[at], group.appeal[at]),
        group.due[at],
        group.newest_last_day[at],
        group.usual_loss[at],
        _Draws(group.count[at], group.newest[at]),
        group.projected,
        group.quantiles,
    )


@kernel
def lay_out_group(
    all_: Department, rows: Ints, group: Group, chances: Records, window: Window
) -> None:
    """Each item's days, shoppers and stock. Items meet different days of the same chance."""
    chance, horizon = chances[0], days_of(window)
    for at, row in enumerate(rows):
        item, ahead, work = group.terms[at], ahead_of(all_, row), _work_of(group, at)
        days, item.grain = work.days, item.step
        lay_out_days(ahead, DAYS, 0.0, days)
        level_cv = usual_doubt(item, ahead, days[0])
        lay_out_days(ahead, 0, level_cv, days)
        price_usual_supply(item, work, days[0].next_arrival - days[0].arrival)
        outline = Outline(Horizon(window, window), level_cv, DAYS, 0)
        lay_out_real_days(item, ahead, all_.due[row], outline, days, horizon)
        draw_shoppers(item, chance, work, horizon, at * max(chance.days // len(rows), 1))
        lay_out_batches(item, work, all_.lots[row], horizon)


@kernel
def play_group(
    group: Group,
    played: Ints,
    today: Floats,
    rule: JointRule,
    window: Window,
    chances: Records,
    blocks: int,
) -> tuple[float, float]:
    """The mean loss in money of the items `played`, and the mean number of their orders.

    `today` has each item's order in units, or is empty to go by the rule.
    """
    return _play(group, played, today, rule, window, chances[0], blocks)


@routine
def _play(
    group: Group,
    played: Ints,
    today: Floats,
    rule: JointRule,
    window: Window,
    chance: Record,
    blocks: int,
) -> tuple[float, float]:
    horizon, all_lost, all_orders, terms = days_of(window), 0.0, 0.0, rule.terms
    for block in range(blocks):
        for at in played:
            member = group.members[at]
            member.first, member.end = 1, open_paths(_work_of(group, at), horizon)
        lost = orders = nothing = get(group.stock[0], 0)
        for t in range(horizon):
            row, given = t * chance.blocks + block, t == 0 and len(today) > 0
            stretch = goes = value = nothing
            if not given:
                stretch, goes = _joint_order(group, played, t, horizon, rule)
            arrival, anything = -1, nothing
            for at in played:
                item, member, work = group.terms[at], group.members[at], _work_of(group, at)
                day, money = work.days[t], nothing
                if 0 <= day.arrival < horizon:
                    ordered = (
                        nothing + today[at] if given else _stretched(group, at, t, stretch) * goes
                    )
                    money = place_order(item, work, t, ordered, window)
                    value, anything = value + ordered * member.value, most(anything, ordered)
                    arrival = day.arrival
                count, newest = get(work.draws.count, row), get(work.draws.newest, row)
                shoppers = Shoppers(count, newest, get(chance.luck, row))
                batches = range(member.first, member.end)
                _, loss, first = spend_day(item, work, t, batches, shoppers, window, -1)
                member.first, member.end = first, day.end
                lost += (ranked(item, loss) + money) * member.scale
            if arrival >= 0:
                placed = above(anything, 0) * weight_of(window, arrival)
                orders += placed
                lost += placed * (1 - reaches(value, terms.free_from)) * terms.fee
        all_lost, all_orders = all_lost + total(lost), all_orders + total(orders)
    paths = blocks * total(get(group.stock[0], 0) + 1)
    return all_lost / paths, all_orders / paths


@formula
def _joint_order(
    group: Group, played: Ints, t: int, horizon: int, rule: JointRule
) -> tuple[Amount, Amount]:
    """By how many days each item's order is stretched, and 1 where the order is sent."""
    terms, margin = rule.terms, 0.0
    at_stake = nothing = get(group.stock[0], 0)
    for at in played:
        item, member, day = group.terms[at], group.members[at], group.days[at, t]
        short = wanted = nothing - 1e30
        if 0 <= day.arrival < horizon and day.cover > 0:
            own, batches = rule_in(member.rule), range(member.first, member.end)
            short, wanted, usable = need_of(item, _work_of(group, at), t, batches, own)
            worth = max(item.margin, 0.0) * member.scale
            # Roughly the demand that goes unserved without an order.
            bare = day.cover - usable
            near = most(1.5 * day.spread - most(bare, 0 - bare), 0)
            unserved = most(bare, 0) + near * near * (1 / (6 * day.spread + 1e-20))
            at_stake, margin = (
                at_stake + least(unserved, day.cover) * worth,
                margin + day.cover * worth,
            )
        put(group.needs[at], 0, short)
        put(group.needs[at], 1, wanted)
    if not margin > 0:
        return nothing, nothing
    stretch = nothing + rule.extra_days
    cases, value = _sums(group, played, t, stretch)
    enough, over = _is_enough(terms, cases, value), above(cases, terms.max_cases)
    free = enough if terms.fee == 0 else nothing
    goes = most(above(at_stake, rule.patience * margin), free * (rule.extra_days <= 0))
    missing = goes * most(1 - enough, over)
    if not any_positive(missing):
        return stretch, goes
    # The least stretch that is enough; or the most that fits, where that is less.
    low, high = nothing + _FEWEST_DAYS, nothing + _MOST_DAYS
    for _ in range(_HALVINGS):
        middle = (low + high) * 0.5
        cases, value = _sums(group, played, t, _squared(middle))
        long_enough = above(_squared(middle), rule.extra_days)
        down = most(_is_enough(terms, cases, value) * long_enough, above(cases, terms.max_cases))
        low, high = low + (middle - low) * (1 - down), high + (middle - high) * down
    if terms.max_cases < math.inf:
        cases, _ = _sums(group, played, t, _squared(high))
        high += (low - high) * above(cases, terms.max_cases)
    return stretch + (_squared(high) - stretch) * missing, goes


@formula
def _squared(x: Amount) -> Amount:
    """With its sign."""
    return x * most(x, 0 - x)


@formula
def _is_enough(terms: SupplierTerms, cases: Amount, value: Amount) -> Amount:
    return reaches(cases, terms.min_cases) * reaches(value, terms.min_value)


@formula
def _sums(group: Group, played: Ints, t: int, stretch: Amount) -> tuple[Amount, Amount]:
    cases = value = stretch * 0
    for at in played:
        ordered, member = _stretched(group, at, t, stretch), group.members[at]
        cases, value = cases + ordered * member.cases, value + ordered * member.value
    return cases, value


@formula
def _stretched(group: Group, at: int, t: int, stretch: Amount) -> Amount:
    """An item's order for further days. Days beyond its life add only a little."""
    item, day, rate = group.terms[at], group.days[at, t], group.members[at].rate
    spare = max(item.life - (day.next_arrival - day.arrival), 0)
    # What will not last the further days is a gamble, and the better one where margins are high.
    odds = max(item.margin, 0.0) / (max(item.margin, 0.0) + item.expiry_loss + 1e-9)
    rate *= 1.0 if spare > 2 else 0.4 + 1.2 * odds
    extra = least(stretch, spare) * (0.8 * rate) + stretch * (0.2 * rate + 0.05 * day.spread)
    return in_cases(item, get(group.needs[at], 0) + extra, get(group.needs[at], 1) + extra)
