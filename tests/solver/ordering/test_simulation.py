"""A plan on random days, against single shoppers and against the paper."""

from functools import cache

import numpy as np
import pytest

from app.examples import example_problem
from solver import LimitError, Limits, Problem, ProblemError, simulate, solve
from tests.support import shoppers
from tests.support.store_items import line_for

ITEM = {
    "id": "a",
    "facing_width": 1,
    "price": 2,
    "unit_cost": 1,
    "discount_price": 0.6,
    "markdown_share": 0.5,
    "order_cost": 0.5,
    "holding_cost": 0.02,
    "shelf_life": 3,
    "demand_scale": 12,
    "demand_cv": 0.3,
    "space_elasticity": 0.25,
    "decay_rate": 0.2,
    "freshest_share": 0.4,
    "units_per_facing": 3,
    "min_facings": 2,
    "max_facings": 2,
}


def problem_of(**fields):
    return {"items": [ITEM | fields], "shelf_width": 2}


def agree(ours, profits):
    """Within 1% of the profit, beyond three standard errors."""
    weeks = profits[: len(profits) // 70 * 70].reshape(-1, 70).mean(axis=1)
    error = np.hypot(weeks.std(ddof=1) / len(weeks) ** 0.5, (ours.high - ours.low) / 3.4)
    assert error < 0.012 * ours.profit, "too noisy to tell"
    assert abs(ours.profit - profits.mean()) <= 0.01 * ours.profit + 3 * error


@pytest.mark.parametrize(
    "fields",
    [{}, {"delivery_interval": 1}, {"order_cost": 4}, {"demand_scale": 3}, {"demand_scale": 60}],
    ids=["part of a day", "whole days", "a long cycle", "few shoppers", "many"],
)
def test_the_standing_order_agrees_with_single_shoppers(fields):
    # A standing order ignores delivery days, and few of them keep the daily line quick.
    problem = problem_of(**fields, delivery_days=["mon"])
    days = min(200_000 // (ITEM | fields)["demand_scale"], 21_000)
    (row,) = solve(Problem(**problem)).items
    cycle = row.order_quantity, row.cycle_length
    profits = shoppers.standing(ITEM | fields, 2, *cycle, days, np.random.default_rng(1))
    agree(simulate({"problem": problem, "days": days}).standing, profits)


@pytest.mark.parametrize(
    "fields",
    [{"case_size": 4, "order_cost": 0}, {"demand_scale": 5, "order_cost": 0, "unit_cost": 0.7}],
)
def test_daily_ordering_agrees_with_single_shoppers_and_todays_order(fields):
    item = ITEM | fields

    @cache
    def policy(counts):
        lots = [{"quantity": n, "days_left": left} for left, n in enumerate(counts, 1)]
        return line_for(**item, daily_sales=None, current_facings=2, stock=lots).order_quantity

    profits = shoppers.daily(item, 2, policy, 7000, np.random.default_rng(2))
    agree(simulate({"problem": problem_of(**fields), "days": 4200}).daily, profits)


@pytest.mark.parametrize(
    "fields", [{}, {"delivery_interval": 1}, {"order_cost": 20}, {"sold_by": "weight"}]
)
def test_with_large_steady_demand_the_standing_order_earns_what_the_paper_says(fields):
    steady = {"demand_scale": 50_000, "demand_cv": 0, "markdown_share": 1, "holding_cost": 0}
    large = steady | {"units_per_facing": 5000, "order_cost": 3000} | fields
    result = simulate({"problem": problem_of(**large), "days": 28})
    assert result.standing.profit == pytest.approx(result.stated_profit, rel=0.003)


def test_cycles_of_minutes_are_played_too():
    fields = {"demand_scale": 1e6, "demand_cv": 0, "markdown_share": 1, "units_per_facing": 1000}
    problem = problem_of(**fields, order_cost=0, holding_cost=0, max_order=3000)
    assert solve(Problem(**problem)).items[0].cycle_length < 0.01
    result = simulate({"problem": problem, "days": 14})
    assert result.standing.profit == pytest.approx(result.stated_profit, rel=0.003)


def test_intervals_hold_the_long_run_profit_nine_times_in_ten():
    problem = problem_of(shelf_life=2, demand_scale=40, order_cost=0, delivery_interval=1)
    runs = [simulate({"problem": problem, "days": 56, "seed": seed}) for seed in range(150)]
    for way in ("standing", "daily"):
        played = [getattr(run, way) for run in runs]
        truth = np.mean([each.profit for each in played])
        assert 0.85 <= np.mean([each.low <= truth <= each.high for each in played]) <= 0.95


def test_the_example_earns_less_than_it_says_and_daily_orders_win_some_back():
    problem = example_problem("produce-department")
    problem["defaults"] |= {"markdown_share": 1, "delivery_interval": 1, "max_refills": None}
    pattern = [0.85, 0.8, 0.85, 0.9, 1.1, 1.3, 1.2]
    result = simulate({"problem": problem, "weekday_pattern": pattern, "days": 182})
    assert result.standing.profit == pytest.approx(282.4, rel=0.02)
    assert result.standing.high < result.daily.low < result.daily.high < result.stated_profit
    assert result.current.stated_profit == pytest.approx(solve(Problem(**problem)).current.profit)
    assert result.current.daily.high < result.daily.low
    changes = solve(Problem(**problem)).totals.change_cost_per_day
    assert sum(item.profit for item in result.daily.items) - changes == pytest.approx(
        result.daily.profit
    )


def test_a_plan_of_ones_own_is_played_as_it_is():
    problem = problem_of(delivery_interval=1)
    whole = simulate({"problem": problem, "plan": solve(Problem(**problem)), "days": 14})
    assert whole == simulate({"problem": problem, "days": 14})
    plan = [{"id": "a", "facings": 2, "order_quantity": 60, "cycle_length": 1}]
    lavish = simulate({"problem": problem, "plan": plan, "days": 14}).standing
    assert lavish.sales_per_day + lavish.markdowns_per_day + lavish.waste_per_day == pytest.approx(
        60
    )
    assert lavish.fill_rate == 1
    nothing = simulate({"problem": problem, "plan": [], "days": 14})
    assert (nothing.standing.profit, nothing.daily.profit) == (0, 0)


def test_refusals():
    with pytest.raises(LimitError, match="70 item-days; the limit is 50"):
        simulate({"problem": problem_of(), "days": 70}, limits=Limits(simulated_days=50))
    with pytest.raises(ProblemError, match="a factor above 0"):
        simulate({"problem": problem_of(), "weekday_pattern": [0] * 7})
    with pytest.raises(ProblemError, match="Item 'a'"):
        simulate(
            {"problem": problem_of(), "plan": [{"id": "a", "facings": 2, "order_quantity": 9999}]}
        )


def test_refills_cost_on_real_days_what_they_cost_in_the_plan():
    def played(cost):
        problem = problem_of(delivery_interval=1, refill_cost=cost)
        return simulate({"problem": problem, "plan": [{"id": "a", "facings": 2}], "days": 14})

    free, charged = played(0), played(0.1)
    cost = free.stated_profit - charged.stated_profit
    assert cost > 0
    assert free.daily.profit - charged.daily.profit == pytest.approx(cost)
    assert free.standing.profit - charged.standing.profit == pytest.approx(cost)
