"""A morning's three files, each replaced in turn by an export that used to be misread."""

from datetime import date

import numpy as np
import pytest

from app.ordering import order_from_files
from tests.support.files import SETTINGS, a_day, content_of, morning, pressing, refusal, said

LOTS = [{"quantity": 20, "days_left": 1}, {"quantity": 4, "days_left": 5}]


def text(name):
    return content_of(f"morning/{name}.csv").decode()


def sheet_of(**files):
    return order_from_files(morning(**files), {}, SETTINGS.limits)


def test_clean_files_get_an_account_and_no_warning():
    inputs = morning()
    assert (a_day(inputs), inputs.items[0]["stock"], pressing(inputs)) == (20, 24, set())
    assert said(inputs, "account") == (
        "History: 56 rows read, on 28 dates from 2026-02-02 to 2026-03-01. They come to 840 units. "
        "Nothing was left out. All matched an item."
    )


@pytest.mark.parametrize(
    ("file", "stock", "warning"),
    [
        ("counts-in-cases", 24, "converted"),
        ("counts-cases-and-units", 29, None),
        ("counts-book-and-counted", 24, None),
        ("counts-expiry", LOTS, None),
        ("counts-never-expires", 24, None),
        ("counts-lot-twice", [{"quantity": 24, "days_left": 4}], "repeated_rows"),
    ],
)
def test_stock(file, stock, warning):
    inputs = morning(counts=file)
    assert (inputs.items[0]["stock"], pressing(inputs)) == (stock, {warning} - {None})


@pytest.mark.parametrize("header", ["BBD", "Expires on", "Removal Date", "Display until"])
def test_other_words_for_an_expiry(header):
    file = text("counts-expiry").replace("Exp. date", header)
    assert morning(counts=file).items[0]["stock"] == LOTS


@pytest.mark.parametrize(("file", "units"), [("order-on-each-lot", 36), ("part-received", 12)])
def test_what_is_still_to_come(file, units):
    coming = morning(counts=f"counts-{file}").items[0]["on_order"]
    assert coming == [{"quantity": units, "date": "2026-03-02"}]


@pytest.mark.parametrize(
    ("file", "account"),
    [
        ("rows-twice", "Left out: 28 repeated."),
        ("refund-by-amount", "840 units and 1,176.00 in money, after returns of 112 units"),
        ("credit-notes", "840 units, after returns of 112 units"),
        ("void-flag", "Left out: 28 void or cancelled."),
        ("table-headers", "840 units"),
        ("voided-names", "840 units"),
        ("scale-barcodes", "All matched an item."),
        ("quoted-codes", "All matched an item."),
    ],
)
def test_sales(file, account):
    inputs = morning(history=f"sales-{file}")
    assert (inputs.sales.ids, a_day(inputs), a_day(inputs, "4225")) == (["4011", "4225"], 20, 10)
    assert account in said(inputs, "account")


def test_times_in_utc():
    def best_weekday(inputs):
        rows = inputs.sales.history
        return date.fromordinal(int(rows.day[np.argmax(rows.quantity)])).strftime("%A")

    assert best_weekday(morning(history="sales-utc")) == "Sunday"
    assert pressing(morning(history="sales-utc")) == {"utc_times"}
    local = morning(history="sales-utc", time_zone="America/Los_Angeles")
    assert (best_weekday(local), pressing(local)) == ("Saturday", set())


def test_sales_that_match_no_item_are_counted_and_named():
    inputs = morning(history=text("sales").replace(",4225,", ",77,"))
    assert "28 rows with 280 units (33%) matched no item: '77'" in said(inputs, "unmatched_sales")
    few = morning(history=text("sales") + "2026-03-01,77,1\n")
    assert "1 row with 1 units" in said(few, "account")
    assert not pressing(few)


@pytest.mark.parametrize("items", ["Bananas (Large)", "Bananas"])
def test_a_name_with_its_variant_is_joined(items):
    history = text("sales").replace(",4011,", ",Bananas - Large,")
    assert a_day(morning(items=text("items").replace("Bananas", items), history=history)) == 20


@pytest.mark.parametrize("slip", ["5000112637922", "20260215", "46068", "4011"])
def test_a_barcode_or_a_date_as_a_quantity_is_left_out(slip):
    file = text("sales").replace("2026-02-03,4011,20", f"2026-02-03,4011,{slip}")
    inputs = morning(history=file)
    assert inputs.sales.history.quantity.max() == 20
    assert "row 4" in said(inputs, "unlikely_quantity")
    assert morning(history="sales-barcode-as-quantity").sales.history.quantity.max() == 20


@pytest.mark.parametrize("file", ["items-archived", "items-erp"])
def test_items_that_are_no_longer_sold_are_left_out_and_named(file):
    inputs = morning(items=file)
    fields = [(i["id"], i["price"], i["unit_cost"], i["shelf_life"]) for i in inputs.items]
    assert fields == [("4011", 1.5, 0.9, 5)]
    assert pressing(inputs) == {"inactive_items"}
    assert "'Avocados'" in said(inputs, "inactive_items")
    assert len(morning(items=file, keep=["Avocados"]).items) == 2


def test_the_total_of_one_item_is_skipped():
    file = text("sales").replace("4225,10", "Total Fruit,20")
    assert morning(history=file).sales.ids == ["4011"]


@pytest.mark.parametrize(
    ("files", "reason"),
    [
        (
            {"items": "items-one-cost-missing"},
            "row 3, column D ('unit_cost'): unit_cost is missing",
        ),
        ({"items": text("items").replace("1.20", "cheap")}, "must be a number"),
        ({"items": text("items").replace(",5,20", ",5000,20")}, "shelf_life"),
        ({"items": text("items") + "4225,Hass,1,0.5,5,6\n"}, "also in row 3"),
        ({"counts": "id,stock\n4011,24\n4225,lots\n"}, "Counts, row 3"),
        ({"counts": "id,stock\n4011,24\n4225,5000112637922\n"}, "barcode"),
        ({"history": text("sales").replace("4225,10", "4225,ten")}, "History, row 3"),
        ({"history": text("sales") + "2026-03-01,4225,1 kg\n2026-03-01,4225,2 pcs\n"}, "'kg'"),
    ],
)
def test_one_faulty_item_never_stops_the_others(files, reason):
    sheet = sheet_of(**files)
    bananas, avocados = sheet.items
    assert bananas.order_quantity > 0
    assert (avocados.id, avocados.order_quantity, sheet.totals.items_unanswered) == (
        "4225",
        None,
        1,
    )
    assert reason in avocados.reason
    assert "'4225'" in said(sheet, "faulty_items")


def test_a_fault_of_every_item_or_of_the_file_is_still_refused():
    assert "must be a number" in refusal(morning, items="id,price,cost,life\n4011,cheap,1,5\n")
    assert "must be a date" in refusal(morning, history=text("sales") + "soon,4225,1\n")
