"""The closed forms against the paper's figures and against the demand equation itself."""

import math
import random

import pytest
from scipy.integrate import solve_ivp

from solver import Item, ItemDecision, Problem, evaluate, proc_qr
from tests.support import reference
from tests.support.problems import PAPER_ITEM, wild_item


def outcome(item, shelf_cost=0, **decision):
    problem = Problem(items=[item], shelf_width=100, shelf_cost=shelf_cost)
    return evaluate(problem, [ItemDecision(id=item["id"], **decision)])


@pytest.mark.parametrize(
    ("order", "printed"),
    [(2, -391.298), (46, 50.322), (68, 54.319), (79, 54.706), (81, 54.7111), (91, 54.509)],
)
def test_the_papers_table_of_profits(order, printed):
    found = outcome(PAPER_ITEM, 5, facings=2, order_quantity=order, surplus=0)
    assert found.profit == pytest.approx(printed, abs=6e-4)


def test_the_papers_largest_order_is_180():
    assert outcome(PAPER_ITEM, facings=2, order_quantity=180, surplus=0).feasible
    assert not outcome(PAPER_ITEM, facings=2, order_quantity=181, surplus=0).feasible


def test_the_papers_best_policy():
    policy = proc_qr(Item(**PAPER_ITEM), 2, shelf_cost=5)
    assert (policy.order_quantity, policy.surplus) == (81, 0)
    assert policy.profit == pytest.approx(54.7111, abs=1e-4)


def integrate(item, facings, order, until, floor):
    """Follows the stock down to `floor` or to `until`: the time, the stock and the unit-days."""
    shown = facings * item["units_per_facing"]

    def change(time, state):
        visible = min(facings, max(state[0], 1e-300) / item["units_per_facing"])
        demand = item["demand_scale"] * visible ** item["space_elasticity"]
        return [-demand * math.exp(-item["decay_rate"] * time), state[0]]

    def run(start, state, target):
        def reached(_time, state):
            return state[0] - target

        reached.terminal = True
        if state[0] <= target or start >= until:
            return start, state
        path = solve_ivp(change, (start, until), state, events=reached, rtol=1e-11, atol=1e-14)
        return path.t[-1], path.y[:, -1]

    full_until, (stock, held) = run(0, [order, 0], shown)
    end, (stock, _) = run(full_until, [stock, held], floor)
    return end, stock, held + (shown + stock) * (end - full_until) / 2  # The paper's trapezoid.


def assert_matches(item, row, length, surplus, held):
    sold = row.order_quantity - surplus
    earned = (
        item["price"] * sold
        + min(item["discount_price"], item["unit_cost"]) * surplus
        - item["unit_cost"] * row.order_quantity
        - item["order_cost"]
        - item["holding_cost"] * held
    )
    assert row.cycle_length == pytest.approx(length, rel=1e-5)
    assert row.surplus == pytest.approx(surplus, abs=1e-5)
    assert row.profit == pytest.approx(earned / length, rel=1e-5, abs=1e-4)


def random_item(rng, **fields):
    # Near an empty shelf, a high elasticity makes the equation too stiff to integrate.
    return wild_item(rng) | {
        "space_elasticity": rng.choice([0, rng.uniform(0, 0.45)]),
        "decay_rate": rng.choice([0, 1e-12, 1e-6, 1e-3, 0.05, 0.4]),
        "units_per_facing": rng.choice([1, 4]),
        **fields,
    }


def test_free_cycles_match_numerical_integration():
    rng, checked = random.Random(1), 0
    while checked < 60:
        given, facings = random_item(rng), rng.randint(1, 6)
        shown = facings * given["units_per_facing"]
        order, surplus = shown + rng.randint(1, 60), rng.choice([0, rng.randint(0, shown)])
        found = outcome(given, facings=facings, order_quantity=order, surplus=surplus)
        if found.feasible:
            item = reference.filled(given)
            assert_matches(item, found.items[0], *integrate(item, facings, order, 30, surplus))
            checked += 1


def test_delivery_cycles_match_numerical_integration():
    rng, endings = random.Random(2), set()
    for _ in range(90):
        given, facings = random_item(rng, delivery_interval=1), rng.randint(1, 6)
        shown = facings * given["units_per_facing"]
        order, length = shown + rng.randint(0, 40), rng.randint(1, 5)
        row = outcome(given, facings=facings, order_quantity=order, cycle_length=length).items[0]
        item = reference.filled(given)
        end, stock, held = integrate(item, facings, order, length, 0)
        assert_matches(item, row, length, stock, held)
        assert row.empty_shelf_days == pytest.approx(length - end, abs=1e-4)
        endings.add("sold out" if end < length else "full" if stock > shown else "dwindling")
    assert endings == {"sold out", "dwindling", "full"}


def test_daily_sales_are_what_the_current_facings_sell():
    item = PAPER_ITEM | {"demand_scale": None, "daily_sales": 20, "current_facings": 3}
    row = outcome(item | {"delivery_interval": 2}, facings=3, order_quantity=99, cycle_length=2)
    assert row.items[0].sales_per_day == pytest.approx(20)
