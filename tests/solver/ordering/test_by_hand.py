"""Mornings whose right order a manager can work out on paper."""

from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

from tests.support.store_items import MONDAY, history_of, line_for

WORKDAYS = ["mon", "tue", "wed", "thu", "fri"]


def day(days):
    return MONDAY + timedelta(days)


def lot(quantity, days_left):
    return {"quantity": quantity, "days_left": days_left}


def test_fridays_delivery_covers_a_weekend_without_any():
    wednesday, thursday, friday = (
        line_for({"date": day(n)}, delivery_days=WORKDAYS, shelf_life=3, lead_time=0)
        for n in (2, 3, 4)
    )
    assert (friday.delivery_date, friday.covers_until) == (day(4), day(6))
    assert friday.demand == pytest.approx(60, rel=0.01)
    assert 55 <= friday.order_quantity <= 70
    assert max(wednesday.order_quantity, thursday.order_quantity) < 45


def test_an_order_on_friday_comes_on_monday():
    line = line_for({"date": day(4)}, delivery_days=WORKDAYS)
    assert (line.delivery_date, line.order_by) == (day(7), day(6))
    closed = line_for({"date": day(4), "closed_days": ["sun"]}, delivery_days=WORKDAYS)
    assert closed.order_by == day(5)


def test_a_closed_day_has_no_shoppers_and_no_delivery():
    line = line_for({"date": day(5), "closed_days": ["sun", str(day(7))]})
    assert line.delivery_date == day(8)
    assert line.forecast[:4] == [20, 0, 0, 20]


def test_stock_that_expires_before_the_delivery_does_not_reduce_the_order():
    bare, dying, lasting = (line_for(stock=s) for s in (0, [lot(90, 1)], [lot(90, 5)]))
    assert dying.order_quantity == bare.order_quantity > 20
    assert (dying.stock_at_delivery, lasting.order_quantity) == (0, 0)


def test_an_order_on_its_way_does():
    bare = line_for(lead_time=2)
    coming = line_for(lead_time=2, on_order=[{"quantity": 50, "date": day(1)}])
    assert coming.stock_at_delivery == pytest.approx(30, abs=0.5)
    assert coming.order_quantity <= bare.order_quantity - 20


def test_an_order_due_today_counts_as_fresh_stock():
    due = line_for(on_order=[{"quantity": 40, "date": MONDAY}])
    assert (due.stock, due.order_quantity) == (0, line_for(stock=[lot(40, 5)]).order_quantity)


def test_a_life_shorter_than_the_gap_leaves_a_bare_shelf_and_says_so():
    line = line_for(delivery_days=["tue"], shelf_life=2.9)
    assert 35 <= line.order_quantity <= 45
    assert line.fill_rate < 2 / 7
    assert [flag.code for flag in line.flags] == ["bare_shelf", "empty_shelf"]
    assert "5 of the 7 days" in line.flags[0].message


@pytest.mark.parametrize(("mean", "cv"), [(0.8, 0), (4, 0), (12, 0.5), (30, 0.3), (400, 0.2)])
@pytest.mark.parametrize(("cost", "discount"), [(0.3, 0), (0.7, 0), (0.7, 0.6), (0.5, -0.2)])
def test_a_life_of_one_day_gives_the_newsvendors_answer(mean, cv, cost, discount):
    law = stats.nbinom(cv**-2, 1 / (1 + cv**2 * mean)) if cv else stats.poisson(mean)
    fetched = discount / 2 if discount > 0 else discount
    best = law.ppf((1 - cost) / (1 - fetched))
    terms = {"price": 1, "unit_cost": cost, "discount_price": discount, "shelf_life": 1}
    line = line_for(daily_sales=mean, demand_cv=cv, **terms)
    assert abs(line.order_quantity - best) <= mean // 200
    sold = law.sf(np.arange(line.order_quantity)).sum()
    profit = sold + fetched * (line.order_quantity - sold) - cost * line.order_quantity
    assert line.expected_profit == pytest.approx(profit, rel=0.01, abs=0.005)
    assert line.sell_out_chance == pytest.approx(law.sf(line.order_quantity), abs=0.005)
    # One unit more sells only if demand passes the order.
    more = cost - fetched - (1 - fetched) * law.sf(line.order_quantity)
    assert line.one_more_costs == pytest.approx(more, abs=0.006)


@pytest.mark.parametrize("mean", [0.6, 3.3, 250])
def test_weighed_goods_get_the_quantile_of_a_gamma_law(mean):
    variance = mean + (0.3 * mean) ** 2
    best = stats.gamma(mean**2 / variance, scale=variance / mean).ppf(0.7)
    line = line_for(daily_sales=mean, sold_by="weight", shelf_life=1, unit_cost=0.6)
    assert (line.order_quantity, line.cases) == (pytest.approx(best, rel=0.04), None)


def test_a_weighed_case_is_ordered_whole():
    line = line_for(daily_sales=30, sold_by="weight", case_size=18.14)
    assert line.order_quantity == round(18.14 * line.cases, 2)
    assert line.cases in (3, 4)


def test_a_fill_rate_is_met_by_the_smallest_order_that_can():
    terms = {"shelf_life": 1, "unit_cost": 1.8}
    free, bound = line_for(**terms), line_for(**terms, min_fill_rate=0.98)
    less = line_for(**terms, chosen_order=bound.order_quantity - 1)
    assert free.fill_rate < less.fill_rate < 0.98 <= bound.fill_rate
    assert bound.expected_profit < 0 < free.expected_profit


def test_a_costly_order_lasts_as_long_as_the_economic_quantity():
    line = line_for(shelf_life=200, order_cost=5, holding_cost=0.02, demand_cv=0, lead_time=0)
    assert line.order_quantity == pytest.approx((2 * 5 * 20 / 0.02) ** 0.5 + 10, rel=0.2)
    assert "days' sales" in line.explanation


def test_what_will_not_sell_in_its_time_is_marked_down():
    line = line_for(stock=[lot(50, 1), lot(10, 4)], demand_cv=0, freshest_share=0)
    assert [(each.quantity, each.days_left) for each in line.markdowns] == [(30, 1)]
    assert line_for(stock=[lot(10, 1), lot(30, 4)], freshest_share=0).markdown_quantity == 0
    assert line_for(stock=[lot(10, 1), lot(30, 4)], freshest_share=1).markdowns[0].quantity == 10


def test_a_chosen_order_says_what_it_costs():
    best = line_for(case_size=10)
    chosen = line_for(case_size=10, chosen_order=best.order_quantity + 10)
    assert (chosen.best_quantity, best.choice_costs) == (best.order_quantity, None)
    assert chosen.choice_costs == best.one_more_costs > 0


def test_a_forecast_wins_over_the_history_which_wins_over_daily_sales():
    history = {"history": history_of(56, quantity=[48, 52, 50])}
    assert line_for(history).forecast[0] == pytest.approx(50, rel=0.05)
    own = line_for(history, forecast=[5, 7]).forecast
    assert own == pytest.approx([5, 7, 50, 50, 50, 50, 50], rel=0.05)
    assert line_for(forecast=[5, 7], daily_sales=None).forecast == [5, 7, 5, 7, 5, 7, 5]


def test_the_weekday_pattern_starts_on_monday():
    request = {"weekday_pattern": [1, 1, 1, 1, 1, 8, 1], "date": date(2025, 6, 6)}
    assert line_for(request).forecast[:3] == [10, 80, 10]


def test_deliveries_every_few_days_keep_step_with_the_order_on_its_way():
    line = line_for(delivery_interval=3, on_order=[{"quantity": 40, "date": MONDAY}])
    assert (line.delivery_date, line.covers_until) == (day(3), day(5))


def test_a_display_is_kept_full_only_where_facings_are_known():
    terms = {"daily_sales": 4, "units_per_facing": 10, "holding_cost": 0.02, "shelf_life": 30}
    assert line_for(**terms, current_facings=3).order_quantity > line_for(**terms).order_quantity


def test_old_stock_puts_shoppers_off_only_with_a_decay_rate():
    stock = {"stock": [lot(100, 3)], "shelf_life": 6}
    assert line_for(**stock).stock_at_delivery == pytest.approx(80, abs=0.2)
    faded = line_for(**stock, decay_rate=0.2).stock_at_delivery
    assert faded == pytest.approx(100 - 20 * np.exp(-0.6), abs=0.3)
