"""A plan keeps to the `delivery_days` that the order keeps to."""

import random
from typing import get_args

import pytest

from solver import Limits, Problem, evaluate, solve
from solver.internal import WEEKDAYS, Algorithm
from tests.support import reference
from tests.support.problems import item, wild_problem


def planned(algorithm="exact", limits=None, **fields):
    kale = item("kale", **{"order_cost": 1, "demand_scale": None, "daily_sales": 20} | fields)
    return solve(Problem(items=[kale], shelf_width=0.5, algorithm=algorithm), limits=limits)


def assumed_interval(plan):
    return next((each for each in plan.assumptions if each.field == "delivery_interval"), None)


@pytest.mark.parametrize("algorithm", get_args(Algorithm))
def test_every_algorithm_orders_on_the_days(algorithm):
    assert planned(algorithm).items[0].cycle_length < 2
    plan = planned(algorithm, delivery_days=["mon", "thu", "mon"])
    assert plan.items[0].cycle_length == assumed_interval(plan).value == 3.5
    assert "delivery_interval" in plan.items[0].assumed


def test_the_days_stand_for_their_mean_gap_or_a_shorter_life():
    by_days, by_interval = planned(delivery_days=["mon", "thu"]), planned(delivery_interval=3.5)
    assert (by_days.profit, by_days.warnings) == (by_interval.profit, by_interval.warnings)
    short = planned(delivery_days=["mon"], shelf_life=2)
    assert short.items[0].cycle_length == 2
    assert "shelf_life" in assumed_interval(short).message


@pytest.mark.parametrize(("interval", "warned"), [(1, True), (2, True), (2.3, False)])
def test_an_interval_wins_with_a_warning_if_it_disagrees(interval, warned):
    plan = planned(delivery_days=["mon", "wed", "fri"], delivery_interval=interval)
    assert (plan.profit, assumed_interval(plan)) == (
        planned(delivery_interval=interval).profit,
        None,
    )
    assert ("deliveries_disagree" in [each.code for each in plan.warnings]) == warned


def test_the_days_never_turn_a_plan_into_a_refusal():
    planned_before = 0
    for seed in range(80):
        given, rng = wild_problem(seed, 4, True, shelves=seed % 2 * 2), random.Random(seed)
        if reference.brute_force(given) is None:
            continue
        planned_before += 1
        for each in given["items"]:
            each["delivery_days"] = rng.sample(WEEKDAYS, rng.randint(1, 7))
        plan = solve(problem := Problem(**given, max_gap=0))
        reference.assert_sound(given, plan)
        assert plan.profit == pytest.approx(reference.brute_force(given), abs=1e-8)
        assert evaluate(problem, plan.items).feasible
    assert planned_before > 40


@pytest.mark.parametrize("extra", [{"shelf_life": 1e9}, {"limits": Limits(table_work=200)}])
def test_nor_do_the_limits(extra):
    plan = planned(delivery_days=WEEKDAYS, **extra)
    assert plan.profit == planned(**extra).profit
    assert "delivery_days_ignored" in [each.code for each in plan.warnings]
