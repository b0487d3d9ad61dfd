"""Whole runs: sound plans, repeatability, the clock, cancelling, and problems with no search."""

import itertools
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from pydantic import TypeAdapter

from benchmarks.layout.instances import paper_like
from solver import Plan, Problem, solve
from tests.support.problems import item, wild_problem
from tests.support.reference import assert_sound, brute_force

ANNEALING = ["sa", "sahh", "tssahh"]
SEARCHES = [*ANNEALING, "tshh", "grasp"]
ALL = [*SEARCHES, "grg"]
ENDLESS = 10**15
PLAN = TypeAdapter(Plan)


def timeless(plan):
    return replace(plan, seconds=0.0)


@pytest.fixture
def slow_clock(monkeypatch):
    """Each look at the clock takes 10 ms, and nothing else takes any time."""
    clock = itertools.count(step=0.01).__next__
    for module in ("solver.runtime.budget", "solver.solving"):
        monkeypatch.setattr(f"{module}.solving_clock", clock)


@pytest.mark.parametrize("seed", range(15))
def test_searches_keep_every_store_rule_and_bracket_the_optimum(seed):
    data = wild_problem(seed, 6, rules=True)
    for each in data["items"]:
        each["min_facings"] = 0
    optimum, greedy = brute_force(data), solve(Problem(**data, algorithm="gh3"))
    for algorithm in SEARCHES:
        plan = solve(Problem(**data, algorithm=algorithm, seed=seed))
        assert_sound(data, plan)
        assert plan.search.start_profit == greedy.profit <= plan.profit <= optimum + 1e-6
        assert plan.upper_bound >= optimum - 1e-6


@pytest.mark.parametrize("algorithm", ["sahh", "tssahh"])
def test_hyper_heuristics_reach_small_optima_that_gh3_misses(algorithm):
    missed = 0
    for seed in range(8):
        optimum = solve(paper_like(6, seed)).profit
        plan = solve(paper_like(6, seed, algorithm=algorithm, iterations=50_000))
        assert plan.profit == pytest.approx(optimum)
        missed += plan.search.start_profit < optimum - 1e-6
    assert missed


@pytest.mark.parametrize("algorithm", SEARCHES)
def test_the_report_accounts_for_every_move(algorithm):
    plan = solve(paper_like(12, 0, algorithm=algorithm))
    search = plan.search
    names = ["2-opt"] if algorithm in ("sa", "grasp") else ["2-opt", "3-opt1", "3-opt2", "4-opt"]
    assert [move.name for move in search.moves] == names
    assert sum(move.tried for move in search.moves) == search.iterations == 100 * 12**2
    for move in search.moves:
        assert move.tried > move.feasible >= move.accepted >= move.improved >= move.new_best
        assert (move.accepted == move.feasible) == (algorithm == "tshh")
    assert (search.cooling is not None) == (algorithm in ANNEALING)
    if cooling := search.cooling:
        assert cooling.reached_temperature == pytest.approx(cooling.end_temperature)


@pytest.mark.parametrize("algorithm", ALL)
def test_a_plan_survives_json(algorithm):
    plan = solve(paper_like(6, 0, algorithm=algorithm))
    assert PLAN.validate_json(PLAN.dump_json(plan, warnings="error")) == plan
    assert "np." not in repr(plan)


def test_the_seed_alone_decides_a_run_whatever_runs_beside_it():
    problems = [
        paper_like(30, 0, algorithm=algorithm).model_copy(update={"seed": seed})
        for algorithm in ALL
        for seed in (1, 2**63 - 1)
    ]
    alone = [timeless(solve(problem)) for problem in problems]
    with ThreadPoolExecutor(4) as pool:
        assert list(map(timeless, pool.map(solve, problems))) == alone
    assert all(one.search != other.search for one, other in itertools.pairwise(alone))


@pytest.mark.parametrize("algorithm", SEARCHES)
def test_slicing_does_not_change_a_run(algorithm, monkeypatch):
    problem = paper_like(15, 0, algorithm=algorithm)
    whole = timeless(solve(problem))
    monkeypatch.setattr("solver.search.loop._SLICE", 37)
    monkeypatch.setattr("solver.search.candidates._SLICE", 5)
    assert timeless(solve(problem)) == whole


@pytest.mark.usefixtures("slow_clock")
@pytest.mark.parametrize("algorithm", ALL)
def test_the_time_limit_ends_a_run(algorithm):
    plan = solve(paper_like(30, 0, algorithm=algorithm, iterations=ENDLESS, time_limit=1))
    assert plan.stop_reason == "time_limit"
    assert 0.9 < plan.seconds < 1.1
    if algorithm in ANNEALING:
        cooling = plan.search.cooling
        assert cooling.reached_temperature == cooling.end_temperature < cooling.start_temperature
    if algorithm == "grasp":
        assert plan.search.starts > 5  # Not one endless local search.


@pytest.mark.parametrize(("pause", "reason"), [(0.5, "iterations"), (8, "time_limit")])
def test_a_hurried_run_says_so_even_if_it_makes_all_its_moves(pause, reason, monkeypatch):
    problem = paper_like(30, 0, algorithm="sa", iterations=400_000, time_limit=10)
    undisturbed, reports = solve(problem), []
    monkeypatch.setattr("solver.runtime.budget.solving_clock", lambda: pause * (len(reports) > 1))
    plan = solve(problem, on_progress=reports.append)
    assert (plan.stop_reason, plan.search.iterations) == (reason, 400_000)
    assert (plan.search == undisturbed.search) == (reason == "iterations")


@pytest.mark.parametrize("algorithm", ALL)
@pytest.mark.parametrize("after", [1, 12])
def test_cancelling_keeps_the_best_plan_reported(algorithm, after):
    problem, reports = paper_like(30, 0, algorithm=algorithm, iterations=ENDLESS), []
    plan = solve(problem, cancelled=lambda: len(reports) >= after, on_progress=reports.append)
    assert plan.stop_reason == "cancelled"
    assert len(reports) == after + 1
    assert plan.profit == reports[-1].profit == max(report.profit for report in reports)
    assert_sound(problem.model_dump(exclude_none=True), plan)


@pytest.mark.parametrize("algorithm", ALL)
def test_progress_rises_from_the_starting_plan_to_the_result(algorithm):
    reports = []
    plan = solve(paper_like(64, 1, algorithm=algorithm), on_progress=reports.append)
    profits, shares = [r.profit for r in reports], [r.done for r in reports]
    assert (profits[0], profits[-1]) == (plan.search.start_profit, plan.profit)
    assert (profits, shares) == (sorted(profits), sorted(shares))
    assert any(0.4 < share < 0.9 for share in shares)


@pytest.mark.parametrize("algorithm", ALL)
@pytest.mark.parametrize(
    ("count", "shelf_width", "bounds"),
    [
        pytest.param(1, 0.55, {}, id="one item"),
        pytest.param(2, 0.75, {}, id="two items"),
        pytest.param(30, 9, {"min_facings": 2, "max_facings": 2}, id="pinned"),
        pytest.param(30, 1e9, {}, id="room for everything"),
        pytest.param(30, 3.05, {}, id="room for nothing more"),
    ],
)
def test_with_next_to_nothing_to_search_a_run_ends_by_itself(algorithm, count, shelf_width, bounds):
    items = [item(str(number), price=5 + number / 9, **bounds) for number in range(count)]
    data = {"items": items, "shelf_width": shelf_width}
    plan = solve(Problem(**data, algorithm=algorithm, iterations=ENDLESS))
    assert plan.stop_reason == "completed"
    assert plan.search.iterations <= (10 if algorithm == "grg" else 5000)
    assert plan.profit == pytest.approx(solve(Problem(**data)).profit)


@pytest.mark.parametrize("algorithm", ALL)
def test_one_iteration_is_no_worse_than_the_start(algorithm):
    parameters = {"start_from": "gh3"} if algorithm == "grg" else None
    for seed in range(10):
        plan = solve(paper_like(10, seed, algorithm=algorithm, iterations=1, parameters=parameters))
        assert plan.profit >= solve(paper_like(10, seed, algorithm="gh3")).profit
        assert plan.search.iterations <= 1


@pytest.mark.parametrize("algorithm", ALL)
@pytest.mark.parametrize(
    "fields",
    [
        {"demand_scale": 1e9},
        {"decay_rate": 1e-12},
        {"decay_rate": 50, "demand_scale": 500},
        {"space_elasticity": 0.999},
        {"price": 0, "unit_cost": 0, "order_cost": 0, "holding_cost": 0},
    ],
    ids=str,
)
@pytest.mark.filterwarnings("error")
def test_extreme_items_give_a_finite_right_plan(algorithm, fields):
    data = {"items": [item(str(number), **fields) for number in range(4)], "shelf_width": 1.35}
    plan = solve(Problem(**data, algorithm=algorithm, iterations=2 if algorithm == "grg" else None))
    assert_sound(data, plan)
    assert PLAN.validate_json(PLAN.dump_json(plan)) == plan
