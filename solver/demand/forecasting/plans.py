"""The prices and offers of the coming days."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.demand.offers import Pricing
from solver.runtime.arrays import Flags, Floats
from solver.schema.supply import Offer


class Coming(NamedTuple):
    """What the user says of an item. None leaves it to the history."""

    id: str
    category: str | None = None
    price: float | None = None
    offers: Sequence[Offer] = ()
    sold_by: str | None = None
    """`weight` says that its sales are no counts, even if they are whole numbers, as grams are."""


class ComingPrices(NamedTuple):
    """Item by coming day, then by item."""

    price: Floats
    promoted: Flags
    uplift: Floats
    """An offer's own figure for its demand over the usual; NaN without one."""
    standing: Floats
    """The price outside the stated offers."""
    running: Flags
    """The history's last offer goes on, as the given price is that offer's."""
    foreign: Flags
    """The given price is so far from the history's that it was not used."""


def coming_prices(
    items: Sequence[Coming | None], pricing: Pricing, first_day: int, days: int
) -> ComingPrices:
    """`items` has an entry for each item of the history."""
    given = np.array([(item and item.price) or np.nan for item in items], dtype=np.float64)
    foreign = pricing.is_foreign(given)
    standing = np.where(np.isnan(given) | foreign, pricing.regular, given)
    price = np.repeat(standing[:, None], days, axis=1)
    running = pricing.on_offer & (standing <= pricing.offer) & (standing < pricing.regular)
    promoted = np.repeat(running[:, None], days, axis=1)
    uplift = np.full(price.shape, np.nan)
    for at, item in enumerate(items):
        for offer in item.offers if item else ():
            start, end = offer.start.toordinal() - first_day, offer.end.toordinal() - first_day
            span = slice(max(start, 0), max(end + 1, 0))
            promoted[at, span] = True
            uplift[at, span] = np.nan if offer.uplift is None else offer.uplift
            if offer.price is not None:
                # A price in another unit still tells how deep the cut is.
                price[at, span] = offer.price * (standing[at] / given[at] if foreign[at] else 1)
            elif not np.isnan(pricing.offer[at]):
                price[at, span] = pricing.offer[at]
    return ComingPrices(price, promoted, uplift, standing, running, foreign)
