"""Today's order against value iteration, once that has shown that it finds known optima."""

import numpy as np
import pytest

from tests.support.store_items import our_policy, store_like
from tests.support.value_iteration import Process, Toy, gap

PUBLISHED = {
    "Temizöz et al., oldest first": (Process(Toy(4, 3, 200, 100, lead_time=0), 12), 386.7904, 1e-3),
    "Temizöz et al., mixed": (Process(Toy(4, 3, 200, 100, freshest_share=0.5), 12), 349.9392, 1e-3),
    "Temizöz et al., two days": (Process(Toy(4, 3, 200, 100, 0, 2, 1.0), 12), 308.5057, 1e-3),
    "Hendrix et al.": (Process(Toy(5, 2, 1, 0.5), 12), 2.2151, 1e-4),
    "Zipkin, geometric": (Process(Toy(5, 90, 5, 1, 1.0, holding_cost=1), 20, 60), 10.18, 5e-3),
    "Bijvank et al.": (
        Process(Toy(5, 90, 15, 1, 0, 2, holding_cost=1, order_cost=5), 24, 60),
        58.54,
        5e-3,
    ),
}


@pytest.mark.parametrize("name", PUBLISHED)
def test_value_iteration_gives_the_published_optimum(name):
    process, profit, digits = PUBLISHED[name]
    assert process.optimum()[0] == pytest.approx(profit, abs=digits)


def test_the_gap_sees_a_plain_rule_fall_short():
    """Temizöz et al. give 315.1008 for the best base stock, against an optimum of 324.1531."""
    process = Process(Toy(4, 3, 200, 100, freshest_share=1.0), 12)
    gaps = [
        gap(process, lambda states, n=level: [max(n - shelf.sum(), 0) for shelf, _ in states])[1]
        for level in (8, 9, 10, 11)
    ]
    assert min(gaps) == pytest.approx((324.1531 - 315.1008) / (400 - 324.1531), abs=1e-3)


def test_orders_are_near_the_optimum_on_store_like_items():
    gaps = [gap(Process(item, most), our_policy(item))[1] for item, most in store_like(100, 24)]
    assert np.mean(gaps) <= 0.005
    assert max(gaps) <= 0.015


@pytest.mark.parametrize(("freshest_share", "jumps"), [(0.0, False), (0.7, True)])
def test_the_optimum_itself_jumps_with_the_stock_where_shoppers_take_the_newest(
    freshest_share, jumps
):
    """A small order would only draw them from the old stock, so it is a full one or none."""
    process = Process(Toy(4, 3, 1, 0.7, lead_time=0, freshest_share=freshest_share), 12)
    best = process.orders[process.optimum()[1].argmin(axis=1)].reshape(13, 13)
    assert (max(np.abs(np.diff(best, axis=axis)).max() for axis in (0, 1)) > 2) == jumps
