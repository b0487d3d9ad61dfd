"""Tells an item's regular price from an offer, and picks the price to state its demand at."""

from typing import NamedTuple

import numpy as np

from solver.demand.daily import DailySales
from solver.runtime.arrays import Flags, Floats

_OFFER_BELOW = 0.6
"""A price below this share of an item's usual one is an offer, flagged or not."""
_CUT_BELOW = 0.92
"""And this is a cut, for an item that mostly keeps one price. In real sales, cuts often last."""
_REGULAR_DAYS = 42
_REACH = (1.03, 1.25)
"""Sales tell of prices as far outside their range as it is wide, within these factors."""


class Pricing(NamedTuple):
    """For each item; NaN where the history has no price."""

    regular: Floats
    """Its latest price that was no offer."""
    offer: Floats
    """Its latest price on offer; NaN if it had none."""
    on_offer: Flags
    """It was on offer on its last day."""
    lowest: Floats
    highest: Floats

    def is_foreign(self, price: Floats) -> Flags:
        """True where a price is far from any on record, as one net of tax or in another unit is."""
        reach = np.clip(self.highest / self.lowest, *_REACH)
        return np.asarray((price * reach < self.lowest) | (price > self.highest * reach))


def offer_days(daily: DailySales, small_cuts: bool = False) -> Flags:
    """Item by day: flagged as a promotion, or far cheaper than most of the item's last weeks.

    With `small_cuts`, any clear cut counts for an item that mostly keeps one price.
    """
    marked = np.zeros_like(daily.counted) if daily.promotion is None else daily.promotion
    if daily.price is None:
        return marked
    recent = np.sort(daily.price[:, -_REGULAR_DAYS:], axis=1)
    usual = recent[:, [recent.shape[1] // 2]]
    steady = small_cuts and (np.abs(recent / usual - 1) < 0.03).mean(axis=1, keepdims=True) > 0.6
    below = np.where(steady, _CUT_BELOW, _OFFER_BELOW)
    return np.asarray(marked | (daily.price < below * usual))


def pricing_of(daily: DailySales) -> Pricing:
    """What each item's prices have been."""
    offers = offer_days(daily) & daily.counted
    rows, last = np.arange(len(offers)), offers.shape[1] - 1
    price = np.broadcast_to(np.nan, offers.shape) if daily.price is None else daily.price

    def latest(days: Flags) -> Floats:
        return np.where(days.any(axis=1), price[rows, last - days[:, ::-1].argmax(axis=1)], np.nan)

    regular = latest(daily.counted & ~offers)
    return Pricing(
        regular=np.where(np.isnan(regular), price[:, -1], regular),
        offer=latest(offers),
        on_offer=offers[rows, last - daily.counted[:, ::-1].argmax(axis=1)],
        lowest=price.min(axis=1),
        highest=price.max(axis=1),
    )
