"""What a plan says about itself."""

from dataclasses import replace

import pytest

from app.examples import example_problem
from solver import Item, Problem, proc_qr, solve
from tests.support import reference
from tests.support.problems import item

COSTS = ("purchase", "order", "holding", "shelf")


@pytest.fixture(scope="module")
def department():
    problem = example_problem("produce-department")
    return problem, solve(Problem(**problem))


def net(figures):
    costs = sum(getattr(figures, f"{cost}_cost_per_day") for cost in COSTS)
    return figures.revenue_per_day + figures.surplus_revenue_per_day - costs


def test_revenues_less_costs_are_the_profit(department):
    problem, plan = department
    reference.assert_sound(problem, plan)
    assert [net(row) for row in plan.items] == pytest.approx([row.profit for row in plan.items])
    assert net(plan.totals) - plan.totals.change_cost_per_day == pytest.approx(plan.profit)


def test_store_figures_by_hand():
    """Ten a day without fail, and deliveries every three days of two cases of twelve."""
    steady = {"space_elasticity": 0, "decay_rate": 0, "demand_scale": 10, "delivery_interval": 3}
    rules = {"case_size": 12, "max_order": 24, "units_per_facing": 4, "max_facings": 1}
    plan = solve(Problem(items=[item(**steady, **rules)], shelf_width=1))
    row = plan.items[0]
    assert (row.cases, row.peak_back_room, row.cycle_length) == (2, 20, 3)
    figures = row.sales_per_day, row.days_of_supply, row.empty_shelf_days
    assert figures == pytest.approx((8, 0.5, 0.6))
    assert plan.totals.empty_shelf_share == pytest.approx(0.2)
    plan = solve(Problem(items=[item(**steady, case_size=36, shelf_life=3)], shelf_width=1))
    row = plan.items[0]
    figures = row.surplus, row.surplus_share, row.surplus_loss_per_day
    assert figures == pytest.approx((6, 1 / 6, 2 * (2.46 - 1.23)))


def test_gains_are_differences_of_best_policies(department):
    problem, plan = department
    today = 0
    for given, row in zip(problem["items"], plan.items, strict=True):
        whole = Item(**problem["defaults"] | given)
        current, more = (
            proc_qr(whole, facings, shelf_cost=problem["shelf_cost"]).profit
            for facings in (given["current_facings"], row.facings + 1)
        )
        assert (row.gain, row.next_facing_gain) == pytest.approx(
            (row.profit - current, more - row.profit)
        )
        assert row.facings_change == row.facings - given["current_facings"]
        today += current
    assert (plan.current.profit, plan.current.gain) == pytest.approx((today, plan.profit - today))
    assert plan.current.fits


def test_current_facings_that_do_not_fit_or_have_no_order():
    items = [item(current_facings=20), item("kale", current_facings=9, max_order=5)]
    plan = solve(Problem(items=items, shelf_width=1))
    assert not plan.current.fits
    assert plan.current.profit == pytest.approx(proc_qr(Item(**items[0]), 20).profit)
    assert ("current_unworkable", "kale") in [(each.code, each.item) for each in plan.warnings]


def test_each_dropped_item_has_its_own_reason():
    items = [item("loser", price=1), item("crowded", price=4.5), item("winner")]
    plan = solve(Problem(items=items, shelf_width=0.1, defaults={"min_facings": 0}))
    assert "does not pay" in plan.items[0].drop_reason
    assert "space went to other items" in plan.items[1].drop_reason
    assert plan.items[2].drop_reason is None


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"discount_price": 3}, "discount_above_cost"),
        ({"order_cost": 0}, "short_cycle"),
        ({"price": 2}, "price_below_cost"),
        ({"order_cost": 900}, "loses_money"),
        ({"delivery_interval": 1, "min_order": 900}, "high_surplus"),
    ],
)
def test_warnings_are_grouped(fields, code):
    items = [item(f"kale-{number}", **fields) for number in range(50)]
    warnings = solve(Problem(items=[item(), *items], shelf_width=10)).warnings
    [message] = [each.message for each in warnings if each.code == code]
    assert "'kale-0'" in message
    assert "45 more" in message
    assert solve(Problem(items=[item()], shelf_width=10)).warnings == []


def test_assumed_values_are_named():
    known = {"id": 7, "facing_width": 0.1, "price": 2, "unit_cost": 1, "daily_sales": 9}
    items = [known, item(order_cost=1)]
    plan = solve(Problem(items=items, shelf_width=1, defaults={"shelf_life": 4, "order_cost": 2}))
    assumed = {each.field: (each.source, each.value, each.count) for each in plan.assumptions}
    assert assumed["order_cost"] == ("defaults", 2, 1)
    assert assumed["space_elasticity"] == ("built_in", 0.17, 1)
    assert assumed["decay_rate"] == ("built_in", None, 1)
    assert set(plan.items[0].assumed) == set(assumed)
    assert "order_cost" not in plan.items[1].assumed


def test_an_items_own_demand_overrides_a_default_of_the_other_kind():
    plain = solve(Problem(items=[item()], shelf_width=1))
    assert solve(Problem(items=[item()], shelf_width=1, defaults={"daily_sales": 1})).items == (
        plain.items
    )


def test_rules_that_do_not_bind_change_nothing():
    items = [item(str(number), price=4 + number / 3) for number in range(9)]
    loose = {"units_per_facing": 1, "case_size": 1, "min_order": 1, "max_order": 10**6, "height": 9}
    plain = solve(Problem(items=items, shelf_width=2.5))
    ruled = solve(Problem(items=items, shelf_width=2.5, defaults=loose, max_changes=0, max_gap=0))
    assert [replace(row, assumed=()) for row in ruled.items] == [
        replace(row, assumed=()) for row in plain.items
    ]


def test_a_copy_with_other_items_is_solved_for_those():
    problem = Problem(items=[item()], shelf_width=1)
    copy = problem.model_copy(update={"items": (Item(**item("kale", price=9)),)})
    assert solve(copy).items[0].id == "kale"
    assert problem == Problem(items=[item()], shelf_width=1)
