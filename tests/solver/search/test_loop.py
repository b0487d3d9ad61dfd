"""The compiled loop's rules, against the paper's figures written out plainly."""

from collections import Counter

import numpy as np
import pytest

from benchmarks.layout.instances import paper_like
from benchmarks.layout.moves import PlainSearch, ready_walk, run_until
from solver import Problem
from solver.search.acceptance import IF_BETTER
from solver.search.chance import uniform
from solver.search.moves import can_move, make, propose
from solver.search.selection import learn, select
from solver.search.state import RUN
from tests.support.problems import item, knapsack


def splitmix(state):
    while True:
        state = (state + 0x9E3779B97F4A7C15) % 2**64
        bits = (state ^ state >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % 2**64
        yield ((bits ^ bits >> 31) >> 11) / 2**53


def tabu_run(tabu_length=2, weights=(0, 0, 0, 0)):
    run = ready_walk(paper_like(6, 0, algorithm="tshh"), 1).run
    run["tabu_length"], run["weight"] = tabu_length, weights
    return run


def selectable(run):
    return {select(run) for _ in range(100)}


def test_random_numbers_are_splitmix64():
    run = np.zeros(1, RUN)[0]
    assert uniform(run) == (0xE220A8397B1DCDAF >> 11) / 2**53  # Its first output from state 0.


@pytest.mark.parametrize(
    ("algorithm", "parameters"),
    [
        ("sa", None),
        ("sahh", None),
        ("tshh", None),
        ("tssahh", None),
        ("tshh", {"tabu_length": 3, "max_weight": 1}),
        ("tssahh", {"tabu_length": 0, "max_weight": 50}),
    ],
)
@pytest.mark.parametrize("count", [3, 15])
def test_the_loop_makes_the_same_moves_as_the_figures(algorithm, parameters, count):
    walk = ready_walk(paper_like(count, 2, algorithm=algorithm, parameters=parameters), 5000)
    plain = PlainSearch(algorithm, walk, splitmix(int(walk.run["random"])).__next__)
    for iteration in range(50, 5001, 50):
        run_until(walk, iteration)
        plain.run(50)
        assert walk.seats["option"].tolist() == plain.choice
        assert walk.seats["best"].tolist() == plain.best
        assert walk.run["weight"].tolist() == plain.weights
        assert 1 / walk.run["coldness"] == pytest.approx(plain.temperature)
    assert walk.run["accepted"].sum() > 20


@pytest.mark.parametrize(
    ("move", "steps"), [(0, [-1, 1]), (1, [-1, -1, 1]), (2, [-1, 1, 1]), (3, [-1, -1, 1, 1])]
)
def test_a_move_steps_different_items_and_keeps_its_books(move, steps):
    walk = ready_walk(paper_like(12, 0, algorithm="sahh"), 1)
    run, seats, made = walk.run, walk.seats, 0
    for _ in range(1000):
        before = seats["option"].copy()
        if propose(run, seats, walk.options, move):
            make(run, seats, walk.strays, move)
            made += 1
            assert sorted(step for step in seats["option"] - before if step) == steps
        chosen = walk.options[seats["option"]]
        assert run["room"] == walk.capacity - chosen["width"].sum() >= 0
        assert run["profit"] == chosen["value"].sum()
    assert made


def test_the_heaviest_move_that_is_not_tabu_is_selected():
    run = tabu_run(weights=(1, 4, 2, 0))
    assert selectable(run) == {1}
    learn(run, 1, 0)
    assert run["weight"][1] == 3
    assert selectable(run) == {2}


def test_equal_weights_have_equal_chances():
    run = tabu_run(weights=(2, 0, 2, 2))
    counts = Counter(select(run) for _ in range(3000))
    assert counts == pytest.approx({0: 1000, 2: 1000, 3: 1000}, rel=0.1)


def test_a_full_tabu_list_releases_its_oldest_move():
    run = tabu_run()
    for move, free in [(0, {1, 2, 3}), (1, {2, 3}), (2, {0, 3}), (0, {1, 3})]:
        learn(run, move, 0)
        assert selectable(run) == free


def test_a_loss_releases_every_other_move():
    run = tabu_run(tabu_length=3)
    for move, gain in [(0, 0), (1, 0), (2, -1)]:
        learn(run, move, gain)
    assert selectable(run) == {0, 1, 3}


def test_weights_stay_between_zero_and_the_number_of_moves():
    run, seen = tabu_run(), []
    for gain in [1] * 6 + [-1] * 6:
        learn(run, 3, gain)
        seen.append(run["weight"][3])
    assert seen == [1, 2, 3, 4, 4, 4, 3, 2, 1, 0, 0, 0]


def test_hill_climbing_takes_gains_only():
    walk = ready_walk(paper_like(30, 1, algorithm="sa"), 1)
    walk.run["acceptance"] = IF_BETTER
    run_until(walk, 20_000)
    assert walk.run["accepted"][0] == walk.run["new_best"][0] > 0


@pytest.mark.parametrize("algorithm", ["sa", "sahh", "tssahh"])
def test_annealing_accepts_about_85_then_1_percent_of_worse_moves(algorithm):
    def rate_without_cooling(walk):
        before = walk.run.copy()
        walk.run["cooling_rate"] = 0
        run_until(walk, before["iteration"] + 200_000)
        feasible, accepted, improved = (
            (walk.run[count] - before[count]).sum()
            for count in ("feasible", "accepted", "improved")
        )
        return (accepted - improved) / (feasible - improved)

    problem = paper_like(64, 1, algorithm=algorithm)
    assert 0.8 < rate_without_cooling(ready_walk(problem, 400_000)) < 0.9
    cooled = ready_walk(problem, 400_000)
    run_until(cooled, 400_000)
    assert 0.003 < rate_without_cooling(cooled) < 0.03


def test_annealing_has_a_temperature_where_no_move_is_worse():
    items = [item(str(number), max_facings=2) for number in range(4)]
    walk = ready_walk(Problem(items=items, shelf_width=0.6, algorithm="sa"), 100)
    assert 0 < walk.run["coldness"] < walk.run["end_coldness"] < np.inf


def test_a_plan_counts_as_stuck_only_if_no_move_is_ever_feasible():
    rng, verdicts = np.random.default_rng(0), set()
    for _ in range(20):
        widths, values = rng.integers(1, 30, (2, 6)).tolist()
        problem = Problem(**knapsack(widths, values, int(rng.integers(10, 90)), algorithm="sahh"))
        walk = ready_walk(problem, 1)
        for move in range(4):
            found = any(propose(walk.run, walk.seats, walk.options, move) for _ in range(2000))
            assert can_move(walk, range(move, move + 1)) == found
            verdicts.add(found)
    assert verdicts == {True, False}
