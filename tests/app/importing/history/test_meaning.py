"""What a history's rows and columns mean. Each kind has a sample file and other forms of it."""

import random
from datetime import date, datetime, timedelta

import numpy as np
import pytest

from app.importing.items.defaults import defaults_from
from tests.support.files import DAYS, advice, daily, items, levels, refusal, said, sales, xlsx

MONDAYS = [DAYS[0] + timedelta(7 * n) for n in range(5)]
VARYING = [(20 + n * 7 % 9, 30 - n * 5 % 11) for n in range(14)]
UNITS = "Date,Item,Qty"


def lines(header, rows):
    return "\n".join([header, *rows]) + "\n"


@pytest.mark.parametrize(
    ("file", "period", "last"),
    [
        ("weekly-totals/sales.csv", 7, "2025-04-13"),
        (daily("Data di vendita,Item,Qty", "onions,280", days=MONDAYS), 7, "2025-04-06"),
        (daily("Week ending,Item,Qty", "onions,280", days=MONDAYS), 7, "2025-03-31"),
        (daily(UNITS, "onions,280", days=MONDAYS) + "2025-04-03,onions,120\n", 7, "2025-04-03"),
        (daily(UNITS, "onions,280", days=["2025-W10", "2025-W11"]), 7, "2025-03-16"),
        (daily(UNITS, "onions,560", days=[*MONDAYS[::2], "2025-04-14"]), 14, "2025-04-27"),
        ("Month,Item,Qty\nJan 2025,onions,1240\nFeb 2025,onions,1120\n", 30, "2025-02-28"),
        ("Date,Item,Qty\n2025-01-31,onions,1240\n2025-02-28,onions,1120\n", 30, "2025-02-28"),
        ("Year,Week,Item,Qty\n2025,10,onions,280\n2025,11,onions,280\n", 7, "2025-03-16"),
        ("Jahr,Monat,Item,Qty\n2025,Februar,onions,1120\n", 30, "2025-02-28"),
        ("Item,2025-01,2025-02,Total\nonions,1240,1120,2360\n", 30, "2025-02-28"),
    ],
)
def test_totals_of_a_period_are_spread_over_its_days(file, period, last):
    read = sales(file)
    assert set(read.history.quantity[read.history.item == 0]) == {40}
    assert (read.history.period_days, str(date.fromordinal(read.history.day.max()))) == (
        period,
        last,
    )
    assert "no weekday pattern" in said(read, "period_totals")


def test_a_shop_that_opens_once_a_week_can_say_so():
    file = daily(UNITS, "onions,40", days=MONDAYS)
    assert "set period to day" in said(sales(file), "period_totals")
    assert sales(file, period="day").history.quantity.tolist() == [40] * 5


def test_a_last_week_that_is_not_complete_is_pointed_out():
    file = daily(UNITS, "onions,280", days=MONDAYS) + "2025-04-07,onions,80\n"
    assert levels(file, **advice(said(sales(file), "short_period"))) == {"onions": 40}


@pytest.mark.parametrize(
    "file",
    [
        "several-stores/sales.csv",
        daily("Datum,Artikel,Menge,Filiale", "pears,10,Mill Lane", "pears,30,Quayside"),
        xlsx(
            **{
                name: [["Date", "Item", "Qty"], *([day, "pears", sold] for day in DAYS)]
                for name, sold in (("Mill Lane", 10), ("Quayside", 30))
            }
        ),
    ],
    ids=["location", "german", "sheets"],
)
def test_stores_are_never_added_up_unasked(file):
    message = refusal(sales, file)
    assert "'Mill Lane' and 'Quayside'" in message
    assert "Set store" in message
    assert [levels(file, store=name) for name in ("Mill Lane", "quayside")] == [
        {"pears": 10},
        {"pears": 30},
    ]
    assert levels(file, **advice(message)) == {"pears": 40}
    assert "'Mill Lane'" in refusal(sales, file, store="Hill")


@pytest.mark.parametrize(("header", "one", "other"), [("Where", "N", "S"), ("Cost centre", 1, 2)])
def test_an_unread_column_that_splits_each_day_is_asked_about(header, one, other):
    file = daily(f"{UNITS},{header}", f"pears,10,{one}", f"pears,30,{other}")
    message = refusal(sales, file)
    assert levels(file, **advice(message, 0), store=str(other)) == {"pears": 30}
    assert levels(file, **advice(message, 1)) == {"pears": 10}
    assert levels(file, **advice(message, 2)) == {"pears": 40}


@pytest.mark.parametrize(
    "file",
    [
        daily(f"{UNITS},Hour", "pears,10,9", "pears,30,10"),
        daily(f"{UNITS},At", "pears,10,09:15", "pears,30,10:40"),
        lines(f"{UNITS},Slip", (f"{d},pears,20,{d.day}{n}" for d in DAYS for n in range(2))),
    ],
)
def test_the_lines_of_one_store_are_added_up(file):
    assert levels(file) == {"pears": 40}


def test_a_location_that_no_item_shares_is_an_aisle():
    file = daily(f"{UNITS},Location", "pears,10,Front", "kale,3,Chiller")
    assert levels(file) == {"pears": 10, "kale": 3}


@pytest.mark.parametrize("days", ["Mon,Tue,Wed", "3 Mar,4 Mar,5 Mar", "03/03,04/03,05/03"])
def test_days_without_a_year_get_no_advice_that_cannot_work(days):
    assert "with their year" in refusal(sales, f"SKU,{days}\na,1,2,3\n")


def test_all_stores_dates_decide_their_order():
    file = "Date,Item,Qty,Store\n04/03/2025,a,1,N\n13/03/2025,a,1,S\n"
    assert sales(file, store="N").history.day.tolist() == [DAYS[1].toordinal()]


@pytest.mark.parametrize(
    "file",
    [
        "line-totals/sales.csv",
        "Date,SKU,Qty,Net sales,Cost of goods\n2025-03-03,a,20,50,24\n2025-03-04,a,-2,-5,-2.4\n",
        "Datum;SKU;Menge;Preis;EK\n3.3.2025;a;4;10;1,2\n4.3.2025;a;1;2,5;1,2\n5.3.2025;a;2;5;1,2\n",
    ],
)
def test_a_lines_takings_are_no_price(file):
    rows = sales(file).history
    assert (set(rows.price), set(rows.unit_cost)) == ({2.5}, {1.2})


def test_a_price_that_may_be_a_total_is_asked_about():
    file = "Date,SKU,Qty,Price\n2025-03-03,a,1,2.5\n2025-03-04,a,2,5\n"
    message = refusal(sales, file)
    assert sales(file, **advice(message, 0)).history.price.tolist() == [2.5, 2.5]
    assert sales(file, **advice(message, 1)).history.price.tolist() == [2.5, 5]


def test_prices_that_merely_vary_are_left_alone():
    chance = random.Random(0)
    for _ in range(40):
        prices = [round(chance.uniform(1.5, 3), 2) for _ in DAYS]
        rows = (f"{d},a,{chance.randint(5, 40)},{p}" for d, p in zip(DAYS, prices, strict=True))
        assert sales(lines(f"{UNITS},Price", rows)).history.price.tolist() == prices


@pytest.mark.parametrize(
    "file",
    [
        "subtotals/sales.csv",
        daily(UNITS, "Summe Obst,50", "pears,20", "plums,30"),
        daily(UNITS, "pears,20", "plums,30", ",50"),
        daily(UNITS, "pears,20")
        + ",pears Total,280\n"
        + daily("", "plums,30")
        + ",plums Total,420\n",
        lines(UNITS, (f"{d},pears,20\n{d},plums,30\n{d} Total,,50" for d in DAYS)),
        "Item,3/13/2025,3/14/2025\npears,20,20\nplums,30,30\nAll fruit,50,50\nTotal,50,50\n",
        lines(UNITS, (f"{d},,\n,pears,20\n,plums,30" for d in DAYS)) + "Printed by,Anna,\n",
    ],
)
def test_subtotals_are_not_sales(file):
    assert levels(file) == {"pears": 20, "plums": 30}


def test_a_sum_with_no_label_is_told_by_its_values():
    pairs = zip(DAYS, VARYING, strict=True)
    file = lines(UNITS, (f"{d},pears,{a}\n{d},plums,{b}\n{d},Fruit,{a + b}" for d, (a, b) in pairs))
    read = sales(file)
    assert read.ids == ["pears", "plums"]
    assert sales(file, **advice(said(read, "sums_skipped"))).ids == ["pears", "plums", "Fruit"]


def test_slow_sellers_with_a_totals_word_in_their_name_stay():
    chance, names = random.Random(0), ["Choy Sum", "All butter bun", "Fage Total", "kale", "leeks"]
    for _ in range(20):
        till = (f"{d},{chance.choice([*names, 'kale'])},1" for d in DAYS for _ in range(12))
        by_day = (f"{d},{n},{chance.randint(1, 3) + (n == 'kale')}" for d in DAYS for n in names)
        assert all(len(sales(lines(UNITS, rows)).ids) == 5 for rows in (till, by_day))


@pytest.mark.parametrize("by_item", [False, True])
def test_no_item_of_a_random_shop_is_taken_for_a_sum(by_item):
    chance = np.random.default_rng(0)
    for days in (4, 7, 14):
        sold = chance.poisson(chance.lognormal(0.5, 1.2, 1500), (days, 1500))
        cells = sorted(np.ndindex(sold.shape), key=lambda at: at[::-1] if by_item else at)
        rows = (f"{DAYS[day]},i{item},{sold[day, item]}" for day, item in cells)
        assert len(sales(lines(UNITS, rows)).ids) == 1500


def test_till_lines_that_may_be_of_two_stores_are_pointed_out():
    file = daily(f"{UNITS},Depot", "a,1,N", "a,2,N", "a,4,S", "a,5,S")
    assert levels(file, **advice(said(sales(file), "parts_added_up"))) == {"a": 3}


def test_uneven_weeks_are_asked_about():
    file = daily(UNITS, "a,280", days=[*MONDAYS[:2], "2025-03-18", *MONDAYS[3:]])
    assert "Set period" in refusal(sales, file)
    assert sales(file, period="week").history.quantity.sum() == pytest.approx(1400)


def test_items_that_only_look_like_totals_stay():
    file = daily(UNITS, "onions,40", "pears,20", "kale,8", "leeks,12", "Total Greek yoghurt,7")
    assert len(sales(file).ids) == 5
    assert "Total Greek yoghurt" in said(sales(file), "perhaps_a_total")
    file = daily(UNITS, "apples,5", "Fruit Total,54", "kale,1", "pears,20", "plums,30")
    message = refusal(sales, file)
    assert "Fruit Total" not in sales(file, **advice(message, 0)).ids
    assert "Fruit Total" in sales(file, **advice(message, 1)).ids


@pytest.mark.parametrize(
    ("file", "units"),
    [
        ("units/kilos-and-each.csv", ("'kg'", "'each'")),
        ("units/unit-column.csv", ("'kg'", "'each'")),
        (daily(f"{UNITS},UOM", "kale,2,bunch", "kale,1,box"), ("'bunch'", "'box'")),
        (daily("Date,Item,Qty (pcs),Price (€/kg)", "kale,2,3"), ("'kg'", "'each'")),
    ],
)
def test_measures_that_cannot_be_converted_are_refused(file, units):
    assert all(unit in refusal(sales, file) for unit in units)


def test_the_advice_on_two_measures_works():
    message = refusal(sales, "units/unit-column.csv")
    apart = {"pears (Loose)": 2, "pears (Single)": 12}
    assert levels("units/unit-column.csv", **advice(message, 0)) == apart
    assert levels("units/unit-column.csv", **advice(message, 1)) == {"pears": 14}


def test_weights_are_converted_and_items_may_differ():
    file = daily(f"{UNITS},Unit", "pears,2,kg", "pears,500,g", "kale,3,ea")
    assert levels(file) == {"pears": 2.5, "kale": 3}
    assert "from g to kg" in said(sales(file), "converted")


def test_a_history_is_brought_to_the_item_tables_measure_and_currency():
    table = "id,Price ($/lb),Cost ($/lb)\npears,2,1\n"
    history = daily("Date,Item,Qty (kg)", "pears,10")
    assert items(table, "daily_sales", history=history)["pears"][0] == pytest.approx(22.05, 0.01)
    assert "in the item table" in refusal(items, table, history=daily(UNITS, "pears,10 pcs"))
    history = daily(f"{UNITS},Price (EUR)", "pears,10,2")
    cure = advice(refusal(items, table, history=history))
    assert items(table, "price", history=history, history_options=cure) == {"pears": (2,)}


@pytest.mark.parametrize(
    "file",
    ["headers/turnover.csv", daily(f"{UNITS},P,CA", "a,20,1,50"), daily(f"{UNITS},pd", "a,1,3")],
)
def test_the_papers_symbols_never_count_in_a_history(file):
    rows = sales(file).history
    assert (rows.unit_cost, rows.discount_price) == (None, None)
    assert rows.price is None or set(rows.price) == {2.5}


@pytest.mark.parametrize(
    "file",
    [
        "headers/barcode.csv",
        daily("Date,Item,Qty,EAN", "Tomatoes,20,5001", "Tomatoes,6,5002"),
        daily("Datum,Artikel,Artikelnummer,Menge", "Tomaten,5001,20", "Tomaten,5002,6"),
    ],
)
def test_a_code_is_the_id_before_a_name(file):
    assert levels(file) == {"5001": 20, "5002": 6}


@pytest.mark.parametrize(
    "file",
    [
        "headers/two-years.xlsx",
        "Date,SKU,Qty,Qty\n2025-03-03,a,40,20\n",
        "Datum;SKU;Menge;Anzahl\n03.03.2025;a;40;20\n",
    ],
)
def test_two_columns_for_one_field_are_refused(file):
    message = refusal(sales, file)
    assert all(f"column {letter}" in message for letter in "CD")
    assert levels(file, **advice(message)) == {"a": 40}
    assert levels(file, column=[message.split("'")[-2]]) == {"a": 20}


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("exports/blank-ids.csv", {"P1": 2, "kale": 1}),
        (daily("Date,Name,Qty,PLU", "pears,2,P1", "pears,3,"), {"P1": 5}),
        (daily("Date,SKU,Description,Qty", ",pears,2", " ,kale,1"), {"pears": 2, "kale": 1}),
    ],
)
def test_the_name_stands_in_for_a_blank_id(file, expected):
    assert levels(file) == expected


@pytest.mark.parametrize(
    "file",
    [
        "exports/wide.csv",
        "PLU;Mo 03.03.2025;Di 04.03.2025;Mi 05.03.2025;Menge\nP1;20;22;19;61\n",
        xlsx(Sales=[["Sales by day"], ["SKU", *DAYS[:3], "Total"], ["P1", 20, 22, 19, 61]]),
        "SKU,45719,45720,45721\nP1,20,22,19\n",
        "Year,Month,Day,SKU,Qty\n2025,3,3,P1,20\n2025,3,4,P1,22\n2025,3,5,P1,19\n",
        "Date,P1,K1,Total\n2025-03-03,20,,20\n2025-03-04,22,1,23\n2025-03-05,19,,19\n",
    ],
    ids=["dates", "german", "workbook", "serials", "three columns", "items"],
)
def test_a_column_for_each_date_or_item(file):
    rows = sales(file).history
    assert rows.quantity[rows.item == 0].tolist() == [20, 22, 19]
    assert rows.day[rows.item == 0].tolist() == [day.toordinal() for day in DAYS[:3]]


def test_a_fault_in_a_wide_history_names_its_own_column():
    message = refusal(sales, "SKU,2025-03-03,2025-03-04\na,1,2\nb,3,many\n")
    assert "row 3, column C ('2025-03-04')" in message


@pytest.mark.parametrize(
    "file",
    [
        "exports/one-row-a-unit.csv",
        daily("Timestamp,Transaction ID,SKU", "1001,pears", "1002,pears"),
        daily("Date,Item", "pears", "pears"),
    ],
)
def test_rows_can_be_counted(file):
    message = refusal(sales, file)
    assert "set count_rows" in message
    assert "among" not in message
    assert levels(file, count_rows=True) == {"pears": 2}


@pytest.mark.parametrize(
    "file",
    [
        "exports/web-shop.csv",
        daily("Order Date,Order ID,Item Name,SKU,Quantity", "7,pears,P1,2", "7,kale,K1,1"),
        lines("Date,Id,SKU,Qty", (f"{d},{d.day},P1,2\n{d},{d.day},K1,1" for d in DAYS)),
    ],
)
def test_an_orders_id_is_not_the_items(file):
    assert levels(file) == {"P1": 2, "K1": 1}


@pytest.mark.parametrize(
    ("header", "good", "bad"),
    [
        ("Status", "Closed", "Cancelled"),
        ("Voided", "False", "True"),
        ("Statut", "Payé", "Annulée"),
        ("Order status", "partially_refunded", "wc-cancelled"),
    ],
)
def test_cancelled_rows_are_left_out(header, good, bad):
    file = daily(f"{UNITS},{header}", f"pears,20,{good}", f"pears,9,{bad}")
    assert levels(file) == {"pears": 20}
    assert levels(file, **advice(said(sales(file), "cancelled_rows"))) == {"pears": 29}


def test_a_void_line_and_a_refund_come_off_the_sale():
    assert levels(daily(f"{UNITS},Type", "a,20,Sale", "a,-5,Void", "a,2,Refund")) == {"a": 13}


def test_rows_are_filtered_by_any_column():
    file = daily(f"{UNITS},Dept", "pears,20,Fruit", "kale,5,Veg", "soap,9,Home")
    assert levels(file, where=["Dept=fruit", "D=Veg"]) == {"pears": 20, "kale": 5}
    assert levels(file, where=["Dept!=Home", "Item!=kale"]) == {"pears": 20}
    assert "'Fruit', 'Veg' and 'Home'" in refusal(sales, file, where=["Dept=Fish"])
    assert "'Dept'" in refusal(sales, file, where=["Aisle=3"])


def swapped(days, text):
    """As Excel leaves dates that were written the other way round."""
    cells = (datetime(d.year, d.day, d.month) if d.day <= 12 else d.strftime(text) for d in days)
    return xlsx(Sales=[["Date", "SKU", "Qty"], *([cell, "a", 20] for cell in cells)])


@pytest.mark.parametrize(
    "file",
    ["workbooks/swapped-dates.xlsx", swapped(DAYS, "%m/%d/%Y"), swapped(DAYS, "%d/%m/%y 10:30")],
    ids=["day first", "month first", "with times"],
)
def test_dates_that_excel_has_swapped_are_put_back(file):
    read = sales(file)
    assert read.history.day[0] == DAYS[0].toordinal()
    assert set(np.diff(read.history.day)) == {1}
    assert said(read, "dates_swapped")


def test_swapped_dates_with_none_left_as_text_are_refused():
    file = swapped(DAYS[:9], "")
    assert "set date_order to ydm" in refusal(sales, file)
    assert sales(file, date_order="ydm").history.day.tolist() == [d.toordinal() for d in DAYS[:9]]


def test_true_dates_beside_dates_as_text_are_left_alone():
    cells = [day if day.day <= 12 else day.strftime("%d/%m/%Y") for day in DAYS]
    assert sales(daily(UNITS, "a,1", days=cells)).history.day.tolist() == [
        day.toordinal() for day in DAYS
    ]


@pytest.mark.parametrize(
    "file",
    [
        "workbooks/months.xlsx",
        xlsx(
            Notes=[["Exported on Monday"]],
            W1=[["Date", "SKU", "Qty"], [DAYS[0], "a", 20], ["Total", None, 20]],
            W2=[["Week 2"], ["SKU", "Qty", "Date"], ["a", 20, DAYS[1]]],
        ),
        xlsx(
            A=[["SKU", DAYS[0]], ["a", 20]], B=[["SKU", DAYS[1]], ["a", 20]], C=[["SKU", DAYS[2]]]
        ),
    ],
    ids=["months", "other order", "wide"],
)
def test_sheets_with_one_header_are_read_together(file):
    rows = sales(file).history
    assert (rows.quantity.tolist(), np.diff(rows.day).tolist()) == ([20, 20], [1])


def test_a_fault_names_its_sheet():
    header = ["Date", "SKU", "Qty"]
    file = xlsx(March=[header, [DAYS[0], "a", 1]], April=[header, [DAYS[1], "a", "x"]])
    assert "row 2, sheet 'April', column C" in refusal(sales, file)


@pytest.mark.parametrize(
    ("table", "history", "name"),
    [
        ("ids/items.csv", "ids/sales.csv", "4011.00"),
        ("SKU,Price,Cost\n04011,2,1\n", daily(UNITS, "4011,9"), "04011"),
        ("SKU,Price,Cost\nAB-1,2,1\n", daily(UNITS, "ab-1,4", "Ab-1,5"), "AB-1"),
        ("SKU,Barcode,Price,Cost\nP1,500,2,1\n", daily("Date,EAN,Qty", "500,9"), "P1"),
        ("Product,Price,Cost\nkale,2,1\n", daily("Date,Product,EAN,Qty", "kale,7,9"), "kale"),
    ],
)
def test_ids_are_joined_however_they_are_spelled(table, history, name):
    assert items(table, "daily_sales", history=history) == {name: pytest.approx((9,), 0.02)}


def test_ids_that_the_item_table_tells_apart_stay_apart():
    table = "SKU,Price,Cost\n0417,2,1\n417,2,1\nab,2,1\nAB,2,1\n"
    history = daily(UNITS, "0417,5", "417,9", "ab,3", "AB,7")
    found = items(table, "daily_sales", history=history)
    assert [round(sold) for (sold,) in found.values()] == [5, 9, 3, 7]


@pytest.mark.parametrize(
    ("file", "code", "spellings"),
    [
        ("ids/letter-case.csv", "ids_merged", "'BANANAS' / 'bananas'"),
        (f"{UNITS}\n2025-03-03,4011,7\n2025-03-04,4011.0,7\n", "ids_merged", "'4011' / '4011.0'"),
        (daily(UNITS, "aB,7", "Ab,7"), "similar_ids", "'aB' / 'Ab'"),
    ],
)
def test_two_spellings_of_an_id_are_named(file, code, spellings):
    read = sales(file)
    assert spellings in said(read, code)
    assert len(read.ids) == (1 if code == "ids_merged" else 2)


def test_a_table_without_a_header_is_mapped_by_letters():
    file = "Week 10\n" + daily("", "pears,20")
    assert "a letter can stand" in refusal(sales, file)
    read = sales(file, column=["A=date", "B=id", "C=quantity"])
    assert read.history.quantity.tolist() == [20] * 14
    assert (
        len(sales(daily("x,y,z", "a,2"), column=["A=date", "B=id", "C=quantity"]).history.day) == 14
    )


@pytest.mark.parametrize("cell", ["1,5 2,5", "1,5|2,5", "1,5; 2,5", "1.5, 2.5", "1.5 2.5"])
def test_a_forecast_may_have_decimal_commas(cell):
    assert defaults_from([f"forecast={cell}"])["forecast"] == [1.5, 2.5]


@pytest.mark.parametrize("period", ["week", "month"])
def test_daily_rows_stay_daily_under_the_period_of_earlier_files(period):
    read = sales(daily(UNITS, "onions,40"), period=period).history
    assert (read.period_days, set(read.quantity)) == (1, {40})
