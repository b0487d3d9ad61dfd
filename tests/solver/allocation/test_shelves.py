"""Several shelves and max_changes, against brute force and HiGHS on the full model."""

import itertools

import pytest

from benchmarks.layout.instances import several_shelves
from solver import InfeasibleError, Problem, ProblemError, check, solve
from solver.allocation.shelves import exact
from tests.support import reference
from tests.support.problems import item, knapsack, wild_problem


def assert_optimal(problem, optimum):
    asked = Problem(**problem, max_gap=0)
    if optimum is None:
        for attempt in (solve, check):
            with pytest.raises(InfeasibleError):
                attempt(asked)
        return
    check(asked)
    plan = solve(asked)
    reference.assert_sound(problem, plan)
    assert plan.status == "optimal"
    assert plan.profit == pytest.approx(optimum, rel=1e-8, abs=1e-8)


@pytest.mark.parametrize(("shelves", "capped"), [(0, True), (2, False), (3, False), (2, True)])
def test_random_rules_match_brute_force(shelves, capped):
    optima = []
    for seed in range(50):
        problem = wild_problem(seed, 1 + seed % 5, True, shelves, most_facings=3)
        if capped:
            problem["max_changes"] = seed % 3
        optima.append(reference.brute_force(problem))
        assert_optimal(problem, optima[-1])
    assert 0 < optima.count(None) < 35


@pytest.mark.parametrize("seed", range(8))
def test_a_growing_model_matches_highs_on_the_full_one(seed, monkeypatch):
    monkeypatch.setattr(exact, "_FIRST_EXTRA_OPTIONS", 1)
    problem = wild_problem(seed, 14, True, shelves=3)
    if seed % 2:
        problem["max_changes"] = 4
    optimum = reference.highs(problem)
    assert_optimal(problem, optimum)
    if optimum is not None:
        plan = solve(Problem(**problem))
        assert plan.gap <= 1e-3
        assert plan.profit - 1e-7 <= optimum <= plan.upper_bound + 1e-7


def test_two_hundred_items_on_seven_shelves_reach_the_default_gap():
    problem = several_shelves(200, 7, seed=1)
    plan = solve(problem)
    assert (plan.stop_reason, plan.gap <= 1e-3) == ("max_gap", True)
    reference.assert_sound(problem.model_dump(exclude_none=True), plan)


@pytest.mark.parametrize("reason", ["cancelled", "time_limit"])
def test_an_interrupted_proof_keeps_its_plan(reason):
    problem = several_shelves(60, 5, seed=1, max_gap=0, time_limit=1.5)
    reports = []
    plan = solve(
        problem,
        cancelled=lambda: reason == "cancelled" and len(reports) > 12,
        on_progress=reports.append,
    )
    assert (plan.status, plan.stop_reason) == ("feasible", reason)
    assert plan.profit == pytest.approx(reports[-1].profit)
    reference.assert_sound(problem.model_dump(exclude_none=True), plan)


def two_shelves(width):
    return [{"id": "low", "width": width}, {"id": "high", "width": width}]


def test_a_misfit_within_the_tolerance_of_highs_is_not_accepted():
    problem = knapsack([0.5 + 1e-13, 0.5, 0.5 + 2e-13, 0.7], [10, 11, 12, 1], None)
    del problem["shelf_width"]
    problem["shelves"] = two_shelves(1)
    assert_optimal(problem, 23)


def test_shelves_that_cannot_be_packed():
    items = [item(name, facing_width=0.6) for name in "abc"]
    with pytest.raises(InfeasibleError, match="wide enough in total"):
        solve(Problem(items=items, shelves=two_shelves(1)))


def test_max_changes_is_blamed_when_lifting_it_would_do():
    items = [item(name, facing_width=0.3, current_facings=2) for name in "abc"]
    with pytest.raises(InfeasibleError, match="Raise max_changes"):
        solve(Problem(items=items, shelves=two_shelves(1), max_changes=0))


def test_a_category_stands_together_and_nothing_overlaps():
    items = [item(str(n), category="abc"[n % 3], price=4 + n / 7) for n in range(12)]
    plan = solve(Problem(items=items, shelves=two_shelves(1.5)))
    for shelf in plan.shelves:
        rows = sorted((r for r in plan.items if r.shelf == shelf.id), key=lambda r: r.position)
        edges = [0, *itertools.accumulate(row.width for row in rows)]
        assert [*(row.position for row in rows), shelf.space_used] == pytest.approx(edges)
        runs = [category for category, _ in itertools.groupby(row.category for row in rows)]
        assert len(runs) == len(set(runs))


def test_todays_facings_are_placed_as_well_as_they_can_be():
    items = [item(str(n), price=4 + n, current_facings=2 + n % 2) for n in range(5)]
    shelves = [{"id": "low", "width": 0.8}, {"id": "eye", "width": 0.5, "demand_factor": 1.3}]
    problem = {"items": items, "shelves": shelves, "max_gap": 0}
    current = solve(Problem(**problem)).current
    assert current.fits
    assert current.profit == pytest.approx(reference.brute_force(problem | {"max_changes": 0}))


@pytest.mark.parametrize(
    "rule", [{"shelves": two_shelves(1)}, {"shelf_width": 1, "max_changes": 1}]
)
def test_a_heuristic_refuses_what_it_cannot_honour(rule):
    with pytest.raises(ProblemError, match=r"gh1 cannot honour .* Use exact"):
        solve(Problem(items=[item()], algorithm="gh1", **rule))


def test_a_heuristic_can_use_one_named_shelf():
    problem = {"items": [item()], "shelves": [{"id": "eye", "width": 0.3, "demand_factor": 1.2}]}
    reference.assert_sound(problem, solve(Problem(**problem, algorithm="gh3")))
