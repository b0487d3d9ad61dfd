"""The plan that comes of an item table and an ordinary history."""

import numpy as np
import pytest

from app.importing.items.joining import join_problem
from solver import History, Problem, ProblemError, solve
from solver.demand.history import sales_of
from tests.support.histories import columns

DAYS = np.arange(56)
WOBBLE = np.array([0, 3, -3])[DAYS % 3]
ITEM = {"facing_width": 0.2, "price": 2, "unit_cost": 1.2, "shelf_life": 7, "decay_rate": 0}
ITEM |= {"current_facings": 1, "max_facings": 1, "delivery_interval": 7}


def joined(history, *items):
    problem = {"shelf_width": 1, "items": [ITEM | item for item in items]}
    problem, warnings = join_problem(problem, sales_of(History(**history)))
    return problem, {(each.code, each.item) for each in warnings}


def weekly_order(history, **fields):
    problem, _ = joined(history, {"id": "a"} | fields)
    return solve(Problem(**problem)).items[0].order_quantity


@pytest.mark.parametrize(("price", "order"), [(2, 140), (1, 420)])
def test_the_order_is_for_the_tables_price(price, order):
    offer = DAYS >= 49
    history = columns({"a": 20 + 40 * offer + WOBBLE}, price=2.0 - offer)
    assert weekly_order(history, price=price, unit_cost=0.5) == pytest.approx(order, rel=0.03)


def test_the_order_is_not_cut_by_a_gap_in_supply():
    history = columns({"a": np.where(DAYS < 50, 40 + WOBBLE, np.nan), "b": 8 + WOBBLE})
    assert weekly_order(history) == pytest.approx(280, rel=0.02)


def test_the_order_is_not_raised_by_a_holiday():
    history = columns({"a": np.where(DAYS < 53, 20, 50) + WOBBLE})
    assert weekly_order(history) == pytest.approx(140, rel=0.03)


@pytest.mark.parametrize(("weekdays", "order"), [(range(6), 240), ((4, 5), 80), ((5,), 40)])
def test_a_cycle_counts_calendar_days(weekdays, order):
    history = columns({"a": np.where(np.isin(DAYS % 7, weekdays), 40, np.nan)})
    assert weekly_order(history) == pytest.approx(order, abs=1)


def test_an_item_out_of_season_is_left_out_unless_the_table_gives_its_demand():
    history = columns({"cherries": np.where(DAYS < 14, 30, np.nan), "leeks": 6 + WOBBLE})
    problem, warnings = joined(history, {"id": "cherries"}, {"id": "leeks"})
    assert [item["id"] for item in problem["items"]] == ["leeks"]
    assert ("out_of_season", "cherries") in warnings
    problem, warnings = joined(history, {"id": "cherries", "daily_sales": 9})
    assert problem["items"][0]["daily_sales"] == 9
    assert ("not_on_sale", "cherries") in warnings
    with pytest.raises(ProblemError, match="every item is out of season"):
        joined(history, {"id": "cherries"})
