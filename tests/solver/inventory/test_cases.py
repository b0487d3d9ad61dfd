"""Cases that outlast their item's life, and cases that are weighed."""

import random

import pytest

from app.exporting.plan.formats import render
from solver import Item, Problem, evaluate, proc_qr, solve
from tests.support import reference
from tests.support.problems import wild_item

SHARED = {"current_facings": 2, "max_facings": 3, "order_cost": 1}
PEARS = {"id": "pears", "facing_width": 0.2, "price": 2, "unit_cost": 1.2, "shelf_life": 6}
PEARS |= {"daily_sales": 8, "case_size": 10}
BERRIES = {"id": "berries", "facing_width": 0.1, "price": 5, "unit_cost": 2, "shelf_life": 2}
BERRIES |= {"daily_sales": 14, "case_size": 30}
BANANAS = {"id": "bananas", "facing_width": 0.3, "price": 1.1, "unit_cost": 0.7, "shelf_life": 5}
BANANAS |= {"daily_sales": 60, "case_size": 18.14}


def problem_of(*items):
    return Problem(items=items, defaults=SHARED, shelf_width=1)


def test_the_best_earner_is_stocked_though_its_case_is_too_large():
    plan = solve(problem_of(PEARS, BERRIES))
    assert plan.profit == pytest.approx(39.20583021)
    assert (plan.items[1].order_quantity, plan.items[1].cycle_length) == (30, 2)
    assert [warning.code for warning in plan.warnings] == ["oversized_case"]


def test_a_case_that_loses_money_is_named():
    plan = solve(problem_of(PEARS, BERRIES | {"daily_sales": 1.5}))
    assert ("case_loses_money", "berries") in [(each.code, each.item) for each in plan.warnings]


def test_only_the_smallest_order_may_outlast_the_life():
    problem = problem_of(BERRIES)
    plan = solve(problem)
    for decision in (plan.items[0], {"id": "berries", "facings": 3, "order_quantity": 30}):
        verdict = evaluate(problem, [decision])
        assert (verdict.feasible, verdict.profit) == (True, pytest.approx(plan.profit))
    two_cases = evaluate(problem, [{"id": "berries", "facings": 3, "order_quantity": 60}])
    assert [violation.code for violation in two_cases.violations] == ["no_cycle"]


def test_whole_units_stay_integers():
    plan = solve(problem_of(PEARS | {"case_size": 10.0}, BANANAS | {"sold_by": "weight"}))
    assert type(plan.items[0].order_quantity) is type(Item(id=1, case_size=10.0).case_size) is int
    assert f'"order_quantity":{plan.items[0].order_quantity},'.encode() in render(plan, "json")
    assert plan.items[1].order_quantity == round(plan.items[1].cases * 18.14, 2)


def test_a_fractional_case_needs_sold_by_weight():
    with pytest.raises(ValueError, match=r"is 18\.14\. If the item is weighed, set sold_by"):
        problem_of(BANANAS)


def test_bounds_that_are_a_whole_number_of_weighed_cases():
    for cases in range(1, 9):
        order = round(cases * 18.14, 2)
        exactly = Item(**BANANAS, sold_by="weight", min_order=order, max_order=order)
        assert proc_qr(exactly, 2).order_quantity == order


def test_weighed_and_oversized_cases_match_enumeration():
    rng, oversized = random.Random(1), 0
    for _ in range(300):
        given = wild_item(rng, rules=True) | {
            "sold_by": "weight",
            "min_facings": 0,
            "max_facings": 3,
        }
        given["case_size"] = rng.choice([0.3, 0.7, 2.5, 18.14, 45.36])
        problem = {"items": [given], "shelf_width": 1}
        for facings in (1, 3):
            policy, best = (
                proc_qr(Item(**given), facings),
                reference.best_profit(reference.filled(given), facings),
            )
            assert (policy and policy.profit) == (best and pytest.approx(best, rel=1e-7, abs=1e-7))
            display = facings * given.get("units_per_facing", 1)
            oversized += bool(
                policy and policy.surplus > display and "delivery_interval" not in given
            )
        plan = solve(Problem(**problem))
        reference.assert_sound(problem, plan)
        verdict = evaluate(Problem(**problem), plan.items)
        assert (verdict.violations, verdict.profit) == ([], pytest.approx(plan.profit))
    assert oversized > 20
