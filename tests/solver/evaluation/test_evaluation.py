"""evaluate() agrees with solve(), and knows every rule."""

import pytest

from solver import InfeasibleError, ItemDecision, Problem, ProblemError, evaluate, solve
from tests.support import reference
from tests.support.problems import item, wild_problem

SHELVES = [{"id": "low", "width": 1, "height": 0.2}, {"id": "high", "width": 1}]


def judge(fields, decision, **problem):
    asked = Problem(items=[item(**fields)], shelves=SHELVES, **problem)
    return evaluate(
        asked, [ItemDecision(**{"id": "apple", "facings": 2, "shelf": "low"} | decision)]
    )


@pytest.mark.parametrize("shelves", [0, 2])
@pytest.mark.parametrize(
    "given", [(), ("order_quantity",), ("surplus", "cycle_length"), ItemDecision.model_fields]
)
def test_a_solved_plan_evaluates_to_itself_whatever_is_left_open(shelves, given):
    for seed in range(25):
        problem = Problem(**wild_problem(seed, 5, True, shelves))
        try:
            plan = solve(problem)
        except InfeasibleError:
            continue
        names = {"id", "facings", "shelf", *given}
        verdict = evaluate(problem, [{n: getattr(row, n) for n in names} for row in plan.items])
        assert (verdict.feasible, verdict.violations) == (True, [])
        assert verdict.profit == pytest.approx(plan.profit, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize(
    ("fields", "decision", "code", "costed"),
    [
        ({"min_facings": 3}, {}, "min_facings", True),
        ({"max_facings": 1}, {}, "max_facings", True),
        ({}, {"facings": 11}, "shelf_width", True),
        ({"height": 0.3}, {}, "height", True),
        ({"allowed_shelves": ["high"]}, {}, "allowed_shelves", True),
        ({"current_facings": 3}, {}, "max_changes", True),
        ({"case_size": 12}, {"order_quantity": 30}, "case_size", True),
        ({"min_order": 40}, {"order_quantity": 30}, "min_order", True),
        ({"max_order": 20}, {"order_quantity": 30}, "max_order", True),
        ({"min_facings": 0}, {"facings": 0, "order_quantity": 5}, "dropped", True),
        ({}, {"order_quantity": 200, "surplus": 0}, "shelf_life", True),
        ({"delivery_interval": 2}, {"cycle_length": 8}, "shelf_life", True),
        ({"delivery_interval": 2}, {"cycle_length": 3}, "delivery_interval", True),
        ({}, {"surplus": 0.5}, "surplus", True),
        ({}, {"surplus": 3}, "surplus", False),
        ({"units_per_facing": 9}, {"order_quantity": 17}, "display", False),
        ({}, {"order_quantity": 9999, "surplus": 0}, "no_cycle", False),
    ],
)
def test_each_broken_rule_is_named(fields, decision, code, costed):
    verdict = judge(fields, decision, max_changes=0)
    assert [each.code for each in verdict.violations] == [code]
    assert not verdict.feasible
    assert (verdict.profit is not None) == costed


def test_an_open_surplus_is_the_best_for_the_given_order():
    profits = [reference.cycle(reference.filled(item()), 9, 50, left)[0] for left in range(10)]
    assert judge({}, {"facings": 9, "order_quantity": 50}).profit == pytest.approx(max(profits))


@pytest.mark.parametrize(
    ("decision", "words"),
    [
        ({"id": "pear"}, "'pear' is not in the problem"),
        ({"shelf": None}, "shelf is missing"),
        ({"shelf": "top"}, "'top' is not in shelves"),
        ({"facings": 201}, "facings is 201; the limit is 200"),
    ],
)
def test_a_plan_for_another_problem_is_refused(decision, words):
    with pytest.raises(ProblemError, match=words):
        judge({}, decision)
