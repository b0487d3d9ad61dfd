"""Plays the coming days on every path: today's order as given, and later ones by a rule."""

from typing import NamedTuple

from solver.ordering.day.shelf import Passed, Shoppers, Span, pass_day
from solver.ordering.rollout.leftovers import Loss, value_of_stock
from solver.ordering.rollout.rule import Rule, in_cases, need_of
from solver.ordering.rollout.timeline import Window, days_of, weight_of
from solver.ordering.rollout.workspace import Workspace
from solver.runtime.arrays import Record
from solver.runtime.compiled import formula, routine
from solver.runtime.lanes import (
    Amount,
    Amounts,
    above,
    any_positive,
    clamped,
    get,
    most,
    put,
    total,
)

BY_RULE = -1.0


class Trial(NamedTuple):
    """One way to play."""

    order: float
    """Today's, or `BY_RULE`."""
    rule: Rule
    window: Window
    traced_batch: int
    """That of today's order; −1 to leave no trace."""


@routine
def play(
    item: Record, work: Workspace, luck: Amounts, blocks: int, chosen: range, trial: Trial
) -> Loss:
    """What the paths of the `chosen` blocks lose in all."""
    days, trace, window = work.days, work.trace, trial.window
    horizon, all_money, all_nights, effort = days_of(window), 0.0, 0.0, 0
    for block in chosen:
        first, end = 1, open_paths(work, horizon)
        money = nights = nothing = get(work.shelf.stock, 0)
        for t in range(horizon):
            day, row, ordered = days[t], t * blocks + block, nothing
            if 0 <= day.arrival < horizon:
                if t == 0 and trial.order != BY_RULE:
                    ordered = nothing + trial.order
                else:
                    short, wanted, _ = need_of(item, work, t, range(first, end), trial.rule)
                    ordered = in_cases(item, short, wanted)
                money += place_order(item, work, t, ordered, window)
            opening = get(work.shelf.stock, end - 1)
            count = get(work.draws.count, row)
            shoppers = Shoppers(count, get(work.draws.newest, row), get(luck, row))
            passed, loss, first = spend_day(
                item, work, t, range(first, end), shoppers, window, trial.traced_batch
            )
            money, nights, end = money + loss.money, nights + loss.nights, day.end
            effort += (3 + end - first) * (2 + max(day.arrival - t, 0))
            if trial.traced_batch >= 0:
                put(trace.opening, row, opening)
                put(trace.ordered, row, ordered)
                put(trace.sold, row, passed.sold)
                put(trace.missed, row, passed.missed)
                put(trace.expired, row, passed.expired)
                put(trace.own, row, passed.watched)
        all_money, all_nights = all_money + total(money), all_nights + total(nights)
    work.effort += effort
    return Loss(all_money, all_nights)


@formula
def open_paths(work: Workspace, horizon: int) -> int:
    """Set the stock and the deliveries as they stand this morning. Returns the batches' end."""
    for t in range(horizon):
        put(work.due, t, work.days[t].due)
    end = 0
    while work.opening[end] >= 0:
        put(work.shelf.stock, end, work.opening[end])
        end += 1
    put(work.newest_last_day, 0, work.shelf.last_day[end - 1])
    return end


@formula
def place_order(item: Record, work: Workspace, t: int, ordered: Amount, window: Window) -> Amount:
    """Returns what placing it costs."""
    arrival = work.days[t].arrival
    put(work.due, arrival, get(work.due, arrival) + ordered)
    return above(ordered, 0) * (item.order_cost * weight_of(window, arrival))


@formula
def spend_day(
    item: Record,
    work: Workspace,
    t: int,
    batches: range,
    shoppers: Shoppers,
    window: Window,
    watched: int,
) -> tuple[Passed, Loss, int]:
    """Day `t` at its own prices, weighted by the window. Gives the next first batch too."""
    day, stock, weight = work.days[t], work.shelf.stock, weight_of(window, t)
    opening, delivery = get(stock, batches.stop - 1), get(work.due, t)
    span = Span(batches.start, batches.stop, day.next_first, day.end)
    passed = pass_day(item, work.shelf, t, span, delivery, (shoppers,), watched)
    first = max(batches.start, day.next_first)
    while first < day.end - 1 and not any_positive(get(stock, first)):
        first += 1
    money = (shoppers.count - passed.sold) * (item.margin + day.offer.price_change)
    money += passed.expired * (item.expiry_loss + day.offer.expiry_change)
    if day.offer.saving != 0:
        money -= clamped(day.offer.funded - opening, 0, delivery) * day.offer.saving
    money, nights = money * weight, passed.kept * weight
    if window.values_stock:
        newest = most(get(work.newest_last_day, 0), above(delivery, 0) * (t + item.life - 1))
        put(work.newest_last_day, 0, newest)
        leaving = weight - weight_of(window, t + 1)
        if leaving != 0:
            value = value_of_stock(item, work, t, range(first, day.end), newest)
            money, nights = money + value.money * leaving, nights + value.nights * leaving
    return passed, Loss(money, nights), first


@formula
def ranked(item: Record, loss: Loss) -> Amount:
    """The one number by which orders are compared."""
    return loss.money + item.night_cost * loss.nights
