"""Suppliers as a file: every term is read, asked about, or named in a warning."""

import datetime
import io
import json

import openpyxl
import pytest

from app.cli import main
from app.examples import example_problem
from tests.support.processes import ROOT

ITEMS = "id,price,cost,shelf life,daily sales,case size,stock,vendor\n"
ITEMS += "a,2,1,5,9,6,0,long acre\nb,2,1,5,9,6,0,Market\n"


@pytest.fixture
def read(client):
    def answer(content, **query):
        return client.post("/import/read", params={"table": "suppliers"} | query, content=content)

    return lambda *given, **query: answer(*given, **query).json()


def test_the_examples_file_and_its_json_agree(read):
    content = (ROOT / "app/examples/produce-suppliers.csv").read_bytes()
    assert read(content)["suppliers"] == example_problem("produce-department")["suppliers"]


def test_a_buyers_own_list(read):
    answer = read(
        "Our suppliers\n\n"
        "Vendor No;Supplier;Street;Town;Phone;Cut-off;Lead time;Delivery days;Closed;"
        "Closed on bank holidays;Minimum order;Delivery charge;Free delivery over\n"
        "007;Long Acre;1 Lane;Ely;0123 456;2:30 pm;48 h;Mon, Thu;"
        "Sun, 24/12/2026 to 26/12/2026, 02/01/2027;yes;10 cases;7,50;\n"
        "8;Market;;;;9h;1;daily;-;no;£150;0;£1.200,00\n"
    )
    assert [each["code"] for each in answer["warnings"]] == ["converted"]
    assert answer["suppliers"] == [
        {
            "id": "007",
            "name": "Long Acre",
            "address": "1 Lane\nEly",
            "cutoff": "14:30",
            "lead_time": 2,
            "delivery_days": ["mon", "thu"],
            "closed_days": ["sun", "2026-12-24", "2026-12-25", "2026-12-26", "2027-01-02"],
            "closed_on_holidays": True,
            "min_cases": 10,
            "delivery_fee": 7.5,
        },
        {
            "id": "8",
            "name": "Market",
            "cutoff": "09:00",
            "lead_time": 1,
            "delivery_days": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"],
            "closed_on_holidays": False,
            "min_value": 150,
            "delivery_fee": 0,
            "free_from": 1200,
        },
    ]


def test_a_workbooks_times_dates_and_lines(read):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Supplier", "Address", "Cutoff", "Closed days", "Account"])
    book.active.append(["A", "1 Lane\nEly", datetime.time(14, 30), datetime.date(2026, 5, 1), 771])
    book.save(stream)
    assert read(stream.getvalue())["suppliers"] == [
        {
            "id": "A",
            "address": "1 Lane\nEly",
            "account_number": "771",
            "cutoff": "14:30",
            "closed_days": ["2026-05-01"],
        }
    ]


@pytest.mark.parametrize(
    ("header", "cell", "cause"),
    [
        ("Minimum order", "150", "set suppliers_column to 'Minimum order=min_value'"),
        ("Min. Bestellmenge", "12", "=min_cases"),
        ("Small order surcharge + VAT", "5", "=delivery_fee"),
        ("Order days", "Mon Wed", "=working_days"),
        ("min_cases", "200 kg", "must be in cases"),
        ("min_cases", "2.5", "must be a whole number"),
        ("delivery_fee", "0.50 per case", "for a whole order"),
        ("cutoff", "25:00", "must be a time of day"),
        ("closed_days", "03/04/2026", "Set date_order"),
        ("closed_days", "2026-05-03 to 2026-05-01", "cannot run from"),
        ("closed_days", "August", "must be weekdays"),
    ],
)
def test_a_doubtful_term_refuses_the_order(client, header, cell, cause):
    files = {"items": ITEMS, "suppliers": f"id,name,{header}\nS1,Long Acre,{cell}\n"}
    answer = client.post("/orders", files=files)
    assert answer.status_code == 422
    assert cause in answer.json()["detail"]


@pytest.mark.parametrize(("unit", "field"), [("(£)", "min_value"), ("in cases", "min_cases")])
def test_a_minimums_header_may_give_its_unit(read, unit, field):
    answer = read(f"Supplier,Minimum order {unit},Payment days,VAT no\nA,12,30,GB123\n")
    assert (answer["suppliers"], answer["warnings"]) == ([{"id": "A", field: 12}], [])


def test_other_columns_that_may_hold_a_term_get_a_warning_until_they_are_ignored(read):
    content = "id,name,Notes,Buyer\nS1,Long Acre,at least 5 crates,Sam\n"
    [warning] = read(content)["warnings"]
    assert "'at least 5 crates', which may be a term" in warning["message"]
    assert read(content, column="Notes=")["warnings"] == []


def test_files_json_and_the_command_give_one_order(client, tmp_path):
    table, entry = "id,name,min_cases\nS1,Long Acre,5\n", {"id": "S1", "name": "Long Acre"}
    query = {"date": "2026-03-02", "shop_name": "Corner"}
    sheets = [
        client.post("/orders", params=query, files={"items": ITEMS, "suppliers": each}).json()
        for each in (table, json.dumps([entry | {"min_cases": 5}]))
    ]
    assert sheets[0] == sheets[1]
    sheet = sheets[0]
    assert [(each["id"], each["cases"]) for each in sheet["suppliers"]] == [("S1", 5)]
    assert sheet["shop"]["name"] == "Corner"
    assert "lacks 'Market'" in sheet["warnings"][0]["message"]
    for name, text in (("items", ITEMS), ("suppliers", table)):
        (tmp_path / name).write_text(text)
    flags = [f"--suppliers={tmp_path}/suppliers", "--date=2026-03-02", "--shop-name=Corner"]
    assert main(["order", f"{tmp_path}/items", *flags, "-o", f"{tmp_path}/o.json"]) == 0
    assert json.loads((tmp_path / "o.json").read_bytes()) == sheet


def test_a_bad_supplier_is_named_by_its_id(client):
    suppliers = [{"id": "farm", "min_cases": -1}]
    as_json = client.post("/orders", json=example_problem("paper-item") | {"suppliers": suppliers})
    as_file = client.post("/orders", files={"items": ITEMS, "suppliers": json.dumps(suppliers)})
    for answer in (as_json, as_file):
        assert "Supplier 'farm': min_cases must be at least 0" in answer.json()["detail"]


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_the_template_reads_back(client, read, form):
    content = client.get(f"/import/template?table=suppliers&format={form}&example=true").content
    assert read(content)["suppliers"] == example_problem("produce-department")["suppliers"]
