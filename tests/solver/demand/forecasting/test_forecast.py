"""What a request for a forecast can say, and what it gets."""

import json
from datetime import date

import numpy as np
import pytest

from solver import LimitError, ProblemError
from solver.demand.forecasting.report import forecast
from tests.support.histories import around, columns, day

DAYS = np.arange(84)
STEADY = columns({"pears": around(20, 84)})


def means(history, at=0, **request):
    return np.array(
        [each.mean for each in forecast({"history": history, **request}).items[at].days]
    )


def codes(history, **request):
    return [each.code for each in forecast({"history": history, **request}).warnings]


def test_an_item_keeps_its_own_weekdays_and_a_young_one_takes_its_categorys():
    weekend, weekday = np.where(DAYS % 7 > 4, 60, 20), np.where(DAYS % 7 > 4, 10, 30)
    sales = {
        "new": np.where(DAYS >= 77, 1, np.nan) * (DAYS % 7 < 3) * 20,
        "odd": around(weekday, 84),
    }
    sales["new"][80:] = np.nan
    sales |= {f"cake-{at}": around(weekend, 84, at) for at in range(5)}
    sales |= {f"roll-{at}": around(weekday, 84, 9 + at) for at in range(5)}
    kinds = {name: "rolls" if name.startswith("roll") else "cakes" for name in sales}
    history = columns({name: each[:80] for name, each in sales.items()}, category=kinds)
    young, odd = means(history), means(history, 1)
    assert young[2] > 1.8 * young[0]
    assert odd == pytest.approx([30, 30, 10, 10, 30, 30, 30], rel=0.25)


def test_a_slow_item_follows_what_the_whole_store_did_lately():
    def slow_item(lift):
        level = np.where(DAYS >= 74, 30 * lift, 30)
        others = {f"item-{at}": around(level, 84, at) for at in range(20)}
        return means(columns({"slow": np.where(DAYS < 74, 2 + DAYS % 2, np.nan)} | others))[0]

    assert slow_item(1.4) > 1.15 * slow_item(1)


def test_a_coming_offer_sells_as_past_ones_did():
    offer = DAYS % 20 > 15
    history = columns({"pears": around(np.where(offer, 50, 20), 84)}, price=2 - 0.6 * offer)
    for price in ({"price": 1.4}, {"price": 1.4, "end": day(85)}):
        offers = [{"start": day(85), "end": day(85)} | price]
        found = means(history, days=3, items=[{"id": "pears", "price": 2, "offers": offers}])
        assert found == pytest.approx([20, 50, 20], rel=0.15)


def test_the_range_widens_with_the_days_ahead_and_with_a_short_history():
    def width(days, ahead):
        sales = 200 * np.exp(np.random.default_rng(0).normal(0, 0.05, 84).cumsum())
        found = (
            forecast({"history": columns({"a": sales[-days:]}), "days": 60}).items[0].days[ahead]
        )
        return (found.high - found.low) / found.mean

    assert width(84, 56) > 1.3 * width(84, 0)
    assert width(2, 0) > 2 * width(84, 0)


def test_a_new_item_borrows_from_its_category_and_says_so():
    history = columns({"a": around(10, 84), "b": around(40, 84, 1)}, category="Fruit")
    items = [{"id": "kiwi", "category": "FRUIT"}, {"id": "cod", "category": "Fish"}]
    answer = forecast({"history": history, "items": items})
    kiwi, cod, first, _ = answer.items
    assert (kiwi.basis, cod.basis, cod.days, first.basis) == ("borrowed", "unknown", [], "own")
    assert kiwi.days[0].mean == pytest.approx(20, rel=0.15)
    assert kiwi.days[0].low < 10 < 35 < kiwi.days[0].high
    assert {("new_item", "kiwi"), ("no_demand", "cod")} <= {
        (w.code, w.item) for w in answer.warnings
    }


def test_rows_from_the_first_day_on_change_nothing():
    longer = columns({"pears": [*around(20, 84), 3, 500]})
    assert means(longer, date=day(84)).tolist() == means(STEADY).tolist()
    assert "later_rows" in codes(longer, date=day(84))


def test_closed_days_may_be_given_and_an_empty_list_opens_every_day():
    assert np.flatnonzero(means(STEADY, closed_days=["sun", day(85)]) == 0).tolist() == [1, 6]
    no_sundays = columns({"pears": np.where(DAYS % 7 < 6, around(20, 84), np.nan)})
    assert means(no_sundays)[0] == 0
    assert means(no_sundays, closed_days=[])[0] == pytest.approx(20, rel=0.15)


def test_public_holidays_repeat_last_years():
    start = date(2024, 11, 4)
    level = np.full((date(2025, 12, 22) - start).days, 20.0)
    level[[(date(2024, 12, d) - start).days for d in (24, 25)]] = 60, np.nan
    sales = {name: level * around(400, len(level), at) / 400 for at, name in enumerate("abcde")}
    history = columns(sales, start)
    assert means(history, country="us", days=5) == pytest.approx([20, 20, 55, 0, 20], rel=0.15)
    assert "closed_holidays" in codes(history, country="US")
    assert means(history, days=5) == pytest.approx(20, rel=0.1)


def test_special_dates_are_learned_given_or_warned_of():
    history = columns({"pears": around(np.where(np.isin(DAYS, [30, 83]), 80, 40), 84)})
    special = [{"date": day(at), "name": "fair"} for at in (30, 83, 85)]
    special += [{"date": day(86), "factor": 0.5}, day(87)]
    found = means(history, days=4, special_dates=special)
    assert found == pytest.approx([40, 76, 20, 40], rel=0.15)
    assert "special_date_unseen" in codes(history, special_dates=special)


def test_the_order_of_rows_and_items_changes_nothing():
    random = np.random.default_rng(0)
    sales = {f"item-{at}": around(3 + 5 * at, 84, at) for at in range(8)}
    history = columns(
        sales,
        category={name: "ab"[at % 2] for at, name in enumerate(sales)},
        price={name: random.choice([1.5, 2.0], 84) for name in sales},
        sold_out={name: random.random(84) < 0.2 for name in sales},
    )
    order = random.permutation(len(history["id"]))
    shuffled = {name: [column[at] for at in order] for name, column in history.items()}
    first, second = ({i.id: i for i in forecast({"history": h}).items} for h in (history, shuffled))
    assert first == second


@pytest.mark.parametrize(
    ("sales", "basis", "mean"),
    [
        ([7], "own", 7),
        ([5] * 60, "own", 5),
        ([0.25] * 9, "own", 0.25),
        ([0] * 30, "out_of_season", 0),
    ],
)
def test_short_constant_and_blank_histories_get_an_answer(sales, basis, mean):
    (item,) = forecast({"history": columns({"a": sales})}).items
    assert item.basis == basis
    assert [each.mean for each in item.days] == pytest.approx([mean] * 7, rel=0.01)


@pytest.mark.parametrize(
    ("change", "path", "words"),
    [
        ({"history": {"date": [], "id": [], "quantity": []}}, "history.date", "at least 1"),
        ({"date": day(0)}, "history::date", "no day before"),
        ({"country": "XX"}, "country", "ISO code"),
        ({"country": "DE-ZZ"}, "country", "BY"),
        ({"closed_days": ["sunday"]}, "closed_days[0]", "mon to sun"),
        ({"days": 0}, "days", "at least 1"),
        ({"items": [{"id": "a"}, {"id": "a"}]}, "items[1].id", "used twice"),
        (
            {"items": [{"id": "a", "offers": [{"start": day(9), "end": day(8)}]}]},
            "items[0].offers[0].end",
            "before it starts",
        ),
    ],
)
def test_a_refusal_names_its_cause(change, path, words):
    with pytest.raises(ProblemError) as refusal:
        forecast({"history": STEADY} | change)
    (fault,) = refusal.value.faults
    assert fault.path == path
    assert words in fault.message


def test_too_large_an_answer_is_refused():
    history = {"date": [day(0)] * 3000, "id": list(range(3000)), "quantity": [1] * 3000}
    with pytest.raises(LimitError, match="1,098,000"):
        forecast({"history": history, "days": 366})


@pytest.mark.filterwarnings("error")
def test_any_history_gives_finite_and_ordered_figures():
    pools = {
        "quantity": [-5, 0, 1e-300, 1e-9, 0.5, 1, 7, 1e6, 1e12],
        "discounted_quantity": [None, -1, 0, 3, 1e12],
        "price": [None, 0, 1e-9, 2, 1e12],
        "facings": [None, 0, 4],
        "category": [None, "a", "b"],
        "promotion": [None, 0, 1],
        "sold_out": [None, 0, 1],
        "sold_out_hours": [None, 0, 3, 24],
    }
    for seed in range(400):
        random = np.random.default_rng(seed)
        rows = random.choice([1, 3, 30, 300])
        history = {
            name: [pool[at] for at in random.choice(random.choice(len(pool), 3), rows)]
            for name, pool in pools.items()
            if name == "quantity" or random.random() < 0.5
        }
        span = random.choice([1, 10, 100, 2000])
        days = random.integers(0, span, rows)
        # No lone row at the end, which would be refused as a mistyped date.
        history["date"] = [day(at) for at in np.minimum(days, np.sort(days)[-4:][0]).tolist()]
        history["id"] = random.integers(0, random.integers(1, 7), rows).tolist()
        offers = [{"start": day(0), "end": day(3000), "price": [0, 1, 1e12][seed % 3]}]
        items = [{"id": 0, "price": 2, "offers": offers}, {"id": "new", "category": "a"}]
        extra = {"items": items, "country": "GB", "closed_days": ["mon"]} if seed % 2 else {}
        answer = json.loads(forecast({"history": history, **extra}).model_dump_json())
        for each in (each for item in answer["items"] for each in item["days"]):
            assert 0 <= each["low"] <= each["median"] <= each["high"] < 1e20, seed
            assert 0 <= each["mean"] < 1e20, seed


def test_the_doubt_about_an_offer_ends_with_it():
    history = {"date": [day(n) for n in range(70)], "id": ["a"] * 70, "price": [2] * 70}
    history["quantity"] = np.random.default_rng(1).poisson(40, 70).tolist()

    def widths(*offers):
        asked = {"history": history, "days": 3, "items": [{"id": "a", "offers": offers}]}
        return [each.high - each.low for each in forecast(asked).items[0].days]

    plain, offered = widths(), widths({"start": day(71), "end": day(71), "price": 1.2})
    assert offered[1] > 2 * plain[1]
    assert (offered[0], offered[2]) == (plain[0], plain[2])
