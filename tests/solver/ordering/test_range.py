"""An item's place in the range: its least display, its dates, and what it replaces."""

from datetime import timedelta

import numpy as np
import pytest

from solver import ProblemError, order
from tests.support.stockroom import Room, play
from tests.support.store_items import MONDAY, history_of, line_for


def day(days):
    return MONDAY + timedelta(days)


def codes(line):
    return [flag.code for flag in line.flags]


def test_the_least_display_is_there_on_nine_mornings_in_ten():
    item = {"price": 2, "unit_cost": 1.4, "shelf_life": 4, "daily_sales": 3, "stock": []}
    item |= {"min_display": 10, "delivery_days": ["tue", "thu", "sat"]}
    rooms = [Room(item, MONDAY, seed) for seed in range(30)]
    play(rooms, lambda _, today: today < day(15))
    shown = [units for room in rooms for when, units in room.opening.items() if when > MONDAY]
    assert 0.88 <= np.mean(np.array(shown) >= 10) < 0.995
    line = line_for(**item)
    assert f"keeping 10 on show costs {line.promise_costs:.2f}" in line.explanation
    assert "display_missed" in codes(line_for(**item, max_order=5))


def test_nothing_is_ordered_that_cannot_sell_by_the_last_day():
    lasting = {"shelf_life": 60, "case_size": 1, "demand_cv": 0}
    assert (
        line_for(**lasting, last_date=MONDAY, min_fill_rate=0.99, min_display=5).order_quantity == 0
    )
    last = line_for(**lasting, last_date=day(1))
    assert last.order_quantity == line_for(**lasting | {"shelf_life": 1}).order_quantity
    assert last.expected_waste > 1
    assert line_for(shelf_life=60, case_size=200, last_date=day(3)).order_quantity == 0


def test_what_outlasts_the_last_day_is_marked_down_for_it():
    stock = [{"quantity": 100, "days_left": 30}]
    line = line_for(shelf_life=60, stock=stock, last_date=day(1), discount_price=0.5, demand_cv=0)
    assert [(each.quantity, each.days_left) for each in line.markdowns] == [(60, 2)]


def test_an_item_is_first_ordered_for_its_first_day_and_needs_no_count():
    early, due = (line_for(first_date=day(n), stock=None) for n in (3, 1))
    assert (early.order_quantity, early.flags, early.forecast[:4]) == (0, [], [0, 0, 0, 20])
    assert due.order_quantity >= 20
    with pytest.raises(ProblemError, match="before first_date"):
        line_for(first_date=day(3), last_date=day(2))


def test_a_new_code_takes_over_the_history_of_the_old():
    history = history_of(56, quantity=[48, 52, 50], price=2.0)
    old = line_for({"history": history}, daily_sales=None)
    renamed = history | {"id": ["a"] * 50 + ["new"] * 6}
    new = line_for({"history": renamed}, id="new", replaces="a", daily_sales=None)
    assert new.forecast == pytest.approx(old.forecast, rel=1e-3)
    assert new.order_quantity == pytest.approx(old.order_quantity, abs=1)
    pack = {"id": "new", "replaces": [{"id": "a", "factor": 0.5}], "price": 4, "daily_sales": None}
    assert line_for({"history": history}, **pack).forecast[0] == pytest.approx(25, rel=0.05)


def test_a_predecessor_that_the_history_lacks_is_warned_of():
    item = {"id": "a", "price": 2, "unit_cost": 1, "shelf_life": 5, "stock": 0, "replaces": ["b"]}
    sheet = order({"items": [item], "history": history_of(56, quantity=20)})
    assert [each.code for each in sheet.warnings] == ["nothing_to_take_over"]


def test_an_empty_shelf_is_flagged_unless_something_comes_today():
    assert codes(line_for()) == ["empty_shelf"]
    assert (
        codes(line_for(lead_time=0))
        == codes(line_for(on_order=[{"quantity": 9, "date": MONDAY}]))
        == []
    )
