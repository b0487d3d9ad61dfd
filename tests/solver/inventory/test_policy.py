"""proc_qr, and the table that is made of it, against enumeration of every policy."""

import math
import random

import pytest

from solver import Item, LimitError, Limits, Problem, proc_qr
from solver.runtime.budget import Budget
from solver.table.instance import instance_of
from solver.table.profits import build_table
from tests.support import reference
from tests.support.problems import item, wild_item

TWO_PEAKS = item(
    price=5.259,
    discount_price=3.129,
    unit_cost=5.643,
    order_cost=0.245,
    holding_cost=0.25,
    demand_scale=60.002,
    space_elasticity=0.477,
    decay_rate=0.276,
    shelf_life=28.629,
)


def assert_best(given, facings, profit):
    expected = reference.best_profit(reference.filled(given), facings)
    if expected is not None:
        expected = pytest.approx(expected, rel=1e-9, abs=1e-9)
    assert profit == expected, (given, facings)


@pytest.mark.parametrize("rules", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_proc_qr_matches_enumeration(seed, rules):
    rng = random.Random(seed)
    for _ in range(400):
        given, facings = wild_item(rng, rules=rules), rng.randint(1, 12)
        policy = proc_qr(Item(**given), facings)
        assert_best(given, facings, policy and policy.profit)


@pytest.mark.parametrize("rules", [False, True])
def test_warm_starts_in_the_table_lose_nothing(rules):
    rng = random.Random(5)
    items = [wild_item(rng, str(number), rules) | {"max_facings": 8} for number in range(200)]
    instance = instance_of(Problem(items=items, shelf_width=100), Limits())
    table = build_table(instance, Budget(60))
    found = dict(
        zip(zip(table.owner, table.facings, strict=True), table.options.value, strict=True)
    )
    for index, given in enumerate(items):
        for facings in range(1, 9):
            assert_best(given, facings, found.get((index, facings)))


def test_loss_makers_with_long_lives_where_profit_has_two_peaks():
    assert proc_qr(Item(**TWO_PEAKS), 2).profit == pytest.approx(-16.59001771, rel=1e-8)
    rng = random.Random(6)
    for _ in range(300):
        varied = {k: v * rng.uniform(0.5, 1.5) for k, v in TWO_PEAKS.items() if k != "id"}
        given, facings = TWO_PEAKS | varied, rng.randint(1, 6)
        assert_best(given, facings, proc_qr(Item(**given), facings).profit)


@pytest.mark.parametrize("interval", [None, 1])
@pytest.mark.parametrize(
    "extreme",
    [
        {"decay_rate": 1e-12},
        {"decay_rate": 5e-324},
        {"decay_rate": 50, "demand_scale": 1000},
        {"space_elasticity": 0.999},
        {"units_per_facing": 300},
    ],
)
def test_extreme_items_match_enumeration(extreme, interval):
    given = item(delivery_interval=interval, **extreme)
    profit = proc_qr(Item(**given), 3).profit
    assert_best(given | ({"decay_rate": 0} if given["decay_rate"] < 1e-99 else {}), 3, profit)


def test_a_huge_demand_gives_the_economic_order_quantity():
    """With no decay and no elasticity, the model is the classical one."""
    given = item(demand_scale=1e9, decay_rate=0, space_elasticity=0)
    policy = proc_qr(Item(**given), 1)
    assert policy.order_quantity == pytest.approx(math.sqrt(2 * 34.3 * 1e9 / 0.19), rel=1e-3)
    assert policy.profit == pytest.approx(2.57e9 - math.sqrt(2 * 34.3 * 1e9 * 0.19), rel=1e-12)


def test_a_demand_too_large_to_count_names_the_limit():
    with pytest.raises(LimitError, match=r"'apple'.*limit is 1e\+15"):
        proc_qr(Item(**item(demand_scale=1e12, shelf_life=1e6, decay_rate=0)), 1)


def test_ties_between_deliveries_go_to_the_smaller_order():
    """Surplus costs nothing here, so every order that keeps the display full earns the same."""
    free = {"discount_price": 9, "holding_cost": 0, "order_cost": 0, "decay_rate": 0}
    policy = proc_qr(Item(**item(demand_scale=10, delivery_interval=1, **free)), 1)
    assert (policy.order_quantity, policy.cycle_length) == (11, 1)


def test_no_facings_cost_nothing_and_a_slow_item_has_no_policy():
    assert proc_qr(Item(**item()), 0).profit == 0
    assert proc_qr(Item(**item(demand_scale=0.01)), 1) is None
