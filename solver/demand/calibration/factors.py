"""The regressors: facings, the age of the stock, and price as a control."""

import math

import numpy as np

from solver.demand.calibration.slopes import Factor
from solver.demand.daily import DailySales
from solver.demand.history import Priors
from solver.runtime.arrays import Flags, Floats
from solver.schema.catalogue import BUILT_IN

_USUAL_DECAY = 0.1
"""A day. Demand halves in a week: the prior of an item whose shelf life is not known."""


def facings_factor(daily: DailySales, known: Priors) -> Factor:
    """Log facings, whose slope is β."""
    logs = None if daily.facings is None else np.log(np.maximum(daily.facings, 1e-9))
    values, reference, varied = _from_latest(logs, daily.counted)
    given = ~np.isnan(known.space_elasticity)
    return Factor(
        values=values,
        reference=reference,
        varied=varied,
        centre=np.where(given, known.space_elasticity, BUILT_IN["space_elasticity"]),
        scale=np.full(len(given), 0.1),
        given=given,
        highest=0.99,
    )


def age_factor(daily: DailySales, known: Priors) -> Factor:
    """Minus the stock's age, whose slope is σ."""
    values, reference, varied = _from_latest(
        None if daily.age is None else -daily.age, daily.counted
    )
    given = ~np.isnan(known.decay_rate)
    default = np.nan_to_num(math.log(2) / known.shelf_life, nan=_USUAL_DECAY)
    return Factor(
        values=values,
        reference=reference,
        varied=varied,
        centre=np.where(given, known.decay_rate, default),
        scale=0.6 * np.clip(default, 0.05, 1),
        given=given,
    )


def price_factor(daily: DailySales, wanted: Flags, price: Floats) -> Factor:
    """Log price over `price`, the one that demand is stated at, for the `wanted` items.

    A cut in price often comes with more facings, and its sales must not be put down to them.
    """
    values, varied = None, np.zeros(len(price), dtype=np.bool_)
    if daily.price is not None and wanted.any():
        ratio = daily.price / price[:, None]
        usable = daily.counted & wanted[:, None] & (ratio > 0)
        values = np.log(ratio, out=np.zeros_like(ratio), where=usable)
        varied = _varied(values, usable)
        values = values * varied[:, None] if varied.any() else None
    zeros = np.zeros(len(price))
    return Factor(
        values=values,
        reference=zeros,
        varied=varied,
        centre=zeros,
        scale=zeros + 0.5,
        given=~varied,
    )


def _from_latest(table: Floats | None, counted: Flags) -> tuple[Floats | None, Floats, Flags]:
    """Measured from each item's last counted day, so that a constant is exactly 0."""
    items, days = counted.shape
    if table is None:
        return None, np.full(items, np.nan), np.zeros(items, dtype=np.bool_)
    reference = table[np.arange(items), days - 1 - counted[:, ::-1].argmax(axis=1)]
    values = np.where(counted & ~np.isnan(table), table - reference[:, None], 0.0)
    varied = np.asarray(values.any(axis=1))
    return values if varied.any() else None, reference, varied


def _varied(values: Floats, counted: Flags) -> Flags:
    highest = values.max(axis=1, where=counted, initial=-np.inf)
    return np.asarray(highest > values.min(axis=1, where=counted, initial=np.inf))
