"""What holidays and special dates did to demand, and so will do."""

from typing import NamedTuple

import numpy as np

from solver.demand.forecasting.calendar import Occasion
from solver.runtime.arrays import Floats

_KIND_DAYS = 1.0
"""Occasions of a kind are taken to be usual days, with the weight of this many seen."""
_NAME_DAYS = 0.25
"""And those of a name to be like their kind."""
_ITEM_SPREAD = 0.25
"""How far an item's lift may lie from the store's."""


class Seen(NamedTuple):
    """A past occasion on which the store was open."""

    occasion: Occasion
    ratio: Floats
    """For each item, sales over those of a usual day."""
    precision: Floats


def lift_of(occasion: Occasion, past: list[Seen], items: int) -> Floats | None:
    """Each item's demand over a usual day's; None if the history has nothing like the occasion."""
    if occasion.factor is not None:
        return np.full(items, occasion.factor)
    kin = [each for each in past if each.occasion.kind == occasion.kind and each.precision.any()]
    same = [each for each in kin if each.occasion.name == occasion.name]
    # A user's fair says nothing of their road works.
    others = [] if occasion.kind == "named" else [e for e in kin if e.occasion != occasion]
    if not same and not others:
        return None
    usual = (sum(map(_store_ratio, others)) + _KIND_DAYS) / (len(others) + _KIND_DAYS)
    store = (sum(map(_store_ratio, same)) + _NAME_DAYS * usual) / (len(same) + _NAME_DAYS)
    total, weight = np.full(items, _ITEM_SPREAD**-2), np.full(items, _ITEM_SPREAD**-2)
    for each in same:
        total += each.precision * each.ratio / max(_store_ratio(each), 1e-9)
        weight += each.precision
    return np.asarray(store * total / weight)


def _store_ratio(seen: Seen) -> float:
    return float(seen.ratio @ seen.precision / seen.precision.sum())
