"""Validation that stops early must accept and refuse just what Pydantic's own does."""

import random
import tracemalloc

import pytest
from pydantic import ValidationError

from solver import History, Problem, ProblemError
from solver.schema.stopping import errors_in
from solver.schema.validation import validated
from tests.support.problems import item, wild_problem

JUNK = [None, "", "3", -1, 2.5, True, [], [[]], {}, {"a": 1}, [1, "x", None]]


@pytest.mark.parametrize("count", [3, 1500])
def test_the_same_verdict_as_pydantic(count):
    rng = random.Random(count)
    for seed in range(60 if count < 10 else 6):
        data = wild_problem(seed, count, rules=True, shelves=3 * (seed % 2))
        for _ in range(seed % 4):
            field = rng.choice(["price", "id", "allowed_shelves", "stock", "delivery_days", "x"])
            rng.choice(data["items"])[field] = rng.choice(JUNK)
        try:
            expected = Problem.model_validate(data)
        except ValidationError as error:
            places = [(each["loc"], each["type"]) for each in error.errors()]
            assert [(each["loc"], each["type"]) for each in errors_in(Problem, data)[0]] == places
        else:
            assert validated(Problem, data) == expected


@pytest.mark.parametrize(
    ("model", "data"),
    [
        (Problem, {"items": [item(price="4")] * 200_000, "shelf_width": 1}),
        (Problem, {"items": [item(allowed_shelves=[[]] * 900)] * 900, "shelf_width": 1}),
        (History, {name: [None] * 200_000 for name in ("date", "id", "quantity")}),
    ],
    ids=["items", "lists in items", "columns"],
)
def test_a_flood_of_faults_is_not_gathered(model, data):
    tracemalloc.start()
    with pytest.raises(ProblemError) as refusal:
        validated(model, data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(refusal.value.faults) == 101
    assert refusal.value.faults[-1].message == "There are at least 900 more."
    assert peak < 20e6


def test_the_faults_of_a_model_s_own_check_are_all_counted():
    items = [item(str(number), price=None) for number in range(500)]
    with pytest.raises(ProblemError, match=r"There are 400 more\.$"):
        validated(Problem, {"items": items, "shelf_width": 1})
