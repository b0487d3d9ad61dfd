"""The exact method for one shelf, against brute force and HiGHS."""

import itertools
import random

import numpy as np
import pytest

from solver import InfeasibleError, Problem, solve
from solver.allocation import knapsack as knapsack_module
from tests.support import reference
from tests.support.problems import hard_knapsack, item, knapsack, wild_problem


def assert_optimal(problem, optimum):
    if optimum is None:
        with pytest.raises(InfeasibleError):
            solve(Problem(**problem))
        return
    plan = solve(Problem(**problem))
    reference.assert_sound(problem, plan)
    assert (plan.status, plan.stop_reason) == ("optimal", "optimal")
    assert plan.profit == pytest.approx(optimum, rel=1e-8, abs=1e-8)


@pytest.mark.parametrize("rules", [False, True])
def test_matches_brute_force(rules):
    optima = []
    for seed in range(120):
        problem = wild_problem(seed, 1 + seed % 7, rules)
        optima.append(reference.brute_force(problem))
        assert_optimal(problem, optima[-1])
    assert 5 < optima.count(None) < 60


@pytest.mark.parametrize("seed", range(10))
def test_matches_highs(seed):
    problem = wild_problem(seed, 40, rules=seed % 2, most_facings=8)
    assert_optimal(problem, reference.highs(problem))


def textbook_optimum(widths, values, capacity):
    best = np.zeros(capacity + 1)
    for width, value in zip(widths, values, strict=True):
        best[width:] = np.maximum(best[width:], best[:-width] + value)
    return best[-1]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("family", ["uncorrelated", "strong", "inverse", "subset sum", "even"])
def test_classical_knapsack_families(family, seed):
    rng = random.Random(seed)
    widths = [rng.randint(20, 500) * (1 + (family == "even")) for _ in range(150)]
    bonus = {"strong": 50, "inverse": -10}.get(family, 0)
    values = [rng.randint(1, 500) if family == "uncorrelated" else w + bonus for w in widths]
    capacity = sum(widths) // rng.randint(2, 9) | 1
    plan = solve(Problem(**knapsack(widths, values, capacity)))
    assert plan.status == "optimal"
    assert plan.profit == pytest.approx(textbook_optimum(widths, values, capacity), rel=1e-12)
    assert plan.space_used <= capacity


@pytest.fixture
def correlated():
    rng = random.Random(3)
    widths = [rng.randint(1000, 9000) for _ in range(120)]
    values, capacity = [width + 900 for width in widths], sum(widths) // 2
    return knapsack(widths, values, capacity), textbook_optimum(widths, values, capacity)


def test_the_memory_cap_leaves_an_honest_gap(correlated, monkeypatch):
    monkeypatch.setattr(knapsack_module, "MOST_STATES", 20)
    problem, optimum = correlated
    plan = solve(Problem(**problem, time_limit=1))
    assert (plan.status, plan.stop_reason) == ("feasible", "memory_limit")
    assert plan.profit <= optimum <= plan.upper_bound


def test_the_time_left_at_the_memory_cap_finds_a_better_plan(monkeypatch):
    """Widths near W/2, W/4 and so on, which Jooken et al. (2022) found hardest."""
    monkeypatch.setattr(knapsack_module, "MOST_STATES", 10_000)
    rng, capacity = random.Random(2), 10**6
    sizes = [capacity // 2**group + 100 for group in range(1, 9) for _ in range(15)] + [0] * 15
    widths, values = ([size + rng.randint(1, 60) for size in sizes] for _ in range(2))
    problem, optimum = (
        knapsack(widths, values, capacity),
        textbook_optimum(widths, values, capacity),
    )
    with monkeypatch.context() as patch:
        patch.setattr(knapsack_module, "thinned_passes", lambda *_: ())
        stopped = solve(Problem(**problem))
    assert stopped.stop_reason == "memory_limit"
    reports = []
    plan = solve(
        Problem(**problem), cancelled=lambda: len(reports) > 600, on_progress=reports.append
    )
    assert stopped.profit < optimum * (1 - 1e-4) < plan.profit <= optimum <= plan.upper_bound
    reference.assert_sound(problem, plan)


@pytest.mark.parametrize("slices", [0, 1, 3, 10])
def test_a_cancel_at_any_point_leaves_an_honest_gap(correlated, monkeypatch, slices):
    monkeypatch.setattr(knapsack_module, "_SLICE_WORK", 50)
    problem, optimum = correlated
    calls, reports = itertools.count(), []
    plan = solve(
        Problem(**problem), cancelled=lambda: next(calls) >= slices, on_progress=reports.append
    )
    assert plan.stop_reason == "cancelled"
    assert all(each.profit <= optimum <= each.upper_bound for each in (*reports, plan))


def test_max_gap_is_kept(correlated):
    problem, optimum = correlated
    plan = solve(Problem(**problem, max_gap=0.01))
    assert (plan.stop_reason, plan.status) == ("max_gap", "feasible")
    assert plan.gap <= 0.01
    assert plan.profit <= optimum <= plan.upper_bound


def test_the_time_limit_gives_the_best_plan_so_far():
    problem = hard_knapsack(time_limit=1e-6)
    plan = solve(Problem(**problem))
    assert (plan.status, plan.stop_reason) == ("feasible", "time_limit")
    reference.assert_sound(problem, plan)


def test_sixty_identical_items_with_room_for_thirty_and_a_half_more_facings():
    problem = {"items": [item(str(n), max_facings=4) for n in range(60)], "shelf_width": 9.05}
    assert_optimal(problem, reference.brute_force(problem))


def test_an_endless_shelf_has_no_price():
    problem = {"items": [item(str(n)) for n in range(5)], "shelf_width": 1e9, "shelf_cost": 20}
    assert_optimal(problem, reference.brute_force(problem))
    assert solve(Problem(**problem)).space_price == 0


def test_the_price_of_space_is_what_the_next_facing_earns():
    plan = solve(Problem(items=[item()], shelf_width=0.25))
    assert plan.space_price == pytest.approx(plan.items[0].next_facing_gain / 0.1)


@pytest.mark.parametrize("seed", range(10))
def test_widths_with_every_digit_of_a_float(seed):
    problem, rng = wild_problem(seed, 5), random.Random(seed)
    for each in problem["items"]:
        each["facing_width"] *= rng.uniform(0.5, 1)
    assert_optimal(problem, reference.brute_force(problem))
