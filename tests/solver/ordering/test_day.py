"""The day's steps, on lanes and on floats, against a row of single units."""

import numpy as np
import pytest

from solver.ordering.day.shelf import expire, receive, take, thinned
from solver.runtime.compiled import kernel
from solver.runtime.lanes import LANES, exp2, get, log2, put

LIFE, DAYS = 4, 30


@kernel
def live(stock, deliveries, buyers, newest, out):
    for day in range(DAYS):
        first = max(day - LIFE + 2, 1)
        receive(stock, day + 1, day + 2, get(deliveries, day))
        put(out, 3 * day, take(stock, first, day + 2, get(buyers, day), get(newest, day)))
        put(out, 3 * day + 1, expire(stock, max(day - LIFE + 3, 1), day + 2))
        put(out, 3 * day + 2, get(stock, day + 1))


def unit_by_unit(deliveries, buyers, newest, random):
    units = []
    for day in range(DAYS):
        units += [day] * deliveries[day]
        before = len(units)
        for takes_newest in random.permutation(np.arange(buyers[day]) < newest[day]):
            units = units[:-1] if takes_newest else units[1:]
        kept = [born for born in units if day - born < LIFE - 1]
        yield from (before - len(units), len(units) - len(kept), len(kept))
        units = kept


def test_units_are_conserved_and_go_as_single_shoppers_would_take_them():
    random = np.random.default_rng(0)
    deliveries = random.poisson(12, (DAYS, LANES)) * (random.random((DAYS, LANES)) < 0.5)
    buyers = random.poisson(5, (DAYS, LANES))
    tables = deliveries, buyers, random.binomial(buyers, random.random(LANES))
    out = np.zeros((3 * DAYS, LANES), np.float32)
    live(np.zeros((DAYS + 1, LANES), np.float32), *(t.astype(np.float32) for t in tables), out)
    assert (out[::3].sum(axis=0) + out[1::3].sum(axis=0) + out[-1] == deliveries.sum(axis=0)).all()
    for path in range(LANES):
        own, flat = [table[:, path] for table in tables], np.zeros(3 * DAYS)
        live(np.zeros(DAYS + 1), *(each.astype(float) for each in own), flat)
        assert out[:, path].tolist() == flat.tolist() == list(unit_by_unit(*own, random))


@pytest.mark.parametrize(("count", "share"), [(1, 0.3), (3, 0.9), (6, 0.4), (40, 0.97), (500, 0.4)])
def test_thinning_has_the_mean_of_a_binomial_law_and_nearly_its_variance(count, share):
    drawn = np.array([thinned(count, share, luck) for luck in (np.arange(4000) + 0.5) / 4000])
    assert set(drawn) <= set(range(count + 1))
    assert drawn.mean() == pytest.approx(count * share, abs=0.02)
    assert drawn.var() == pytest.approx(count * share * (1 - share), rel=0.25)


@kernel
def powers(table, exponent):
    for row in range(len(table)):
        put(table, row, exp2(log2(get(table, row)) * exponent))


def test_powers_on_lanes():
    values = np.geomspace(1e-12, 1e9, 10 * LANES, dtype=np.float32).reshape(10, LANES)
    table = values.copy()
    powers(table, 0.83)
    assert table == pytest.approx(values.astype(float) ** 0.83, rel=1e-5)
