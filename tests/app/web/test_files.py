"""Questions about a file, as the page asks them."""

from playwright.sync_api import expect

from tests.support.browsing import at_both_widths, choose, count_of, go, press, upload
from tests.support.exports import counts, each_day

ITEMS = (
    "id,name,price,cost,shelf life,case size\n4011,Bananas,1.5,0.9,5,12\n4225,Avocados,1,0.7,5,20\n"
)


@at_both_widths
def test_a_question_is_answered_with_a_button_and_remembered(visit, server):
    page = visit(server, "/#/shop", refusals=[422])
    upload(page, "items", ITEMS)
    file = each_day("Date,SKU,Qty,Type", "4011,24,S", "4011,9,V", "4011,4,R", "4225,10,S")
    choose(page, "#history-file", file, "till.csv")
    expect(page.locator("#mapping-choices")).to_contain_text("'V' marks 28 rows")
    expect(page.locator("#mapping-use")).to_be_disabled()
    press(page, "They do not count")
    expect(page.locator("#mapping-choices")).to_contain_text("'R' marks 28 rows")
    press(page, "They are returns")
    press(page, "Use this file")
    expect(page.locator("#news")).to_contain_text("840 units, after returns of 112 units")
    upload(page, "history", file, "again.csv")
    expect(page.locator("#news")).to_contain_text("Left out: 28 void or cancelled")
    choose(page, "#counts-file", counts("On hand,Back room", "10,14", "12,0"), "counts.csv")
    press(page, "It is more stock, kept elsewhere")
    press(page, "Use this file")
    expect(page.locator("#news")).to_contain_text("2 counts")
    go(page, "order")
    expect(count_of(page, "Bananas")).to_have_value("24")


def test_a_new_list_says_which_fields_it_did_not_give(visit, server):
    page = visit(server, "/#/shop")
    upload(page, "items", ITEMS)
    upload(page, "items", ITEMS.replace("price", "Ticket"), "new.csv")
    expect(page.locator("#news")).to_contain_text("The file gave no “Price”")
