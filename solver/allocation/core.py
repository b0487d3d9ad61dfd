"""The items that the relaxation leaves undecided, in the order in which to try them.

An option's loss is how far it falls short of its item's best, at the price of space. No plan that
uses it comes within that loss of the relaxation's bound.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.runtime.arrays import Floats, Ints
from solver.runtime.compiled import formula, kernel
from solver.table.profits import Options

_BUCKET_BITS = 4
_BUCKETS = 64 << _BUCKET_BITS


class Core(NamedTuple):
    """The last three arrays describe all of `items[k:]`, and have one entry more."""

    base: Ints
    """The relaxation's choice. Widths and values are counted from it."""
    price: float
    room: int
    """Ticks that `base` leaves, and that other choices could fill."""
    items: Ints
    best_gain: Floats
    """The most that a tick more can earn."""
    least_sacrifice: Floats
    """The least that a tick fewer can cost."""
    least_loss: Floats


@kernel
def core_of(options: Options, capacity: int, base: Ints, price: float) -> Core:
    """The items that could still differ from `base`, the plan of the relaxation."""
    start, width, value = options
    count = len(base)
    room = capacity
    for option in base:
        room -= width[option]
    gain, sacrifice, loss = np.zeros(count), np.full(count, math.inf), np.full(count, math.inf)
    unit = 0
    for item in range(count):
        for option in range(start[item], start[item + 1]):
            wider, richer = width[option] - width[base[item]], value[option] - value[base[item]]
            if wider == 0 or price * wider - richer >= price * room:
                continue
            unit = unit if unit == 1 else math.gcd(unit, wider)
            loss[item] = min(loss[item], max(price * wider - richer, 0.0))
            if wider > 0:
                gain[item] = max(gain[item], richer / wider)
            else:
                sacrifice[item] = min(sacrifice[item], richer / wider)
    items = _alternate(gain, sacrifice, price)
    best_gain = np.zeros(len(items) + 1)
    least_sacrifice = np.full(len(items) + 1, math.inf)
    least_loss = np.full(len(items) + 1, math.inf)
    for rank in range(len(items) - 1, -1, -1):
        best_gain[rank] = max(best_gain[rank + 1], gain[items[rank]])
        least_sacrifice[rank] = min(least_sacrifice[rank + 1], sacrifice[items[rank]])
        least_loss[rank] = min(least_loss[rank + 1], loss[items[rank]])
    # Widths change in multiples of one unit, so a smaller remainder can never be used.
    room = room - room % unit if unit else 0
    return Core(base, price, room, items, best_gain, least_sacrifice, least_loss)


@formula
def _alternate(gain: Floats, sacrifice: Floats, price: float) -> Ints:
    """By turns the keenest item to grow and the cheapest to shrink, as in Pisinger (1995)."""
    growing, shrinking = _nearest_first(gain, price), _nearest_first(sacrifice, price)
    items = np.empty(len(gain), np.int64)
    taken = np.zeros(len(gain), np.bool_)
    count = 0
    for rank in range(max(len(growing), len(shrinking))):
        for queue in (growing, shrinking):
            if rank < len(queue) and not taken[queue[rank]]:
                taken[queue[rank]] = True
                items[count] = queue[rank]
                count += 1
    return items[:count]


@kernel
def _nearest_first(rates: Floats, price: float) -> Ints:
    """The items that have a rate, by its distance from the price, to within a sixteenth.

    Any order is correct, so a counting sort on the leading bits of the distance will do.
    """
    distances = np.empty(len(rates))
    for item in range(len(rates)):
        distances[item] = min(max(abs(rates[item] / price - 1), 2.0**-44), 2.0**19)
    buckets = distances.view(np.int64)
    places = np.zeros(_BUCKETS + 2, np.int64)
    for item in range(len(rates)):
        bucket = (buckets[item] >> (52 - _BUCKET_BITS)) - ((1023 - 44) << _BUCKET_BITS)
        buckets[item] = bucket if 0 < rates[item] < math.inf else _BUCKETS
        places[buckets[item] + 1] += 1
    for bucket in range(_BUCKETS):
        places[bucket + 1] += places[bucket]
    ordered, count = np.empty(len(rates), np.int64), places[_BUCKETS]
    for item in range(len(rates)):
        ordered[places[buckets[item]]] = item
        places[buckets[item]] += 1
    return ordered[:count]
