"""What an item table's rows and columns mean. Each kind has a sample file and other forms of it."""

import random

import pytest

from tests.support.files import advice, daily, imported, items, refusal, said, xlsx

HEADER = "SKU,Name,Width,Price,Cost,Shelf life,Daily sales"
APPLES = "A1,Apples,0.2,2.5,1.2,10,20"
FRUIT = "name,price,cost,daily_sales\npears,2,1.2,20\nplums,3,1.8,30\n"
NUMBERS = ("facing_width", "price", "unit_cost", "shelf_life", "daily_sales")


def table(**columns):
    cells = {"SKU": "a", "Daily sales": 20} | columns
    return ";".join(cells) + "\n" + ";".join(map(str, cells.values())) + "\n"


@pytest.mark.parametrize(
    "file",
    [
        "subtotals/items.csv",
        FRUIT + "Zwischensumme Obst,2.5,1.5,50\n",
        FRUIT + "Total fruit,2.6,1.56,50\n",
        FRUIT + ",,,50\n",
        FRUIT + "Fruit,5,3,50\n",
        FRUIT + "Fruit,,,50\n",
        "id,name,price,cost,daily_sales\n,Total fruit,,,50\npears,P,2,1,20\nplums,Q,3,1,30\n",
    ],
)
def test_subtotals_are_not_items(file):
    assert list(items(file)) == ["pears", "plums"]


def test_items_that_only_look_like_totals_stay():
    assert len(items(FRUIT + "Total Greek yoghurt,1.5,1,7\nonions,1,0.5,57\n")) == 4
    assert len(items(f"{HEADER}\n{APPLES}\nY1,Fage Total,0.1,1,0.5,9,20\n")) == 2
    assert len(items(FRUIT + "Choy Sum,3,1.8,30\nAll butter bun,1,0.5,60\n")) == 4
    file = FRUIT + "Hamper,5,3,50\n"
    assert len(items(file, **advice(said(imported(file), "sums_skipped")))) == 3
    file = FRUIT + "Fruit Total,2.5,1.5,25\n"
    assert len(items(file, **advice(said(imported(file), "perhaps_a_total")))) == 2


@pytest.mark.parametrize(
    "file",
    [
        "subtotals/headings.csv",
        f"{HEADER}\n,FRUIT\n{APPLES}\n\nVEG\nPage 1 of 1\n",
        xlsx(["A2:G2"], Items=[HEADER.split(","), ["FRUIT"], APPLES.split(","), ["End"]]),
    ],
    ids=["sample", "short rows", "merged"],
)
def test_a_heading_is_the_category_of_the_rows_below(file):
    assert items(file, "category", default=()) == {"A1": ("FRUIT",)}


def test_no_item_of_a_long_table_of_small_numbers_is_taken_for_a_sum():
    chance = random.Random(0)
    rows = (
        f"{n},{chance.randint(2, 6)},{chance.randint(1, 2)},{chance.randint(1, 8)}\n"
        for n in range(5000)
    )
    assert len(items("name,price,cost,daily sales\n" + "".join(rows))) == 5000


def test_a_bare_id_is_an_item_where_defaults_can_complete_it():
    default = ["facing_width=1", "shelf_life=3", "price=2", "unit_cost=1", "daily_sales=5"]
    assert list(items("id,price,cost\na,3,1\nb,,\n", default=default)) == ["a", "b"]


@pytest.mark.parametrize(
    ("file", "price", "cost"),
    [
        ("units/pounds-and-kilos.csv", 2.5, 0.997903),
        (table(**{"Price per kg": 4, "Cost / 100 g": 0.25}), 4, 2.5),
        (table(Price="$2.50/lb", Cost="$0.10/oz"), 2.5, 1.6),
        (table(Price=2, **{"Cost per case": 14.4, "Case size": 12}), 2, 1.2),
        ("units/pence.csv", 0.89, 0.45),
        (table(Price="89p", Cost="£0.45"), 0.89, 0.45),
        (table(**{"Price (cents)": 89, "Cost": 0.45}), 0.89, 0.45),
        ("SKU,Daily sales,Price,Cost\n,,£,p\na,20,0.89,45\n", 0.89, 0.45),
    ],
)
def test_units_are_converted_and_it_is_said(file, price, cost):
    assert items(file, "price", "unit_cost") == {"a": pytest.approx((price, cost))}
    assert said(imported(file), "converted")


def test_the_papers_p_is_not_pence():
    assert items(table(**{"Price (p)": 25, "Cost (ca)": 12}), "price") == {"a": (25,)}


def test_spans_and_lengths_are_converted():
    file = (
        "id,price,cost,Width,Shelf life (weeks),Weekly sales\na,2,1,12 cm,2,140\nb,2,1,0.2 m,1,7\n"
    )
    assert items(file, "facing_width", "shelf_life", "daily_sales") == {
        "a": (12, 14, 20),
        "b": (20, 7, 1),
    }


@pytest.mark.parametrize(
    ("file", "units"),
    [
        ("units/two-currencies.csv", ("CZK", "EUR")),
        (table(Price="2.50 USD", Cost="1.20 CAD"), ("USD", "CAD")),
        ("id,daily sales,price,cost,currency\na,5,2,1,EUR\nb,5,2,1,GBP\n", ("EUR", "GBP")),
        (table(**{"Price (each)": 0.5, "Cost (€/kg)": 2}), ("'each'", "'kg'")),
    ],
)
def test_units_that_cannot_be_converted_are_refused(file, units):
    assert all(unit in refusal(items, file) for unit in units)


def test_spellings_of_one_currency_are_one():
    assert items(table(**{"Price (EUR)": "2 €", "Cost €": 1}), "price") == {"a": (2,)}


def test_a_price_and_a_cost_that_cannot_be_in_one_unit_are_pointed_out():
    assert said(imported(table(Price=89, Cost=0.45)), "odd_margin")


@pytest.mark.parametrize(
    "file",
    [
        "headers/length.csv",
        table(Price=2, Cost=1, U=3),
        table(Price=2, Cost=1, L=6, W=4, H=3, U=1),
    ],
)
def test_a_symbol_alone_is_not_the_papers(file):
    assert items(file, "min_facings", "max_facings")["a"] == (None, None)


def test_symbols_together_are():
    assert items(table(Price=2, Cost=1, L=2, U=5), "min_facings", "max_facings") == {"a": (2, 5)}


@pytest.mark.parametrize(
    "file",
    [
        "headers/two-rows.xlsx",
        f"SKU,Name,Width,Price,,Shelf life,Daily sales\n,,,Retail,Cost,,\n{APPLES}\n",
        f"Item,Item,Facing,Selling,Unit,Shelf,Daily\ncode,name,width,price,cost,life,sales\n{APPLES}\n",
    ],
)
def test_a_header_on_two_rows(file):
    assert items(file, *NUMBERS, default=()) == {"A1": (0.2, 2.5, 1.2, 10, 20)}


@pytest.mark.parametrize(
    ("file", "options"),
    [
        ("tax-and-margin/vat.csv", {}),
        (
            "tax-and-margin/vat.csv",
            {"column": ["Price incl. VAT=price", "Cost excl. VAT=unit_cost"]},
        ),
        (table(**{"VK brutto": "2,14", "EK netto": "1,5", "MwSt": "7%"}), {}),
        (table(**{"Prix de vente TTC": 2.11, "Prix d'achat HT": 1.5, "Taux de TVA": 0.055}), {}),
        (table(**{"Price inc VAT": 2.4, "Price ex VAT": 2, "Cost": 1.5}), {}),
        (table(**{"Price (incl. 20% VAT)": 2.4, "Cost": 1.5}), {}),
        (table(Price=2.4, Cost=1.5), {"tax_rate": 20}),
    ],
)
def test_tax_comes_off_the_price(file, options):
    assert items(file, "price", "unit_cost", **options) == {"a": (2, 1.5)}


def test_the_advice_on_tax_works():
    file = table(**{"Price incl. tax": 2.4, "Cost": 1.5, "VAT": 20})
    message = refusal(items, file)
    assert "Set tax_rate" in message
    assert (
        items(file, "price", tax_rate=20) == items(file, "price", **advice(message)) == {"a": (2,)}
    )
    file = table(**{"Price": 2.4, "Cost": 1.5, "VAT %": 20})
    assert items(file, "price") == {"a": (2.4,)}
    assert items(file, "price", **advice(said(imported(file), "tax_unclear"))) == {"a": (2,)}


@pytest.mark.parametrize(
    "file",
    [
        "tax-and-margin/margin.xlsx",
        table(Price=2.5, Marge="35 %"),
        table(**{"Price": 2.5, "GP %": 35}),
        table(**{"Price": 2.6, "Markup %": 60}),
        table(**{"Price incl. VAT": 3, "VAT rate": 20, "Margin %": 35, "Cost": 0}),
    ],
)
def test_a_margin_gives_the_cost(file):
    assert list(items(file, "unit_cost").values()) == [(1.625,)]


def test_the_advice_on_a_margin_works():
    file = table(Price=2.5, Margin=0.35)
    message = refusal(items, file)
    assert items(file, "unit_cost", **advice(message, 0)) == {"a": (1.625,)}
    assert items(file, "unit_cost", **advice(message, 1)) == {"a": (2.15,)}
    file = "tax-and-margin/margin.xlsx"
    message = refusal(items, file, column=["Margin %=unit_cost"])
    assert items(file, "unit_cost", **advice(message)) == {"A1": (1.625,)}


@pytest.mark.parametrize(
    "file",
    [
        "zeros/cost.csv",
        "id;price;cost;daily sales\nkale;2;0,00 €;5\n",
        xlsx(Items=[["id", "price", "cost", "daily sales"], ["kale", 2, 0, 5]]),
    ],
    ids=["sample", "euros", "workbook"],
)
def test_a_cost_of_zero_is_none_on_record(file):
    assert "a 0 counts as none on record" in refusal(items, file)
    history = daily("date,id,qty,cost", "kale,3,1.1", "kale,2,0")
    assert items(file, "unit_cost", history=history) == {"kale": (1.1,)}
    default = ["facing_width=1", "shelf_life=3", "unit_cost=0"]
    assert imported(file, default=default).problem["defaults"]["unit_cost"] == 0


@pytest.mark.parametrize(
    ("file", "history"),
    [
        ("zeros/sales.csv", None),
        (f"{HEADER}\n{APPLES}\nL1,Leeks,0.15,1.6,0,6,\n", None),
        ("SKU,Price,Cost\nA1,2,1\nL1,2,1\n", daily("date,id,qty", "A1,20")),
    ],
)
def test_an_item_without_demand_is_left_out_and_named_once(file, history):
    answer = imported(file, history)
    assert [item["id"] for item in answer.problem["items"]] == ["A1"]
    assert "'L1'" in said(answer, "no_demand")
    assert not said(answer, "not_in_history")


def test_sales_of_zero_are_not_replaced_by_a_default():
    assert list(items("zeros/sales.csv", default=["daily_sales=5"])) == ["A1"]
    assert "nothing to plan" in refusal(items, "id,price,cost,daily sales\na,2,1,0\n")


@pytest.mark.parametrize(
    ("file", "field"),
    [
        ("zeros/min-order.csv", "min_order"),
        (table(Price=2, Cost=1, **{"Case pack": 0}), "case_size"),
        (table(Price=2, Cost=1, **{"Delivery interval": "0.0"}), "delivery_interval"),
    ],
)
def test_a_rule_of_zero_is_none(file, field):
    assert list(items(file, field).values()) == [(None,)]


def test_a_column_that_only_orders_need_cannot_spoil_a_plan():
    answer = imported(table(Price=2, Cost=1, Stock="plenty", **{"Lead time": "2-3 days"}))
    assert answer.problem["items"] == [{"id": "a", "price": 2, "unit_cost": 1, "daily_sales": 20}]
    assert "'plenty'" in said(answer, "unread_column")


def test_a_location_is_a_store_only_where_items_repeat():
    file = "id,price,cost,daily sales,Location\na,2,1,5,North\nb,2,1,5,South\n"
    assert list(items(file)) == ["a", "b"]
    assert items(file + "a,3,1,9,South\n", "price", store="South") == {"b": (2,), "a": (3,)}
    file = "id,price,cost,daily sales,Zone\na,2,1,5,N\nb,2,1,5,N\na,3,1,9,S\nb,4,1,9,S\n"
    assert items(file, "price", **advice(refusal(items, file)), store="S") == {"a": (3,), "b": (4,)}


def test_sheets_of_items_are_read_together():
    header = ["id", "price", "cost", "daily sales"]
    file = xlsx(Fruit=[header, ["pears", 2, 1, 5]], Veg=[header, ["kale", 2, 1, 5]])
    assert list(items(file)) == ["pears", "kale"]
    assert items(file, "category", column=["Sheet=category"])["kale"] == ("Veg",)


def test_the_fields_of_a_season_and_of_a_supplier():
    file = (
        "id,price,cost,daily_sales,unit,Supplier SKU,min_display,first_date,last_date,replaces\n"
        "a,2,1,5,bunch,007,6,13/03/2025,31/12/9999,old; older\n"
        "b,2,1,5,Kilo,,0,,2025-04-01,\nc,2,1,5,g,,,,,\nd,0.004,0.002,500,g,,,,,\n"
    )
    fields = ("unit", "supplier_code", "min_display", "first_date", "last_date", "replaces")
    assert items(file, *fields) == {
        "a": ("bunch", "007", 6, "2025-03-13", None, ["old", "older"]),
        "b": ("kg", None, None, None, "2025-04-01", None),
        "c": (None,) * 6,
        "d": ("g", *(None,) * 5),
    }


def test_an_exports_namesakes_of_those_fields_are_not_read():
    file = "id,price,cost,daily_sales,Last date,Supplier code\n"
    file += "a,2,1,5,2025-01-02,V1\nb,2,1,5,2025-01-03,V1\n"
    assert set(items(file, "last_date", "supplier_code").values()) == {(None, None)}
