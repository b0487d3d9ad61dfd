"""The quick readers give what the usual ones give, or leave the request to them."""

import json
import random

import numpy as np
import pytest
from pydantic import field_validator

from app.examples import example_problem
from app.exporting.plan.formats import PLAN_JSON, plan_json
from app.exporting.plan.quick_json import solved_as_json
from app.importing.json import light_refusals
from app.importing.json import quick as quick_json
from app.importing.json.parsing import parse_json
from app.importing.json.quick import quick_order, quick_problem
from app.importing.json.quick_types import field_readers
from app.importing.json.repeats import without_repeats
from app.importing.json.requests import read_request
from app.schemas.evaluation import EvaluationRequest
from benchmarks.layout.instances import paper_like
from solver import (
    History,
    Item,
    Limits,
    OrderRequest,
    Problem,
    ProblemError,
    SimulationRequest,
    evaluate,
    solve,
)
from solver.demand.history import sales_of
from solver.internal import Input, validated

LIMITS = Limits(items=6, shelves=2)
WORDS = r"""
    null true false 0 -0 -0.0 1 2.0 2.5 -1 1e2 1e-9 1e-10 0.001 0.99 1e12 1.1e12 1e400
    NaN Infinity 28 29 10001 1000000001 9223372036854775808 54.420000000000002 01 1.
    "" "3" "a" "unit" "weight" "gh2" "sa" "\ud83d" "\u00e4\n" [] [1] ["a",2] {}
    ["mon"] ["Mon"] [[1]] [null] [{"quantity":1,"days_left":2}] {"price":3}
    "2025-01-05" "2025-1-5" "2025-02-30" "1899-12-31" "3000-01-01" "2025-01-05T00:00"
"""
ODD = [
    *WORDS.split(),
    *(f'[{{"quantity":1,"date":"{day}"}}]' for day in ("2025-01-05", "1899-12-31")),
    *(f'"{letter * length}"' for letter in "xä🍎" for length in (200, 201, 500, 501)),
    json.dumps(["mon"] * 8),
]


def with_odd_values(rng, data, places):
    """As bytes. Each place is a container and a key; now and then a byte is changed too."""
    chosen = rng.choices(places, k=rng.choice([0, 1, 1, 1, 2]))
    for container, key in chosen:
        container[key] = "<odd>"
    text = json.dumps(data)
    while '"<odd>"' in text:
        text = text.replace('"<odd>"', rng.choice(ODD), 1)
    content = bytearray(text.encode())
    if rng.random() < 0.1:
        content[rng.randrange(len(content))] = rng.randrange(256)
    return bytes(content)


def some_problem(rng):
    items = [
        {"id": rng.choice([n, f"item-{n}"]), "price": rng.uniform(2, 6), "daily_sales": 4 + n}
        | rng.choice([{}, {"current_facings": n}, {"min_facings": 0.0, "category": "a"}])
        | rng.choice([{}, {}, {"sold_by": "weight", "case_size": 3 * 1.14}, {"current_shelf": 2}])
        for n in range(rng.randint(1, 7))
    ]
    shelves = [{"id": "a", "width": 5}, {"id": 2, "width": 4}]
    data = {
        "items": items,
        "defaults": {"facing_width": 0.5, "unit_cost": 1.5, "shelf_life": 5, "order_cost": 3},
    } | ({"shelves": shelves} if rng.random() < 0.2 else {"shelf_width": 8})
    places = [(rng.choice(items), name) for name in (*Item.model_fields, "other")] * 3
    places += [(data, name) for name in (*Problem.model_fields, "other") if name != "time_limit"]
    return with_odd_values(rng, data, places)


def outcome(work, *arguments):
    try:
        return work(*arguments)
    except ProblemError as error:
        return error.faults


def timeless(plan):
    """As text, which tells 1 from 1.0, and keeps the order of the fields."""
    return json.dumps(json.loads(plan) | {"seconds": 0}) if hasattr(plan, "decode") else plan


def usual_json(problem):
    return PLAN_JSON.dump_json(solve(problem, limits=LIMITS))


@pytest.mark.parametrize("seed", range(4))
def test_a_problem_that_is_read_quickly_is_valid_and_gets_the_same_plan(seed):
    rng, taken = random.Random(seed), 0
    for _ in range(1000):
        text = some_problem(rng)
        if (quick := quick_problem(text, LIMITS)) is None:
            continue
        taken += 1
        usual = read_request(Problem, text, LIMITS)
        for light, item in zip(quick_json._problem_in(text)["items"], usual.items, strict=True):
            for name, value in item:
                assert repr(getattr(light, name)) == repr(value), text
        assert dict(quick) | {"items": None} == dict(usual) | {"items": None}
        if taken % 3 == 0:
            ours = outcome(solved_as_json, quick, LIMITS)
            assert timeless(ours) == timeless(outcome(usual_json, usual)), text
    assert 150 < taken < 600


@pytest.mark.parametrize("model", [Problem, OrderRequest, EvaluationRequest, SimulationRequest])
def test_a_large_request_is_refused_lightly_with_the_usual_faults(monkeypatch, model):
    monkeypatch.setattr(light_refusals, "MANY_ITEMS", 1)
    rng, refused = random.Random(5), 0
    for _ in range(2000):
        data = outcome(parse_json, text := some_problem(rng))
        if not isinstance(data, dict) or not isinstance(data.get("items"), list):
            continue
        for item in data["items"] if model is OrderRequest else ():
            if isinstance(item, dict) and rng.random() < 0.3:
                lots = [{"quantity": 2, "days_left": rng.choice([1, 1, 1, -1])}]
                item["stock"] = rng.choice([3, 2.5, lots, lots, "many"])
        asked = {"problem": data, "plan": []} if "problem" in model.model_fields else data
        light = outcome(light_refusals._refuse_lightly, model, asked)
        usual = outcome(validated, model, asked)
        if data["items"]:
            assert light == (None if isinstance(usual, model) else usual), text
            refused += light is not None
    assert refused > 500


@pytest.mark.parametrize("many", [1, 10_000])
def test_a_plan_is_judged_alike_by_the_quick_reader(monkeypatch, many):
    monkeypatch.setattr(quick_json, "MANY_ITEMS", many)
    problem = example_problem("produce-shelves") | {"min_fill": None, "keep_together": False}
    plan = solve(validated(Problem, problem)).items
    entries = [
        {"id": e.id, "facings": e.facings, "shelf": e.shelf, "position": e.position} for e in plan
    ]
    request = {"problem": problem | {"keep_together": True}, "plan": entries}
    text = json.dumps(request).encode()
    assert quick_json.quick_request(text, Limits())
    light = read_request(EvaluationRequest, text, Limits(), light=True)
    usual = validated(EvaluationRequest, request)
    assert evaluate(light.problem, light.plan) == evaluate(usual.problem, usual.plan)


@pytest.mark.parametrize("name", ["paper-item", "produce-department", "produce-shelves"])
def test_the_examples_are_read_quickly(name):
    assert quick_problem(json.dumps(example_problem(name)).encode(), Limits()) is not None


@pytest.mark.parametrize("count", [250, 10_001])
def test_a_long_plan_is_written_whole(count):
    problem = paper_like(count, 1, defaults={"current_facings": 2, "category": ',"items":[]'})
    usual = PLAN_JSON.dump_json(plan := solve(problem))
    assert plan_json(plan) == usual
    quick = quick_problem(problem.model_dump_json(exclude_unset=True).encode(), Limits())
    assert timeless(solved_as_json(quick, Limits())) == timeless(usual)


def some_morning(rng):
    history = {
        "date": [f"2025-01-0{rng.randint(1, 3)}" for _ in range(4)],
        "id": rng.choices(["a", 7], k=4),
        "quantity": [3, 2.5, 0, -1],
    }
    for name in rng.sample(sorted(History.model_fields.keys() - history.keys()), 3):
        values = ["x", "y", ""] if name in ("name", "category") else [1, 0.5]
        values += [True, False] * (name in ("sold_out", "promotion", "delivered"))
        history[name] = rng.choices([*values, None], k=4)
    item = {"id": "a", "price": 2, "unit_cost": 1, "shelf_life": 3}
    data = {"items": [item], "history": history}
    places = [(column, rng.randrange(4)) for column in history.values()] * 4
    places += [(history, name) for name in (*history, "other")]
    places += [(data, name) for name in ("date", "seed", "history", "shelf_width", "id", "other")]
    return with_odd_values(rng, data, [*places, (item, "price")])


def morning_in(data):
    asked = read_request(OrderRequest, data, LIMITS)
    sales = sales_of(asked.history)
    rows = {name: np.asarray(column).tolist() for name, column in vars(sales.history).items()}
    return repr([dict(asked) | {"history": rows}, sales.ids, sales.names, sales.categories])


@pytest.mark.parametrize("indent", [None, 1])
def test_a_list_without_its_repeats_spells_the_same_list(indent):
    rng = random.Random(1)
    texts = ["".join(rng.choices('a",\\ []{ä', k=rng.randrange(5))) for _ in range(3000)]
    numbers = [rng.random() for _ in range(30_000)]
    for entries in ([], [1], rng.choices([*texts, *numbers, None, True], k=90_000), [7] * 99):
        shorter, places = without_repeats(json.dumps(entries, indent=indent).encode())
        values = json.loads(shorter)
        assert [values[place] for place in places] == entries
    assert values == [7]


@pytest.mark.parametrize("seed", range(4))
def test_a_history_that_is_read_quickly_gives_the_same_request_or_refusal(seed):
    rng, taken = random.Random(seed), 0
    for _ in range(1000):
        text = some_morning(rng)
        if quick_order(text) is not None:
            taken += 1
            assert outcome(morning_in, text) == outcome(morning_in, parse_json(text)), text
    assert 250 < taken < 700


def test_a_date_out_of_range_is_named():
    with pytest.raises(ProblemError, match="date must be at most 2999-12-31, but is"):
        read_request(OrderRequest, {"items": [{"id": 1}], "date": "3000-01-01"}, LIMITS)


def test_an_item_has_the_last_name_that_it_was_given():
    history = History(
        date=["2025-01-03", "2025-01-02", "2025-01-02", "2025-01-01", "2025-01-01"],
        id=["b", "b", "b", "b", "a"],
        quantity=[1, 2, 3, 4, 5],
        name=["", "old", "new", "oldest", None],
        price=[1, None, 1, 1, 1],
    )
    sales = sales_of(history)
    assert (sales.ids, sales.names, sales.categories) == (["b", "a"], ["new", None], [None, None])
    assert np.isnan(sales.history.price).tolist() == [False, True, False, False, False]


def test_a_field_with_a_rule_of_its_own_is_left_to_pydantic():
    class Checked(Input):
        size: float | None = None

        @field_validator("size")
        @classmethod
        def _positive(cls, size):
            return abs(size)

    rule = field_readers(Checked)["size"]
    assert (rule.plain, rule.finish(-2)) == (None, 2)


def test_the_models_have_no_check_that_the_quick_readers_would_skip():
    assert not Item.__pydantic_decorators__.model_validators
    assert not Problem.__pydantic_decorators__.field_validators
