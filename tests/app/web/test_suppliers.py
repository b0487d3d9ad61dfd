"""Suppliers that came with a problem's JSON, in a real browser."""

import json

from playwright.sync_api import expect

from tests.support.browsing import go, settled, upload

ITEM = {"price": 2, "unit_cost": 1, "shelf_life": 5, "case_size": 6, "daily_sales": 9}


def test_the_page_orders_on_their_terms_and_says_so(visit, server):
    request = {
        "suppliers": [
            {"id": "farm", "name": "Long Acre", "min_cases": 5, "delivery_fee": 2},
            {"id": "dairy", "min_cases": 9, "max_cases": 3},
        ],
        "items": [
            ITEM | {"id": "pears", "supplier": "farm", "stock": 0},
            ITEM | {"id": "milk", "supplier": "dairy", "stock": 0},
        ],
    }
    page = visit(server, "/#/shop", day="2026-03-02")
    upload(page, "items", json.dumps(request).encode(), "shop.json")
    go(page, "order")
    settled(page)
    page.evaluate("location.hash = '#/order/send'")
    sheet = server.http.post("/orders", json=request | {"date": "2026-03-02"}).json()
    for words in ("Long Acre", sheet["suppliers"][0]["explanation"], "contradict each other"):
        expect(page.locator("#deliveries")).to_contain_text(words)
    to_pay = sheet["totals"]["purchase_cost"] + 2
    expect(page.locator("#order-totals")).to_contain_text(f"{to_pay:.2f}")
