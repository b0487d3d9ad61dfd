"""Invented mornings beyond the reach of value iteration, of kinds that are easily got wrong."""

import json
from dataclasses import asdict
from pathlib import Path

import pytest

from solver import order


def morning(name, **fields):
    request = json.loads((Path(__file__).parent / "inputs" / f"{name}.json").read_text())
    return request | {"items": [item | fields for item in request["items"]]}


def line_of(request):
    return order(request).items[0]


def on_offer(name, **fields):
    return morning(name, offers=[morning(name)["items"][0]["offers"][0] | fields])


def test_what_keeps_is_not_ordered_for_months():
    honey, squash = order(morning("long-life")).items
    assert (honey.cases, squash.cases) in ((1, 2), (1, 3))
    # Of 48 jars, about 45 sell in 90 days.
    assert 3 < honey.expected_waste < 6
    assert (squash.expected_waste, [flag.code for flag in squash.flags]) == (0, ["empty_shelf"])


def test_a_closure_to_come_does_not_age_todays_stock():
    request = morning("closed-days-ahead")
    closed, usual = line_of(request), line_of(request | {"closed_days": []})
    assert closed.order_quantity == usual.order_quantity == pytest.approx(7, abs=1)
    assert closed.markdowns == []


def test_an_offer_on_the_first_of_four_days_is_not_the_price_of_all():
    usual = line_of(morning("one-day-offer", offers=None))
    assert line_of(morning("one-day-offer")).order_quantity >= max(usual.order_quantity, 72)


@pytest.mark.parametrize("price", [2.0, 1.4, 1.25, 1.15])
def test_what_is_advertised_is_stocked(price):
    assert line_of(on_offer("deep-offer", price=price)).fill_rate >= 0.9


def test_an_offer_below_cost_says_what_stocking_it_costs():
    stocked, free = (line_of(on_offer("deep-offer", min_fill_rate=rate)) for rate in (None, 0))
    assert (free.order_quantity, free.promise_costs) == (0, 0)
    assert stocked.promise_costs > 0 > stocked.expected_profit
    assert f"90% of the offer's demand costs {stocked.promise_costs:.2f}" in stocked.explanation
    assert "below its cost of 1.20" in stocked.explanation


def test_an_offer_counts_without_a_history():
    line = line_of(morning("offer-without-history"))
    assert line.forecast[:2] == pytest.approx([20, 20 * 0.75**-0.7], rel=1e-3)
    assert "1.22 times the usual" in line.explanation
    assert line_of(on_offer("offer-without-history", uplift=3)).forecast[1] == 60


def test_an_offer_never_scales_the_items_own_forecast():
    assert line_of(morning("offer-without-history", forecast=[20] * 9)).forecast == [20] * 7


@pytest.mark.parametrize("fields", [{}, {"daily_sales": 1e-300}, {"forecast": [1e-300, 0, 5e-9]}])
@pytest.mark.parametrize("sold_by", ["unit", "weight"])
def test_tiny_amounts_get_no_large_order(fields, sold_by):
    line = line_of(morning("tiny-quantity", sold_by=sold_by, **fields))
    json.dumps(asdict(line), allow_nan=False, default=str)
    assert line.reason or line.order_quantity <= 1


def test_kilos_and_grams_agree_where_the_unit_is_known():
    request = morning("kilos-and-grams")
    assert [each.code for each in order(request).warnings] == ["unit_assumed"]
    sheet = order(request | {"items": [item | {"unit": item["id"]} for item in request["items"]]})
    kilos, grams = (line.order_quantity for line in sheet.items)
    assert (grams, sheet.warnings) == (pytest.approx(1000 * kilos, rel=0.03), [])


def test_stock_without_a_marked_down_price_is_waste_to_expect():
    sheet = order(morning("no-markdown-price"))
    assert (sheet.markdowns, sheet.totals.items_to_mark_down) == ([], 0)
    assert [(lot.quantity, lot.last_day) for lot in sheet.expiring] == [(25, sheet.date)]
    assert "will expire, and it has no marked-down price" in sheet.items[0].explanation
    priced = order(morning("no-markdown-price", discount_price=0.9))
    assert ([(e.quantity, e.price) for e in priced.markdowns], priced.expiring) == ([(25, 0.9)], [])


def test_books_younger_than_a_life_cannot_doubt_a_count():
    assert line_of(morning("deliveries-just-recorded")).flags == []
    uncounted = line_of(morning("deliveries-just-recorded", stock=None))
    assert "stock_unsure" in [flag.code for flag in uncounted.flags]
