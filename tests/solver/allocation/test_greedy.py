"""GH1 to GH4 against Figures 7 and 8 written out with rescans."""

import pytest

from benchmarks.layout.instances import paper_like_items, room_for
from solver import Item, Problem, proc_qr, solve
from tests.support import reference
from tests.support.problems import item, wild_problem

HEURISTICS = ["gh1", "gh2", "gh3", "gh4"]


def as_published(items, width, algorithm):
    def rank(index):
        given, count = items[index], facings[index]
        policy = proc_qr(Item(**given), count)
        if algorithm in ("gh1", "gh2"):
            return policy.profit / (count * given["facing_width"])
        decided = policy.order_quantity, policy.surplus
        before = reference.cycle(reference.filled(given), count - 1e-6, *decided)[0]
        return (policy.profit - before) / (1e-6 * given["facing_width"])

    def free():
        return reference.written(width) - sum(w * s for w, s in zip(widths, facings, strict=True))

    widths = [reference.written(each["facing_width"]) for each in items]
    facings = [12 if algorithm in ("gh2", "gh4") else 1] * len(items)
    while free() < 0:
        facings[min((i for i, s in enumerate(facings) if s > 1), key=rank)] -= 1
    while fitting := [i for i, s in enumerate(facings) if s < 12 and widths[i] <= free()]:
        facings[max(fitting, key=rank)] += 1
    return facings


@pytest.mark.parametrize("algorithm", HEURISTICS)
@pytest.mark.parametrize("seed", range(3))
def test_heaps_choose_as_rescans_do(algorithm, seed):
    items = paper_like_items(7, seed)
    width = room_for(items, 2 + 2 * seed)
    plan = solve(Problem(items=items, shelf_width=width, algorithm=algorithm))
    assert [row.facings for row in plan.items] == as_published(items, width, algorithm)


@pytest.mark.parametrize("rules", [False, True])
def test_plans_are_sound_and_their_bounds_hold(rules):
    for seed in range(40):
        problem = wild_problem(seed, 1 + seed % 6, rules)
        if (optimum := reference.brute_force(problem)) is None:
            continue
        for algorithm in HEURISTICS:
            plan = solve(Problem(**problem, algorithm=algorithm))
            reference.assert_sound(problem, plan)
            assert plan.profit - 1e-7 <= optimum <= plan.upper_bound + 1e-7


def test_a_forward_heuristic_fills_the_shelf_even_at_a_loss():
    problem = {"items": [item()], "shelf_width": 5, "shelf_cost": 100}
    greedy = solve(Problem(**problem, algorithm="gh3"))
    assert (greedy.items[0].facings, greedy.status) == (12, "feasible")
    assert greedy.upper_bound == pytest.approx(solve(Problem(**problem)).profit)


@pytest.mark.parametrize("algorithm", ["gh1", "gh3"])
def test_an_unstocked_item_is_ranked_by_its_first_facing(algorithm):
    items = [item("cheap", min_facings=0), item("dear", price=9, min_facings=0)]
    plan = solve(Problem(items=items, shelf_width=0.1, algorithm=algorithm))
    assert [row.facings for row in plan.items] == [0, 1]
