"""What holds for any department, on seeded random ones."""

import json
from dataclasses import asdict
from datetime import timedelta

import numpy as np
import pytest

from solver import Limits, order
from solver.schema.supply import WEEKDAYS
from tests.support.store_items import MONDAY, line_for

MONEY = ("price", "unit_cost", "discount_price", "order_cost", "holding_cost")


def department(seed, count=40):
    random = np.random.default_rng(seed)

    def sometimes(value):
        return value if random.random() < 0.4 else None

    def item(number):
        sales, life = float(10 ** random.uniform(-0.7, 3)), int(random.choice([1, 2, 3, 5, 9, 40]))
        weighed, case = random.random() < 0.3, int(random.choice([1, 1, 6, 12]))
        lots = [
            {"quantity": int(random.poisson(sales)), "days_left": int(random.integers(1, life + 1))}
            for _ in range(random.integers(4))
        ]
        due = [{"quantity": case * 2, "date": MONDAY + timedelta(int(random.integers(5)))}]
        return {
            "id": number,
            "price": 2.0,
            "unit_cost": random.uniform(0.5, 1.8),
            "discount_price": sometimes(random.uniform(-0.2, 1.5)),
            "order_cost": sometimes(random.uniform(0, 3)),
            "holding_cost": sometimes(0.02),
            "shelf_life": life,
            "daily_sales": sales,
            "demand_cv": sometimes(random.uniform(0, 1.5)),
            "sold_by": "weight" if weighed else "unit",
            "case_size": case * 0.37 if weighed else case,
            "min_order": sometimes(int(random.integers(1, 20))),
            "max_order": sometimes(int(random.integers(20, 200))),
            "stock": lots if random.random() < 0.5 else int(random.poisson(2 * sales)),
            "on_order": sometimes(due),
            "lead_time": int(random.choice([0, 1, 1, 2, 6])),
            "delivery_days": sometimes(random.choice(WEEKDAYS[:6], 2).tolist()),
            "freshest_share": sometimes(float(random.choice([0, 0.2, 1]))),
            "min_fill_rate": sometimes(random.uniform(0.5, 1)),
            "current_facings": sometimes(3),
            "decay_rate": sometimes(0.15),
        }

    return {"items": [item(n) for n in range(count)], "date": MONDAY, "closed_days": ["sun"]}


@pytest.mark.parametrize("seed", range(6))
def test_orders_keep_every_rule(seed):
    request = department(seed)
    sheet = order(request)
    json.dumps(asdict(sheet.totals), allow_nan=False)
    for item, line in zip(request["items"], sheet.items, strict=True):
        json.dumps(asdict(line), allow_nan=False, default=str)
        amount = line.order_quantity
        assert isinstance(line.cases, int)
        assert amount == pytest.approx(line.cases * item["case_size"])
        assert amount == 0 or (item["min_order"] or 0) <= amount <= (item["max_order"] or np.inf)
        days = [MONDAY + timedelta(item["lead_time"] + n) for n in range(8)]
        allowed = [
            d for d in days if WEEKDAYS[d.weekday()] in (item["delivery_days"] or WEEKDAYS[:6])
        ]
        assert line.delivery_date == allowed[0]
        assert line.expected_waste + line.expected_markdown <= amount + 1e-3
        assert line.markdown_quantity <= line.stock
        met = line.fill_rate >= (item["min_fill_rate"] or 0) - 1e-5
        assert met or "fill_rate_missed" in [flag.code for flag in line.flags]
        if not item["min_fill_rate"]:
            noise = 1e-3 * (1 + item["daily_sales"])
            assert min(line.one_more_costs or 0, line.one_less_costs or 0) >= -noise


@pytest.mark.parametrize("scale", [1e-3, 7.3, 1e6])
def test_scaling_money_changes_no_order(scale):
    request = department(10)
    scaled = [item | {k: item[k] and item[k] * scale for k in MONEY} for item in request["items"]]
    one, other = order(request), order(request | {"items": scaled})
    assert [line.order_quantity for line in one.items] == [x.order_quantity for x in other.items]
    assert other.totals.expected_profit == pytest.approx(scale * one.totals.expected_profit, 1e-4)


def test_a_line_depends_on_no_other_item_and_on_no_thread():
    request = department(11)
    lines = order(request, limits=Limits(threads=2)).items
    backwards = order(request | {"items": request["items"][:9:-1]}, limits=Limits(threads=1))
    assert backwards.items == lines[:9:-1]


@pytest.mark.parametrize("sales", [0, 1e-9, 1e-3, 1e7, 1e12])
@pytest.mark.parametrize("sold_by", ["unit", "weight"])
def test_any_number_of_shoppers_gets_an_order_in_proportion(sales, sold_by):
    line = line_for(daily_sales=sales, sold_by=sold_by, shelf_life=2, current_facings=2)
    json.dumps(asdict(line), allow_nan=False, default=str)
    assert sales - 1 <= line.order_quantity <= 1.6 * sales
