"""The ten laws on a quick sample. `benchmarks.ordering.laws` runs them on thousands of items."""

from dataclasses import replace

import pytest

from tests.support import laws


@pytest.mark.parametrize("law", laws.EXACT)
def test_each_item_obeys(law):
    assert [each for seed in range(3) for each in laws.EXACT[law](laws.department(seed, 30))] == []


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
