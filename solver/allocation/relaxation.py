"""The linear relaxation of one shelf, in expected linear time: the price of space."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiled import kernel
from solver.inventory.table import Options


@kernel
def relax(options: Options, capacity: int) -> tuple[Ints, float]:
    """A choice that fits, and a price at which it is every item's best (Sinha and Zoltners)."""
    slopes, widths, targets, owners = _hull_steps(options)
    choice = options.start[:-1].copy()
    room = capacity
    for option in choice:
        room -= options.width[option]
    # Quickselect for the first step that does not fit, in order of falling slope.
    steps = np.arange(len(slopes))
    low, high, price = 0, len(steps), 0.0
    while low < high:
        pivot = slopes[steps[low + (high * 7919 + low) % (high - low)]]
        steep, flat = _partition(steps, slopes, low, high, pivot)
        needed = 0
        for step in steps[low:steep]:
            needed += widths[step]
        if needed > room:
            high = steep
            continue
        refused = False
        for step in steps[low:flat]:
            if widths[step] <= room:
                room -= widths[step]
                choice[owners[step]] = max(choice[owners[step]], targets[step])
            else:
                refused = True
        if refused:
            price = pivot
            break
        low = flat
    return choice, price


@kernel
def _hull_steps(options: Options) -> tuple[Floats, Ints, Ints, Ints]:
    """The rising steps of each item's concave hull: slope, width, the option reached, the item."""
    start, width, value = options
    slopes = np.empty(len(width))
    widths = np.empty(len(width), np.int64)
    targets = np.empty(len(width), np.int64)
    owners = np.empty(len(width), np.int64)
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
            targets[count], owners[count] = option, item
            count, last = count + 1, option
    return slopes[:count], widths, targets, owners


@kernel
def _partition(steps: Ints, slopes: Floats, low: int, high: int, pivot: float) -> tuple[int, int]:
    """Puts steeper steps first and flatter ones last; returns the range of the equal ones."""
    index = low
    while index < high:
        step = steps[index]
        if slopes[step] > pivot:
            steps[index], steps[low] = steps[low], step
            low += 1
            index += 1
        elif slopes[step] < pivot:
            high -= 1
            steps[index], steps[high] = steps[high], step
        else:
            index += 1
    return low, high
