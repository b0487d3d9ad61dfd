"""Histories that would fool a mean. Calibration and the forecast must see through each alike."""

import numpy as np
import pytest

from solver import calibrate
from solver.demand.forecasting.report import forecast
from tests.support.histories import around, columns, day

DAYS = np.arange(56)
SEEDS = pytest.mark.parametrize("seed", range(3))


def both(history, item=None):
    """The first item's demand in the coming week by each, and the warnings that both give."""
    items = [{"id": history["id"][0]} | item] if item else None
    fitted, coming = calibrate(history, items), forecast({"history": history, "items": items})
    weeks = 7 * fitted.items[0].daily_sales, sum(each.mean for each in coming.items[0].days)
    return weeks, {w.code for w in fitted.warnings} & {w.code for w in coming.warnings}


def about(week, share=0.12):
    return pytest.approx((week, week), rel=share)


@SEEDS
@pytest.mark.parametrize(("length", "price", "lift"), [(7, 1, 3), (5, 1.5, 2), (14, 1.6, 1.7)])
def test_demand_is_stated_at_the_price_that_will_be_charged(length, price, lift, seed):
    offer = 56 - length <= DAYS
    sales = {"pears": around(np.where(offer, 20 * lift, 20), 56, seed)}
    history = columns(sales, price=np.where(offer, price, 2.0))
    assert both(history, {"price": 2})[0] == about(140, 0.17)
    assert both(history, {"price": price})[0] == about(140 * lift, 0.2)


def test_without_a_price_a_deep_offer_is_taken_to_end():
    offer = DAYS >= 49
    history = columns({"pears": around(20 + 40 * offer, 56)}, price=2.0 - offer)
    assert both(history)[0] == about(140)
    assert calibrate(history).items[0].price == 2
    coming = forecast({"history": history})
    assert (coming.items[0].days[0].price, coming.warnings[0].code) == (2, "offer_ends")


def test_a_flagged_promotion_needs_no_price():
    offer = DAYS >= 49
    assert both(columns({"pears": around(20 + 30 * offer, 56)}, promotion=offer))[0] == about(140)


def test_a_price_unlike_any_on_record_is_named_and_not_extrapolated_to():
    weeks, codes = both(columns({"pears": around(20, 56)}, price=2.0), {"price": 0.02})
    assert weeks == about(140)
    assert "price_unseen" in codes


@pytest.mark.parametrize("blank", [np.nan, 0], ids=["no rows", "rows of 0"])
@pytest.mark.parametrize("length", [1, 2, 6, 12])
def test_a_gap_in_supply_is_no_measure_of_demand(length, blank):
    sales = {"onions": np.where(56 - length > DAYS, around(40, 56), blank), "kale": around(8, 56)}
    weeks, codes = both(columns(sales))
    assert weeks == about(280, 0.07)
    assert "supply_gap" in codes


def test_repeated_gaps_do_not_excuse_each_other():
    away = (DAYS % 17 > 12) | (DAYS > 50)
    sales = {"onions": around(40, 56) * ~away, "kale": around(8, 56)}
    assert both(columns(sales))[0] == about(280, 0.07)


@pytest.mark.parametrize("level", [0.15, 0.6])
def test_a_slow_sellers_silences_are_its_demand(level):
    sales = {f"item-{at}": around(level, 182, at) for at in range(80)}
    answer = forecast({"history": columns(sales)})
    means = [each.mean for item in answer.items for each in item.days]
    assert np.mean(means) == pytest.approx(level, rel=0.08)


@pytest.mark.parametrize("items", [1, 6])
@pytest.mark.parametrize("weekdays", [range(6), (4, 5), (5,)], ids=str)
def test_a_week_has_the_demand_of_its_trading_days(weekdays, items):
    trading = np.isin(DAYS % 7, weekdays)
    sales = {f"item-{at}": np.where(trading, around(40, 56, at), np.nan) for at in range(items)}
    weeks, codes = both(columns(sales))
    assert weeks == about(40 * len(weekdays), 0.1)
    assert "closed_weekdays" in codes


def test_one_open_sunday_leaves_the_store_closed_on_sundays():
    trading = (DAYS % 7 < 6) | (DAYS == 48)
    sales = {name: np.where(trading, around(40, 56), np.nan) for name in "abcde"}
    assert both(columns(sales))[0] == about(240, 0.1)


def test_an_item_of_one_weekday_is_in_no_gap():
    sales = {"fish": around(30, 56) * (DAYS % 7 == 4), "kale": around(8, 56)}
    answer = forecast({"history": columns(sales)})
    means = [each.mean for each in answer.items[0].days]
    assert means == pytest.approx([0, 0, 0, 0, 30, 0, 0], rel=0.15, abs=1)
    assert answer.items[0].note is None


def test_an_item_out_of_season_is_named_and_has_no_demand():
    days = np.arange(280)
    sales = {"cherries": np.where(days < 40, 30, np.nan), "leeks": around(6, 280)}
    answer = forecast({"history": columns(sales)})
    cherries = answer.items[0]
    assert (cherries.basis, {each.high for each in cherries.days}) == ("out_of_season", {0})
    assert day(39) in cherries.note
    assert ("out_of_season", "cherries") in [(w.code, w.item) for w in answer.warnings]
    assert calibrate(columns(sales)).items[0].daily_sales is None


@SEEDS
@pytest.mark.parametrize("items", [1, 8])
@pytest.mark.parametrize("since", [0, 3])
def test_the_level_returns_after_a_holiday(since, items, seed):
    level = np.where((53 - since <= DAYS) & (56 - since > DAYS), 50, 20)
    sales = {f"item-{at}": around(level, 56, 10 * seed + at) for at in range(items)}
    weeks, codes = both(columns(sales))
    assert weeks == about(140, 0.18)
    assert "unusual_days" in codes


@pytest.mark.parametrize("level", [8, 50])
def test_a_change_that_lasts_is_a_new_level(level):
    sales = {"pears": around(np.where(DAYS < 42, 20, level), 56), "kale": around(8, 56)}
    assert both(columns(sales))[0] == about(7 * sales["pears"][42:].mean(), 0.15)


def test_a_last_day_that_was_exported_before_closing_is_left_out():
    level = np.where(DAYS < 55, 30, 8)
    weeks, codes = both(columns({f"item-{at}": around(level, 56, at) for at in range(6)}))
    assert weeks == about(210, 0.07)
    assert "unfinished_day" in codes


def test_a_quiet_weekday_is_not_an_unfinished_one():
    level = np.where(DAYS % 7 < 6, 30, 8)
    _, codes = both(columns({f"item-{at}": around(level, 56, at) for at in range(6)}))
    assert "unfinished_day" not in codes
