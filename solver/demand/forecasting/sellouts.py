"""What demand probably was on a day that sold out. Each formula gives its mean and variance."""

import math

from solver.runtime.compiled import formula


@formula
def demand_beyond(least: float, mean: float, spread: float) -> tuple[float, float]:
    """Given that it reached `least`, if it is gamma with this mean and standard deviation."""
    if least <= 0:
        return mean, spread**2
    shape, unit = (mean / spread) ** 2, spread**2 / mean
    edge = least / unit
    # The cube root of a gamma is close to normal (Wilson and Hilferty).
    z = ((edge / shape) ** (1 / 3) - 1 + 1 / (9 * shape)) * 3 * math.sqrt(shape)
    if z > 4 or shape < 0.3:
        # Far out, or with a very long tail, the excess is close to exponential.
        excess = unit * edge / (edge - shape + 1)
        return least + excess, excess**2
    tail = math.erfc(z / math.sqrt(2)) / 2
    gain = math.exp(shape * math.log(edge) - edge - math.lgamma(shape)) / tail
    variance = shape + gain * (edge + 1 - shape - gain)
    return mean + unit * gain, unit**2 * max(variance, 0.0)


@formula
def demand_in_full(
    sales: float, share: float, mean: float, noise: float, cv_squared: float
) -> tuple[float, float]:
    """Given the sales of a `share` of the day, if shoppers come evenly over it."""
    # How busy the day was is gamma, and the hours with stock are evidence of it.
    evidence = noise / cv_squared + share * mean
    busy = (noise / cv_squared + sales) / evidence
    rest = (1 - share) * mean
    return sales + rest * busy, noise * rest * busy * (1 + rest / evidence)
