"""How each category's or item's effects depart from those of the store: shrunk towards none."""

from typing import NamedTuple

import numpy as np

from solver.demand.forecasting.year.design import TermValues, totals
from solver.runtime.arrays import Floats, Ints
from solver.runtime.compiled import kernel

_SWEEPS = 5
_PRIOR_TERMS = 4.0
"""A variance is like that of its kin, with the weight of this many well known effects."""
_TAIL = 4.0
"""Degrees of freedom of the Student's t prior: a few items answer far more than the rest."""


class Departures(NamedTuple):
    """Series by term."""

    effect: Floats
    variance: Floats
    """Of the effect on a new occurrence."""


def departures_of(
    residual: Floats,
    precision: Floats,
    gap: Floats,
    cells: TermValues,
    variance: Floats,
    one_off: Floats,
    group: Ints,
) -> Departures:
    """The tables are series by past day. What the effects explain is taken out of `residual`.

    The prior `variance` of each term, and of its `group`, is scaled by what all the series show.
    """
    effect = np.zeros((len(residual), len(variance)))
    doubt = np.tile(variance, (len(residual), 1))
    scaled, scale = variance, np.ones(group.max() + 1)
    for _ in range(_SWEEPS):
        sizes, counts = _sweep(residual, precision, gap, cells, scaled, one_off, effect, doubt)
        relative, learned = totals(group, sizes / scaled * scale[group]), totals(group, counts)
        typical = (relative.sum() + 2 * _PRIOR_TERMS) / (learned.sum() + 2 * _PRIOR_TERMS)
        scale = (relative + _PRIOR_TERMS * typical) / (learned + _PRIOR_TERMS)
        scaled = (_PRIOR_TERMS * variance * scale[group] + sizes) / (_PRIOR_TERMS + counts)
    return Departures(effect, doubt + one_off * scaled)


@kernel
def _sweep(
    residual: Floats,
    precision: Floats,
    gap: Floats,
    cells: TermValues,
    variance: Floats,
    one_off: Floats,
    effect: Floats,
    doubt: Floats,
) -> tuple[Floats, Floats]:
    """Fits each term in turn to what the others leave (Gauss-Seidel).

    Returns for each term the sum of its squared effects, and of the shares that are learned.
    """
    sizes, counts = np.zeros(len(variance)), np.zeros(len(variance))
    start = np.searchsorted(cells.term, np.arange(len(variance) + 1))
    extra = np.zeros(residual.shape[1])
    for term in range(len(variance)):
        for at in range(start[term], start[term + 1]):
            extra[cells.day[at]] += one_off[term] * variance[term] * cells.value[at] ** 2
    weight = np.empty_like(extra)
    for row in range(len(residual)):
        left, gaps = residual[row], gap[row]
        for day in range(len(weight)):
            weight[day] = precision[row, day] / (1 + precision[row, day] * extra[day])
        for term in range(len(variance)):
            first, last = start[term], start[term + 1]
            of_gap = first < last and cells.by_gap[first]
            score = information = 0.0
            for at in range(first, last):
                day = cells.day[at]
                value = cells.value[at] * (gaps[day] if of_gap else 1.0)
                score += weight[day] * value * left[day]
                information += weight[day] * value**2
            before = effect[row, term]
            own = (_TAIL * variance[term] + before**2 + doubt[row, term]) / (_TAIL + 1)
            doubt[row, term] = 1 / (information + 1 / own)
            after = (score + information * before) * doubt[row, term]
            effect[row, term] = after
            for at in range(first, last):
                day = cells.day[at]
                left[day] -= (after - before) * cells.value[at] * (gaps[day] if of_gap else 1.0)
            sizes[term] += after**2 * variance[term] / own
            counts[term] += information * doubt[row, term]
    return sizes, counts
