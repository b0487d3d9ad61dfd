"""keep_together, category_order and min_fill, against enumeration and a checker of positions."""

import numpy as np
import pytest

from app.examples import example_problem
from benchmarks.layout.instances import categorised
from solver import InfeasibleError, Limits, Problem, ProblemError, check, curves, evaluate, solve
from solver.allocation.display import packing
from solver.allocation.display.annealing import Annealer
from solver.allocation.display.mip import DisplayModel
from solver.allocation.display.standing import DisplayStanding
from solver.allocation.shelves import exact
from solver.allocation.shelves.layout import layout_of
from solver.allocation.shelves.prices import find_prices
from solver.runtime.budget import Budget
from solver.table.display import rules_of
from solver.table.instance import instance_of
from solver.table.profits import build_table
from tests.support import reference
from tests.support.displays import best_display, breaches
from tests.support.problems import display_problem, item, wild_problem

RULES = ("keep_together", "category_order", "min_fill")


def assert_display(problem, plan):
    reference.assert_sound(problem, plan)
    assert breaches(problem, plan) == set()
    assert evaluate(Problem(**problem), plan.items).violations == []


def compare_with_enumeration(problem):
    """Returns what the rules did: 'nothing', 'cost' or 'forbid'; None if no plan existed anyway."""
    optimum = best_display(problem)
    free = reference.brute_force({k: v for k, v in problem.items() if k not in RULES})
    if optimum is None:
        with pytest.raises(InfeasibleError) as caught:
            solve(Problem(**problem, max_gap=0))
        assert (caught.value.faults[0].path in RULES) <= (free is not None)
        return free and "forbid"
    plan = solve(Problem(**problem, max_gap=0))
    assert_display(problem, plan)
    assert (plan.status, plan.profit) == ("optimal", pytest.approx(optimum, rel=1e-8, abs=1e-8))
    assert plan.display_rules.cost == pytest.approx(free - optimum, abs=1e-6)
    return "cost" if free > optimum + 1e-6 else "nothing"


@pytest.mark.parametrize(("count", "shelves"), [(6, 2), (5, 3), (5, 4)])
def test_small_problems_match_enumeration(count, shelves):
    effects = [compare_with_enumeration(display_problem(s, count, shelves)) for s in range(25)]
    assert {"cost", "forbid"} <= set(effects)


def test_highs_alone_matches_enumeration(monkeypatch):
    """Annealing finds these optima first, and would hide a model that cuts them off."""
    monkeypatch.setattr(Annealer, "run", lambda *_: None)
    monkeypatch.setattr(exact, "_FIRST_EXTRA_OPTIONS", 1)  # Later models then have a plan to beat.
    effects = [compare_with_enumeration(display_problem(seed, 6, 3)) for seed in range(100, 150)]
    assert effects.count("cost") > 5


@pytest.mark.parametrize("cells", [4_000, 7])
def test_the_packing_bound_lies_between_the_optimum_and_the_prices(cells, monkeypatch):
    monkeypatch.setattr(packing, "_CELLS", cells)
    tighter = 0
    for seed in range(40):
        problem = {k: v for k, v in display_problem(seed, 5, 3).items() if k not in RULES}
        if (optimum := reference.brute_force(problem)) is None:
            continue
        instance, budget = instance_of(Problem(**problem), Limits()), Budget(60)
        table = build_table(instance, budget)
        layout = layout_of(table, instance.fixture.capacities, None)
        prices = find_prices(layout, table.owner, budget)
        bound = packing.packing_bound(layout, prices, optimum - 0.05, budget)
        assert bound >= optimum - 1e-9
        tighter += bound < prices.upper_bound - 1e-6
    assert tighter >= (10 if cells > 7 else 1)


def test_min_fill_on_one_shelf_matches_enumeration():
    effects = [
        compare_with_enumeration(
            wild_problem(seed, 4, True, most_facings=4) | {"min_fill": (0.6, 0.9, 1)[seed % 3]}
        )
        for seed in range(45)
    ]
    assert {"cost", "forbid", "nothing"} <= set(effects)


def four_shelves_with_free_refills():
    """With daily deliveries too. A separate HiGHS model gives it an optimum of 342.46."""
    problem = example_problem("produce-shelves")
    del problem["defaults"]["max_refills"]
    problem["defaults"]["delivery_interval"] = 1
    return problem


def test_the_four_shelf_example():
    problem = example_problem("produce-shelves")
    assert_display(problem, solve(Problem(**problem)))
    problem = four_shelves_with_free_refills()
    plan = solve(Problem(**problem))
    assert_display(problem, plan)
    assert (problem["min_fill"], problem["keep_together"]) == (0.95, True)
    assert plan.profit >= 342.2
    assert 0 < plan.display_rules.cost <= plan.display_rules.cost_at_most < 1


def test_the_bound_of_highs_holds_beyond_the_plan_that_it_starts_from():
    """One round of annealing falls short of the optimum."""
    budget, instance = (
        Budget(60),
        instance_of(Problem(**four_shelves_with_free_refills()), Limits()),
    )
    table = build_table(instance, budget)
    layout = layout_of(table, instance.fixture.capacities, None)
    prices = find_prices(layout, table.owner, budget)
    standing = DisplayStanding(layout, 0, budget, prices.upper_bound, rules=rules_of(instance))
    Annealer(standing, table.owner, prices, seed=0).run(1)
    assert 340 < standing.profit < 342.46
    DisplayModel(standing, table.owner, np.arange(len(table.owner)), True).solve(-np.inf, 1)
    assert 342.4648 < standing.upper_bound < prices.upper_bound


def test_the_checker_sees_each_breach():
    problem = four_shelves_with_free_refills() | {"category_order": ["Roots", "Fruit"]}
    plan = solve(Problem(**{k: v for k, v in problem.items() if k not in RULES}))
    assert breaches(problem, plan) == set(RULES)
    plan.items[0].position += 0.01
    assert "position" in breaches(problem, plan)


@pytest.mark.parametrize("size", [(80, 5, 7), (200, 7, 10)])
def test_large_displays_come_within_half_a_percent_of_no_rules(size):
    problem = categorised(*size, seed=1, keep_together=True, min_fill=0.9, max_gap=0.004)
    plan = solve(problem)
    assert_display(problem.model_dump(exclude_none=True), plan)
    assert plan.profit >= 0.995 * solve(categorised(*size, seed=1)).upper_bound


def test_a_cancel_keeps_the_best_display_so_far():
    problem = categorised(100, 6, 8, seed=2, keep_together=True, min_fill=0.9, max_gap=0)
    reports = []
    plan = solve(problem, cancelled=lambda: len(reports) > 3, on_progress=reports.append)
    assert (plan.stop_reason, plan.profit) == ("cancelled", pytest.approx(reports[-1].profit))
    assert_display(problem.model_dump(exclude_none=True), plan)


def shelves(*widths):
    return [{"id": name, "width": width} for name, width in zip("xyz", widths, strict=False)]


def pinned(name, shelf, width=0.5):
    fields = {"category": name[0], "facing_width": width, "max_facings": 1}
    return item(name, allowed_shelves=[shelf], **fields)


def test_category_order_alone_only_sorts_each_shelf():
    items = [item(name, category=name) for name in "abc"]
    plan = solve(Problem(items=items, shelf_width=1, category_order=["c", "kale", "b"]))
    assert [row.id for row in sorted(plan.items, key=lambda row: row.position)] == ["c", "b", "a"]
    assert (plan.display_rules, plan.warnings[0].code) == (None, "categories_unknown")


def test_a_run_leaves_a_gap_to_reach_the_one_above():
    items = [pinned("a1", "x", 0.8), pinned("b1", "x", 0.2), pinned("b2", "y", 0.2)]
    problem = {"items": items, "shelves": shelves(1, 1), "keep_together": True}
    problem["category_order"] = ["a", "b"]
    plan = solve(Problem(**problem))
    assert_display(problem, plan)
    assert plan.items[2].position >= 0.7 - 1e-9


@pytest.mark.parametrize(
    ("problem", "rule", "words"),
    [
        (
            {"items": [item(max_facings=3)], "shelf_width": 1, "min_fill": 0.9},
            "min_fill",
            "take a width of 0.3, of 1. Lower min_fill to 0.3,",
        ),
        (
            {"items": [item(facing_width=0.4)], "shelf_width": 1, "min_fill": 0.9},
            "min_fill",
            "Lower min_fill to 0.8,",
        ),
        (
            {
                "items": [pinned("a", "x", 0.2), item(allowed_shelves=["y"])],
                "shelves": shelves(0.5, 0.5),
                "min_fill": 0.5,
            },
            "min_fill",
            "on shelf 'x' take a width of 0.2 at most",
        ),
        (
            {
                "items": [pinned("a1", "x"), pinned("a2", "z")],
                "shelves": shelves(1, 1, 1),
                "keep_together": True,
            },
            "keep_together",
            "'a1' must stand above shelf 'y' and 'a2' below it",
        ),
        (  # The two runs of b would only touch.
            {
                "items": [pinned("a1", "x"), pinned("b1", "x"), pinned("b2", "y")],
                "shelves": shelves(1, 0.5),
                "keep_together": True,
                "category_order": ["a", "b"],
            },
            "category_order",
            "not in this category_order",
        ),
        (
            {
                "items": [item(current_facings=1)],
                "shelf_width": 1,
                "min_fill": 0.5,
                "max_changes": 0,
            },
            "max_changes",
            "Raise max_changes",
        ),
    ],
)
def test_a_rule_that_cannot_be_met_is_named_with_a_cure(problem, rule, words):
    for attempt in (solve, check):
        with pytest.raises(InfeasibleError) as caught:
            attempt(Problem(**problem))
        assert caught.value.faults[0].path == rule
        assert words in caught.value.faults[0].message


def test_a_heuristic_refuses_min_fill_and_keeps_one_shelf_together():
    problem = {"items": [item(category="a")], "shelf_width": 1, "algorithm": "gh3"}
    with pytest.raises(ProblemError, match="gh3 cannot honour min_fill"):
        solve(Problem(**problem, min_fill=0.5))
    assert solve(Problem(**problem, keep_together=True)).display_rules.cost == 0


def test_a_wider_shelf_can_earn_less_under_min_fill():
    problem = Problem(items=[item()], shelf_width=0.8, shelf_cost=100, min_fill=0.8)
    points = curves(problem).profit_by_width
    assert points[-1].profit < points[0].profit
    assert solve(problem).space_price < 0
