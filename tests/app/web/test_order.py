"""The morning's round, in a real browser. Each order is held against the library's own."""

import csv
import io
from datetime import date, timedelta

from playwright.sync_api import expect

from solver import order
from tests.support.browsing import (
    at_both_widths,
    choose,
    count_of,
    go,
    press,
    settled,
    tab_to,
    upload,
)

MONDAY, TUESDAY = date(2025, 6, 23), date(2025, 6, 24)
COLUMNS = ("id", "name", "price", "unit_cost", "shelf_life", "case_size", "supplier")
ROWS = [
    ("p", "Pears", 2, 1.2, 5, 6, "Farm"),
    ("k", "Kale", 1.5, 0.8, 3, 4, "Market"),
    ("constructor", "Figs", 3, 2, 4, 2, "Farm"),
]
ITEMS = [dict(zip(COLUMNS, row, strict=True)) for row in ROWS]


def as_csv(rows):
    return "\n".join(",".join(map(str, row)) for row in rows)


def sales(last, days):
    dates = [last - timedelta(back) for back in reversed(range(days))]
    return [
        (day.isoformat(), item["id"], 30 - 9 * at + day.toordinal() * (at + 2) % 11)
        for day in dates
        for at, item in enumerate(ITEMS)
    ]


def sales_file(last, days):
    return as_csv([("date", "id", "quantity"), *sales(last, days)])


def lines_for(day, days, *supplies):
    columns = zip(*sales(day - timedelta(1), days), strict=True)
    history = dict(zip(("date", "id", "quantity"), columns, strict=True))
    items = [item | supply for item, supply in zip(ITEMS, supplies, strict=True)]
    return order({"items": items, "history": history, "date": day.isoformat()}).items


def expect_orders(page, lines):
    settled(page)
    texts = [f"{n.cases} case{'s' * (n.cases > 1)}" if n.cases else "None" for n in lines]
    expect(page.locator("#count-list .answer strong")).to_have_text(texts)


def set_up(visit, server, **options):
    page = visit(server, "/#/shop", day=MONDAY, **options)
    upload(page, "items", as_csv([COLUMNS, *ROWS]))
    upload(page, "history", sales_file(MONDAY - timedelta(1), 42))
    go(page, "order")
    return page


def count(page, *counts):
    count_of(page, "Pears").focus()
    for each in counts:
        page.keyboard.type(f"{each}\n")


def next_morning(page):
    page.clock.set_fixed_time(f"{TUESDAY}T07:00:00")
    page.reload()
    expect(page.locator("#order-date")).to_have_value(str(TUESDAY))
    go(page, "count")


@at_both_widths
def test_two_mornings_in_a_row(visit, server):
    page = set_up(visit, server)
    count(page, 12, 30)
    page.reload()
    expect(count_of(page, "Kale")).to_have_value("30")
    count_of(page, "Figs").fill("3")
    monday = lines_for(MONDAY, 42, {"stock": 12}, {"stock": 30}, {"stock": 3})
    expect_orders(page, monday)
    go(page, "send")
    expect(page.locator("#deliveries h3")).to_contain_text(["Farm", "Market"])
    with page.expect_download() as download:
        press(page, "CSV")
    rows = csv.DictReader(io.StringIO(download.value.path().read_text("utf-8-sig")))
    assert {r["id"]: int(r["order_quantity"]) for r in rows} == {
        line.id: line.order_quantity for line in monday
    }
    expect(page.locator("#send-progress")).to_contain_text("ordered")
    page.reload()  # What was just placed does not make today's order shrink.
    go(page, "count")
    expect_orders(page, monday)

    next_morning(page)
    expect(page.locator("#sales-state")).to_contain_text("1 day behind")
    expect(count_of(page, "Pears")).to_have_value("")
    choose(page, "#newest-sales", sales_file(MONDAY, 7), "week.csv")
    expect(page.locator("#news")).to_contain_text("1 new day, and 6 days replaced")
    expect(page.locator("#count-list")).to_contain_text(f"{monday[0].order_quantity} due today")
    count(page, 2, 8, 0)
    counts = [{"stock": each} for each in (2, 8, 0)]
    coming = [{"on_order": [{"quantity": n.order_quantity, "date": str(TUESDAY)}]} for n in monday]
    tuesday = lines_for(TUESDAY, 43, *map(dict.__or__, counts, coming))
    expect_orders(page, tuesday)
    page.get_by_label("My counts include today's delivery").check()
    without = lines_for(TUESDAY, 43, *counts)
    assert without[0].cases > tuesday[0].cases
    expect_orders(page, without)


def test_an_order_that_was_never_marked_is_asked_about(visit, server):
    page = set_up(visit, server)
    count(page, 0, 0, 0)
    settled(page)
    next_morning(page)
    expect(page.locator("#count-list")).not_to_contain_text("due today")
    expect(page.locator("#unconfirmed")).to_contain_text("Pears, Kale and Figs")
    press(page, "Yes, it is on its way")
    expect(page.locator("#count-list")).to_contain_text("due today")
    expect(page.locator("#unconfirmed")).to_be_hidden()


def test_an_override_says_what_it_costs_and_is_what_gets_ordered(visit, server):
    page = set_up(visit, server)
    count(page, 12, 30, 3)
    page.get_by_role("button", name="Order of Pears").click()
    page.get_by_label("Order of Pears, in cases of 6").fill("1")
    line = lines_for(MONDAY, 42, {"stock": 12, "chosen_order": 6}, {}, {})[0]
    assert line.choice_costs > 1
    words = f"{line.choice_costs:.2f} less than the advised {line.best_quantity // 6} cases"
    expect(page.locator("#line-dialog .cost")).to_contain_text(words)
    last_week = [str(sold) for _, own, sold in sales(MONDAY - timedelta(1), 7) if own == "p"]
    expect(page.locator("#line-dialog tbody tr").nth(1).locator("td")).to_have_text(last_week)
    press(page, "Done")
    go(page, "send")
    pears = page.locator("#deliveries tr", has_text="Pears").locator("td")
    expect(pears).to_have_text(["p", "1", "6"])


def test_printing_for_one_supplier_shows_and_marks_only_its_order(visit, server):
    page = set_up(visit, server)
    count(page, 0, 0, 0)
    go(page, "send")
    page.evaluate("window.print = () => {}; null")
    press(page, "Print this one: Market")
    expect(page.get_by_label("Ordered from Market")).to_be_checked()
    expect(page.get_by_label("Ordered from Farm")).not_to_be_checked()
    page.emulate_media(media="print")
    expect(page.locator("#order tbody th:visible")).to_have_text(["Kale"])


def test_a_lost_connection_and_a_slip_lose_no_count(visit, server):
    page = set_up(visit, server, refusals=["ERR_INTERNET_DISCONNECTED", 422])
    settled(page)
    page.context.set_offline(True)
    count(page, 12, "3o", "1e13")
    expect(page.locator("#order-trouble")).to_contain_text("No connection")
    go(page, "send")
    expect(page.locator("#order-csv")).to_be_disabled()
    page.context.set_offline(False)
    expect(page.locator("#send-missing")).to_contain_text("No order for Kale. Its count is not")
    expect(page.locator("#send-missing")).to_contain_text("No order for Figs")
    expect(page.locator("#deliveries tbody th")).to_have_text(["Pears"])


def test_two_tabs_keep_each_others_counts(visit, server):
    first = set_up(visit, server)
    second = visit(server)
    count_of(second, "Pears").fill("5")
    expect(count_of(first, "Pears")).to_have_value("5")
    # The second tab stores its order too, and nobody types in the other at that very moment.
    settled(second)
    read = "localStorage.getItem('freshshelf.own.round')"
    first.wait_for_function(f"text => {read} === text", arg=second.evaluate(read))
    count_of(first, "Kale").fill("7")
    expect(count_of(second, "Kale")).to_have_value("7")
    second.reload()
    expect(second.locator("#count-progress")).to_have_text("2 of 3")


@at_both_widths
def test_the_keyboard_alone_gets_from_the_example_to_a_placed_order(visit, server):
    page = visit(server)
    tab_to(page, "Order for the example")
    page.keyboard.press("Enter")
    settled(page)
    tab_to(page, "Count of Bananas")
    page.keyboard.type("4\n999\n")
    expect(count_of(page, "Navel oranges (net)")).to_be_focused()
    settled(page)
    page.keyboard.type("\n" * 22)
    page.keyboard.press("Enter")
    # It is the second item, and now the first that needs a look.
    card = page.locator("#look-list .line").first
    for words in ("Gala apples", "The count is 999", "Last 7 days", "Forecast"):
        expect(card).to_contain_text(words)
    for name in ("Go on to send it", "Mark as ordered"):
        tab_to(page, name)
        page.keyboard.press("Enter")
    expect(page.locator("#send-status")).to_contain_text("Market")
    expect(page.locator("#markdowns")).to_contain_text("Gala apples")


def test_with_300_items_typing_waits_for_no_answer(visit, server):
    rows = [(f"i{n}", f"Item {n}", 2, 1.2, 4, 6, "Farm", 5 + n % 20) for n in range(300)]
    page = visit(server, "/#/shop", day=MONDAY)
    upload(page, "items", as_csv([(*COLUMNS, "daily_sales"), *rows]))
    days = [MONDAY - timedelta(back) for back in range(1, 43)]
    sold = [(day, row[0], row[-1] + day.day % 4) for day in days for row in rows]
    upload(page, "history", as_csv([("date", "id", "quantity"), *sold]))
    held = []
    page.route("**/orders", lambda route: held.append(route))
    go(page, "order")
    count_of(page, "Item 0").focus()
    page.keyboard.type("".join(f"{n % 9}\n" for n in range(60)))
    expect(page.locator("#count-progress")).to_have_text("60 of 300")
    assert [route.request.headers["content-encoding"] for route in held] == ["gzip"]
    held.pop().continue_()
    page.unroute("**/orders")
    for route in held:
        route.continue_()
    settled(page)
    expect(page.locator("#count-list .answer", has_text="not counted")).to_have_count(240)
    expect(count_of(page, "Item 59")).to_have_value(str(59 % 9))
