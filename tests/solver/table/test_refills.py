"""`max_refills`, `refill_cost` and the warning, in every way to a plan."""

import random
import re
from typing import get_args

import pytest

from solver import InfeasibleError, Item, Problem, check, curves, evaluate, proc_qr, solve
from solver.internal import Algorithm
from tests.support import reference
from tests.support.displays import best_display, breaches
from tests.support.problems import display_problem, item, wild_problem

# With s facings they need 8 / s refills a day.
BANANAS = item("bananas", demand_scale=64, space_elasticity=0, units_per_facing=8)


def with_refills(problem, seed):
    rng = random.Random(seed)
    for each in problem["items"]:
        filled = reference.filled(each)
        if rng.random() < 0.7:
            each["max_refills"] = reference.refills(filled, 1) * rng.uniform(0.3, 1.1)
        if rng.random() < 0.6:
            each["refill_cost"] = each["price"] * rng.uniform(0, 0.3)
    return problem


def codes(plan):
    return [warning.code for warning in plan.warnings]


@pytest.mark.parametrize("shelves", [0, 2, 3])
def test_enumeration_agrees_on_the_optimum_and_on_refusals(shelves):
    changed = refused = 0
    for seed in range(60):
        given = wild_problem(seed, 4, rules=seed % 2, shelves=shelves)
        free = reference.brute_force(given)
        best = reference.brute_force(with_refills(given, seed))
        problem = Problem(**given, max_gap=0)
        if best is None:
            for attempt in (check, solve):
                with pytest.raises(InfeasibleError) as caught:
                    attempt(problem)
                assert (caught.value.faults[0].path == "max_refills") == (free is not None)
            refused += free is not None
            continue
        plan = solve(problem)
        reference.assert_sound(given, plan)
        assert (plan.status, plan.profit) == ("optimal", pytest.approx(best, abs=1e-8))
        verdict = evaluate(problem, plan.items)
        assert (verdict.violations, verdict.profit) == ([], pytest.approx(best, abs=1e-8))
        changed += best < free - 1e-6
    assert changed > 20
    assert refused


def test_enumeration_agrees_under_the_display_rules():
    planned = 0
    for seed in range(40):
        given = with_refills(display_problem(seed, 4, 2), seed)
        if (best := best_display(given)) is None:
            with pytest.raises(InfeasibleError):
                solve(Problem(**given))
            continue
        plan, planned = solve(Problem(**given, max_gap=0)), planned + 1
        reference.assert_sound(given, plan)
        assert (breaches(given, plan), plan.profit) == (set(), pytest.approx(best))
    assert planned > 10


@pytest.mark.parametrize("algorithm", get_args(Algorithm))
def test_every_algorithm_keeps_the_limit_and_pays_the_cost(algorithm):
    items = [
        item(f"item-{n}", demand_scale=12 + 9 * n, price=6.5 - n / 2, units_per_facing=6)
        for n in range(6)
    ]
    given = {"items": items, "shelf_width": 2.4, "defaults": {"max_refills": 3, "refill_cost": 0.5}}
    plan = solve(Problem(**given, algorithm=algorithm, iterations=5))
    reference.assert_sound(given, plan)
    assert 2 < max(row.refills_per_day for row in plan.items) <= 3
    assert plan.profit - 1e-9 <= reference.brute_force(given) <= plan.upper_bound + 1e-9


def test_the_cost_buys_facings_and_the_figures_add_up():
    def planned(**fields):
        return solve(Problem(items=[BANANAS | fields], shelf_width=1, shelf_cost=20))

    free, plan = planned(), planned(refill_cost=4)
    row, totals = plan.items[0], plan.totals
    assert row.facings > free.items[0].facings
    assert row.refill_cost_per_day == totals.refill_cost_per_day == pytest.approx(32 / row.facings)
    for figures in (row, totals):
        costs = ("purchase", "order", "holding", "shelf", "refill")
        spent = sum(getattr(figures, f"{name}_cost_per_day") for name in costs)
        earned = figures.revenue_per_day + figures.surplus_revenue_per_day
        assert earned - spent == pytest.approx(plan.profit)
    policy = proc_qr(Item(**BANANAS, refill_cost=4), row.facings, shelf_cost=20)
    assert policy.profit == pytest.approx(plan.profit)


@pytest.mark.parametrize(
    ("fields", "facings", "warned"),
    [
        ({}, 1, True),
        ({"max_refills": 2}, 4, False),
        ({"max_refills": 4}, 2, False),
        ({"max_refills": 2, "max_facings": 3}, 3, True),
        ({"max_refills": 2, "max_order": 30}, 3, True),
        ({"max_refills": 2, "min_facings": 1, "max_facings": 1}, 1, True),
        ({"units_per_facing": None}, 1, False),
        ({"units_per_facing": 1}, 1, True),
        ({"units_per_facing": 22}, 1, False),
    ],
)
@pytest.mark.parametrize("shared", [False, True])
def test_the_limit_and_the_warning(fields, facings, warned, shared):
    fields = {"units_per_facing": 8} | fields
    own = BANANAS | ({"units_per_facing": None} if shared else fields)
    problem = Problem(
        items=[own], defaults=fields if shared else None, shelf_width=1, shelf_cost=99
    )
    plan = solve(problem)
    assert (plan.items[0].facings, "many_refills" in codes(plan)) == (facings, warned)
    assert evaluate(problem, plan.items).feasible


def test_todays_facings_are_valued_whatever_they_need():
    today = BANANAS | {"current_facings": 1}
    free = solve(Problem(items=[today], shelf_width=1))
    given = {"items": [today | {"max_refills": 2, "refill_cost": 0.5}], "shelf_width": 1}
    assert solve(Problem(**given)).current.profit == pytest.approx(free.current.profit - 4)
    verdict = evaluate(Problem(**given), [{"id": "bananas", "facings": 1}])
    assert verdict.profit == pytest.approx(free.current.profit - 4)
    assert [each.code for each in verdict.violations] == ["max_refills"]
    assert "8 refills a day" in verdict.violations[0].message
    with pytest.raises(InfeasibleError, match=r"max_refills.*Raise max_changes to 1"):
        solve(Problem(**given, max_changes=0))


def test_a_refusal_names_a_limit_that_works():
    given = {"items": [BANANAS, BANANAS | {"id": "plantains"}], "shelf_width": 0.65}
    with pytest.raises(InfeasibleError, match="8 facings of 'bananas'") as caught:
        curves(Problem(**given, defaults={"max_refills": 1}))
    assert re.search(r"Raise max_refills to (\d+)", str(caught.value))[1] == "3"
    assert solve(Problem(**given, defaults={"max_refills": 3})).totals.facings == 6


def test_an_item_that_the_limit_crowds_out_says_so():
    shelves = [{"id": name, "width": 0.3} for name in "ab"]
    for fixture in ({"shelf_width": 0.3}, {"shelves": shelves}):
        plan = solve(Problem(items=[BANANAS | {"max_refills": 2, "min_facings": 0}], **fixture))
        assert "max_refills" in plan.items[0].drop_reason


def test_curves_have_the_cost_and_keep_the_limit():
    given = {"items": [BANANAS | {"max_refills": 2, "refill_cost": 1}], "shelf_width": 0.5}
    drawn, filled = curves(Problem(**given)), reference.filled(BANANAS)
    for point in drawn.items[0].profit_by_facings:
        assert point.refills_per_day == pytest.approx(8 / point.facings)
        profit = reference.best_profit(filled, point.facings) - 8 / point.facings
        assert point.profit == pytest.approx(profit)
    assert drawn.profit_by_width[0].width == pytest.approx(0.4)
    for point in drawn.profit_by_width:
        best = reference.brute_force(given | {"shelf_width": point.width})
        assert point.profit == pytest.approx(best)
