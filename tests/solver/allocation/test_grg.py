"""GRG against SciPy's SLSQP on the paper's own variables, and each of its steps."""

import itertools

import numpy as np
import pytest
from scipy.optimize import minimize

from benchmarks.layout.instances import paper_like
from solver import Limits, Problem, ProblemError, check, solve
from solver.allocation.grg.ascent import ascend
from solver.allocation.grg.basis import BasicVariables, basis_at, restore
from solver.allocation.grg.direction import reduced_at
from solver.allocation.grg.model import BACK_ROOM, CYCLE, FACINGS, LEFT, model_of
from solver.allocation.grg.multistart import random_point
from solver.allocation.grg.rounding import rounded
from solver.runtime.budget import Budget
from solver.table.instance import instance_of
from solver.table.profits import build_table
from tests.support.problems import item, wild_problem
from tests.support.reference import assert_sound, brute_force, cycle, filled, shelves_of


def parts(problem):
    instance = instance_of(problem, Limits())
    table = build_table(instance, Budget(60))
    return model_of(instance, table), table


def slsqp(data):
    """The continuous optimum near the best whole plan, in s, q and r."""
    items, (shelf,) = (
        [filled(each, data.get("defaults")) for each in data["items"]],
        shelves_of(data),
    )
    widths, depths, lives = (
        np.array([each[field] for each in items])
        for field in ("facing_width", "units_per_facing", "shelf_life")
    )

    def cycles(x):
        rows, factor = zip(items, x.reshape(-1, 3), strict=True), shelf.get("demand_factor", 1)
        return np.array([cycle(each, *row, factor=factor) for each, row in rows]).T

    def slack(x):
        s, q, r = x.reshape(-1, 3).T
        spare = shelf["width"] - widths @ s
        return np.r_[spare, q - depths * s, depths * s - r, q - r - 1, lives - cycles(x)[1]]

    result = minimize(
        lambda x: data["shelf_cost"] * widths @ x[::3] - cycles(x)[0].sum(),
        np.ravel([(r.facings, r.order_quantity, r.surplus) for r in solve(Problem(**data)).items]),
        method="SLSQP",
        bounds=[(1, 12), (1, None), (0, None)] * len(items),
        constraints={"type": "ineq", "fun": slack},
        options={"ftol": 1e-9, "maxiter": 500},
    )
    assert slack(result.x).min() > -1e-6
    return -result.fun


VARIANTS = {
    "paper-like": {},
    "shelf life binds": {"shelf_life": 2},
    "surplus pays": {"discount_price": 100, "shelf_life": 3},
    "deep facings": {"units_per_facing": 6},
    "no back room": {"order_cost": 0.5, "holding_cost": 1, "units_per_facing": 4},
}


def variant(name, seed=0):
    data = paper_like(4, seed).model_dump(exclude_none=True)
    return data | {"items": [each | VARIANTS[name] for each in data["items"]]}


@pytest.mark.parametrize("start_from", ["random", "gh3"])
@pytest.mark.parametrize(
    "data",
    [
        *(pytest.param(variant(name), id=name) for name in VARIANTS),
        pytest.param(variant("paper-like") | {"shelf_width": 9, "shelf_cost": 40}, id="spare room"),
        pytest.param(
            variant("paper-like")
            | {"shelf_width": None, "shelves": [{"id": "a", "width": 0.6, "demand_factor": 1.5}]},
            id="demand factor",
        ),
    ],
)
def test_the_relaxed_optimum_is_that_of_scipy(data, start_from):
    plan = solve(Problem(**data | {"algorithm": "grg", "parameters": {"start_from": start_from}}))
    assert plan.search.relaxed_profit == pytest.approx(slsqp(data), rel=1e-6)
    assert plan.search.starts == (1 if start_from == "gh3" else 10)
    assert_sound(data, plan)


def test_far_from_the_papers_values_the_plan_is_sound_and_the_relaxation_is_higher():
    solved = 0
    for seed in range(16):
        data = wild_problem(seed, 4)
        for each in data["items"]:
            each["min_facings"] = 1
        if (optimum := brute_force(data)) is not None:
            plan = solve(Problem(**data, algorithm="grg"))
            assert_sound(data, plan)
            assert plan.profit - 1e-6 <= optimum <= plan.search.relaxed_profit + 1e-6
            solved += 1
    assert solved >= 6


@pytest.mark.parametrize("name", VARIANTS)
def test_every_step_is_feasible_and_none_loses_profit(name):
    data = variant(name, seed=1)
    model, _ = parts(Problem(**data))
    steps = list(ascend(model, random_point(model, np.random.default_rng(0))))
    for point, profit in steps:
        total = 0
        for each, (s, back_room, left, _) in zip(map(filled, data["items"]), point.T, strict=True):
            shown, beta = s * each["units_per_facing"], each["space_elasticity"]
            q = shown + each["demand_scale"] * s**beta * back_room
            earned, length, r = cycle(each, s, q, shown * left ** (1 / (1 - beta)))
            assert 1 <= s <= 12
            assert 0 <= r <= shown <= q
            assert length <= each["shelf_life"] * (1 + 1e-8)
            total += earned - data["shelf_cost"] * s * each["facing_width"]
        assert profit == pytest.approx(total)
        assert model.widths @ point[FACINGS] <= data["shelf_width"] * (1 + 1e-12)
    assert all(before[1] <= after[1] for before, after in itertools.pairwise(steps))
    assert steps[-1][1] > steps[0][1]


def test_the_reduced_gradient_is_the_slope_while_the_basic_variables_follow():
    model, _ = parts(paper_like(5, 0))
    point = random_point(model, np.random.default_rng(0))
    basis, profits = basis_at(model, point), model.profits(point)
    assert basis.shelf_item is not None
    gradient = reduced_at(model, point, profits, basis).gradient
    for index in np.ndindex(point.shape):
        moved = point.copy()
        moved[index] += 1e-7
        slope = (model.profits(restore(model, moved, basis, 0.0)) - profits).sum() / 1e-7
        assert gradient[index] == pytest.approx(slope, rel=1e-4, abs=1e-4)


def test_a_basic_variable_that_meets_its_bound_hands_over():
    model, _ = parts(Problem(items=[item()], shelf_width=9))
    sell_out = model.sell_out(np.array([6.0]))[0]
    point = np.array([[6.0], [1.0], [0.2], [sell_out / 2]])
    restore(model, point, BasicVariables(np.array([BACK_ROOM]), None), 0.0)
    assert point[[BACK_ROOM, LEFT, CYCLE], 0] == pytest.approx([0, 0.5, sell_out / 2])
    assert basis_at(model, point).rows.tolist() == [LEFT]


@pytest.mark.parametrize(
    ("facings", "ticks", "shelf_cost", "expected"),
    [
        ([2.3, 1.9, 3.8], 8, 0, [2, 2, 4]),
        ([2.3, 1.9, 3.8], 7, 0, [2, 2, 3]),
        ([2.0, 2.0, 3.5], 30, 0, [2, 2, 4]),
        ([2.3, 1.9, 3.8], 8, 1000, [2, 1, 3]),
        ([2.0, 2.0, 2.0], 5, 0, [2, 2, 1]),
    ],
)
def test_rounding_up_goes_by_fraction_where_it_fits_and_pays(facings, ticks, shelf_cost, expected):
    problem = Problem(items=[item(name) for name in "abc"], shelf_width=9, shelf_cost=shelf_cost)
    _, table = parts(problem)
    assert table.facings[rounded(table, ticks, np.array(facings), Budget(60))].tolist() == expected


@pytest.mark.parametrize("entry", [check, solve])
@pytest.mark.parametrize(
    ("fields", "extra", "path"),
    [
        ({"min_facings": 0}, {}, "items[1].min_facings"),
        ({"case_size": 6}, {}, "items[1].case_size"),
        ({"min_order": 6}, {}, "items[1].min_order"),
        ({"max_order": 60}, {}, "items[1].max_order"),
        ({"delivery_interval": 1}, {}, "items[1].delivery_interval"),
        ({"current_facings": 1}, {"change_cost": 1}, "change_cost"),
        ({"current_facings": 1}, {"max_changes": 1}, "max_changes"),
    ],
)
def test_a_rule_that_is_not_smooth_is_refused_with_a_way_out(entry, fields, extra, path):
    data = {"items": [item("a"), item("b", **fields)], "shelf_width": 1, **extra}
    with pytest.raises(ProblemError) as caught:
        entry(Problem(**data, algorithm="grg"))
    (fault,) = caught.value.faults
    assert (fault.code, fault.path) == ("unsupported_rule", path)
    assert "Use exact" in fault.message
