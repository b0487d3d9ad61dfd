"""Draws each item's slope towards its category's, and the category's towards the default.

In units of a prior scale, a category lies N(0, 1) from the default and an item N(0, s²) from its
category. How alike the items are, s, is weighed by the data rather than set.
"""

from typing import NamedTuple

import numpy as np

from solver.runtime.arrays import Floats, Ints

_SPREADS = np.geomspace(0.08, 5, 25)
_SPREAD_PRIOR = -0.5 * (np.log(_SPREADS / 0.7) / 0.8) ** 2


class Shrunk(NamedTuple):
    """Each item's posterior, in units of the prior scale."""

    mean: Floats
    variance: Floats


def shrunk(precision: Floats, score: Floats, category: Ints) -> Shrunk:
    """The posterior of each x, whose own log likelihood is score·x − precision·x²/2."""
    evidence, means, variances = [], [], []
    for spread in _SPREADS:
        kept = 1 / (1 + precision * spread**2)
        group_precision = 1 + np.bincount(category, precision * kept)
        group = np.bincount(category, score * kept) / group_precision
        of_items = np.log(kept) + kept * (score * spread) ** 2
        of_groups = group_precision * group**2 - np.log(group_precision)
        evidence.append((of_items.sum() + of_groups.sum()) / 2)
        means.append(kept * (group[category] + spread**2 * score))
        variances.append(kept * spread**2 + kept**2 / group_precision[category])
    posterior = np.array(evidence) + _SPREAD_PRIOR
    weights = np.exp(posterior - posterior.max())
    weights /= weights.sum()
    mean = weights @ np.array(means)
    return Shrunk(mean, weights @ (np.array(variances) + (np.array(means) - mean) ** 2))
