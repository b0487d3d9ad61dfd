"""Dynamic programming over the core: keeps the partial plans that nothing dominates or bounds."""

from typing import NamedTuple

import numpy as np

from solver.allocation.core import Core
from solver.runtime.arrays import Ints, Records
from solver.runtime.compiled import formula, kernel
from solver.table.profits import Options

STATE = np.dtype([("room", "i8"), ("value", "f8"), ("node", "i4"), ("option", "i4")])
"""A partial plan: the changes on the trail from `node`, and `option` unless that is −1."""

NODE = np.dtype([("parent", "i4"), ("option", "i4")])

SCORE = np.dtype(
    [
        ("rank", "i8"),  # Core items that are done.
        ("nodes", "i8"),  # Nodes in use on the trail.
        ("value", "f8"),  # The best plan, written as a state.
        ("node", "i4"),
        ("option", "i4"),
        ("tolerance", "f8"),
        ("discarded", "f8"),  # The highest bound of anything that was left out.
        ("lead", "f8"),  # No plan beats the base by more.
        ("full", "?"),  # The memory cap stopped the search.
    ],
    align=True,
)

MOST_STATES = 2_000_000
_MOST_NODES = 16_000_000
_MOST_STEP_WORK = 50_000_000


class Frontier(NamedTuple):
    """The partial plans that could still win, and the trail that spells them out."""

    states: Records
    """In order of falling room and rising value."""
    trail: Records
    score: Records
    """One record, which the kernels update."""


def first_frontier(core: Core, tolerance: float) -> Frontier:
    """Just the relaxation's choice, before any item is taken in."""
    return Frontier(
        np.array([(core.room, 0.0, -1, -1)], STATE),
        np.empty(256, NODE),
        np.array([(0, 0, 0.0, -1, -1, tolerance, 0.0, 0.0, False)], SCORE),
    )


@kernel
def advance(options: Options, core: Core, frontier: Frontier, work: int, most: int) -> Frontier:
    """Take in more items, until about `work` states were visited or more than `most` are kept."""
    states, trail, scores = frontier
    score = scores[0]
    while len(states) and score.rank < len(core.items) and work > 0:
        item = core.items[score.rank]
        first, last = options.start[item], options.start[item + 1]
        base = core.base[item]
        if len(states) > most or len(states) * (last - first) > _MOST_STEP_WORK:
            score.full = True
            break
        merged = states
        for option in range(first, last):
            wider = options.width[option] - options.width[base]
            richer = options.value[option] - options.value[base]
            bound = core.price * (core.room - wider) + richer
            if option == base or (wider > 0 and richer <= 0):
                continue
            if bound <= score.value + score.tolerance:
                score.discarded = max(score.discarded, bound)
            elif len(merged) <= most:
                work -= len(merged) + len(states)
                merged = _merge(core, scores, merged, states, option, wider, richer)
        if len(merged) > most:
            score.full = True
            break
        if score.nodes + len(merged) > len(trail):
            trail = _make_room(trail, scores, merged)
        for state in merged:
            if state.option >= 0:
                trail[score.nodes].parent, trail[score.nodes].option = state.node, state.option
                state.node, state.option = score.nodes, -1
                score.nodes += 1
        work -= len(merged)
        states = merged
        score.rank += 1
        if len(trail) > _MOST_NODES:
            score.full = True
            break
    reached = Frontier(states, trail, scores)
    score.lead = min(_highest_bound(core, reached), core.price * core.room)
    return reached


@formula
def _bound(core: Core, rank: int, room: int, value: float) -> float:
    """The most that a state can reach by changing at least one of `core.items[rank:]`."""
    rate = core.best_gain[rank] if room >= 0 else core.least_sacrifice[rank]
    return float(value + min(rate * room, core.price * room - core.least_loss[rank]))


@kernel
def _merge(
    core: Core, scores: Records, kept: Records, old: Records, option: int, wider: int, richer: float
) -> Records:
    """The states of `kept`, and those of `old` with `option` added, that are worth keeping."""
    score = scores[0]
    merged = np.empty(len(kept) + len(old), STATE)
    count = left = right = 0
    highest = -np.inf
    while left < len(kept) or right < len(old):
        if right == len(old) or (left < len(kept) and kept[left].room >= old[right].room - wider):
            source = kept[left]
            room, value, change = source.room, source.value, source.option
            left += 1
        else:
            source = old[right]
            room, value, change = source.room - wider, source.value + richer, option
            right += 1
        if value <= highest:
            continue
        highest = value
        if room >= 0 and value > score.value:
            score.value, score.node, score.option = value, source.node, change
        bound = _bound(core, score.rank + 1, room, value)
        if bound <= score.value + score.tolerance:
            score.discarded = max(score.discarded, bound)
            continue
        if count and merged[count - 1].room == room:
            count -= 1
        state = merged[count]
        state.room, state.value, state.node, state.option = room, value, source.node, change
        count += 1
    return merged[:count]


@kernel
def _make_room(trail: Records, scores: Records, states: Records) -> Records:
    """A trail with room to spare, and only the nodes of these states and of the best plan."""
    score = scores[0]
    moved = np.zeros(score.nodes + 1, np.int32)  # The last entry stands for −1, the root.
    moved[score.node] = 1
    for state in states:
        moved[state.node] = 1
    alive = 0
    for node in range(score.nodes - 1, -1, -1):
        if moved[node]:
            moved[trail[node].parent] = 1
            alive += 1
    moved[-1] = -1
    fresh = np.empty(max(2 * (alive + len(states)), len(trail)), NODE)
    count = 0
    for node in range(score.nodes):
        if moved[node]:
            fresh[count].parent, fresh[count].option = moved[trail[node].parent], trail[node].option
            moved[node] = count
            count += 1
    for state in states:
        state.node = moved[state.node]
    score.node, score.nodes = moved[score.node], count
    return fresh


@formula
def _highest_bound(core: Core, frontier: Frontier) -> float:
    score = frontier.score[0]
    highest = max(score.value, score.discarded)
    for state in frontier.states:
        highest = max(highest, _bound(core, score.rank, state.room, state.value))
    return float(highest)


@kernel
def best_choice(start: Ints, base: Ints, trail: Records, scores: Records) -> Ints:
    """The base, with the best plan's changes."""
    choice = base.copy()
    node, option = scores[0].node, scores[0].option
    while option >= 0 or node >= 0:
        if option < 0:
            node, option = trail[node].parent, trail[node].option
        choice[np.searchsorted(start, option, side="right") - 1] = option
        option = -1
    return choice
