"""A supplier's calendar and terms: by hand, on random departments, and against the optimum."""

import itertools
import json
import math
from dataclasses import asdict
from datetime import date, timedelta

import numpy as np
import pytest

from solver import ProblemError, backtest, order
from solver.ordering.suppliers.knapsack import Basket, OrderCosts, cheapest
from solver.ordering.suppliers.terms import SupplierTerms
from tests.support import laws
from tests.support.joint_iteration import gap, pairs
from tests.support.store_items import MONDAY, line_for

WORKDAYS = ["mon", "tue", "wed", "thu", "fri"]
ITEMS = [
    {"id": "salad", "shelf_life": 3, "daily_sales": 10, "stock": 12},
    {"id": "apples", "shelf_life": 14, "daily_sales": 8, "stock": 20},
    {"id": "herbs", "shelf_life": 4, "daily_sales": 2, "stock": 3},
]
DEFAULTS = {"price": 2, "unit_cost": 1.2, "case_size": 6, "supplier": "m"}


def day(days):
    return MONDAY + timedelta(days)


def sheet_for(items=ITEMS, **terms):
    suppliers = [{"id": "m", "name": "Market", **terms}]
    return order({"items": items, "defaults": DEFAULTS, "date": MONDAY, "suppliers": suppliers})


def supplied(request=None, item=None, **supplier):
    request = {"suppliers": [{"id": "m", **supplier}]} | (request or {})
    return line_for(request, supplier="m", **(item or {}))


def test_a_lead_time_counts_working_days():
    line = supplied({"date": day(3)}, working_days=WORKDAYS, lead_time=2)
    assert (line.order_by, line.delivery_date) == (day(3), day(7))
    saturday = supplied({"date": day(5)}, working_days=WORKDAYS, lead_time=2)
    assert (saturday.order_by, saturday.delivery_date) == (day(7), day(9))


def test_the_order_before_a_closure_covers_it():
    line = supplied(closed_days=[day(2), day(3)])
    assert (line.delivery_date, line.covers_until) == (day(1), day(3))
    assert line.order_quantity > 60 > supplied().order_quantity


def test_a_supplier_may_close_on_the_countrys_holidays():
    eve = {"date": date(2025, 12, 23), "country": "DE"}
    assert supplied(eve, closed_on_holidays=True).covers_until == date(2025, 12, 26)
    with pytest.raises(ProblemError, match="closed_on_holidays needs the request's country"):
        supplied(closed_on_holidays=True)


def test_an_items_own_fields_win_over_its_suppliers_and_those_over_the_defaults():
    defaults = {"defaults": {"lead_time": 5}}
    assert supplied(defaults, lead_time=3).delivery_date == day(3)
    assert supplied(defaults, {"lead_time": 2}, lead_time=3).delivery_date == day(2)


def test_terms_that_do_not_bind_change_nothing():
    free = order({"items": ITEMS, "defaults": DEFAULTS, "date": MONDAY})
    assert free.suppliers == []
    assert sheet_for().items == sheet_for(min_cases=1, max_cases=90).items == free.items


def test_a_minimum_is_made_up_and_the_answer_says_with_what():
    sheet = sheet_for(min_cases=8, cutoff="14:00")
    (whole,) = sheet.suppliers
    assert (whole.cases, whole.value, whole.fee) == (8, pytest.approx(57.6), 0)
    assert (whole.order_by, whole.delivery_date) == (MONDAY, day(1))
    assert "by 14:00 today. To reach the minimum of 8 cases, there is more of" in whole.explanation
    added = [line for line in sheet.items if line.order_quantity > line.own_quantity]
    assert added
    assert all(e.id in whole.explanation and "terms of Market" in e.explanation for e in added)
    assert whole.terms_cost > 0


def test_waiting_can_be_better_and_a_minimum_that_never_pays_is_flagged():
    stocked = [item | {"stock": 2.5 * item["daily_sales"]} for item in ITEMS]
    waits, never = sheet_for(stocked, min_value=70), sheet_for(min_value=900)
    assert (waits.suppliers[0].cases, waits.suppliers[0].flags) == (0, [])
    assert "Waiting is better" in waits.suppliers[0].explanation
    assert [flag.code for flag in never.items[0].flags] == ["terms_do_not_pay"]


def test_a_fee_is_paid_or_avoided_whichever_costs_less():
    near, far = (sheet_for(delivery_fee=2, free_from=value) for value in (50, 500))
    assert (near.totals.delivery_fees, far.totals.delivery_fees) == (0, 2)
    assert "To reach free delivery at 50.00" in near.suppliers[0].explanation


def test_a_chosen_order_stays_and_the_others_make_up_the_rest():
    items = [ITEMS[0] | {"chosen_order": 6}, *ITEMS[1:]]
    sheet = sheet_for(items, min_cases=9)
    assert (sheet.items[0].cases, sheet.suppliers[0].flags) == (1, [])
    assert sheet.suppliers[0].cases >= 9
    broken = sheet_for([ITEMS[0] | {"chosen_order": 60}, *ITEMS[1:]], max_cases=4)
    assert [line.cases for line in broken.items] == [10, 0, 0]
    assert "terms_broken" in [flag.code for flag in broken.items[0].flags]


def test_what_is_on_order_for_that_day_takes_room():
    items = [ITEMS[0] | {"on_order": [{"quantity": 18, "date": day(1)}]}, *ITEMS[1:]]
    assert sheet_for(items, max_cases=4).suppliers[0].cases == 1


def test_loose_goods_count_towards_the_value_only():
    items = [item | {"sold_by": "weight", "case_size": None} for item in ITEMS]
    request = {"items": items, "defaults": DEFAULTS | {"case_size": None}, "date": MONDAY}
    by_value, by_cases = (
        order(request | {"suppliers": [{"id": "m", **terms}]}).suppliers[0]
        for terms in ({"min_value": 55}, {"min_cases": 2})
    )
    assert (by_value.cases, by_value.value >= 55) == (0, True)
    assert "loose goods count as no cases" in by_cases.reason


@pytest.mark.parametrize(
    ("terms", "named"),
    [
        ({"min_cases": 5, "max_cases": 3}, "min_cases is 5, above max_cases of 3"),
        ({"min_value": 100, "max_cases": 3}, "min_value of 100 and max_cases of 3"),
        ({"max_cases": 0}, "max_cases of 0"),
        (
            {"working_days": ["mon"], "delivery_days": ["tue"]},
            "delivery_days is among its working_days",
        ),
    ],
)
def test_terms_that_allow_no_order_are_named_and_stop_no_other_supplier(terms, named):
    sheet = sheet_for([*ITEMS, ITEMS[0] | {"id": "other", "supplier": "Farm"}], **terms)
    assert named in sheet.suppliers[0].reason
    assert all(named in line.reason for line in sheet.items[:3])
    assert sheet.items[3].order_quantity > 0


def test_a_supplier_that_no_item_names_is_warned_of():
    sheet = sheet_for([ITEMS[0] | {"supplier": "M"}], min_cases=50)
    (warning,) = sheet.warnings
    assert (warning.code, "Items have 'M'" in warning.message) == ("supplier_unused", True)


@pytest.mark.parametrize("cutoff", [14, "2pm"])
def test_a_cutoff_must_be_a_time(cutoff):
    with pytest.raises(ProblemError, match="a time such as 14:00"):
        sheet_for(cutoff=cutoff)


def test_a_line_that_bears_the_minimum_for_uncounted_ones_is_flagged():
    items = [ITEMS[0] | {"min_display": 5}, *(item | {"stock": None} for item in ITEMS[1:])]
    sheet = sheet_for(items, min_cases=14)
    assert [flag.code for flag in sheet.suppliers[0].flags] == ["items_missing"]
    assert "raised_at_a_loss" in [flag.code for flag in sheet.items[0].flags]


def test_a_line_that_finds_no_room_is_flagged():
    lines = sheet_for([item | {"stock": 0} for item in ITEMS], max_cases=1).items
    assert "short_for_terms" in [flag.code for line in lines for flag in line.flags]


def test_a_chosen_order_that_splits_a_case_is_flagged():
    assert "broken_case" in [flag.code for flag in line_for(case_size=8, chosen_order=5).flags]


def with_terms(seed, count):
    request, random = laws.department(seed, count), np.random.default_rng(seed)
    items = [
        item
        | {
            "supplier": str(at % 4),
            "lead_time": 1 + (at % 7 == 0),
            "shelf_life": min(item["shelf_life"], 30),
        }
        | ({"case_size": None, "min_order": None} if "sold_by" in item else {})
        | ({"max_order": 4 * item["case_size"]} if at % 5 == 0 else {})
        for at, item in enumerate(request["items"])
    ]
    free = order(request | {"items": items}).items

    def supplier(number):
        cases = sum(line.cases or 0 for line in free[number::4])
        value = sum(line.order_quantity * line.unit_cost for line in free[number::4])
        terms = {
            "min_cases": round(cases * random.uniform(0.3, 2)),
            "min_value": round(value * random.uniform(0.3, 2), 2),
            "max_cases": round(cases * random.uniform(0.3, 2.5)),
            "delivery_fee": round(value / 20, 2),
            "free_from": round(value * random.uniform(0.5, 2)),
        }
        return {"id": number} | {name: x for name, x in terms.items() if random.random() < 0.55}

    return request | {"items": items, "suppliers": [supplier(number) for number in range(4)]}


@pytest.mark.parametrize(("seed", "count"), list(enumerate([4, 8, 12, 16, 24, 36, 60, 160])))
def test_no_order_breaks_a_term(seed, count):
    request = with_terms(seed, count)
    sheet = order(request)
    json.dumps([asdict(e) for e in (*sheet.items, *sheet.suppliers)], allow_nan=False, default=str)
    sums = {}
    for item, line in zip(request["items"], sheet.items, strict=True):
        if amount := line.order_quantity:
            assert (item.get("min_order") or 0) <= amount <= item.get("max_order", math.inf) + 1e-9
            assert line.cases is None or line.cases == round(line.cases)
            total = sums.setdefault((int(item["supplier"]), line.delivery_date), np.zeros(2))
            total += line.cases or 0, amount * item["unit_cost"]
    assert sums
    stated = {(int(e.id), e.delivery_date): e for e in sheet.suppliers if e.lines}
    assert stated.keys() == sums.keys()
    for key, (cases, value) in sums.items():
        terms = request["suppliers"][key[0]]
        assert terms.get("min_cases", 0) <= cases <= terms.get("max_cases", math.inf)
        assert value >= terms.get("min_value", 0) - 1e-6
        fee = terms.get("delivery_fee", 0) * (value < terms.get("free_from", math.inf) - 1e-6)
        assert (stated[key].cases, stated[key].value, stated[key].fee) == pytest.approx(
            (cases, value, fee)
        )


def test_a_whole_order_depends_on_no_place_and_on_no_currency():
    request = with_terms(20, 16)
    amounts = [line.order_quantity for line in order(request).items]
    backwards = order(request | {"items": request["items"][::-1]}).items
    assert [line.order_quantity for line in backwards[::-1]] == amounts
    dearer = laws.changed(request, lambda item: {k: item[k] * 128 for k in laws.MONEY if k in item})
    money = ("min_value", "delivery_fee", "free_from")
    dearer["suppliers"] = [
        e | {k: e[k] * 128 for k in money if k in e} for e in request["suppliers"]
    ]
    assert [line.order_quantity for line in order(dearer).items] == amounts


def test_the_knapsack_finds_an_order_wherever_enumeration_does():
    random, found = np.random.default_rng(0), []
    for _ in range(150):
        fewest, value = random.integers(1, 4, 3).astype(float), random.uniform(1, 9, 3).round(1)
        basket = Basket(
            np.ones(3), value, value, fewest, np.full(3, 7.0), np.zeros(3), np.full(3, np.nan)
        )
        rungs = np.minimum(np.column_stack([np.zeros(3), fewest[:, None] + np.arange(7)]), 7)
        curves = OrderCosts(rungs, (rungs - random.uniform(0, 5, (3, 1))) ** 2)
        least = float(random.integers(0, 12))
        terms = SupplierTerms(least, random.uniform(0, 70), least + random.integers(4), 0, math.inf)
        every = np.array(list(itertools.product(*([0, *range(int(n), 8)] for n in fewest))), float)
        fitting = every[[terms.allow(*basket.sums(each)) for each in every]]
        steps = cheapest(basket, curves, terms)
        assert (steps is not None) == bool(len(fitting))
        if steps is not None:
            assert (fitting == steps).all(axis=1).any()
            found.append(curves.at(steps[:, None]).sum() - curves.at(fitting.T).sum(axis=0).min())
    assert 50 < len(found) < 140
    assert np.median(found) < 1e-9


def test_whole_orders_are_near_the_joint_optimum():
    results = [gap(pair, 40) for pair in pairs(100, 5)]
    assert np.mean([lost for lost, _ in results]) <= 0.03
    assert max(skipped for _, skipped in results) > 0.4


def test_the_joint_gap_sees_a_buyer_who_pads_every_order():
    pair = list(pairs(100, 3))[2]
    assert (
        gap(pair, 40, lambda _: (pair.terms["min_cases"] // 2, -(-pair.terms["min_cases"] // 2)))[0]
        > 0.2
    )


def test_a_replay_holds_every_rule_to_the_terms_and_charges_the_fee():
    sales = np.random.default_rng(0).poisson([[10], [8], [2]], (3, 56))
    history = {
        "date": [day(n - 56) for n in range(56)] * 3,
        "id": np.repeat([item["id"] for item in ITEMS], 56).tolist(),
        "quantity": sales.ravel().tolist(),
    }
    terms = {
        "id": "m",
        "min_cases": 7,
        "max_cases": 10,
        "delivery_fee": 1.5,
        "working_days": WORKDAYS,
    }
    result = backtest(
        {"items": ITEMS, "defaults": DEFAULTS, "history": history, "suppliers": [terms]}
    )
    for rule in (result.freshshelf, result.par_level, result.standing):
        ordering = [each for each in rule.days if each.ordered]
        assert {7 <= each.ordered / 6 <= 10 and each.date.weekday() < 5 for each in ordering} == {
            True
        }
        fees = 0.8 * rule.sales_per_day - rule.waste_cost - rule.profit
        assert round(fees * len(rule.days) / 1.5, 6) in (len(ordering), len(ordering) - 1)
