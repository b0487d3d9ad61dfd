"""Draws an item's shoppers for every path and day. The work does not grow with their number."""

import math

from solver.ordering.day.shelf import thinned
from solver.ordering.rollout.chance import Chance
from solver.ordering.rollout.workspace import Workspace
from solver.runtime.arrays import Floats, Record
from solver.runtime.compiled import formula, routine
from solver.runtime.lanes import LANES, Amounts, exp2, floor, get, put

_COUNTED_UP_TO = 40
"""Above this mean, a gamma law with three moments of the negative binomial stands in for it."""
_GOLDEN = (math.sqrt(5) - 1) / 2


@routine
def draw_shoppers(item: Record, chance: Chance, work: Workspace, horizon: int, shift: int) -> None:
    """Fill `work.draws`, from the days of `chance` that are `shift` later."""
    blocks, quantiles, counts = chance.blocks, work.quantiles[: chance.paths], work.draws.count
    for t in range(horizon):
        spread = math.sqrt(math.log1p(work.days[t].level_cv ** 2))
        if t == 0 or work.days[t].mean != work.days[t - 1].mean:
            _fill_quantiles(item, work.days[t].mean, chance.normal, quantiles)
        for block in range(blocks):
            row, drawn = t * blocks + block, (t + shift) % chance.days * blocks + block
            for lane in range(LANES):
                counts[row, lane] = quantiles[chance.rank[drawn, lane]]
            count, luck = get(counts, row), get(chance.luck, drawn) * 7
            if spread > 0:
                level = exp2((get(chance.level, drawn) - spread / 2) * (spread / math.log(2)))
                count = floor(count * level + luck - floor(luck)) if item.whole else count * level
                put(counts, row, count)
            share = count * 0 + item.freshest_share
            newest = (
                thinned(count, share, get(chance.picking, drawn)) if item.whole else count * share
            )
            put(work.draws.newest, row, newest)


@formula
def _fill_quantiles(item: Record, mean: float, normal: Floats, quantiles: Amounts) -> None:
    variance = max(item.noise * mean + (item.day_cv * mean) ** 2, mean * item.whole)
    if mean <= 1e-12 or variance <= (1e-6 * mean) ** 2:
        quantiles[:] = mean
    elif not item.whole:
        _gamma(mean, mean**2 / variance, variance, normal, quantiles)
    elif mean <= _COUNTED_UP_TO:
        _negative_binomial(mean, variance, quantiles)
    else:
        _gamma(mean, 4 * variance / (2 * variance / mean - 1) ** 2, variance, normal, quantiles)
        for rank in range(len(quantiles)):
            quantiles[rank] = floor(quantiles[rank] + 0.5)


@formula
def _negative_binomial(mean: float, variance: float, quantiles: Amounts) -> None:
    """Poisson where the variance is the mean."""
    excess = max(variance / mean - 1, 1e-12)
    chance = math.exp(-mean * math.log1p(excess) / excess)
    count, below, rank, paths = 0, chance, 0, len(quantiles)
    while rank < paths:
        while rank < min(below * paths - 0.5, paths):
            quantiles[rank] = count
            rank += 1
        if chance < 1e-15 * below:  # Rounding has kept the sum from reaching 1.
            quantiles[rank:] = count
            return
        chance *= (mean + count * excess) / ((count + 1) * (1 + excess))
        count, below = count + 1, below + chance


@formula
def _gamma(mean: float, shape: float, variance: float, normal: Floats, quantiles: Amounts) -> None:
    """By Wilson and Hilferty's cube, shifted to the mean."""
    scale, paths = math.sqrt(variance / shape), len(quantiles)
    shift, ninth = mean - shape * scale, 1 / (9 * (shape if shape >= 1 else shape + 1))
    root = math.sqrt(ninth)
    if shape >= 1:
        for rank in range(paths):
            cube_root = max(1 - ninth + normal[rank] * root, 0.0)
            quantiles[rank] = max(shift + shape * scale * cube_root**3, 0.0)
        return
    # The cube fails for so skewed a law, but Γ(k) is Γ(k + 1)·U^(1/k).
    drawn = 1e-300
    for rank in range(paths):
        cube_root = max(1 - ninth + normal[int(rank * _GOLDEN % 1 * paths)] * root, 0.0)
        quantiles[rank] = cube_root**3 * ((rank + 0.5) / paths) ** (1 / shape)
        drawn += quantiles[rank]
    for rank in range(paths):
        quantiles[rank] *= mean * paths / drawn
