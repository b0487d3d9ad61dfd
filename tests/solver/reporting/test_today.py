"""Today's display: `current_shelf`, the list of moves, and the gain from filling empty width."""

import itertools
import math
import random

import pytest

from solver import InfeasibleError, Problem, ProblemError, evaluate, solve
from solver.internal import validated
from tests.support import reference
from tests.support.problems import item, wild_problem

SHELVES = [{"id": "eye", "width": 0.4, "demand_factor": 1.25}, {"id": "low", "width": 0.4}]


def placed_problem(seed):
    problem, rng = wild_problem(seed, 4, True, shelves=2, most_facings=4), random.Random(seed)
    for each in problem["items"]:
        each |= {"current_facings": rng.randint(0, 2), "current_shelf": f"shelf-{rng.randrange(2)}"}
    return problem | ({"max_changes": 1 + seed % 3} if seed % 2 else {})


def solved(seeds):
    for problem in map(placed_problem, seeds):
        try:
            yield problem, solve(Problem(**problem, max_gap=0))
        except InfeasibleError:
            assert reference.brute_force(problem) is None


def test_a_move_is_a_change_and_the_moves_rebuild_the_plan():
    actions = set()
    for problem, plan in solved(range(80)):
        reference.assert_sound(problem, plan)
        assert plan.profit == pytest.approx(reference.brute_force(problem), abs=1e-8)
        assert evaluate(Problem(**problem), plan.items).profit == pytest.approx(plan.profit)
        display = {i["id"]: (i["current_shelf"], i["current_facings"]) for i in problem["items"]}
        display |= {move.id: (move.shelf, move.facings) for move in plan.moves}
        assert {name: place for name, place in display.items() if place[1]} == {
            row.id: (row.shelf, row.facings) for row in plan.items if row.facings
        }
        assert len(plan.moves) == plan.totals.changes
        places = [(m.shelf or m.current_shelf, m.position if m.facings else -1) for m in plan.moves]
        assert places == sorted(places)
        actions |= {move.action for move in plan.moves}
    assert actions == {"remove", "add", "move", "grow", "shrink"}


def best_filling(problem, plan):
    """Enumerates every way to add facings where the items stand."""
    choices = []
    for given, row, options in zip(
        problem["items"], plan.items, reference.options_of(problem), strict=True
    ):
        level, today = int(given["current_shelf"][-1]), row.profit - row.gain
        width = given["current_facings"] * reference.written(given["facing_width"])
        wider = [
            (level, w, 1, v - today) for on, w, _, v in options if on == level and w > width > 0
        ]
        choices.append([(level, width, 0, 0.0), *wider])
    return max(
        sum(option[3] for option in each)
        for each in itertools.product(*choices)
        if sum(option[2] for option in each) <= problem.get("max_changes", math.inf)
        and all(
            sum(option[1] for option in each if option[0] == level) <= reference.written(s["width"])
            for level, s in enumerate(problem["shelves"])
        )
    )


def test_the_gain_from_filling_matches_enumeration():
    gains = []
    for problem, plan in solved(range(150)):
        if not plan.current.fits:
            assert (plan.current.gain_from_filling, plan.current.space_unused) == (None, None)
            continue
        gains.append(max(min(best_filling(problem, plan), plan.current.gain), 0))
        assert plan.current.gain_from_filling == pytest.approx(gains[-1], rel=0.01, abs=1e-9)
    assert 5 < sum(gain > 0 for gain in gains) < len(gains)


def test_daily_sales_are_those_on_todays_shelf():
    fields = {"demand_scale": None, "daily_sales": 30, "current_facings": 4, "min_facings": 4}
    kale = item("kale", **fields, current_shelf="eye")
    problem = Problem(items=[kale], shelves=SHELVES)
    plain = solve(Problem(items=[item("kale", **fields)], shelf_width=0.4))
    plan = solve(problem)
    assert (plan.current.profit, plan.moves) == (pytest.approx(plain.profit), [])
    level = Problem(items=[kale], shelves=[SHELVES[0] | {"demand_factor": 2}]).shelves
    assert solve(problem.model_copy(update={"shelves": level})).profit == pytest.approx(
        plain.profit
    )


def test_the_gain_is_measured_against_the_real_display():
    items = [item(current_facings=4, current_shelf="low")]
    plan = solve(Problem(items=items, shelves=SHELVES))
    assert (plan.current.gain > 10, plan.moves[0].action) == (True, "move")
    assert solve(Problem(items=items, shelves=SHELVES, max_changes=0)).items[0].shelf == "low"


def test_a_current_shelf_must_exist():
    with pytest.raises(ValueError, match="current_shelf is 'top', which is not the id"):
        Problem(items=[item(current_shelf="top")], shelves=SHELVES)
    plan = solve(Problem(items=[item(current_shelf="top")], shelf_width=1))
    assert ([each.code for each in plan.warnings], plan.moves) == (["shelves_unknown"], None)


@pytest.mark.parametrize("field", ["shelves", "category_order", "allowed_shelves"])
def test_a_million_junk_entries_are_one_fault(field):
    junk = {field: [None] * 10**6}
    fields = {"items": [item(**junk)]} if field == "allowed_shelves" else {"items": [item()]} | junk
    with pytest.raises(ProblemError) as caught:
        validated(Problem, fields | {"shelf_width": 1})
    assert len(caught.value.faults) == 1
    assert "must have at most" in caught.value.faults[0].message


def carried_out(moves, display):
    """`display` has the shelf and facings of all that stands today. Each move must make sense."""
    display = dict(display)
    for move in moves:
        shelf, facings = display.pop(move.id, (None, 0))
        assert move.current_facings in (None, facings)
        assert move.current_shelf in (None, shelf) or not facings
        if move.action in ("grow", "shrink"):
            assert 0 < facings != move.facings
            display[move.id] = shelf, move.facings
        elif move.action != "remove":
            assert move.action == "move" or not facings
            display[move.id] = move.shelf, move.facings
    return display


@pytest.mark.parametrize("shelves", [0, 3])
def test_the_moves_give_the_plan_however_little_the_shop_has_said(shelves):
    checked = 0
    for seed in range(100):
        problem, rng, display = wild_problem(seed, 6, shelves=shelves), random.Random(seed), {}
        for number, each in enumerate(problem["items"]):
            shelf, facings = f"shelf-{rng.randrange(3)}" if shelves else None, rng.randint(0, 2)
            if facings:
                display[each["id"]] = shelf, facings
            if (number == 0 and not shelves) or rng.random() < 0.7:
                each["current_facings"] = facings
            if seed % 2 and rng.random() < 0.7:
                each["current_shelf"] = shelf
        try:
            plan = solve(Problem(**problem))
        except InfeasibleError:
            continue
        checked += 1
        planned = {row.id: (row.shelf, row.facings) for row in plan.items if row.facings}
        assert carried_out(plan.moves, display) == planned
    assert checked > 50
