"""The backtest, against replays written out by hand."""

from datetime import timedelta

import numpy as np
import pytest

from solver import LimitError, Limits, NoPlanError, ProblemError, backtest, order
from tests.support.store_items import MONDAY, history_of

TERMS = {"price": 1, "unit_cost": 0.62, "shelf_life": 3, "sold_by": "weight"}
DAYS, START = 70, 42
FIRST = MONDAY - timedelta(DAYS)
SALES = np.random.default_rng(0).gamma(9, np.resize([2, 2, 2, 2, 3, 4, 3], DAYS)).round(2)


def replay(sales=SALES, columns=None, **fields):
    history = history_of(len(sales), quantity=sales, **(columns or {}))
    request = {"items": [{"id": "a"}], "defaults": TERMS, "history": history}
    return backtest(request | {"start": FIRST + timedelta(START)} | fields)


def by_hand(rule):
    """Each day's order and profit. `rule` sees the lots, and the shop's own sales and sell-outs."""
    lots, due = np.array([0, 0, SALES[START - 28 : START].mean()]), 0
    sold, sold_out = list(SALES[:START]), [False] * START
    for demand in SALES[START:]:
        lots[-1] += due
        due = rule(lots, sold, sold_out)
        sold.append(min(demand, lots.sum()))
        sold_out.append(bool(demand > lots.sum()))
        for ages, wanted in (((2, 1, 0), 0.4 * demand), ((0, 1, 2), 0.6 * demand)):
            for age in ages:
                taken = min(lots[age], wanted)
                lots[age], wanted = lots[age] - taken, wanted - taken
        yield due, 0.38 * sold[-1] - 0.62 * lots[0]
        lots = np.append(lots[1:], 0)


def days_of(rule):
    return np.array([(day.ordered, day.profit) for day in rule.days])


def test_freshshelf_orders_what_todays_order_would_from_its_own_sales():
    def rule(lots, sold, sold_out):
        stock = [{"quantity": float(n), "days_left": left} for left, n in enumerate(lots, 1)]
        history = history_of(
            len(sold), FIRST + timedelta(len(sold)), quantity=sold, sold_out=sold_out
        )
        request = {"items": [{"id": "a", "stock": stock}], "defaults": TERMS, "history": history}
        return order(request).items[0].order_quantity

    assert days_of(replay().freshshelf) == pytest.approx(np.array([*by_hand(rule)]))


@pytest.mark.parametrize("basis", ["recent", "weekday"])
def test_the_par_level_is_the_plain_rule(basis):
    def rule(lots, sold, _):
        recent = np.array(sold[-28:])
        usual = (
            2 * recent.mean() if basis == "recent" else recent[0::7].mean() + recent[1::7].mean()
        )
        return max(round(1.2 * usual - lots.sum()), 0)

    result = replay(par_factor=1.2, par_basis=basis)
    assert days_of(result.par_level) == pytest.approx(np.array([*by_hand(rule)]))
    assert result.par_level.loss == pytest.approx(
        1 - result.par_level.profit / (0.38 * SALES[START:].mean())
    )
    assert result.par_level.profit <= replay().par_level.profit


def test_changing_sales_after_a_date_changes_no_order_on_or_before_it():
    par = {"par_factor": 1.2, "par_basis": "weekday"}
    before = replay(**par)
    for factor in (0, 5):
        after = replay(np.append(SALES[:55], np.append(SALES[55:-1] * factor, 1)), **par)
        for rule in ("freshshelf", "par_level", "standing"):
            one, other = (days_of(getattr(each, rule))[:, 0] for each in (before, after))
            assert one[: 55 - START + 1].tolist() == other[: 55 - START + 1].tolist()
        assert days_of(after.freshshelf)[:, 0].tolist() != days_of(before.freshshelf)[:, 0].tolist()


def test_no_rule_sees_the_demand_that_it_failed_to_serve():
    sold_out = next(n for n, day in enumerate(replay().freshshelf.days) if day.sold_out_share)
    more = SALES.copy()
    more[START + sold_out] *= 3
    assert (days_of(replay(more).freshshelf) == days_of(replay().freshshelf)).all()


def test_days_off_offer_count_for_no_rule():
    gap = SALES.copy()
    gap[50:58] = 0
    result = replay(gap)
    for rule in (result.freshshelf, result.par_level, result.standing):
        assert {(day.profit, day.waste) for day in rule.days[50 - START : 58 - START]} == {(0, 0)}
        assert rule.days[-1].sales > 0


def test_nothing_is_ordered_for_a_day_without_a_delivery():
    result = replay(defaults=TERMS | {"delivery_days": ["wed", "sat"], "case_size": 2.5})
    for rule in (result.freshshelf, result.par_level, result.standing):
        ordering = [day for day in rule.days if day.ordered]
        assert {day.date.strftime("%a") for day in ordering} == {"Tue", "Fri"}
        assert {day.ordered % 2.5 for day in ordering} == {0}


def test_the_stores_own_deliveries_are_a_fourth_line():
    assert replay().store is None
    store = replay(columns={"delivered": SALES + 1}, defaults=TERMS | {"shelf_life": 1}).store
    assert (store.fill_rate, store.waste_per_day) == (1, pytest.approx(1))


def test_a_cancel_gives_the_days_so_far():
    shares = []
    request = {"items": [{"id": "a"}], "defaults": TERMS, "history": history_of(84, quantity=SALES)}
    result = backtest(request, on_progress=shares.append, cancelled=lambda: len(shares) >= 10)
    assert (result.complete, len(result.par_level.days), shares[-1]) == (False, 10, 10 / 42)
    with pytest.raises(NoPlanError):
        backtest(request, cancelled=lambda: True)
    with pytest.raises(LimitError, match="42 item-days; the limit is 41"):
        backtest(request, limits=Limits(replayed_days=41))


@pytest.mark.parametrize(
    ("sales", "fields", "message"),
    [
        (SALES[:10], {}, "needs at least 14"),
        (SALES, {"start": MONDAY}, "start is 2025-06-02, but must be from"),
        (SALES * 0, {}, "none of the items has sales"),
    ],
)
def test_refusals(sales, fields, message):
    with pytest.raises(ProblemError, match=message):
        replay(sales, **fields)


def test_the_history_decides_on_which_days_the_store_was_open():
    told = replay(closed_days=["sun", FIRST + timedelta(50)])
    assert told == replay()
    shut = SALES.copy()
    shut[6::7] = 0
    days = replay(shut).freshshelf.days
    assert {day.ordered for day in days if day.date.weekday() == 6} == {0}


def test_the_par_level_skips_orders_that_cost_money_and_the_gain_has_its_causes():
    terms = TERMS | {"shelf_life": 8, "order_cost": 5}
    result, daily = replay(defaults=terms), replay(defaults=terms, par_extra_days=0)
    orders = [sum(day.ordered > 0 for day in each.par_level.days) for each in (result, daily)]
    assert 2 * orders[0] < orders[1]
    gain = result.gain
    assert gain.total == pytest.approx(result.freshshelf.profit - result.par_level.profit)
    assert gain.sales == pytest.approx(
        0.38 * (result.freshshelf.sales_per_day - result.par_level.sales_per_day)
    )
    assert gain.waste == pytest.approx(result.par_level.waste_cost - result.freshshelf.waste_cost)
    assert abs(gain.order_costs) < daily.gain.order_costs / 2
