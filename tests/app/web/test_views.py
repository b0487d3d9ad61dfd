"""The check on past sales, and what must hold in every view, in a real browser."""

import json
import zipfile

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.browsing import (
    at_both_widths,
    choose,
    count_of,
    go,
    points_in,
    press,
    settled,
    tab_to,
    upload,
)
from tests.support.problems import item

MARKUP = "<img src=x onerror=throw(1)></text><script>throw(2)</script>"


def job_of(page, server):
    job = page.evaluate("JSON.parse(localStorage['freshshelf.example.round']).round.backtest")
    return server.job(job)


@at_both_widths
def test_a_backtest_is_started_by_keyboard_and_watched_to_its_end(visit, server):
    page = visit(server, "/#/past")
    tab_to(page, "Check the example")
    page.keyboard.press("Enter")
    expect(page.locator("#past-progress")).to_be_visible()
    expect(page.locator("#verdict")).to_be_focused(timeout=120_000)
    result = job_of(page, server)["result"]
    ours, par = result["freshshelf"], result["par_level"]
    assert result["complete"]
    page.reload()
    expect(page.locator("#verdict")).to_contain_text(f"{abs(ours['profit'] - par['profit']):.2f}")
    for chart in ("profit-chart", "waste-chart", "sold-out-chart"):
        assert points_in(page, chart) == [len(ours["days"]) - 6] * 2
    pairs = zip(ours["items"], par["items"], strict=True)
    first, _ = max(pairs, key=lambda pair: abs(pair[0]["profit"] - pair[1]["profit"]))
    expect(page.locator("#past-items tbody th").first).to_have_text(first["name"])
    expect(page.locator("#past-notes")).to_contain_text(result["notes"][0])
    with page.expect_download() as download:
        tab_to(page, "Download for Excel")
        page.keyboard.press("Enter")
    assert zipfile.is_zipfile(download.value.path())


def check(page, *places):
    """Nothing serious for axe-core, nothing wider than the screen, and the markup is text."""
    for place in places:
        expect(page.locator(place)).to_contain_text(MARKUP)
    faults = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    serious = [each for each in faults if each["impact"] in ("serious", "critical")]
    assert [(each["id"], each["nodes"][0]["target"]) for each in serious] == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    expect(page.locator("main img, main script, dialog img, dialog script")).to_have_count(0)


@at_both_widths
def test_every_view_is_accessible_and_keeps_markup_as_text(visit, server):
    words = dict.fromkeys(("name", "category", "supplier"), MARKUP)
    items = [item(MARKUP, **words, discount_price=9, current_facings=9), item("pears")]
    days = [f"2025-03-{day:02}" for day in range(1, 29)]
    rows = [f"{day},{each['id']},{10 + n % 5}" for n, day in enumerate(days) for each in items]
    page = visit(server, refusals=[422], day="2025-03-29")
    expect(page.locator("#start")).to_be_visible()
    check(page)
    go(page, "shop")
    upload(page, "items", json.dumps({"items": items, "shelf_width": 1}), "store.json")
    choose(page, "#history-file", "\n".join([f"date,id,{MARKUP}", *rows]), f"{MARKUP}.csv")
    check(page, "#mapping-columns")
    page.get_by_label("Column C").select_option("quantity")
    press(page, "Use this file")
    check(page, "#news", "#item-table")

    go(page, "order")
    count_of(page, MARKUP).fill("-1")
    settled(page)
    check(page, "#count-list")
    page.locator("#count-list .answer").first.click()
    page.get_by_text("On its way", exact=True).click()
    press(page, "Add a delivery")
    check(page, "#line-dialog")
    page.keyboard.press("Escape")
    go(page, "check")
    check(page, "#look-list")
    go(page, "send")
    check(page, "#deliveries")

    go(page, "shelf")
    press(page, "Find the best plan")
    expect(page.locator("#days")).to_be_visible()
    page.get_by_text("For analysts").click()
    check(page, "#plan-table", "#planogram", "#plan-notes", "#item-title")
    go(page, "past")
    press(page, "Replay my sales")
    check(page, "#past-items")
