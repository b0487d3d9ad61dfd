"""What a line says of its stock, and when it asks for a look."""

from datetime import timedelta

import pytest

from solver import Item, LimitError, Limits, NoPlanError, ProblemError, order
from tests.support.store_items import MONDAY, history_of, line_for

TERMS = {"price": 2, "unit_cost": 1, "shelf_life": 5}
# 40 come every second day and 20 sell a day. The last came yesterday, so 20 are left.
BOOKS = {"history": history_of(29, quantity=20, delivered=[40, 0])}


def codes(line):
    """Most of these shelves are empty, which has its own test."""
    return [flag.code for flag in line.flags if flag.code != "empty_shelf"]


def test_an_item_without_a_count_or_a_demand_stops_no_other():
    items = [{"id": "uncounted", "daily_sales": 5}, {"id": "new", "stock": 3}]
    items.append({"id": "fine", "daily_sales": 5, "stock": 0})
    sheet = order({"items": items, "defaults": TERMS})
    uncounted, new, fine = sheet.items
    assert (uncounted.order_quantity, new.order_quantity) == (None, None)
    assert "no count" in uncounted.reason
    assert "demand is not known" in new.reason
    assert (fine.reason, sheet.totals.items_ordered, sheet.totals.items_unanswered) == (None, 1, 2)


def test_a_negative_stock_is_none_with_a_warning():
    sheet = order({"items": [{"id": "a", "daily_sales": 20, "stock": -7, **TERMS}], "date": MONDAY})
    assert sheet.items[0].order_quantity == line_for().order_quantity
    assert codes(sheet.items[0]) == [each.code for each in sheet.warnings] == ["negative_stock"]


def test_without_a_count_the_stock_follows_from_deliveries_and_sales():
    line = line_for(BOOKS, stock=None, on_order=[])
    counted = line_for(BOOKS, stock=[{"quantity": 20, "days_left": 4}], on_order=[])
    assert (line.stock, line.order_quantity) == (20, counted.order_quantity)
    assert "Deliveries and sales leave 20" in line.explanation


@pytest.mark.parametrize(
    "changed",
    [
        {"date": MONDAY + timedelta(2)},
        {"history": history_of(29, quantity=20, delivered=[True, False])},
    ],
    ids=["days are missing", "deliveries are yes or no"],
)
def test_books_that_cannot_tell_give_no_stock(changed):
    assert "no count" in line_for(BOOKS | changed, stock=None).reason


def test_a_bare_count_is_as_old_as_the_last_delivery():
    history = history_of(28, quantity=2, delivered=[30, 0, 0, 0, 0, 0, 0])
    line = line_for({"history": history}, stock=16, shelf_life=8, delivery_days=["thu"])
    assert [each.days_left for each in line.markdowns] == [1]


@pytest.mark.parametrize(("count", "flagged"), [(22, False), (60, False), (2, True), (200, True)])
def test_a_count_that_does_not_fit_the_books_is_flagged(count, flagged):
    """60 is the 20, and a delivery this morning that the history cannot have yet."""
    assert ("count_mismatch" in codes(line_for(BOOKS, stock=count))) == flagged


@pytest.mark.parametrize(
    ("code", "fields"),
    [
        ("case_too_large", {"daily_sales": 1, "case_size": 24}),
        ("price_below_cost", {"price": 0.9}),
        ("order_does_not_pay", {"order_cost": 500}),
        ("no_order_fits", {"case_size": 12, "min_order": 13, "max_order": 20}),
        ("max_order", {"max_order": 10}),
        ("unusual_order", {"stock": [{"quantity": 400, "days_left": 5}]}),
        ("expired_stock", {"stock": [{"quantity": 4, "days_left": 0}]}),
        ("lot_outlasts_life", {"stock": [{"quantity": 4, "days_left": 9}]}),
        ("overdue_order", {"on_order": [{"quantity": 4, "date": MONDAY - timedelta(1)}]}),
    ],
)
def test_each_cause_has_its_one_flag(code, fields):
    assert codes(line_for(**fields)) == [code]


def test_a_fill_rate_out_of_reach_is_flagged():
    assert "fill_rate_missed" in codes(line_for(max_order=10, min_fill_rate=0.9))


def test_an_order_far_above_recent_sales_is_flagged():
    history = {"history": history_of(28, quantity=[19, 21])}
    assert codes(line_for(history, stock=25)) == []
    assert codes(line_for(history, stock=25, forecast=[20, 200])) == ["unusual_order"]


def test_the_items_of_a_problem_serve_as_they_are():
    item = Item(id="a", facing_width=1, daily_sales=20, stock=0, **TERMS)
    sheet = order({"items": [item], "shelf_width": 3, "date": MONDAY})
    assert sheet.items[0] == line_for()


@pytest.mark.parametrize(
    ("fields", "path"),
    [
        ({"price": None}, "price"),
        ({"lead_time": 29}, "lead_time"),
        ({"lead_time": 1.5}, "lead_time"),
        ({"shelf_life": 4000}, "shelf_life"),
        ({"delivery_interval": 29}, "delivery_interval"),
        ({"delivery_days": ["monday"]}, "delivery_days[0]"),
        ({"delivery_days": []}, "delivery_days"),
        ({"stock": "many"}, "stock"),
        ({"stock": [{"quantity": 1}]}, "stock[0].days_left"),
        ({"stock": [{"quantity": 1, "days_left": 1}] * 101}, "stock"),
        ({"on_order": [{"quantity": 1, "date": "soon"}]}, "on_order[0].date"),
        ({"min_order": 9, "max_order": 3}, "min_order"),
        ({"case_size": 2.5}, "case_size"),
        ({"min_fill_rate": 95}, "min_fill_rate"),
    ],
)
def test_bad_input_names_the_item_and_the_field(fields, path):
    with pytest.raises(ProblemError) as caught:
        line_for(**fields)
    (fault,) = caught.value.faults
    assert fault.path == f"items[0].{path}"
    assert fault.message.startswith(f"Item 'a': {path}")


def test_a_history_of_other_items_is_refused():
    items = [{"id": name, "stock": 0} for name in "bc"]
    with pytest.raises(ProblemError, match="none of its ids"):
        order({"items": items, "defaults": TERMS, **BOOKS})


def test_limits_and_a_cancel_end_the_work():
    request = {
        "items": [{"id": n, "stock": 0, "daily_sales": 3} for n in range(40)],
        "defaults": TERMS,
    }
    with pytest.raises(LimitError, match="40 items; the limit for an order is 39"):
        order(request, limits=Limits(order_items=39))
    with pytest.raises(NoPlanError, match="Cancelled"):
        order(request, cancelled=lambda: True)


def test_one_fewer_than_the_smallest_order_is_not_offered():
    line = line_for(daily_sales=8, min_order=30, shelf_life=3, unit_cost=0.2)
    assert (line.order_quantity, line.one_less_costs) == (30, None)
    assert "One more would" in line.explanation


def test_fresh_stock_of_a_long_life_sells_as_fresh():
    def line(life):
        lots = [{"quantity": 30, "days_left": life}]
        return line_for(shelf_life=life, decay_rate=0.01, stock=lots)

    assert line(365).stock_at_delivery == pytest.approx(line(100).stock_at_delivery, abs=1)
