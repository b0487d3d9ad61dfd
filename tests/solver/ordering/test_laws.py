"""The ten laws on a quick sample. `benchmarks.ordering.laws` runs them on thousands of items."""

from dataclasses import replace

import pytest
from scipy import stats

from tests.support import laws


@pytest.mark.parametrize("law", laws.EXACT)
def test_each_item_obeys(law):
    assert [each for seed in range(3) for each in laws.EXACT[law](laws.department(seed, 30))] == []


def test_no_line_says_that_another_order_would_earn_more():
    assert list(laws.figures_agree_with_the_order(laws.department(0, 100))) == []


def test_every_way_in_gives_the_same_order(client, tmp_path):
    assert list(laws.every_way_in_agrees(laws.department(3, 40), client, tmp_path)) == []


def quick(seed):
    """Items whose orders are gone in weeks."""
    request = laws.department(seed, 60)
    items = [e for e in request["items"] if e["case_size"] < 10 * e["daily_sales"]]
    return request | {"items": [e for e in items if e["lead_time"] < 7 and e["shelf_life"] < 15]}


@pytest.mark.parametrize(("law", "shops"), [(2, 25), (8, 4)])
def test_stated_figures_are_what_play_measures(law, shops):
    results = laws.pooled(laws.PLAYED[law](quick(4), shops, seed=0))
    assert results
    assert all(passes for _, _, passes in results.values()), results


def test_the_laws_notice_a_wrong_order(monkeypatch):
    true = laws.lines_of

    def tripled(request):
        return [replace(line, order_quantity=3 * line.order_quantity) for line in true(request)]

    monkeypatch.setattr(laws, "lines_of", tripled)
    assert list(laws.no_weeks_of_stock(laws.department(0, 30)))
    assert not all(
        passes for *_, passes in laws.pooled(laws.errors_of_play(quick(4), 5, 0)).values()
    )


@pytest.mark.parametrize(
    "fields",
    [
        {"shelf_life": 30, "daily_sales": 1.6, "case_size": 4},
        {"shelf_life": 90, "daily_sales": 0.5, "case_size": 48},
        {
            "shelf_life": 21,
            "daily_sales": 12,
            "case_size": 6,
            "order_cost": 4,
            "holding_cost": 0.02,
        },
        {"shelf_life": 35, "daily_sales": 170, "case_size": 1, "order_cost": 8, "lead_time": 7},
    ],
    ids=["squash", "honey", "onions", "imported apples"],
)
def test_with_a_long_life_our_orders_earn_no_less_than_the_best_order_up_to_rule(fields):
    gains, best = laws.against_order_up_to({"price": 6, "unit_cost": 3} | fields, 4, 200, seed=0)
    assert gains.mean() >= -2 * stats.sem(gains) - 0.001 * best
