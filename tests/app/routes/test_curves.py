"""POST /curves, against enumeration."""

import pytest

from tests.support import reference
from tests.support.problems import item, wild_problem


@pytest.mark.parametrize(("seed", "shelves"), [(1, 0), (2, 0), (4, 0), (5, 2)])
def test_each_width_has_its_own_optimum(client, seed, shelves):
    problem = wild_problem(seed, 4, True, shelves, most_facings=3) | {"max_gap": 0}
    expected = []
    for percentage in range(50, 151, 5):
        scaled = [
            shelf | {"width": float(reference.written(shelf["width"]) * percentage / 100)}
            for shelf in reference.shelves_of(problem)
        ]
        expected.append(reference.brute_force(problem | {"shelves": scaled}))
    points = client.post("/curves", json=problem).json()["profit_by_width"]
    assert [each["profit"] for each in points] == pytest.approx(
        [p for p in expected if p is not None]
    )


def test_an_items_curves(client):
    problem = {"items": [item("pear"), item(units_per_facing=3)], "shelf_width": 0.6}
    curves = client.post("/curves?item=apple&widths=false", json=problem).json()
    [apple], planned = curves["items"], client.post("/solve", json=problem).json()["items"][1]
    assert curves["profit_by_width"] == []
    model = reference.filled(problem["items"][1])
    assert [point["profit"] for point in apple["profit_by_facings"]] == pytest.approx(
        [reference.best_profit(model, facings) for facings in range(1, 13)]
    )
    first, *_, last = stock = apple["stock_over_cycle"]
    assert (first["day"], first["stock"]) == (0, planned["order_quantity"])
    assert (last["day"], last["stock"]) == pytest.approx(
        (planned["cycle_length"], planned["surplus"]), abs=1e-6
    )
    sold = (
        model["demand_scale"] * apple["facings"] ** 0.1532 * reference.fresh(model, stock[8]["day"])
    )
    assert stock[8]["stock"] == pytest.approx(first["stock"] - sold)


def test_an_unknown_item_and_too_many(client):
    problem = {"items": [item(str(number)) for number in range(2001)], "shelf_width": 500}
    assert "'kale' is not in the problem" in client.post("/curves?item=kale", json=problem).text
    assert "2,001 items to draw; the limit is 2,000" in client.post("/curves", json=problem).text
