"""POST /orders and its command, with JSON and with files."""

import csv
import io
import json

import openpyxl
import pytest

from app.cli import main
from app.examples import example_problem
from tests.support.processes import ROOT

PATHS = {
    part: ROOT / "app" / "examples" / f"produce-{name}.csv"
    for part, name in (("items", "items"), ("history", "sales"), ("counts", "counts"))
}
FILES = {part: path.read_bytes() for part, path in PATHS.items()}
COMMAND = ["order", str(PATHS["items"]), *(f"--{p}={PATHS[p]}" for p in ("history", "counts"))]
ITEM = {"id": "a", "price": 2, "unit_cost": 1, "shelf_life": 3, "daily_sales": 9, "stock": 4}


@pytest.fixture(scope="module")
def sheet(client):
    return client.post("/orders", files=FILES).json()


def test_the_example_problem_is_a_request_too(client):
    answer = client.post(
        "/orders", json=example_problem("produce-department") | {"date": "2025-06-02"}
    )
    assert answer.json()["totals"]["items_unanswered"] == 0
    spinach = next(line for line in answer.json()["items"] if line["id"] == "spinach")
    assert spinach["markdowns"][0]["days_left"] == 1


def test_files_give_the_morning_after_the_history_and_few_flags(sheet):
    assert (sheet["date"], sheet["totals"]["items_unanswered"]) == ("2025-06-23", 0)
    flagged = {(line["id"], flag["code"]) for line in sheet["items"] for flag in line["flags"]}
    assert {item for item, code in flagged if code == "count_mismatch"} == {"mushrooms"}
    assert sheet["totals"]["items_flagged"] <= 5


def test_the_command_agrees_and_explains(sheet, tmp_path, capsys):
    assert main([*COMMAND, "-o", str(tmp_path / "order.json")]) == 0
    assert json.loads((tmp_path / "order.json").read_bytes()) == sheet
    assert main([*COMMAND, "--explain"]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert "Farm: Tue 24 Jun, order by Mon 23 Jun" in text
    assert all(line["explanation"] in text for line in sheet["items"])


def test_sheets_are_grouped_by_supplier_and_day(client, sheet):
    answer = client.post("/orders?format=csv", files=FILES)
    rows = list(csv.DictReader(answer.content.decode("utf-8-sig").splitlines()))
    groups = [(row["supplier"], row["delivery_date"]) for row in rows]
    assert groups == sorted(groups)
    orders = {line["id"]: line["order_quantity"] for line in sheet["items"]}
    assert {row["id"]: int(row["order_quantity"]) for row in rows} == orders
    book = openpyxl.load_workbook(
        io.BytesIO(client.post("/orders?format=xlsx", files=FILES).content)
    )
    assert {row[3]: row[6] for row in list(book["Order"].values)[1:]} == orders
    assert book["Mark down"].max_row - 1 == sum(len(line["markdowns"]) for line in sheet["items"])


def test_users_text_stays_text(client, tmp_path, capsys):
    request = {"items": [ITEM | {"name": "=1+1\x1b[2J", "supplier": "@SUM(A1)\x1b[2J"}]}
    rows = client.post("/orders?format=csv", json=request).content.decode("utf-8-sig")
    assert "'=1+1" in rows
    assert "'@SUM(A1)" in rows
    book = openpyxl.load_workbook(
        io.BytesIO(client.post("/orders?format=xlsx", json=request).content)
    )
    assert book["Order"]["E2"].data_type == "s"
    (tmp_path / "request.json").write_text(json.dumps(request))
    assert main(["order", str(tmp_path / "request.json"), "--explain"]) == 0
    assert "\x1b" not in capsys.readouterr().out


def test_each_store_of_a_file_gets_its_own_order(tmp_path, capsys):
    (tmp_path / "items.csv").write_text("id,price,cost,shelf life,daily sales\na,2,1,5,9\n")
    (tmp_path / "counts.csv").write_text("store,id,stock\nnorth,a,0\nsouth,a,40\n")
    command = ["order", str(tmp_path / "items.csv"), f"--counts={tmp_path / 'counts.csv'}"]
    assert main([*command, "--format", "json"]) == 0
    lines = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    stocks = {line["id"]: line["result"]["items"][0]["stock"] for line in lines}
    assert stocks == {"north": 0, "south": 40}
    assert main([*command, "--format", "csv"]) == 1
    assert "Add --store" in capsys.readouterr().err


def test_refusals(client):
    late = client.post("/orders", json={"items": [ITEM | {"lead_time": 40}]})
    assert (late.status_code, late.json()["errors"][0]["path"]) == (422, "items[0].lead_time")
    many = client.post("/orders", json={"items": [ITEM] * 20_001}).json()
    assert many["detail"] == "The request has 20,001 items; the limit for an order is 20,000."
    assert client.post("/orders?seed=3", json={"items": [ITEM]}).status_code == 422
    pattern = client.post("/orders?weekday_pattern=1,x", files=FILES).json()
    assert "seven numbers" in pattern["detail"]
