"""Each day's price, and each delivery's cost, for the items that have offers."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.demand.forecasting.fitting import FURTHEST_PRICE
from solver.demand.forecasting.response import ELASTICITY, PROMOTION
from solver.demand.trading import WEEK
from solver.ordering.day.terms import DAYS, OFFER_DAY, Shared
from solver.ordering.department.goods import Goods
from solver.runtime.arrays import Floats, Ints, Records
from solver.schema.supply import Offer

USUAL_FILL_RATE = 0.9
"""What is advertised is stocked."""


class Running(NamedTuple):
    """An offer that has days in sight, which are counted from today."""

    offer: Offer
    days: slice


@dataclass(frozen=True)
class Offers:
    """What the offers change."""

    table: Shared
    """A row has an `OFFER_DAY` for each day. The first is for items without an offer."""
    costs: dict[int, Floats]
    """By item: the cost of a unit in each day's delivery."""
    prices: dict[int, Floats]
    """By item: each day's price."""

    def costs_on(self, goods: Goods, days: Ints) -> Floats:
        """The cost of a unit in each item's delivery on its day."""
        costs = goods.numbers["unit_cost"].copy()
        for at, by_day in self.costs.items():
            costs[at] = by_day[days[at]]
        return np.asarray(costs)


def running_offers(goods: Goods, today: int) -> dict[int, list[Running]]:
    """By item. Where two overlap, the later in the list counts."""
    found: dict[int, list[Running]] = {}
    for at, offers in enumerate(goods.column("offers")):
        for offer in offers or ():
            start, stop = offer.start.toordinal() - today, offer.end.toordinal() - today + 1
            if stop > 0 and start < DAYS:
                days = slice(max(start, 0), min(stop, DAYS))
                found.setdefault(at, []).append(Running(offer, days))
    return found


def assumed_lift(offer: Offer, price: float) -> tuple[float, float]:
    """Without sales to go by: its demand over the usual, and the relative doubt about that."""
    if offer.uplift is not None:
        return offer.uplift, 0.0
    prior, change = PROMOTION, 1.0
    if offer.price is not None and offer.price != price and price > 0:
        prior = ELASTICITY
        change = float(np.log(np.clip(offer.price / price, 1 / FURTHEST_PRICE, FURTHEST_PRICE)))
    doubt = abs(change) * np.hypot(prior.store_spread, prior.item_spread)
    return float(np.exp(prior.centre * change)), float(min(doubt, 1))


def offers_of(
    goods: Goods, today: int, mean: Floats, last_price: Floats, calendars: Shared
) -> Offers:
    """`last_price` is item by day: for an offer without a price, that of the last on record."""
    running = running_offers(goods, today)
    rows, of = np.zeros((len(running) + 1, DAYS), OFFER_DAY), np.zeros(len(goods.ids), np.int64)
    offers, lives, scales = Offers(Shared(rows, of), {}, {}), goods.life, goods.money_scale
    for place, (at, own) in enumerate(running.items(), 1):
        of[at], row, item = place, rows[place], goods.numbers[at]
        price = offers.prices[at] = np.full(DAYS, item["price"])
        cost = offers.costs[at] = np.full(DAYS, item["unit_cost"])
        for offer, days in own:
            price[days] = _price_of(offer, item["price"], last_price[at, days])
            rate = max(USUAL_FILL_RATE, item["min_fill_rate"])
            row["min_fill_rate"][days] = (
                rate if offer.min_fill_rate is None else offer.min_fill_rate
            )
            if offer.unit_cost is not None:
                serving = _deliveries_for(days, calendars.rows[calendars.of[at], 0], lives[at])
                cost[serving] = offer.unit_cost
                # Otherwise a few cents off would buy a year's stock of whatever keeps.
                ahead = mean[at, : days.stop + WEEK][::-1].cumsum()[::-1][serving]
                row["funded"][serving] = ahead + np.fmax(item["case_size"], item["min_order"])
        fetched = goods.marked_down[at] * np.minimum(item["discount_price"], cost)
        lost = goods.marked_down[at] * min(item["discount_price"], item["unit_cost"]) - fetched
        row["expiry_change"][lives[at] - 1 :] = lost[: max(DAYS - lives[at] + 1, 0)]
        row["price_change"], row["saving"] = price - item["price"], item["unit_cost"] - cost
        row["funded"][row["saving"] < 0] = 1e30  # A higher cost is paid on every unit.
        for field in ("price_change", "saving", "expiry_change"):
            row[field] = np.clip(row[field] / scales[at], -1e9, 1e9).round(10)
    return offers


def _price_of(offer: Offer, regular: float, last: Floats) -> Floats | float:
    if offer.price is not None:
        return offer.price
    # One that is far off is in another unit, or net of tax.
    return np.where((last < regular) & (last * FURTHEST_PRICE > regular), last, regular)


def _deliveries_for(days: slice, calendar: Records, life: int) -> slice:
    """Those during an offer, and the last before it if that must serve its first day."""
    earlier = np.flatnonzero(calendar["delivers"][: days.start + 1])
    lasts = len(earlier) and earlier[-1] + life > days.start
    return slice(int(earlier[-1]) if lasts else days.start, days.stop)
