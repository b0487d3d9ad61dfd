"""The linear relaxation of one shelf, in expected linear time: the price of space."""

import numpy as np

from solver.runtime.arrays import Floats, Ints
from solver.runtime.compiled import formula, kernel
from solver.table.profits import Options


def relax(options: Options, capacity: int) -> tuple[Ints, float]:
    """A choice that fits, and a price at which it is every item's best (Sinha and Zoltners)."""
    count = len(options.width)  # The space is NumPy's, for its huge pages.
    return _relax(options, capacity, np.empty((2, count)), np.empty((3, count), np.int64))


@kernel
def _relax(options: Options, capacity: int, reals: Floats, integers: Ints) -> tuple[Ints, float]:
    slopes, widths, targets = reals[0], integers[0], integers[1]
    ends = _hull_steps(options, slopes, widths, targets)
    choice = options.start[:-1].copy()
    room = capacity
    for option in choice:
        room -= options.width[option]
    price, room = _break_slope(
        slopes[: ends[-1] if len(ends) else 0], widths, room, reals[1], integers[2]
    )
    first = 0
    for item in range(len(choice)):
        for step in range(first, ends[item]):
            if slopes[step] < price or (slopes[step] == price and widths[step] > room):
                break
            room -= widths[step] if slopes[step] == price else 0
            choice[item] = targets[step]
        first = ends[item]
    return choice, price


@formula
def _hull_steps(options: Options, slopes: Floats, widths: Ints, targets: Ints) -> Ints:
    """Lists the rising steps of each item's concave hull; returns where each item's end."""
    start, width, value = options
    ends = np.empty(len(start) - 1, np.int64)
    count = 0
    for item in range(len(start) - 1):
        first, last = count, start[item]
        for option in range(start[item] + 1, start[item + 1]):
            if value[option] <= value[last]:
                continue
            while True:
                slope = (value[option] - value[last]) / (width[option] - width[last])
                if count == first or slope < slopes[count - 1]:
                    break
                count -= 1
                last = targets[count - 1] if count > first else start[item]
            slopes[count], widths[count] = slope, width[option] - width[last]
            targets[count] = option
            count, last = count + 1, option
        ends[item] = count
    return ends


@formula
def _break_slope(
    slopes: Floats, widths: Ints, room: int, kept_slopes: Floats, kept_widths: Ints
) -> tuple[float, int]:
    """The slope at which the steps stop fitting, or 0, and the room that steeper steps leave.

    This is quickselect. Its loops have no branches, which would be mispredicted half the time.
    """
    count = len(slopes)
    while count:
        a, b, c = slopes[count * 2 // 11], slopes[count * 6 // 13], slopes[count * 14 // 17]
        pivot = max(min(a, b), min(max(a, b), c))
        steeper = equal = 0
        for step in range(count):
            steeper += widths[step] * (slopes[step] > pivot)
            equal += widths[step] * (slopes[step] == pivot)
        if steeper <= room < steeper + equal:
            return pivot, room - steeper
        side = 1.0 if steeper > room else -1.0
        room -= 0 if steeper > room else steeper + equal
        kept = 0
        for step in range(count):
            slope = slopes[step]
            kept_slopes[kept], kept_widths[kept] = slope, widths[step]
            kept += side * slope > side * pivot
        slopes, widths, count = kept_slopes, kept_widths, kept
    return 0.0, room
