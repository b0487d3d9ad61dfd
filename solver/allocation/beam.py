"""What `exact` does once its frontier has outgrown memory: more passes, with a thinned one."""

from collections.abc import Iterator

import numpy as np

from solver.allocation.core import Core
from solver.allocation.frontier import Frontier, advance, first_frontier
from solver.runtime.arrays import Floats, Ints, Records
from solver.table.profits import Options

_FIRST_STATES = 1_000
_GROWTH = 4


def thinned_passes(options: Options, core: Core, most_states: int) -> Iterator[Frontier]:
    """The frontier after each step, without end. Its best plan is real, but its bound is not."""
    widths = np.maximum.reduceat(options.width, options.start[:-1])[core.items]
    for key, states in _passes(widths, max(most_states // 8, 2)):
        reordered = _in_order(core, core.items[np.argsort(key, kind="stable")])
        frontier = first_frontier(reordered, 0.0)
        score = frontier.score[0]
        while len(frontier.states) and score["rank"] < len(core.items) and not score["full"]:
            frontier = advance(options, reordered, frontier, states, most_states)
            yield frontier
            if len(frontier.states) > states:
                kept = _thinned(frontier.states, core.price, states // 2)
                frontier = frontier._replace(states=kept)


def _passes(widths: Ints, most_states: int) -> Iterator[tuple[Floats | Ints, int]]:
    """What to sort the core's items by in each pass, and how many states to keep."""
    rng, states = np.random.default_rng(0), _FIRST_STATES
    while states < most_states:
        yield widths, states  # The narrow items' many sums fill whatever the wide ones leave.
        yield np.arange(len(widths)), states
        states *= _GROWTH
    while True:
        yield widths * rng.lognormal(0, 1, len(widths)), most_states


def _in_order(core: Core, items: Ints) -> Core:
    """The price of space bounds the rates of the items to come, in any order."""
    rates = np.full(len(items) + 1, core.price)
    return core._replace(
        items=items, best_gain=rates, least_sacrifice=rates, least_loss=np.zeros(len(rates))
    )


def _thinned(states: Records, price: float, count: int) -> Records:
    """Of each group of neighbours, the state with the highest bound, so that all widths remain."""
    size = -(-len(states) // count)
    bounds = np.full(-(-len(states) // size) * size, -np.inf)
    bounds[: len(states)] = states["value"] + price * states["room"]
    kept: Records = states[
        np.arange(0, len(bounds), size) + bounds.reshape(-1, size).argmax(axis=1)
    ]
    return kept
