"""Quantiles of a day's demand, with the doubt about its level folded in."""

import numpy as np

from solver.demand.forecasting.outlook import Outlook
from solver.runtime.arrays import Floats
from solver.runtime.compiled import kernel

_SHARES = (0.1, 0.5, 0.9)
_LARGE = 300.0
"""Counts with a higher mean are as good as continuous."""


def quantiles_of(outlook: Outlook) -> Floats:
    """Low, median and high, by item and day, of a negative binomial or gamma law."""
    from scipy.special import gammaincinv

    mean = outlook.mean
    extra = np.maximum((1 + outlook.day_cv[:, None] ** 2) * (1 + outlook.level_cv**2) - 1, 1e-6)
    whole = np.broadcast_to(outlook.whole[:, None], mean.shape)
    summed, smooth = whole & (mean <= _LARGE), (mean > 0) & ~(whole & (mean <= _LARGE))
    result = np.zeros((len(_SHARES), *mean.shape))
    result[:, summed] = _count_quantiles(mean[summed], extra[summed])
    unit = (outlook.noise[:, None] + extra * mean)[smooth]
    result[:, smooth] = unit * gammaincinv(mean[smooth] / unit, np.array(_SHARES)[:, None])
    return np.where(whole, np.rint(result), result)


@kernel
def _count_quantiles(means: Floats, extras: Floats) -> Floats:
    result = np.empty((len(_SHARES), len(means)))
    for at in range(len(means)):
        size, odds = 1 / extras[at], means[at] * extras[at]
        count, mass = 0, np.exp(-size * np.log1p(odds))
        total = mass
        for k, share in enumerate(_SHARES):
            while total < share:
                mass *= (count + size) / (count + 1) * odds / (1 + odds)
                count, total = count + 1, total + mass
            result[k, at] = count
    return result
