"""One pattern of weekdays for all items, fitted together with their slopes.

Where all deliveries come on the same weekdays, a quiet Tuesday and day-old stock look alike. The
joint fit carries that doubt into the slopes.
"""

from typing import NamedTuple

import numpy as np

from solver.demand.trading import WEEK
from solver.runtime.arrays import Floats

_SPREAD = 0.2
"""Prior standard deviation of a weekday's log factor."""


class WeekdayStep(NamedTuple):
    """A change of the log pattern."""

    change: Floats
    doubt: Floats
    """Item by regressor: the variance that the pattern's uncertainty adds to a slope."""


class WithinWeeks(NamedTuple):
    """The normal equations, from the differences between the days of each week alone."""

    pattern: Floats
    pattern_score: Floats
    slopes: Floats
    slopes_score: Floats
    cross: Floats
    """Item by regressor by weekday."""


def weekday_step(within: WithinWeeks, pattern: Floats, pull: Floats, prior: Floats) -> WeekdayStep:
    """A Newton step. `prior` is the slopes' prior precision, and `pull` its score."""
    items, regressors = prior.shape
    # The items' priors rest on one assumption, so together they count once.
    slopes = within.slopes + prior[:, :, None] * np.eye(regressors) / items
    response = np.linalg.solve(slopes, within.cross)
    information = within.pattern - np.einsum("ika,ikb->ab", within.cross, response)
    score = within.pattern_score - np.einsum(
        "ika,ik->a", response, within.slopes_score + pull / items
    )
    covariance = np.linalg.inv(information + np.eye(WEEK) / _SPREAD**2)
    doubt = np.einsum("ika,ika->ik", response @ covariance, response)
    return WeekdayStep(covariance @ (score - pattern / _SPREAD**2), np.maximum(doubt, 0))
