"""Files that come into the page, and what the browser keeps of them."""

import json
import re
from pathlib import Path

from playwright.sync_api import expect

from app.importing.notes import ROUTINE
from tests.support.browsing import at_both_widths, choose, count_of, go, press, settled, upload
from tests.support.files import xlsx

SAVED = Path(__file__).parent / "saved"
ITEMS = "id,name,Price per kg,cost,shelf life\n0417,Pears,2,1.2,5\nk,Kale,3,2,4\n"


def saved(page):
    with page.expect_download() as download:
        press(page, "Save to a file")
    return json.loads(download.value.path().read_text())


def sales_in(page):
    columns = saved(page)["sales"]["columns"]
    return list(zip(columns["date"], columns["id"], columns["quantity"], strict=True))


def say(page, **fields):
    for header, field in fields.items():
        page.get_by_label(re.compile(f"^Column ., {header}$")).select_option(field)


@at_both_widths
def test_unknown_headers_are_mapped_once_and_remembered(visit, server):
    page = visit(server, "/#/shop", refusals=[422])
    upload(page, "items", ITEMS)
    choose(page, "#history-file", "When;What;Many\n13/03/2025;k;1,5\n14/03/2025;k;4\n", "a.csv")
    expect(page.locator("#mapping")).to_contain_text("13/03/2025")
    expect(page.locator("#mapping-use")).to_be_disabled()
    say(page, When="date", What="id", Many="quantity")
    press(page, "Use this file")
    expect(page.locator("#news")).to_contain_text("2 new days")
    page.reload()
    # Its columns have moved, and alone it would show neither its dates' order nor its decimal mark.
    upload(page, "history", "What;Many;When\nk;1.250;01/04/2025\n")
    expect(page.locator("#news")).to_contain_text("The sales skip 17 days")
    march = [("2025-03-13", "k", 1.5), ("2025-03-14", "k", 4)]
    assert sales_in(page) == [*march, ("2025-04-01", "k", 1250)]
    press(page, "Undo")
    expect(page.locator("#news")).to_be_hidden()
    assert sales_in(page) == march


def test_a_sheet_and_a_store_are_picked(visit, server):
    page = visit(server, "/#/shop", refusals=[422])
    upload(page, "items", ITEMS)
    days = [f"2025-03-{day}" for day in (13, 14)]
    rows = [[day, store, "k", n] for day in days for store, n in (("North", 3), ("South", 8))]
    sheets = {"Week": [["date", "store", "id", "quantity"], *rows], "Notes": [["Remember"]]}
    choose(page, "#history-file", xlsx(**sheets), "chain.xlsx")
    expect(page.locator("#mapping-errors")).to_contain_text("several stores")
    page.get_by_label("Sheet", exact=True).select_option("Week")
    page.get_by_label("Store", exact=True).select_option("South")
    press(page, "Use this file")
    expect(page.locator("#news")).to_contain_text("2 new days")
    assert sales_in(page) == [(day, "k", 8) for day in days]


def test_sales_come_in_the_ids_and_units_of_the_item_list(visit, server):
    page = visit(server, "/#/shop")
    upload(page, "items", ITEMS)
    page.reload()
    upload(page, "history", "date,id,Quantity (lb)\n2025-03-13,417,10\n2025-03-13,Kale,0\n")
    assert sales_in(page) == [("2025-03-13", "0417", 4.5359237), ("2025-03-13", "k", 0)]


def test_a_field_that_the_list_lacks_is_typed_once_for_all(visit, server):
    page = visit(server, "/#/shop", refusals=[422])
    upload(page, "items", "id,price,cost,daily sales,stock\npears,2,1.2,20,0\n")
    go(page, "order")
    go(page, "check")
    expect(page.locator("#check-missing")).to_contain_text("“Shelf life (days)” is missing")
    page.get_by_role("link", name="Go to the items").click()
    page.get_by_label("Shelf life (days), for all items").fill("5")
    page.get_by_label("Delivery days, for all items").fill("Sat-Monday")
    assert saved(page)["goods"]["problem"]["defaults"]["delivery_days"] == ["sat", "sun", "mon"]
    go(page, "order")
    expect(page.locator("#count-list .answer strong")).to_have_text(re.compile(r"^\d+$"))


def test_the_example_leaves_the_shop_alone_and_clearing_leaves_nothing(visit, server):
    page = visit(server)
    press(page, "Order for the example")
    settled(page)
    go(page, "shop")
    upload(page, "items", ITEMS)
    expect(page.locator("#example-note")).to_be_hidden()
    mine = saved(page)
    press(page, "Look at the example")
    expect(page.locator("#items-title")).to_have_text("24 items")
    upload(page, "history", "date,id,quantity\n2025-06-23,bananas,50\n")
    press(page, "Leave it")
    expect(page.locator("#items-title")).to_have_text("2 items")
    assert saved(page) == mine
    assert mine["sales"] is None
    page.on("dialog", lambda dialog: dialog.accept())
    press(page, "Clear it all")
    expect(page.locator("#items-title")).to_have_text("0 items")
    page.reload()
    expect(page.locator("#items-title")).to_have_text("0 items")
    assert page.evaluate("localStorage.length") == 0


def expect_version_1(page):
    go(page, "order")
    settled(page)
    expect(count_of(page, "Pears")).to_have_value("12.5")
    expect(count_of(page, "Kale")).to_have_value("7")
    expect(page.locator("#count-list")).to_contain_text("24 due today")
    expect(page.locator("#count-list")).to_contain_text("your choice")
    go(page, "shop")


def test_a_file_of_version_1_opens_whole_on_another_device(visit, server):
    """Never rewrite the fixture: users have files like it."""
    content = (SAVED / "shop-1.json").read_text()
    page = visit(server, "/#/shop", day="2025-03-15")
    choose(page, "#load-shop", content, "shop.json")
    expect(page.locator("#news")).to_contain_text("Loaded")
    assert saved(page) == json.loads(content)
    other = visit(server, "/#/shop", device="second", day="2025-03-15")
    choose(other, "#load-shop", json.dumps(saved(page)), "shop.json")
    expect(other.locator("#news")).to_contain_text("Loaded")
    other.reload()
    expect_version_1(other)


_STORE = """async ({version, goods, sales, round}) => {
  localStorage.setItem("freshshelf.own.round", JSON.stringify({version, round}));
  const request = indexedDB.open("freshshelf", 1);
  request.onupgradeneeded = () => request.result.createObjectStore("parts");
  await new Promise((done) => (request.onsuccess = done));
  const parts = request.result.transaction("parts", "readwrite").objectStore("parts");
  parts.put(JSON.stringify({version, goods}), "freshshelf.own.goods");
  parts.put(JSON.stringify({version, sales}), "freshshelf.own.sales");
  await new Promise((done) => (parts.transaction.oncomplete = done));
}"""


def with_stored(visit, server, shop):
    page = visit(server, "/web/icon.svg", refusals=[404], day="2025-03-15")
    page.evaluate(_STORE, shop)
    page.goto(f"{server.url}/#/shop")
    return page


def test_a_browser_that_stored_version_1_opens_it_whole(visit, server):
    shop = json.loads((SAVED / "shop-1.json").read_text())
    page = with_stored(visit, server, shop)
    expect(page.locator("#items-title")).to_have_text("2 items")
    assert saved(page) == shop
    expect_version_1(page)


def test_what_cannot_be_opened_is_refused_and_not_written_over(visit, server):
    shop = json.loads((SAVED / "shop-1.json").read_text())
    page = with_stored(visit, server, shop | {"version": 2})
    expect(page.locator("#unsaved")).to_contain_text("a later release")
    upload(page, "items", ITEMS)
    assert page.evaluate("JSON.parse(localStorage['freshshelf.own.round']).version") == 2
    for content, cause in (
        (json.dumps(shop | {"sales": {"columns": {}}}), "damaged"),
        (json.dumps(shop)[:-9], "not valid JSON"),
        ("[]", "not a shop"),
    ):
        choose(page, "#load-shop", content, "shop.json")
        expect(page.locator("#faults")).to_contain_text(cause)
    expect(page.locator("#items-title")).to_have_text("2 items")


def test_the_page_knows_the_routine_warnings(client):
    assert set(re.findall(r'"(\w+)",', client.get("/web/js/notes.js").text.split("]);")[0])) == (
        ROUTINE
    )


def test_daily_sales_replace_weekly_totals(visit, server):
    page = visit(server, "/#/shop")
    upload(page, "items", ITEMS)
    upload(page, "history", "Week,id,quantity\n2025-03-03,k,70\n2025-03-10,k,70\n")
    assert saved(page)["sales"]["totals_until"] == "2025-03-16"
    days = [day for day in range(3, 18) if day not in (9, 16)]
    upload(page, "history", "date,id,quantity\n" + "".join(f"2025-03-{d:02},k,9\n" for d in days))
    assert saved(page)["sales"]["totals_until"] is None
    assert saved(page)["goods"]["mapping"]["history"]["period"] == "day"
    assert sales_in(page) == [(f"2025-03-{day:02}", "k", 9) for day in days]
