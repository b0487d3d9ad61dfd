"""What today's display would gain just by filling its empty width, with no other change."""

import numpy as np

from solver.allocation.knapsack import solve_knapsack
from solver.planning.baseline import Baseline
from solver.runtime.arrays import Floats, Ints
from solver.runtime.compiled import kernel
from solver.table.instance import Instance
from solver.table.profits import Options, ProfitTable

_GAP = 1e-4
_PRICE_SHARES = 0.0, 0.5, 1.0


def filling_gain(instance: Instance, table: ProfitTable, baseline: Baseline | None) -> float | None:
    """Items only grow, each on the shelf that it has. None unless today's display fits."""
    if baseline is None or baseline.decisions is None or not baseline.fits:
        return None
    today, max_changes = baseline.decisions, instance.problem.max_changes
    ticks = instance.fixture.facing_ticks
    placed = table.facings, table.shelf, today.facings, today.shelves, baseline.profits, ticks
    shelves = [_growth(table.options, *placed, *each) for each in enumerate(baseline.room)]
    gain, changes, prices = _filled(shelves, baseline.room)
    if max_changes is None or changes <= max_changes:
        return gain
    # Only some items may grow: those that gain most, at a few guesses at the price of their width.
    guesses = (prices * share for share in _PRICE_SHARES)
    return max(_filled(_keenest(shelves, each, max_changes), baseline.room)[0] for each in guesses)


def _filled(shelves: list[Options], room: list[int]) -> tuple[float, int, Floats]:
    """The gain, the items that grow for it, and the price of a tick on each shelf."""
    gain, changes, prices = 0.0, 0, np.zeros(len(room))
    for shelf, options in enumerate(shelves):
        if len(options.value):
            best = solve_knapsack(options, room[shelf], _GAP)
            gains, prices[shelf] = options.value[best.choice], best.prices[0]
            gain, changes = gain + float(gains.sum()), changes + int(np.count_nonzero(gains))
    return gain, changes, prices


def _keenest(shelves: list[Options], prices: Floats, count: int) -> list[Options]:
    """The same options, but worthless for all items but `count`."""
    keenness = [
        np.maximum.reduceat(np.where(width > 0, value - price * width, -np.inf), start[:-1])
        for (start, width, value), price in zip(shelves, prices, strict=True)
    ]
    chosen = np.zeros(sum(map(len, keenness)), np.bool_)
    chosen[np.argsort(-np.concatenate(keenness), kind="stable")[:count]] = True
    parts = np.split(chosen, np.cumsum([len(each) for each in keenness[:-1]], dtype=np.int64))
    return [
        options._replace(value=options.value * np.repeat(part, np.diff(options.start)))
        for options, part in zip(shelves, parts, strict=True)
    ]


@kernel
def _growth(
    options: Options,
    facings: Ints,
    shelves: Ints,
    current_facings: Ints,
    current_shelves: Ints,
    current_profits: Floats,
    ticks: Ints,
    shelf: int,
    room: int,
) -> Options:
    """The shelf's items that gain by growing: first no growth, then each that fits and pays."""
    start = np.zeros(len(ticks) + 1, np.int64)
    width = np.empty(len(facings) + len(ticks), np.int64)
    value = np.empty(len(width))
    items = 0
    for item in range(len(ticks)):
        if current_shelves[item] != shelf or ticks[item] > room:
            continue
        width[start[items]], value[start[items]], count = 0, 0.0, start[items] + 1
        for option in range(options.start[item], options.start[item + 1]):
            wider = (facings[option] - current_facings[item]) * ticks[item]
            richer = options.value[option] - current_profits[item]
            if shelves[option] == shelf and 0 < wider <= room and richer > 0:
                width[count], value[count] = wider, richer
                count += 1
        if count > start[items] + 1:
            items += 1
            start[items] = count
    return Options(start[: items + 1], width[: start[items]], value[: start[items]])
