"""Each day's price and each delivery's cost, against formulas and against play."""

from datetime import timedelta

import numpy as np
import pytest
from scipy import stats

from solver import order
from tests.support.stockroom import Room, play
from tests.support.store_items import MONDAY, line_for


def offer(first, last, **fields):
    return {"start": MONDAY + timedelta(first), "end": MONDAY + timedelta(last), **fields}


def test_a_funded_offer_on_a_life_of_one_day_gives_the_newsvendors_answer():
    offers = [offer(1, 1, price=1.5, unit_cost=0.3, uplift=1.5, min_fill_rate=0)]
    line = line_for(shelf_life=1, demand_cv=0, discount_price=0.8, offers=offers)
    # Half of what is left fetches what it cost, and no more.
    best = stats.poisson(30).ppf(1.2 / (1.5 - 0.15))
    sold = stats.poisson(30).sf(np.arange(best)).sum()
    assert (line.order_quantity, line.unit_cost) == (best, 0.3)
    assert line.expected_profit == pytest.approx(
        1.5 * sold + 0.15 * (best - sold) - 0.3 * best, 0.005
    )


def test_the_profit_of_an_order_that_spans_an_offer_is_what_play_measures():
    item = {
        "id": "a",
        "price": 2,
        "unit_cost": 1.2,
        "shelf_life": 6,
        "daily_sales": 20,
        "stock": [],
    }
    item |= {
        "delivery_days": ["tue", "sat"],
        "offers": [offer(1, 2, price=1.3, unit_cost=1, uplift=2)],
    }
    sheet = order({"items": [item], "date": MONDAY})
    line = sheet.items[0]
    rooms = [Room(item, MONDAY, seed, line.order_quantity) for seed in range(300)]
    play(rooms, lambda room, _: room.watching())
    profits = [room.own_profit for room in rooms]
    assert line.expected_profit == pytest.approx(np.mean(profits), abs=3 * stats.sem(profits))
    assert sheet.totals.purchase_cost == line.order_quantity


def test_a_lower_cost_buys_no_more_than_a_week_beyond_the_offer():
    offers = [offer(0, 1, price=1.8, unit_cost=0.7, uplift=1)]
    usual, funded = line_for(shelf_life=300), line_for(shelf_life=300, offers=offers)
    assert usual.order_quantity < funded.order_quantity <= 8.5 * 20


def test_an_offer_late_in_an_orders_days_is_still_stocked():
    terms = {"shelf_life": 7, "delivery_days": ["tue"], "unit_cost": 1.6}
    free, stocked = (
        line_for(**terms, offers=[offer(7, 7, price=1.5, uplift=3, min_fill_rate=rate)])
        for rate in (0, None)
    )
    assert free.order_quantity < 140 < 180 < stocked.order_quantity


def test_an_offer_that_max_order_cannot_stock_is_flagged():
    line = line_for(max_order=30, offers=[offer(1, 1, price=1.5, uplift=3)])
    assert "fill_rate_missed" in [flag.code for flag in line.flags]
