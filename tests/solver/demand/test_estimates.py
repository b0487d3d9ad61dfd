"""Calibration against known parameters, and against SciPy."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from benchmarks.demand.calibration_accuracy import covered, share_of_optimum
from benchmarks.demand.calibration_histories import simulate
from solver import ProblemError
from solver.demand.calibration.censoring import demand_above
from solver.demand.calibration.drift import filtered
from solver.demand.calibration.estimates import slope_interval
from solver.demand.calibration.model import fit_demand
from solver.demand.calibration.slopes import SlopeBasis
from solver.demand.history import Priors, SalesRows


def no_priors(count):
    names = "space_elasticity", "decay_rate", "shelf_life", "current_facings"
    blanks = dict.fromkeys(names, np.full(count, np.nan))
    return Priors(category=np.zeros(count, dtype=np.int64), **blanks)


def history_of(sales, **columns):
    """From tables of item by day. A day whose sales are NaN has no row."""
    sales = np.atleast_2d(np.asarray(sales, dtype=float))
    item, day = np.nonzero(~np.isnan(sales))
    others = {k: np.broadcast_to(v, sales.shape)[item, day] * 1.0 for k, v in columns.items()}
    return SalesRows(item=item, day=day + 1000, quantity=sales[item, day], **others)


def fitted(sales, **columns):
    return fit_demand(history_of(sales, **columns), no_priors(len(np.atleast_2d(sales))))


@pytest.mark.parametrize("options", [{}, {"drift": 0.05}, {"stock": 1.2}], ids=str)
def test_intervals_hold_the_truth_nine_times_in_ten(options):
    truths = [simulate(seed, **options) for seed in range(1000, 1050)]
    hits = zip(*(covered(t, fit_demand(t.history, t.known)) for t in truths), strict=True)
    for parameter in map(np.concatenate, hits):
        assert len(parameter) > 1900
        assert 0.85 <= parameter.mean() <= 0.95


@pytest.mark.parametrize("seed", range(3))
def test_the_plan_from_the_estimates_is_nearly_the_best(seed):
    truth = simulate(seed)
    assert 0.99 <= share_of_optimum(truth, fit_demand(truth.history, truth.known), {}) <= 1


def test_noiseless_sales_give_their_parameters_with_age_integrated_over_the_day():
    day = np.arange(120)
    facings, age = 1 + day // 10 % 5, day % 3
    fresh = [integrate.quad(lambda t: np.exp(-0.3 * t), a, a + 1)[0] for a in age]
    found = fitted(40 * facings**0.35 * fresh, facings=facings, delivered=age == 0)
    assert found.demand_scale.value[0] == pytest.approx(40, rel=2e-3)
    assert found.space_elasticity.value[0] == pytest.approx(0.35, abs=2e-3)
    assert found.decay_rate.value[0] == pytest.approx(0.3, abs=2e-3)


def test_much_data_agrees_with_a_plain_poisson_fit():
    random = np.random.default_rng(1)
    facings, age = random.integers(1, 7, 700), random.integers(0, 5, 700)
    sales = random.poisson(200 * facings**0.4 * np.exp(-0.2 * age))
    design = np.column_stack([np.ones(700), np.log(facings), -age])
    best = optimize.root(lambda b: design.T @ (sales - np.exp(design @ b)), [5, 0.3, 0.1]).x
    error = np.sqrt(np.linalg.inv(design.T * np.exp(design @ best) @ design).diagonal())
    found = fitted(sales, facings=facings, age=age)
    for slope, k in ((found.space_elasticity, 1), (found.decay_rate, 2)):
        assert slope.value[0] == pytest.approx(best[k], abs=error[k] / 2)
        assert np.sqrt(slope.variance[0]) == pytest.approx(error[k], rel=0.15)


def test_constant_facings_give_no_elasticity_but_borrow_the_categorys():
    truth = simulate(4)
    facings = np.where(np.isin(truth.history.item, [0, 1]), 3.0, truth.history.facings)
    category = np.where(np.arange(40) == 1, 4, truth.category)
    known = replace(truth.known, category=category)
    beta = fit_demand(replace(truth.history, facings=facings), known).space_elasticity
    assert beta.basis[:3].tolist() == [
        SlopeBasis.NEVER_VARIED,
        SlopeBasis.NEVER_VARIED,
        SlopeBasis.FITTED,
    ]
    assert beta.value[0] == pytest.approx(beta.value[4::4].mean(), abs=0.02)
    assert beta.value[1] == 0.17


def test_age_that_follows_the_weekday_for_every_item_is_no_finding():
    day = np.arange(182)
    busy_weekends = np.array([0.7, 0.8, 0.9, 1, 1.1, 1.2, 1.3])[day % 7]
    age = np.array([0, 1, 0, 1, 0, 1, 2])[day % 7]
    sales = np.random.default_rng(0).poisson(30 * busy_weekends * np.exp(-0.2 * age), (30, 182))
    assert (fitted(sales, age=age).decay_rate.basis == SlopeBasis.TOO_WEAK).all()


def test_a_promotion_is_not_put_down_to_its_facings():
    random = np.random.default_rng(0)
    cheap = random.random(364) < 0.3
    facings, price = random.integers(1, 4, 364) + 3 * cheap, np.where(cheap, 1.5, 2.0)
    sales = random.poisson(400 * facings**0.2 * price**-2.0)
    assert fitted(sales, facings=facings).space_elasticity.value[0] > 0.4
    controlled = fitted(sales, facings=facings, price=price).space_elasticity
    assert controlled.value[0] == pytest.approx(0.2, abs=0.03)


@pytest.mark.parametrize("recent", [10, 40])
def test_recent_weeks_decide_the_level_even_of_one_item_among_steady_ones(recent):
    mean = np.full((30, 182), 20.0)
    mean[0, -28:] = recent
    level = fitted(np.random.default_rng(0).poisson(mean)).daily_sales.value
    assert level[0] == pytest.approx(recent, rel=0.12)
    assert level[1:] == pytest.approx(20, rel=0.06)


def test_sold_out_days_are_lower_bounds_on_demand():
    demand = np.random.default_rng(0).poisson(20, (20, 182))
    sales = np.minimum(demand, 20)
    assert fitted(sales).daily_sales.value.mean() < 18.5
    found = fitted(sales, sold_out=demand >= 20)
    assert found.daily_sales.value.mean() == pytest.approx(20, rel=0.02)


def test_an_item_that_always_sells_out_keeps_its_sales_as_a_bound():
    found = fitted(np.full(60, 12), sold_out=True)
    assert found.always_sold_out[0]
    assert found.daily_sales.value[0] == pytest.approx(12, rel=1e-3)


def test_days_without_a_row_are_zeros_unless_the_shop_was_closed_or_the_item_away():
    sales = np.full((9, 84), 10.0)
    sales[0, ::2] = np.nan
    sales[1, :56] = np.nan
    sales[2, 56:] = np.nan
    sales[:, [20, 21]] = np.nan
    found = fitted(sales)
    assert found.daily_sales.value[:4] == pytest.approx([5, 10, 10, 10], rel=0.05)
    assert found.daily.on_sale[:4].tolist() == [True, True, False, True]
    assert found.daily.closed_days == 2


def test_many_items_with_far_apart_rows_take_bounded_room():
    item = np.repeat(np.arange(20_000), 2)
    history = SalesRows(item=item, day=np.tile([0, 700], 20_000), quantity=np.ones(40_000))
    daily = fit_demand(history, no_priors(20_000)).daily
    assert daily.sales.size <= 2_000_000
    assert daily.old_rows == 20_000


@pytest.mark.filterwarnings("error")
def test_any_history_gives_finite_estimates_or_a_refusal():
    for seed in range(150):
        random = np.random.default_rng(seed)
        rows, items = random.choice([1, 3, 30, 300]), random.integers(1, 5)
        pools = {
            "quantity": [-5, 0, 1e-9, 0.5, 1, 7, 1e6, 1e12],
            "discounted_quantity": [np.nan, -1, 0, 3, 1e12],
            "price": [np.nan, 0, 1e-9, 2, 1e12],
            "facings": [np.nan, 0, 0.5, 1, 4, 10_000],
            "age": [np.nan, 0, 1, 1000],
            "delivered": [np.nan, 0, 1],
            "sold_out": [np.nan, 0, 1],
        }
        columns = {
            name: random.choice(random.choice(pool, 3), rows).astype(float)
            for name, pool in pools.items()
            if name == "quantity" or random.random() < 0.6
        }
        day = random.integers(0, random.choice([1, 10, 100, 2000]), rows)
        history = SalesRows(item=random.integers(0, items, rows), day=day, **columns)
        try:
            found = fit_demand(history, no_priors(items))
        except ProblemError:
            continue
        slopes = (found.space_elasticity, found.decay_rate)
        for value, low, high in (found.daily_sales, *map(slope_interval, slopes)):
            assert (np.isfinite(high) & (low >= 0) & (low <= value) & (value <= high)).all(), seed


@pytest.mark.parametrize(("least", "mean", "dispersion"), [(5, 4, 1.5), (0, 9, 2), (60, 20, 3)])
def test_the_tail_of_a_sold_out_day_matches_integration(least, mean, dispersion):
    law = stats.gamma(mean / dispersion, scale=dispersion)
    first, second = (law.expect(lambda x, n=n: x**n, lb=least, conditional=True) for n in (1, 2))
    tail = demand_above(*(np.array([float(each)]) for each in (least, mean, dispersion)))
    assert (tail.mean[0], tail.variance[0]) == pytest.approx((first, second - first**2), rel=1e-4)


def test_the_filter_matches_dense_algebra():
    random = np.random.default_rng(0)
    weight, sums = random.random((6, 1)) * 50, random.normal(size=(6, 2, 1))
    steps = np.diff(np.eye(6), axis=0)
    matrix = np.diag(weight[:, 0]) + steps.T @ steps / 0.2**2
    solved = np.linalg.solve(matrix, sums[:, :, 0])
    walk = filtered(weight, sums, np.array([0.2]))
    assert walk.explained()[0] == pytest.approx(sums[:, :, 0].T @ solved)
    assert walk.smoothed(np.array([[0.5]]))[:, 0] == pytest.approx(solved @ [-0.5, 1])
    assert walk.log_determinant()[0] == pytest.approx(
        np.linalg.slogdet(matrix)[1] + 5 * np.log(0.04)
    )
