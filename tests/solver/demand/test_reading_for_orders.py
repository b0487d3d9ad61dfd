"""Ordinary histories that once gave a wrong order, because of how demand was read from them."""

import numpy as np
import pytest

from solver import ProblemError, backtest, calibrate, forecast, order
from solver.demand.forecasting.outlook import outlook_of
from solver.demand.forecasting.plans import Coming
from solver.demand.history import sales_of
from solver.demand.prices import usual_prices
from solver.schema.history import History
from tests.support.histories import MONDAY, around, columns, day

DAYS = np.arange(56)
TERMS = {"price": 2.0, "unit_cost": 1.2, "shelf_life": 4}
STEADY = columns({"a": around(20, 56)})


def ordered(history, *items, **request):
    items = items or [{"id": "a", "stock": 20}]
    return order({"history": history, "items": items, "defaults": TERMS, **request})


def means(history, items, days=3):
    answer = forecast({"history": history, "items": items, "days": days})
    return np.array([each.mean for each in answer.items[0].days])


@pytest.mark.parametrize("first_days", [(80, 75, 82), (300,), (30, 90, 120)])
def test_a_new_best_seller_is_no_burst_of_the_store(first_days):
    history = columns({"a": around(20, 56), "b": [np.nan] * (56 - len(first_days)) + [*first_days]})
    new = forecast({"history": history}).items[1].days[0]
    assert new.mean == pytest.approx(np.mean(first_days), rel=0.2)
    assert new.high - new.low > 0.4 * new.mean
    sheet = ordered(history, {"id": "a", "stock": 20}, {"id": "b", "stock": 60})
    assert sheet.items[1].order_quantity > 0
    assert "unusual_days" not in [each.code for each in sheet.warnings]


def test_a_best_seller_that_comes_back_is_no_burst_of_the_store():
    away = (DAYS > 25) & (DAYS < 53)
    history = columns({"a": around(20, 56), "b": np.where(away, np.nan, around(80, 56, 1))})
    assert "unusual_days" not in [each.code for each in forecast({"history": history}).warnings]


def test_an_item_that_starts_on_a_holiday_keeps_its_sales():
    sales = {name: around(np.where(DAYS > 53, 60, 20), 56) for name in "abc"}
    history = columns({"new": np.where(DAYS > 53, 30, np.nan)} | sales)
    assert 10 < means(history, None)[0] < 35


def test_missing_last_days_are_named_unless_the_store_was_closed():
    def message(**request):
        return [w.message for w in ordered(STEADY, **request).warnings if w.code == "old_history"]

    assert f"from {day(56)} to {day(60)}" in message(date=day(61))[0]
    assert f"for {day(56)}," in message(date=day(57))[0]
    assert not message(date=day(56))
    assert not message(date=day(57), closed_days=[day(56)])


def test_last_days_of_nothing_but_zeros_are_named_too():
    history = columns({name: around(20, 56) * (DAYS < 53) for name in "abcde"})
    messages = [each.message for each in ordered(history).warnings]
    assert any(f"from {day(53)} to {day(55)}" in each for each in messages)


@pytest.mark.parametrize(
    "call",
    [
        ordered,
        calibrate,
        lambda history: forecast({"history": history}),
        lambda history: backtest({"history": history, "items": [{"id": "a"} | TERMS]}),
    ],
)
def test_a_row_with_a_mistyped_year_is_refused(call):
    with pytest.raises(ProblemError) as refusal:
        call(STEADY | {"date": [*STEADY["date"][:-1], "2052-04-27"]})
    (fault,) = refusal.value.faults
    assert fault.path == "history.date[55]"
    assert "2052-04-27" in fault.message


def test_a_store_may_reopen_after_a_season():
    trading = np.r_[np.ones(150), np.full(120, np.nan), 1]
    history = columns({name: around(20, 271) * trading for name in "abcde"})
    assert means(history, None) == pytest.approx(20, rel=0.25)


def test_an_offer_that_has_just_ended_is_not_the_usual_price():
    offer = DAYS >= 39
    history = columns(
        {"a": around(20 + 20 * offer, 56), "b": around(5, 56)},
        price={"a": np.where(offer, 1.4, 2.0), "b": 3.0},
        unit_cost={"a": np.where(offer, 0.9, 1.2), "b": 0.0},
        promotion={"a": offer, "b": True},
    )
    prices = usual_prices(sales_of(History(**history)).history, 2)
    assert prices.price.tolist() == [2, 3]
    assert prices.unit_cost == pytest.approx([1.2, np.nan], nan_ok=True)


@pytest.mark.parametrize("amount", [1e-300, 1e-30, 1e-9, 1e-6])
def test_amounts_too_small_to_weigh_give_no_large_order(amount):
    history = columns({"a": np.full(56, amount)}, sold_out_hours=5)
    (line,) = ordered(history, {"id": "a", "stock": 0, "min_fill_rate": 0.95}).items
    assert (line.order_quantity or 0) <= 1


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("sold_by", [None, "weight"])
def test_the_outlook_is_finite_and_near_the_sales_for_any_amounts(sold_by):
    for seed in range(150):
        random = np.random.default_rng(seed)
        sizes = random.choice([1e-300, 1e-12, 2e-9, 1e-4, 1, 1e5, 1e11], (3, 1 + seed % 2 * 41))
        sales = sizes * random.choice([0, 1, 3], (3, 42))
        hours = random.choice(random.choice([0, 5, 14, 24], 2), 42)
        history = History(**columns(dict(zip("abc", sales, strict=True)), sold_out_hours=hours))
        items = [Coming(name, sold_by=sold_by) for name in "abc"]
        found = outlook_of(sales_of(history), MONDAY.toordinal() + 42, 14, items=items)
        assert (found.mean >= 0).all(), seed
        assert (found.mean.max(axis=1) <= 100 * sales.max(axis=1)).all(), seed
        assert (found.noise <= np.maximum(1e3 * sales.max(axis=1), 1)).all(), seed
        assert max(found.day_cv.max(), found.level_cv.max()) < 6, seed


def test_an_offers_own_uplift_replaces_the_fitted_effect():
    offer = DAYS % 20 > 15
    sales = {"a": around(np.where(offer, 50, 20), 56)}
    history = columns(sales, price=2 - 0.6 * offer, promotion=offer, category="Fruit")
    for name in ("a", "new"):
        item = {"id": name, "price": 2, "category": "Fruit"}
        for uplift in (0, 1, 4):
            offers = [{"start": day(57), "end": day(57), "price": 1.4, "uplift": uplift}]
            expected = means(history, [item]) * [1, uplift, 1]
            assert means(history, [item | {"offers": offers}]) == pytest.approx(expected, rel=0.002)


def test_an_offers_price_counts_though_the_history_has_no_prices():
    offers = [{"start": day(57), "end": day(57), "price": 1.0}]
    lift = means(STEADY, [{"id": "a", "price": 2, "offers": offers}]) / means(STEADY, None)
    assert lift == pytest.approx([1, 2**0.7, 1], rel=0.002)


@pytest.mark.parametrize("seed", range(5))
def test_a_weighed_item_has_the_same_forecast_in_grams_as_in_kilos(seed):
    random = np.random.default_rng(seed)
    grams = random.gamma(4, 400, 56).round() * (random.random(56) > 0.15 * (seed % 3))
    sold_out = random.random(56) < 0.2

    def figures(amounts):
        history = columns({"a": amounts, "b": around(9, 56)}, sold_out=sold_out)
        answer = forecast({"history": history, "items": [{"id": "a", "sold_by": "weight"}]})
        return np.array([[(d.mean, d.low, d.high) for d in item.days] for item in answer.items])

    in_kilos = figures(grams / 1000) * np.array([1000, 1])[:, None, None]
    assert figures(grams) == pytest.approx(in_kilos, rel=0.002, abs=0.5)
