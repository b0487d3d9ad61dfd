"""What today's display would gain just by filling its empty width, with no other change."""

import numpy as np

from solver.allocation.knapsack import solve_knapsack
from solver.allocation.shelves.exact import solve_shelves
from solver.planning.baseline import Baseline
from solver.runtime.arrays import Floats, Ints
from solver.runtime.budget import Budget
from solver.runtime.compiled import kernel
from solver.table.instance import Instance
from solver.table.profits import Options, Table

_GAP = 1e-4
_SECONDS = 0.2


def filling_gain(instance: Instance, table: Table, baseline: Baseline | None) -> float | None:
    """Items only grow, each on the shelf that it has. None unless today's display fits."""
    if baseline is None or baseline.decisions is None or not baseline.fits:
        return None
    today, max_changes = baseline.decisions, instance.problem.max_changes
    ticks = instance.fixture.facing_ticks
    placed = table.facings, table.shelf, today.facings, today.shelves, baseline.profits, ticks
    shelves = [_growth(table.options, *placed, *each) for each in enumerate(baseline.room)]
    if max_changes is not None:
        return _with_few_changes(shelves, baseline.room, max_changes)
    return sum(
        float(options.value[solve_knapsack(options, room, _GAP).choice].sum())
        for options, room in zip(shelves, baseline.room, strict=True)
        if len(options.value)
    )


def _with_few_changes(shelves: list[Options], room: list[int], max_changes: int) -> float:
    width = np.concatenate([options.width for options in shelves])
    if not len(width) or not max_changes:
        return 0.0
    value = np.concatenate([options.value for options in shelves])
    shelf = np.repeat(np.arange(len(room)), [len(options.width) for options in shelves])
    options = Options(np.append(np.flatnonzero(width == 0), len(width)), width, value)
    # Growth stands in for the facings, and no policy is ever read.
    table = Table(options, np.cumsum(width == 0) - 1, width, shelf, width > 0, np.empty(0))
    unchanged = options.start[:-1]
    found = solve_shelves(table, np.array(room), max_changes, 0.01, Budget(_SECONDS), unchanged)
    return table.profit(found.choice) if found else 0.0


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
