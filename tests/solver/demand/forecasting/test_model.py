"""The forecast against known demand, and its formulas against SciPy and dense algebra."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from benchmarks.demand.forecast_accuracy import coverage, pinball
from benchmarks.demand.forecast_sellouts import replay
from benchmarks.demand.forecast_shops import FIRST_DAY, KINDS, demand_of, sales_from
from solver.demand.forecasting.baseline import NEAR, baseline_of
from solver.demand.forecasting.filtering import Series, run_filters
from solver.demand.forecasting.levels import bank_of, projected
from solver.demand.forecasting.outlook import outlook_of
from solver.demand.forecasting.quantiles import quantiles_of
from solver.demand.forecasting.scatter import scatter_of
from solver.demand.forecasting.sellouts import count_beyond, demand_beyond, demand_in_full
from solver.schema.forecast import Calendar


@pytest.mark.parametrize("kind", ["greengrocer", "bakery", "restaurant", "wholesaler"])
def test_the_band_holds_four_days_in_five_and_beats_each_weekdays_last_weeks(kind):
    demand = demand_of(KINDS[kind], 60, 200, seed=7)
    sales, origins = sales_from(demand), range(100, 197, 3)
    ours = np.stack([quantiles_of(outlook_of(sales, FIRST_DAY + at, 3)) for at in origins])
    outcomes = np.stack([demand[:, at : at + 3] for at in origins])
    weeks = [[demand[:, at - 7 * k :][:, :3] for k in range(1, 9)] for at in origins]
    plain = np.quantile(weeks, [0.1, 0.5, 0.9], axis=1).swapaxes(0, 1)
    assert 0.75 <= coverage(ours, outcomes) <= 0.85
    assert np.mean(pinball(ours, outcomes) / pinball(plain, outcomes)) < 0.9


@pytest.mark.parametrize("kind", ["greengrocer", "restaurant", "slow movers"])
def test_sellouts_do_not_feed_back(kind):
    """Against the forecast from full shelves, which lags a moving level just as much."""
    demand = demand_of(KINDS[kind], 60, 100, seed=7)
    full, short = replay(demand, 1000), replay(demand, 1.15)
    assert short.sold_out > 0.3
    assert short.forecast == pytest.approx(full.forecast, rel=0.03)
    assert replay(demand, 1.15, flagged=False).forecast < 0.9 * full.forecast


@pytest.mark.parametrize("level", [2, 20, 200])
@pytest.mark.parametrize("weighed", [False, True])
def test_steady_demand_is_recovered_from_sales_that_often_sold_out(level, weighed):
    random = np.random.default_rng(0)
    demand = level * random.gamma(11, 1 / 11, (300, 112))
    demand = demand if weighed else random.poisson(demand) * 1.0
    stock = np.quantile(demand, 0.7) * random.lognormal(0, 0.15, demand.shape)
    stock = stock if weighed else np.ceil(stock)
    sales = sales_from(np.minimum(demand, stock), sold_out=demand >= stock)
    assert sales.history.quantity.mean() < 0.95 * level
    assert outlook_of(sales, FIRST_DAY + 112, 7).mean.mean() == pytest.approx(level, rel=0.03)


@pytest.mark.parametrize("hours", [10, 16])
@pytest.mark.parametrize("whole_days", [False, True])
def test_hours_without_stock_are_allowed_for_however_long_the_store_opens(hours, whole_days):
    random = np.random.default_rng(0)
    demand = random.poisson(20 * random.gamma(11, 1 / 11, (200, 84)))
    stock = random.integers(15, 30, demand.shape) * (
        random.random(demand.shape) > 0.03 * whole_days
    )
    # The moment of the last sale, among evenly spread shoppers.
    lasted = random.beta(np.maximum(stock, 1), np.maximum(demand - stock + 1, 1)) * (stock > 0)
    out = np.where(demand >= stock, hours * (1 - lasted), 0)
    sales = sales_from(np.minimum(demand, stock) * 1.0, sold_out_hours=out)
    assert sales.history.quantity.mean() < 18.2
    assert outlook_of(sales, FIRST_DAY + 84, 7).mean.mean() == pytest.approx(20, rel=0.03)


def test_an_item_that_always_sells_out_is_above_its_sales_but_bounded():
    sales = sales_from(np.full((1, 300), 12.0), sold_out=np.ones((1, 300)))
    outlook = outlook_of(sales, FIRST_DAY + 300, 1)
    assert 14 < outlook.mean[0, 0] < 40
    assert "always_sold_out" in [each.code for each in outlook.warnings]


def test_weights_give_the_same_forecast_in_any_unit():
    demand = demand_of(KINDS["greengrocer"], 10, 70, seed=1)
    kilos, pounds = (outlook_of(sales_from(demand * k), FIRST_DAY + 70, 3) for k in (1, 2.2))
    assert quantiles_of(pounds) == pytest.approx(2.2 * quantiles_of(kilos), rel=0.01)


def test_totals_give_a_level_for_the_open_days_and_no_weekdays():
    sales = sales_from(np.repeat([[238, 245, 231, 246]], 7, axis=1) / 7)
    sales = replace(sales, history=replace(sales.history, period_days=7))
    outlook = outlook_of(sales, FIRST_DAY + 28, 7, calendar=Calendar(closed_days=("sun",)))
    assert outlook.mean[0] == pytest.approx([40] * 6 + [0], rel=0.02)
    assert outlook.day_cv[0] == pytest.approx(0.3)


@pytest.mark.parametrize("kind", ["greengrocer", "restaurant", "wholesaler"])
def test_the_quantiles_are_those_of_the_distribution_that_orders_draw_from(kind):
    demand = demand_of(KINDS[kind], 8, 40, seed=2)
    outlook, random = outlook_of(sales_from(demand), FIRST_DAY + 40, 7), np.random.default_rng(0)
    assert (np.diff(outlook.level_cv) >= 0).all()
    spread = np.sqrt(np.log1p(outlook.level_cv[:, -1] ** 2))
    mean = outlook.mean[:, -1] * random.lognormal(-(spread**2) / 2, spread, (40_000, 8))
    unit = outlook.day_cv**2 * mean + outlook.noise * ~outlook.whole
    drawn = random.gamma(mean / unit, unit)
    drawn = np.where(outlook.whole, random.poisson(drawn), drawn)
    miss = np.abs(quantiles_of(outlook)[:, :, -1] - np.quantile(drawn, [0.1, 0.5, 0.9], axis=0))
    assert (miss <= 0.03 * outlook.mean[:, -1] + outlook.whole).all()


@pytest.mark.parametrize(("least", "mean", "spread"), [(5, 4, 2.5), (2, 9, 4), (32, 20, 7)])
def test_demand_beyond_the_sales_matches_scipy(least, mean, spread):
    unit = spread**2 / mean
    for formula, law in (
        (demand_beyond, stats.gamma(mean / unit, scale=unit)),
        (count_beyond, stats.nbinom(mean / (unit - 1), 1 / unit)),
    ):
        first, second = (
            law.expect(lambda x, n=n: x**n, lb=least, conditional=True) for n in (1, 2)
        )
        found, variance = formula(least, mean, spread)
        assert found == pytest.approx(first, rel=0.01)
        assert variance == pytest.approx(second - first**2, rel=0.2)


def test_demand_from_part_of_a_day_matches_simulation():
    random = np.random.default_rng(0)
    rate = 20 * random.gamma(10, 0.1, 400_000)
    early, late = random.poisson(0.4 * rate), random.poisson(0.6 * rate)
    whole = (early + late)[early == 11]
    assert demand_in_full(11, 0.4, 20, 1, 0.1) == pytest.approx(
        (whole.mean(), whole.var()), rel=0.03
    )


def test_each_filter_matches_dense_algebra():
    sales = 1 + np.random.default_rng(0).normal(0, 0.02, (1, 30))
    ones, dispersion = np.ones_like(sales), np.array([0.01])
    series = Series(
        sales, ones > 0, ones < 0, ones, ones, 0 * ones, np.zeros(1), dispersion, np.zeros(1) > 0
    )
    bank, days = bank_of((0.001, 0.01, 0.1), (0, 0.2, 0.5), 0.6), np.arange(1, 33)
    for k, weights in enumerate(np.eye(9)[:, None]):
        found = projected(
            run_filters(series, bank, weights), bank, weights, dispersion, np.array([2])
        )
        swing = bank.swing[k] / (1 - 0.6**2) * 0.6 ** np.abs(days[:, None] - days)
        prior = 0.5 + dispersion * (bank.drift[k] * np.minimum.outer(days, days) + swing)
        gain = np.linalg.solve(
            prior[:30, :30] + dispersion * bank.white[k] * np.eye(30), prior[:30, -1]
        )
        start = sales[0, :7].mean()
        assert found.mean[0, 0] == pytest.approx(start + gain @ (sales[0] - start))
        assert found.doubt[0, 0] == pytest.approx(prior[-1, -1] - gain @ prior[:30, -1])


@pytest.mark.parametrize("level", [0.7, 2, 10])
@pytest.mark.parametrize("cv", [0.3, 0.6])
def test_the_scatter_of_small_counts_is_not_hidden_by_their_own_level(level, cv):
    random = np.random.default_rng(3)
    demand = random.poisson(level * random.gamma(cv**-2, cv**2, (400, 112))).astype(np.float64)
    counted, ones = demand >= 0, np.ones_like(demand)
    mean = baseline_of(demand, counted, ones, NEAR)
    scatter = scatter_of(demand, 0 * ones, counted, mean, counted[:, 0].copy())
    assert scatter.dispersion.mean() == pytest.approx(cv**2, rel=0.2, abs=0.03)


def test_sell_outs_of_small_counts_do_not_pass_for_scatter():
    demand = np.random.default_rng(5).poisson(3, (200, 140)).astype(np.float64)
    history = sales_from(np.minimum(demand, 3), sold_out=demand >= 3)
    assert outlook_of(history, FIRST_DAY + 140, 7).mean.mean() == pytest.approx(3, rel=0.09)
