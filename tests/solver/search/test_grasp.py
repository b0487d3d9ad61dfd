"""GRASP's candidate list and its starts, against Figure 9 written out plainly."""

from types import SimpleNamespace

import numpy as np
import pytest

from benchmarks.layout.instances import paper_like
from solver import solve
from solver.search.candidates import candidates_of, construct, enlist
from solver.search.state import RUN
from solver.table.profits import Options


def figure_9(options, ranks, theta, choice, room):
    """The chance of each plan that the construction can end in."""
    start, width, _ = options
    listed = [
        item
        for item, option in enumerate(choice)
        if option + 1 < start[item + 1] and width[option + 1] - width[option] <= room
    ]
    if not listed:
        return {choice: 1.0}
    least, most = (extreme(ranks[choice[item]] for item in listed) for extreme in (min, max))
    restricted = [item for item in listed if ranks[choice[item]] >= least + theta * (most - least)]
    chances = {}
    for item in restricted:
        option = choice[item]
        grown = (*choice[:item], option + 1, *choice[item + 1 :])
        left = room - (width[option + 1] - width[option])
        for plan, chance in figure_9(options, ranks, theta, grown, left).items():
            chances[plan] = chances.get(plan, 0) + chance / len(restricted)
    return chances


@pytest.mark.parametrize("theta", [0.0, 0.5, 0.85, 1.0])
@pytest.mark.parametrize("seed", range(3))
def test_construction_draws_evenly_from_the_restricted_candidate_list(theta, seed):
    rng = np.random.default_rng(seed)
    width = (rng.integers(2, 8, (5, 1)) * np.arange(1, 4)).ravel()
    options, ranks = Options(np.arange(0, 16, 3), width, np.zeros(15)), rng.integers(-9, 30, 15) / 1
    table = SimpleNamespace(options=options, owner=np.arange(15) // 3)
    candidates, run, shares = candidates_of(table, ranks, ranks.argsort()), np.zeros(1, RUN)[0], {}
    for _ in range(2000):
        choice, run["room"] = options.start[:-1].copy(), 14
        enlist(candidates, choice)
        assert construct(run, candidates, theta, choice)
        shares[tuple(choice)] = shares.get(tuple(choice), 0) + 1 / 2000
    chances = figure_9(options, ranks, theta, tuple(options.start[:-1]), 14)
    assert dict.fromkeys(chances, 0) | shares == pytest.approx(chances, abs=0.04)
    assert shares.keys() <= chances.keys()


def test_only_a_theta_below_one_builds_anything_but_the_plan_of_gh3():
    def gain(seed, theta):
        parameters = {"theta": theta, "starts": 50}
        plan = solve(paper_like(8, seed, algorithm="grasp", iterations=50, parameters=parameters))
        return plan.profit > plan.search.start_profit and not plan.search.moves[0].new_best

    assert any(gain(seed, 0.7) for seed in range(10))
    assert not any(gain(seed, 1) for seed in range(10))


@pytest.mark.parametrize(
    ("fields", "starts", "iterations"),
    [
        ({}, 100, 100 * 20**2),
        ({"iterations": 1003, "parameters": {"starts": 7}}, 7, 1003),
        ({"iterations": 5}, 5, 5),
    ],
)
def test_the_starts_share_the_iterations(fields, starts, iterations):
    plan = solve(paper_like(20, 0, algorithm="grasp", **fields))
    assert (plan.search.starts, plan.search.iterations) == (starts, iterations)
    assert plan.stop_reason == "iterations"
    assert plan.search.moves[0].accepted == plan.search.moves[0].improved
