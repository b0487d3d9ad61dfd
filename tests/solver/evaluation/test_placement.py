"""evaluate() on the display rules, with positions and without."""

import random
from types import SimpleNamespace

from solver import Problem, evaluate
from tests.support.displays import breaches, can_stand
from tests.support.problems import display_problem
from tests.support.reference import written

CODES = {"keep_together", "category_order", "min_fill", "position", "shelf_width"}


def random_plans(count):
    """Problems, and one facing of each item on any shelf."""
    for seed in range(count):
        problem, rng = display_problem(seed, 7, 3), random.Random(seed)
        problem.pop("max_changes", None)
        problem |= {"keep_together": True, "min_fill": 0.1}
        yield problem, [rng.randrange(3) for _ in problem["items"]], rng


def codes(verdict):
    return {violation.code for violation in verdict.violations} & CODES


def test_without_positions_a_placement_is_found_if_there_is_one():
    outcomes = []
    for problem, levels, _ in random_plans(400):
        pairs = list(zip(problem["items"], levels, strict=True))
        plan = [{"id": item["id"], "facings": 1, "shelf": f"shelf-{n}"} for item, n in pairs]
        verdict = evaluate(Problem(**problem), plan)
        outcomes.append(can_stand(problem, [(n, written(i["facing_width"]), 0) for i, n in pairs]))
        assert (not codes(verdict)) == outcomes[-1]
        if outcomes[-1]:
            assert breaches(problem, verdict) == set()
    assert 30 < sum(outcomes) < 370


def test_given_positions_are_judged_as_they_are():
    seen = []
    for problem, levels, rng in random_plans(400):
        rows, ends = [], [0.0] * 3
        for item, n in rng.sample(list(zip(problem["items"], levels, strict=True)), len(levels)):
            left = round(ends[n] + rng.choice([0] * 12 + [0.1]), 1)
            ends[n] = left + item["facing_width"]
            place = {"id": item["id"], "facings": 1, "shelf": f"shelf-{n}", "position": left}
            rows.append(place | {"width": item["facing_width"], "category": item.get("category")})
        expected = breaches(problem, SimpleNamespace(items=[SimpleNamespace(**r) for r in rows]))
        assert codes(evaluate(Problem(**problem), rows)) - {"shelf_width"} == expected
        seen += expected or ["none"]
    assert set(seen) == CODES - {"shelf_width"} | {"none"}


def test_positions_that_no_rule_needs_are_still_ignored():
    problem = {"items": display_problem(1, 2, 1)["items"], "shelf_width": 9}
    plan = [{"id": item["id"], "facings": 1, "position": 0} for item in problem["items"]]
    assert evaluate(Problem(**problem), plan).feasible
    assert codes(evaluate(Problem(**problem, keep_together=True), plan)) >= {"position"}
