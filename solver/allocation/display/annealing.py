"""Simulated annealing over shelves, facings and the order of the patches.

A draft may break any rule at a penalty. Each penalty rises while its rule is broken too often, and
falls otherwise, so that the draft keeps crossing the edge of what is allowed.
"""

import math
from itertools import count

import numpy as np
from numpy.random import Generator

from solver.allocation.display.moves import MOST_STEPS, below, move_items, reorder
from solver.allocation.display.standing import DisplayStanding
from solver.allocation.display.state import (
    ITEM,
    OPTION,
    PATCH,
    ROW,
    TALLY,
    Draft,
    idle,
    loose_energy,
    measure,
    overhang,
    undo,
)
from solver.allocation.shelves.prices import SpacePrices
from solver.runtime.arrays import Floats, Ints
from solver.runtime.compiled import formula, kernel
from solver.runtime.oversight import claim_memory
from solver.table.display import UNLISTED

_HEATS = 0.01, 0.003, 0.03, 0.015, 0.015, 0.006
_COLD = 0.0002
"""Temperatures, as shares of what an average item earns. Every second round starts from the best
display so far, and mostly with less heat."""
_FEWEST_MOVES, _MOVES_AN_ITEM = 20_000, 200
_EPOCH = 250
"""Moves between two adjustments of the temperature and the penalties."""
_SLICE_WORK = 200_000
_REORDERS = 0.08
_FIRST_BREACHES, _LAST_BREACHES = 0.7, 0.1
"""How much of the time each rule should be broken."""
_ADJUSTMENT = 1.15


class Annealer:
    """Each round starts afresh, or from the best display so far, and offers what it finds."""

    def __init__(
        self, standing: DisplayStanding, owner: Ints, prices: SpacePrices, seed: int
    ) -> None:
        self._standing, self._prices = standing, prices
        self._rng = np.random.default_rng(seed)
        layout = standing.layout
        slots = len(layout.capacities) + 1
        claim_memory("annealing", 64 * len(owner) + 24 * slots * len(layout.start))
        self._options = np.empty(len(owner), OPTION)
        for name in ("shelf", "width", "changed"):
            self._options[name] = getattr(layout, name)
        self._options["loss"] = prices.losses
        wanted = slots * np.arange(len(layout.start) - 1)[:, None] + np.arange(slots + 1)
        self._slots = np.searchsorted(owner * slots + layout.shelf + 1, wanted)
        self._favourites = prices.favourites(layout)
        sizes = np.abs(layout.value[self._favourites]), prices.losses
        self._money = next((float(size.mean()) for size in sizes if size.any()), 1.0)
        stocked = self._slots[:, 1] < self._slots[:, -1]
        self._narrowest = layout.width[self._slots[stocked, 1]] if stocked.any() else np.ones(1)
        self._rounds = 0
        self._fewest_moves = _FEWEST_MOVES + _MOVES_AN_ITEM * len(stocked)

    def run(self, rounds: int | None = None) -> None:
        """More rounds, until the gap closes or time ends."""
        standing = self._standing
        for _ in count() if rounds is None else range(rounds):
            if standing.proven() or standing.budget.interruption():
                return
            # Small problems gain by many short rounds, and large ones by long ones. Lengths of
            # 1, 2, 1, 4, 1, 2, 1, 8 and so on give each length an equal share of the time.
            pair = self._rounds // 2 + 1
            moves, heat = self._fewest_moves * (pair & -pair), _HEATS[self._rounds % len(_HEATS)]
            self._cool(moves, heat, from_best=self._rounds % 2 == 1)
            self._rounds += 1

    def _cool(self, moves: int, heat: float, from_best: bool) -> None:
        standing, budget = self._standing, self._standing.budget
        choice, order = self._favourites, self._random_order()
        if from_best and standing.choice is not None:
            choice = standing.choice
            order = np.array(list(dict.fromkeys([*standing.order, *order])), np.int64)
        draft, best = self._draft(choice, order), choice.copy()
        best_order, tally = order.copy(), draft.tally[0]
        epochs = max(_SLICE_WORK // (_EPOCH * (len(draft.rows) + len(order))), 1)
        stage, stride, time = 0.0, epochs * _EPOCH / moves, budget.remaining()
        while stage < 1 and not standing.proven() and not budget.interruption():
            # A round that would outlast the time left cools faster.
            end = min(max(stage + stride, 1.05 * (1 - budget.remaining() / time)), 1.0)
            stages = np.linspace(stage, end, epochs)
            temperatures = self._money * heat * (_COLD / heat) ** stages
            tally["shortfall"] = before = self._prices.upper_bound - standing.profit
            _anneal(draft, self._rng, stages, temperatures, best, best_order)
            if not (tally["shortfall"] < before and standing.offer(best, best_order.tolist())):
                standing.report()
            stage = end

    def _random_order(self) -> Ints:
        rank = self._standing.rules.rank
        order = self._rng.permutation(len(rank))
        listed = np.flatnonzero(rank != UNLISTED)
        order[rank[order] != UNLISTED] = listed[np.argsort(rank[listed])]
        return order

    def _draft(self, choice: Ints, order: Ints) -> Draft:
        layout, rules = self._standing.layout, self._standing.rules
        items, patches = np.zeros(len(choice), ITEM), np.zeros(len(order), PATCH)
        items["option"], items["shelf"] = choice, layout.shelf[choice]
        rows = np.zeros(len(layout.capacities) + 1, ROW)
        rows["floor"][:-1] = rules.floors
        rows["capacity"] = np.append(layout.capacities, layout.max_changes)
        rows["price"] = np.append(self._prices.shelves, self._prices.change)
        rows["unit"][:-1], rows["unit"][-1] = self._narrowest.mean(), 1
        np.add.at(rows["used"], items["shelf"], layout.width[choice])
        rows["used"][-1] = layout.changed[choice].sum()
        runs = np.zeros((len(order), len(rows)), np.int64)
        if len(order):
            items["patch"], patches["rank"] = rules.patch, rules.rank
            patches["last"] = np.cumsum(np.bincount(rules.patch))
            patches["first"][1:] = patches["last"][:-1]
            np.add.at(runs, (rules.patch, items["shelf"]), layout.width[choice])
        tally = np.zeros(1, TALLY)
        # A sliver of overlap keeps the rule, but no shopper would see one patch.
        tally["overlap"] = max(self._narrowest.min() // 2, 1)
        fixed = self._options, self._slots, np.argsort(rules.patch, kind="stable")
        log = np.empty((MOST_STEPS, 2), np.int64)
        return Draft(*fixed, items, patches, runs, order, rows, tally, log)


@kernel
def _anneal(
    draft: Draft, rng: Generator, stages: Floats, temperatures: Floats, best: Ints, best_order: Ints
) -> None:
    """One epoch at each stage, from 0 to 1. A display that beats `shortfall` goes into `best`."""
    tally, patches = draft.tally[0], len(draft.order)
    tally.loss = 0.0
    for item in range(len(draft.items)):
        tally.loss += draft.options[draft.items[item].option].loss
    for patch in range(patches):
        measure(draft, patch)
    for epoch in range(len(stages)):
        temperature = temperatures[epoch]
        _adjust(draft, stages[epoch], temperature)
        energy = loose_energy(draft) + overhang(draft)
        for _ in range(_EPOCH):
            tally.logged = source = target = 0
            chance = rng.random()
            if patches and chance < _REORDERS:
                source, target = below(rng, patches), below(rng, patches)
                target = target if reorder(draft, source, target) else source
            if chance > _REORDERS / 2:
                move_items(draft, rng)
            if tally.logged == 0 and source == target:
                continue
            allowed = energy - temperature * math.log(1 - rng.random())
            trial = loose_energy(draft)
            if trial <= allowed:
                trial += overhang(draft)
                _keep_if_best(draft, best, best_order)
            if trial <= allowed:
                energy = trial
            else:
                undo(draft)
                if source != target:
                    reorder(draft, target, source)
        overhang(draft)
        _keep_if_best(draft, best, best_order)


@formula
def _keep_if_best(draft: Draft, best: Ints, best_order: Ints) -> None:
    tally = draft.tally[0]
    shortfall = tally.loss
    if tally.holes or shortfall >= tally.shortfall:
        return
    for number in range(len(draft.rows)):
        row = draft.rows[number]
        if row.end > row.capacity or row.used < row.floor:
            return
        shortfall += abs(row.price) * idle(row, row.used)
    if shortfall < tally.shortfall:
        tally.shortfall = shortfall
        for item in range(len(best)):
            best[item] = draft.items[item].option
        for place in range(len(best_order)):
            best_order[place] = draft.order[place]


@formula
def _adjust(draft: Draft, stage: float, temperature: float) -> None:
    """Set the penalties for the next epoch, by which rules the draft breaks now."""
    share = _FIRST_BREACHES + (_LAST_BREACHES - _FIRST_BREACHES) * stage
    rise, fall = _ADJUSTMENT ** (1 - share), _ADJUSTMENT**-share
    tally = draft.tally[0]
    tally.hole_weight = _weight(tally.hole_weight, tally.holes > 0, temperature, rise, fall)
    for number in range(len(draft.rows)):
        row = draft.rows[number]
        least = temperature / row.unit
        row.over_weight = _weight(row.over_weight, row.end > row.capacity, least, rise, fall)
        row.under_weight = _weight(row.under_weight, row.used < row.floor, least, rise, fall)
        # Idle width is charged for only late. Sooner, no facing could ever come off.
        late = 0.4 * abs(row.price) * stage**5
        row.idle_weight = min(abs(row.price), max(0.3 * least, late))


@formula
def _weight(weight: float, broken: bool, least: float, rise: float, fall: float) -> float:
    return min(max(weight * (rise if broken else fall), least), 1e9 * least)
