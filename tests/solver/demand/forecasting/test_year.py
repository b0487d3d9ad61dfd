"""Holidays, closures, seasons and drivers, in invented shops whose demand is known."""

from datetime import date, timedelta

import numpy as np
import pytest
from dateutil.easter import easter

from benchmarks.demand.forecast_accuracy import coverage, pinball
from benchmarks.demand.forecast_years import COUNTRIES, FIRST_DAY, shop_of
from solver import ProblemError, forecast
from solver.demand.forecasting.calendar import occasions_of
from solver.demand.forecasting.outlook import outlook_of
from solver.demand.forecasting.public_holidays import holiday_year
from solver.demand.forecasting.quantiles import quantiles_of
from solver.demand.forecasting.year import store
from solver.schema.forecast import Calendar
from tests.support.histories import columns, day

START = date(2022, 1, 3)


def shop(today, factors=(), start=START, items=4, level=100, seed=0):
    """Sales up to `today`. `factors` maps dates to one factor, or one for each item; 0 closes."""
    random, days = np.random.default_rng(seed), (today - start).days
    mean = np.broadcast_to(level, (items, days)) * random.gamma(200, 1 / 200, (items, days))
    for when, factor in dict(factors).items():
        if start <= when < today:
            mean[:, (when - start).days] *= factor
    sales = np.where(mean > 0, random.poisson(mean), np.nan)
    return columns({f"item-{at}": each for at, each in enumerate(sales)}, start)


def yearly(month, factors, years=range(2020, 2026)):
    return {date(year, month, d): factor for year in years for d, factor in factors.items()}


def ask(history, today, days=7, **request):
    return forecast({"history": history, "date": today, "days": days, **request})


def means(answer, item=0):
    return np.array([each.mean for each in answer.items[item].days])


def widths(answer):
    return np.array([(each.high - each.low) / each.mean for each in answer.items[0].days])


def said(answer, code):
    return " ".join(each.message for each in answer.warnings if each.code == code)


def test_the_run_up_to_christmas_is_learned_and_named():
    """Christmas 2022 was a Sunday and observed on the Monday, which must not hide its eve."""
    today, pattern = date(2024, 12, 21), {22: 1.3, 23: 1.6, 24: 2.2, 25: 0, 26: 0.7}
    answer = ask(shop(today, yearly(12, pattern)), today, country="US")
    assert means(answer) == pytest.approx([100, 130, 160, 220, 0, 70, 100], rel=0.12)
    eve = answer.items[0].days[3]
    assert eve.cause.endswith(" times a usual Tuesday: Christmas Eve, as in 2022 and 2023")
    assert float(eve.cause.split()[0]) == pytest.approx(eve.mean / 100, abs=0.1)
    assert "2024-12-25" in said(answer, "closed_holidays")
    assert not said(answer, "special_date_unseen")


def test_christmas_eve_on_a_quiet_weekday_sells_much_as_it_did_on_a_saturday():
    """That was 300. The same factor on a Monday would give only 150."""
    today, start = date(2018, 12, 24), date(2016, 1, 4)
    week = np.resize([100, 100, 100, 100, 120, 200, 150], (today - start).days)
    history = shop(today, yearly(12, {24: 1.5}, (2016, 2017)), start, level=week)
    answer = ask(history, today, 1, country="US")
    assert 220 < np.mean([means(answer, at) for at in range(4)]) < 330


def test_easter_moves_and_its_sunday_counts_though_it_is_no_public_holiday():
    factors = {easter(y) + timedelta(d): f for y in (2022, 2023) for d, f in ((-1, 1.8), (0, 0))}
    today = easter(2024) - timedelta(3)
    answer = ask(shop(today, factors), today, 5, country="US")
    found = np.mean([means(answer, at) for at in range(4)], axis=0)
    assert found == pytest.approx([100, 100, 180, 0, 100], rel=0.1)


@pytest.mark.parametrize(
    ("country", "name", "days"),
    [
        ("US", "Valentine's Day", ["2022-02-14", "2023-02-14", "2024-02-14"]),
        ("US", "Mother's Day", ["2022-05-08", "2023-05-14", "2024-05-12"]),
        ("GB-ENG", "Mother's Day", ["2022-03-27", "2023-03-19", "2024-03-10"]),
        ("FR", "Mother's Day", ["2022-05-29", "2023-06-04", "2024-05-26"]),
        ("US", "Halloween", ["2022-10-31", "2023-10-31", "2024-10-31"]),
        ("DE-BW", "New Year's Eve", ["2022-12-31", "2023-12-31", "2024-12-31"]),
        ("US", "the day before Thanksgiving", ["2022-11-23", "2023-11-22", "2024-11-27"]),
        ("FR", "the day after Ascension", ["2022-05-27", "2023-05-19", "2024-05-10"]),
        ("GR", "Easter Sunday", ["2022-04-24", "2023-04-16", "2024-05-05"]),
    ],
)
def test_a_day_that_is_no_public_holiday_moves_only_the_items_that_it_moved(country, name, days):
    *past, today = map(date.fromisoformat, days)
    history = shop(today, dict.fromkeys(past, np.array([2.5, 2.5, 1, 1, 1, 1])), items=6)
    answer = ask(history, today, 1, country=country)
    found = np.array([means(answer, at)[0] for at in range(6)])
    assert 180 < found[:2].mean() < 270
    assert found[2:].mean() == pytest.approx(100, rel=0.15)
    assert name in answer.items[0].days[0].cause


def test_holidays_that_did_nothing_move_nothing():
    today = date(2024, 12, 1)
    answer = ask(shop(today), today, 150, country="DE-BY")
    assert np.array([means(answer, at) for at in range(4)]) == pytest.approx(100, rel=0.12)


def test_a_holiday_that_has_just_passed_is_no_new_level():
    today = date(2024, 12, 27)
    history = shop(today, yearly(12, dict.fromkeys(range(19, 25), 1.8)))
    assert means(ask(history, today, country="US")) == pytest.approx(100, rel=0.12)


def test_the_spring_festival_follows_the_moon():
    feasts = [date(2022, 2, 1), date(2023, 1, 22)]
    pattern = {-4: 1.4, -3: 1.8, -2: 3, -1: 0, 0: 0, 1: 0, 2: 1.5, 3: 1.4}
    factors = {feast + timedelta(d): f for feast in feasts for d, f in pattern.items()}
    today = date(2024, 2, 6)
    answer = ask(shop(today, factors, date(2021, 7, 5), items=3), today, 8, country="CN")
    assert means(answer) == pytest.approx(100 * np.array([*pattern.values()]), rel=0.17)


def test_shoppers_buy_ahead_of_any_closure_without_a_country():
    closed = [START + timedelta(at) for at in (23, 52, 88, 121)]
    factors = dict.fromkeys(closed, 0) | {each - timedelta(1): 1.5 for each in closed}
    today = closed[-1] - timedelta(2)
    answer = ask(shop(today, factors), today, 4, closed_days=[closed[-1]])
    assert means(answer) == pytest.approx([100, 150, 0, 100], rel=0.1)
    assert answer.items[0].days[1].cause.endswith("the day before a closure")


def test_a_holiday_on_a_closed_weekday_does_not_close_it_in_other_years():
    """All Saints' Day 2023 was a Wednesday, when this shop rests."""
    today, start = date(2024, 11, 1), date(2023, 1, 2)
    wednesdays = {start + timedelta(at): 0 for at in range(2, 700, 7)}
    assert means(ask(shop(today, wednesdays, start), today, 1, country="FR"))[0] > 80


def test_a_shop_that_opens_for_holidays_on_its_closed_weekday_is_taken_to_do_so_again():
    today, start = date(2024, 12, 25), date(2024, 1, 1)
    opened = {date(2024, 5, 1), date(2024, 5, 8)}
    closed = {start + timedelta(at) for at in range(2, 400, 7)} - opened
    history = shop(today, dict.fromkeys(closed, 0), start)
    answer = ask(history, today, 1, country="FR")
    assert means(answer)[0] > 70
    assert "closed_days" in said(answer, "open_holidays")
    assert means(ask(history, today, 1, country="FR", closed_days=["wed"]))[0] == 0


@pytest.mark.parametrize("items", [1, 3])
def test_a_small_shops_closed_holiday_is_closed_again_unless_the_user_says_otherwise(items):
    today = date(2024, 12, 25)
    factors = yearly(12, {25: 0}) | yearly(1, {1: 0}) | yearly(7, {4: 0})
    history = shop(today, factors, items=items)
    assert means(ask(history, today, 2, country="US")) == pytest.approx([0, 100], rel=0.12)
    for request in ({"closed_days": []}, {"special_dates": [today]}):
        assert means(ask(history, today, 1, country="US", **request))[0] > 70


def test_a_holiday_on_which_the_shop_closes_is_not_missed_in_the_history():
    history = shop(date(2024, 12, 25), yearly(12, {25: 0}))
    assert not said(ask(history, date(2024, 12, 26), country="US"), "old_history")
    assert "for 2024-12-26," in said(ask(history, date(2024, 12, 27), country="US"), "old_history")


def test_an_item_takes_over_the_history_of_the_one_that_it_replaces():
    history, heir = shop(TODAY, items=2), {"id": "new", "replaces": {"id": "item-0", "factor": 2}}
    answer = ask(history, TODAY, items=[heir])
    assert [item.id for item in answer.items] == ["new", "item-1"]
    assert means(answer) == pytest.approx(200, rel=0.08)


def test_the_range_is_wider_on_a_day_seldom_seen_and_only_on_it():
    today = date(2024, 12, 19)
    first = widths(ask(shop(today, start=date(2024, 10, 1)), today, 16, country="DE-BW"))
    fifth = widths(ask(shop(today, start=date(2020, 1, 6)), today, 16, country="DE-BW"))
    assert first[5] > 1.3 * max(first[0], first[-1])
    assert fifth[5] < 0.8 * first[5]


def test_a_first_year_says_a_week_ahead_that_it_has_not_seen_the_holiday():
    def message(today, **request):
        history = shop(today, start=date(2024, 9, 9))
        return said(ask(history, today, 1, country="US", **request), "special_date_unseen")

    assert "2024-11-28 ('Thanksgiving Day')" in message(date(2024, 11, 21))
    assert "special_dates" in message(date(2024, 11, 21), closed_days=["2024-11-28"])
    assert not message(date(2024, 11, 20))
    assert not message(date(2024, 11, 21), special_dates=[{"date": "2024-11-27", "factor": 2}])


def test_the_users_factor_replaces_what_was_learned():
    today = date(2024, 12, 24)
    history, special = shop(today, yearly(12, {24: 2})), [{"date": today, "factor": 3}]
    answer = ask(history, today, 1, country="US", special_dates=special)
    assert means(answer)[0] == pytest.approx(300, rel=0.06)
    assert answer.items[0].days[0].cause == "3 times a usual Tuesday: your factor for this date"


def test_without_a_country_last_years_holiday_is_pointed_out():
    today = date(2023, 12, 20)
    history = shop(today, yearly(12, {24: 2.5, 25: 0}))
    assert "2022-12-24 and 2022-12-25" in said(ask(history, today), "country_unknown")
    assert not said(ask(history, date(2023, 11, 20)), "country_unknown")


@pytest.mark.parametrize(
    ("country", "words"),
    [("GB", ["Easter Monday", "GB-ENG"]), ("CA", ["Thanksgiving", "CA-ON"])],
)
def test_a_bare_country_that_lacks_common_holidays_is_warned_of(country, words):
    today = date(2024, 6, 3)
    history = shop(today, start=date(2024, 5, 1))
    message = said(ask(history, today, country=country), "country_region")
    assert all(each in message for each in words)
    for other in (words[1], "US", "FR"):
        assert not said(ask(history, today, country=other), "country_region")


def test_observed_days_joined_names_and_estimates_make_no_new_holidays():
    def names(country, year):
        return {
            date.fromordinal(d).isoformat()[5:] + " " + n for d, n in holiday_year(country, year)[0]
        }

    assert {"05-01 Ascension Day", "05-01 Labor Day"} <= names("FR", 2008)
    assert {"12-25 Christmas Day"} == {each for each in names("US", 2021) if each[:2] == "12"}
    assert date(2021, 12, 24).toordinal() in holiday_year("US", 2021).days_in_lieu
    assert not any("(" in each for each in names("TR", 2040) | names("AE", 2040))
    assert not any("Day off" in each for each in names("CN", 2023))


def test_a_season_that_came_in_earlier_years_is_expected_again():
    today, start = date(2024, 6, 10), date(2020, 1, 6)
    dates = [start + timedelta(at) for at in range((today - start).days)]
    level = np.array([[200 if each.month in (7, 8) else 100 for each in dates], [100] * len(dates)])
    answer = ask(shop(today, start=start, items=2, level=level), today, 60)
    assert means(answer)[[0, 50]] == pytest.approx([100, 200], rel=0.15)
    assert means(answer, 1)[[0, 50]] == pytest.approx(100, rel=0.15)
    assert "the time of year" in answer.items[0].days[50].cause


def test_a_turn_that_did_not_recur_is_not_expected():
    today, start = date(2024, 6, 10), date(2020, 1, 6)
    steps = np.random.default_rng(3).normal(0, 0.015, (8, (today - start).days))
    history = shop(today, start=start, items=8, level=100 * np.exp(steps.cumsum(axis=1)))
    answer = ask(history, today, 57)
    assert [means(answer, at)[56] / means(answer, at)[0] for at in range(8)] == pytest.approx(
        [1] * 8, abs=0.1
    )


def test_steady_growth_goes_on():
    today = date(2024, 11, 4)
    level = 100 * 1.5 ** (np.arange((today - START).days + 91) / 365)
    answer = ask(shop(today, level=level[:-91]), today, 91)
    assert means(answer)[-7:].mean() == pytest.approx(level[-7:].mean(), rel=0.05)


DAYS = 140
TODAY = START + timedelta(DAYS)
WARMTH = np.random.default_rng(1).normal(15, 5, DAYS + 3).round(1)
WARMTH[-3:] = 22, 15, 8
ICES = shop(TODAY, items=2, level=100 * np.exp([[0.05], [0]] * (WARMTH[:DAYS] - 15)))


def driven(**drivers):
    dates = [day(at, START) for at in range(len(next(iter(drivers.values()))))]
    return ask(ICES, TODAY, 3, drivers={"date": dates} | {k: [*v] for k, v in drivers.items()})


def test_a_driver_counts_for_the_items_whose_sales_bear_it_out():
    answer = driven(temperature=WARMTH.tolist())
    assert means(answer) == pytest.approx([142, 100, 70], rel=0.08)
    assert means(answer, 1) == pytest.approx(100, rel=0.08)
    assert answer.items[0].days[0].cause.endswith("the driver 'temperature'")
    assert widths(answer)[1] < 0.8 * widths(ask(ICES, TODAY, 3))[1]
    assert means(driven(fahrenheit=(32 + 1.8 * WARMTH).tolist())) == pytest.approx(
        means(answer), 1e-3
    )


def test_drivers_of_pure_chance_change_little():
    chance = np.random.default_rng(2).normal(size=(20, DAYS + 3)).tolist()
    answer = driven(**{f"column {at}": each for at, each in enumerate(chance)})
    assert means(answer, 1) == pytest.approx(means(ask(ICES, TODAY, 3), 1), rel=0.07)


@pytest.mark.parametrize(
    ("values", "code", "words", "first_day"),
    [
        ([*WARMTH[:-3], None, 15, 8], "driver_missing", str(TODAY), 100),
        (WARMTH[:-3], "driver_missing", str(TODAY), 100),
        ([*WARMTH[:-3], 1e9, 15, 8], "driver_extreme", str(TODAY), 180),
        ([*[7] * DAYS, 30, 30, 30], "driver_unused", "the same on every day", 100),
        ([*[None] * DAYS, 30, 30, 30], "driver_unused", "values for 0 of the days", 100),
    ],
)
def test_a_bad_driver_is_named_and_gives_no_wild_forecast(values, code, words, first_day):
    answer = driven(temperature=[each and float(each) for each in values])
    assert words in said(answer, code)
    assert means(answer)[0] == pytest.approx(first_day, rel=0.2)


def test_a_few_codes_for_a_blank_do_not_hide_a_drivers_effect():
    values = np.where(np.arange(DAYS + 3) % 50 == 7, -9999, WARMTH)
    assert means(driven(temperature=values.tolist())) == pytest.approx([142, 100, 70], rel=0.12)


@pytest.mark.parametrize(
    ("drivers", "path", "words"),
    [
        ({"date": [day(0)], "rain": ["wet"]}, "drivers.rain[0]", "must be a number"),
        ({"date": [day(0)], "rain": [1, 2]}, "drivers.rain", "has 2 entries"),
        ({"date": [day(0)] * 2, "rain": [1, 2]}, "drivers.date", "twice"),
        ({"date": [day(0)]}, "drivers", "1 to 20"),
        ({"rain": [1]}, "drivers.date", "missing"),
    ],
)
def test_drivers_that_cannot_be_read_are_refused(drivers, path, words):
    with pytest.raises(ProblemError) as refusal:
        ask(ICES, TODAY, drivers=drivers)
    (fault,) = refusal.value.faults
    assert fault.path == path
    assert words in fault.message


@pytest.mark.parametrize(
    ("kind", "most"),
    [("lunar greengrocer", 0.97), ("seaside bakery", 0.95), ("indifferent grocer", 1.02)],
)
def test_near_holidays_the_calendar_lowers_the_loss_and_the_band_holds(kind, most):
    demand, sales = shop_of(kind, 6, 1090, seed=20)
    calendar = Calendar(country=COUNTRIES[kind])
    days = occasions_of(calendar, FIRST_DAY + 380, FIRST_DAY + 1080)
    starts = [each - FIRST_DAY for each in days if each - 1 not in days]
    origins = [each + shift for each in starts for shift in (-3, 0)]
    outcomes = np.stack([demand[:, at : at + 3] for at in origins])
    ours, blind = (
        np.stack(
            [quantiles_of(outlook_of(sales, FIRST_DAY + at, 3, calendar=each)) for at in origins]
        )
        for each in (calendar, None)
    )
    assert np.mean(pinball(ours, outcomes) / pinball(blind, outcomes)) < most
    assert 0.74 <= coverage(ours, outcomes) <= 0.87


def test_the_normal_equations_match_dense_algebra():
    random, days = np.random.default_rng(0), np.arange(60)
    values = random.normal(size=(60, 5)) * (random.random((60, 5)) < 0.2)
    logs, noise = (
        random.normal(size=60),
        np.where(days % 7 == 6, np.inf, random.uniform(0.1, 1, 60)),
    )
    at, term = map(np.ascontiguousarray, values.nonzero())
    gains = store._gains(noise, 0.3, 0.02)
    precision, score = store._normal_equations(term, at, values[at, term], logs, gains, np.ones(5))
    errors = 100 + 0.02 * np.minimum.outer(days, days) + 0.3 * 0.7 ** np.abs(days[:, None] - days)
    known = noise < np.inf
    weighted = np.linalg.solve((errors + np.diag(noise))[known][:, known], values[known]).T
    assert precision == pytest.approx(weighted @ values[known] + np.eye(5))
    assert score == pytest.approx(weighted @ logs[known])


@pytest.mark.filterwarnings("error")
def test_any_years_calendar_and_drivers_give_finite_figures():
    for seed in range(120):
        random = np.random.default_rng(seed)
        days, items = random.choice([2, 30, 380, 800]), random.integers(1, 5)
        sizes = random.choice([1e-8, 0.3, 20, 1e9], (items, 1 + seed % 2 * (days - 1)))
        sales = sizes * random.poisson(random.choice([0.1, 5]), (items, days))
        sales[:, random.integers(days) :][:, : random.choice([0, 10, 400])] = 0
        kinds = {str(at): "ab"[at % 2] for at in range(items)}
        history = columns(
            dict(zip(kinds, sales, strict=True)), category=kinds, sold_out=random.random(days) < 0.1
        )
        dates = [day(at) for at in range(days + 5)]
        drivers = {"date": dates, "x": random.choice([None, 0, 1e-9, 3, -1e12], days + 5).tolist()}
        answer = forecast(
            {
                "history": history,
                "date": day(int(days + random.choice([0, 40, 9000]))),
                "days": int(random.choice([1, 30])),
                "country": [None, "CN", "SA", "SE"][seed % 4],
                "closed_days": [None, ["sun"], dates[::9]][seed % 3],
                "special_dates": dates[:: random.choice([1, 50])] * (seed % 5 == 0),
                "drivers": drivers if seed % 7 < 3 else None,
            }
        )
        for item, own in zip(answer.items, sales, strict=True):
            for each in item.days:
                assert 0 <= each.low <= each.median <= each.high, seed
                assert 0 <= each.mean <= 200 * max(own.max(), sales.max() * (not own.any())), seed
