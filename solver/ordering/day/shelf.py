"""The stock of one item, and what a day does to it. Each step runs on lanes or on floats.

Shoppers take from the two ends of a row of units sorted by age. So stock is kept as running totals
from the oldest batch, and a whole day's sales are one clamp of each total.
"""

from collections.abc import Sequence
from typing import NamedTuple

from solver.runtime.arrays import Floats, Ints, Record
from solver.runtime.compiled import formula
from solver.runtime.lanes import (
    Amount,
    Amounts,
    any_positive,
    clamped,
    exp2,
    floor,
    get,
    least,
    log2,
    most,
    put,
    sqrt,
)

_TINY = 1e-20


class Batches(NamedTuple):
    """Batches are numbered from the oldest. Those from `first` to before `end` are in date."""

    stock: Amounts
    """Row b has the units in batch b and in all older ones. The row before `first` is 0."""
    last_day: Ints
    appeal: Floats
    """e^(−σ·age), by the days that a batch has left after today."""


class Shoppers(NamedTuple):
    """Those who come in one day, or in a part of it."""

    count: Amount
    newest: Amount
    """How many of them reach for the newest unit."""
    luck: Amount
    """Uniform on [0, 1). It decides who turns down a unit."""


class Span(NamedTuple):
    """The batches that are in date: `first` to before `end` at opening, and the same at night."""

    first: int
    end: int
    next_first: int
    next_end: int


class Passed(NamedTuple):
    """What one day came to, in units."""

    sold: Amount
    missed: Amount
    """Shoppers who found nothing."""
    expired: Amount
    kept: Amount
    """Overnight."""
    watched: Amount
    """What the shoppers left of one batch."""


@formula
def pass_day(
    item: Record,
    shelf: Batches,
    today: int,
    span: Span,
    delivery: Amount,
    groups: Sequence[Shoppers],
    watched: int,
) -> Passed:
    """The steps of a day: the delivery, each group of shoppers in turn, and expiry.

    An order's paths, a simulation, a replay and the books all live their days here.
    """
    stock, first, end = shelf.stock, span.first, span.next_end
    receive(stock, span.end, end, delivery)
    sold = missed = left = expired = get(stock, 0)
    for at in range(len(groups)):
        buyers, newest = buyers_among(item, shelf, first, end, today, groups[at])
        taken = take(stock, first, end, buyers, newest)
        sold, missed = sold + taken, missed + (buyers - taken)
    if first <= watched < end:
        left = get(stock, watched) - get(stock, watched - 1)
    if span.next_first > first:
        expired = expire(stock, span.next_first, end)
    return Passed(sold, missed, expired, get(stock, end - 1), left)


@formula
def receive(stock: Amounts, end: int, new_end: int, quantity: Amount) -> None:
    """Add a delivery: as a new batch, or to the newest one if `new_end` is `end`."""
    put(stock, new_end - 1, get(stock, end - 1) + quantity)


@formula
def take(stock: Amounts, first: int, end: int, buyers: Amount, newest: Amount) -> Amount:
    """Serve the buyers, of whom `newest` take from the new end. Returns the units sold."""
    held = get(stock, end - 1)
    left, oldest = most(held - buyers, 0), buyers - newest
    for batch in range(first, end):
        put(stock, batch, clamped(get(stock, batch) - oldest, 0, left))
    return least(held, buyers)


@formula
def expire(stock: Amounts, new_first: int, end: int) -> Amount:
    """Take the batches before `new_first` off the shelf. Returns their units."""
    gone = get(stock, new_first - 1)
    for batch in range(new_first - 1, end):
        put(stock, batch, get(stock, batch) - gone)
    return gone


@formula
def buyers_among(
    item: Record, shelf: Batches, first: int, end: int, today: int, shoppers: Shoppers
) -> tuple[Amount, Amount]:
    """Those whom neither old stock nor a thin display puts off, and the newest-takers among them.

    Whoever comes to an empty shelf counts as a buyer, and is lost.
    """
    count, newest, luck = shoppers
    oldest = count - newest
    if item.decay > 0:
        oldest = _despite_age(shelf, range(first, end), today, oldest)
        newest = _despite_age(shelf, range(end - 1, first - 1, -1), today, newest)
    buyers = oldest + newest
    willing = buyers
    held = get(shelf.stock, end - 1)
    if item.display > 0 and any_positive(buyers + item.display - held):
        buyers = _despite_display(item, held, buyers)
    elif item.decay == 0:
        return count, newest
    newest_share = newest / most(willing, _TINY)
    if not item.whole:
        return buyers, least(buyers * newest_share, buyers)
    buyers = thinned(count, least(buyers / most(count, _TINY), 1), luck)
    return buyers, least(floor(buyers * newest_share + _fraction(luck * 23)), buyers)


@formula
def thinned(count: Amount, share: Amount, luck: Amount) -> Amount:
    """A whole number with the mean of a binomial one, and very nearly its variance."""
    mean = count * share
    room = least(mean, count - mean)
    # Rounding by lot adds a variance of about 1/6, which the scatter leaves out.
    scatter = sqrt(3 * most(mean * (1 - share) - 1 / 6, 0)) * (2 * luck - 1)
    return least(floor(mean + clamped(scatter, 0 - room, room) + _fraction(luck * 61)), count)


@formula
def _fraction(x: Amount) -> Amount:
    return x - floor(x)


@formula
def _despite_age(shelf: Batches, batches: range, today: int, shoppers: Amount) -> Amount:
    """A unit of appeal φ takes 1/φ shoppers to sell."""
    bought = shoppers * 0
    for batch in batches:
        appeal = shelf.appeal[shelf.last_day[batch] - today]
        units = get(shelf.stock, batch) - get(shelf.stock, batch - 1)
        bought += least(units, shoppers * appeal)
        shoppers = most(shoppers - units * (1 / appeal), 0)
    return bought + shoppers


@formula
def _despite_display(item: Record, held: Amount, shoppers: Amount) -> Amount:
    """Below a full display S, dI/dn = −(I/S)^β: so (I/S)^(1−β) falls evenly with the shoppers n."""
    # The last whole unit stands for the stretch from ½ to 1½.
    empty, power = 0.5 if item.whole else 0.0, 1 - item.elasticity
    per_unit, per_shopper = 1 / item.display, power / item.display
    full = clamped(held + empty - item.display, 0, shoppers)
    shown = least(held + empty, item.display)
    level = exp2(log2(most(shown * per_unit, _TINY)) * power) - (shoppers - full) * per_shopper
    bare = item.bare_level
    left = exp2(log2(most(level, bare)) * (1 / power)) * item.display
    return clamped(full + shown - left + most(bare - level, 0) * (1 / per_shopper), 0, shoppers)
