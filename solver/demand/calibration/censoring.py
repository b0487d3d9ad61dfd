"""A sold-out day shows only that demand was at least its sales."""

from typing import NamedTuple

import numpy as np

from solver.runtime.arrays import Floats


class Tail(NamedTuple):
    """The moments of demand on a sold-out day."""

    mean: Floats
    variance: Floats


def demand_above(least: Floats, mean: Floats, dispersion: Floats) -> Tail:
    """Demand, given that it reached `least`, if it is gamma with variance dispersion·mean."""
    from scipy.special import gammaincc, gammaln

    shape, edge = mean / dispersion, np.maximum(least / dispersion, 1e-300)
    tail = gammaincc(shape, edge)
    # Q(k+1, x) = Q(k, x) + x^k·e^(−x)/Γ(k+1) gives both moments from one tail.
    density = np.exp(shape * np.log(edge) - edge - gammaln(shape))
    far = tail < 1e-200
    excess = np.where(far, edge - shape + 1, density / np.where(far, 1.0, tail))
    variance = np.where(far, 1.0, shape + excess * (edge + 1 - shape - excess))
    return Tail(mean + dispersion * excess, dispersion**2 * np.maximum(variance, 0))
