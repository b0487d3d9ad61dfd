"""Previews, one file as JSON, saved mappings, shelves, and an answer for each store."""

import json
from argparse import ArgumentParser

import pytest

from app.cli import main
from app.commands.preview import register
from app.commands.shared.common import CommandError
from solver.schema.history import History
from tests.support.files import INPUTS, content_of, daily, xlsx

ITEMS = "id,Width (cm),price,cost,shelf life\npears,20,2,1.2,5\n"
UNCLEAR = "Week 11\nWhen;What;Many;Kind\n13/03/2025;pears;1.250,5;S\n13/03/2025;pears;9;W\n"
COLUMNS = ["When=date", "What=id", "C=quantity"]
TOMORROW = "When;What;Many;Kind\n01/04/2025;pears;1.250;S\n01/04/2025;pears;9;W\n"


def post(client, path, file, **query):
    return client.post(f"/import/{path}", content=content_of(file), params=query)


def test_a_file_with_no_known_header_can_be_looked_at(client):
    preview = post(client, "preview", UNCLEAR, table="history").json()
    assert preview["header_row"] == 2
    assert preview["rows"][2] == {"row": 3, "cells": ["13/03/2025", "pears", "1.250,5", "S"]}
    assert [column["header"] for column in preview["columns"]] == ["When", "What", "Many", "Kind"]
    assert [each["name"] for each in preview["fields"] if each["required"]] == [
        "date",
        "id",
        "quantity",
    ]
    assert [fault["code"] for fault in preview["errors"]] == ["no_header"]
    preview = post(client, "preview", UNCLEAR, table="history", column=COLUMNS).json()
    assert [column["field"] for column in preview["columns"]] == ["date", "id", "quantity", None]
    assert preview["errors"] == []


@pytest.mark.parametrize("table", ["items", "history", "counts", "shelves"])
@pytest.mark.parametrize("file", [b"", b"%PDF", b"PK\x03\x04", b"1,2\n3,4\n", b"id,width\n"])
def test_a_preview_answers_whatever_the_file(client, table, file):
    answer = post(client, "preview", file, table=table)
    assert answer.status_code == 200
    assert answer.json()["errors"]


def test_a_preview_lists_sheets_and_stores(client):
    file = xlsx(Notes=[["Hello"]], Stock=[["SKU", "Count", "Shop"], ["a", 1, "N"], ["a", 2, "S"]])
    preview = post(client, "preview", file, table="counts").json()
    assert (preview["sheets"], preview["sheet"]) == (["Notes", "Stock"], "Stock")
    assert preview["stores"] == ["N", "S"]
    read = post(client, "read", file, table="counts", store="S").json()
    assert read["counts"] == [{"id": "a", "stock": 2}]


def test_a_history_comes_back_summed_by_item_and_day(client):
    file = daily(
        "date,id,qty,price,sold out", "a,3,2,no", "a,1,4,yes", "b,1,,", days=["2025-03-03"]
    )
    history = post(client, "read", file, table="history").json()["history"]
    assert history == {
        "date": ["2025-03-03"] * 2,
        "id": ["a", "b"],
        "quantity": [4, 1],
        "price": [2.5, None],
        "sold_out": [1, None],
    }
    assert History.model_validate(history)


def test_an_item_table_needs_nothing_but_its_ids(client):
    read = post(client, "read", "id,stock,use by\na,4,2025-03-04\n", date="2025-03-03").json()
    assert read["items"] == [{"id": "a", "stock": [{"quantity": 4, "days_left": 2}]}]


def test_a_mapping_keeps_what_tomorrows_file_cannot_show(client):
    options = {"table": "history", "column": COLUMNS, "where": ["Kind=S"]}
    mapping = post(client, "preview", UNCLEAR, **options).json()["mapping"]
    assert post(client, "read", TOMORROW, **options).status_code == 422
    read = post(client, "read", TOMORROW, table="history", mapping=json.dumps(mapping)).json()
    assert read["history"] == {"date": ["2025-04-01"], "id": ["pears"], "quantity": [1250]}


def test_a_mapping_of_version_1_opens(client):
    """Never rewrite that file: users have kept ones like it."""
    files = {"items": "Ref;Gross;cost\npears;2,4;1\n", "history": TOMORROW}
    query = {"mapping": (INPUTS / "mapping-1.json").read_text(), "shelf_width": 1}
    (item,) = client.post("/import", files=files, params=query).json()["problem"]["items"]
    assert (item["price"], item["daily_sales"]) == (2, pytest.approx(1250, rel=0.01))
    query["decimal"] = "point"
    assert client.post("/import", files=files, params=query).status_code == 422


@pytest.mark.parametrize("mapping", ["{", '{"version": 2}', '{"version": 1, "items": {"x": 1}}'])
def test_a_bad_mapping_is_refused(client, mapping):
    assert post(client, "read", ITEMS, mapping=mapping).json()["errors"][0]["path"] == "mapping"


def test_shelves_come_from_a_table_in_the_items_unit(client):
    shelves = "Shelf,Width (m),Demand factor\ntop,1.2,90%\nbottom,0.8,\n"
    files = {"items": ITEMS, "shelves": shelves}
    query = {"default": "daily_sales=5", "category_order": "A,B", "keep_together": True}
    problem = client.post("/import", files=files, params=query).json()["problem"]
    assert problem["shelves"] == [
        {"id": "top", "width": 120, "demand_factor": 0.9},
        {"id": "bottom", "width": 80},
    ]
    assert (problem["category_order"], problem["keep_together"]) == (["A", "B"], True)
    files["shelves"] = shelves + "top,x,\n"
    errors = client.post("/import", files=files, params=query).json()["errors"]
    assert {each["path"] for each in errors} == {"shelves:4:id", "shelves:4:width"}


def test_each_store_gets_a_problem(client):
    files = {"items": ITEMS, "history": content_of("several-stores/sales.csv")}
    assert client.post("/import?shelf_width=50", files=files).status_code == 422
    stores = client.post("/import?shelf_width=50&each_store=true", files=files).json()["stores"]
    sold = {each["id"]: each["problem"]["items"][0]["daily_sales"] for each in stores}
    assert sold == pytest.approx({"Mill Lane": 10, "Quayside": 30}, rel=0.02)


def test_the_command_plans_each_store_and_says_little(tmp_path, capsys):
    (tmp_path / "items.csv").write_text(ITEMS.replace(" (cm)", ""))
    history = content_of("several-stores/sales.csv") + b"2025-03-04,pears,x,West\n"
    (tmp_path / "sales.csv").write_bytes(history)
    command = [
        "solve",
        f"{tmp_path}/items.csv",
        f"--history={tmp_path}/sales.csv",
        "--shelf-width=50",
    ]
    assert main([*command, "--format=json"]) == 1
    lines = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert [(line["id"], "result" in line) for line in lines] == [
        ("Mill Lane", True),
        ("Quayside", True),
        ("West", False),
    ]
    assert main([*command, "--store=Quayside"]) == 0
    account, notes = capsys.readouterr().err.replace("\n  ", " ").splitlines()
    assert ("15 of other stores" in account, "routine notes" in notes) == (True, True)
    assert main([*command, "--store=Quayside", "--verbose"]) == 0
    assert "'Location' as store" in capsys.readouterr().err


def run_preview(arguments):
    parser = ArgumentParser()
    register(parser.add_subparsers().add_parser)
    options = parser.parse_args(arguments)
    options.run(options)


def test_the_command_saves_a_mapping_table_by_table(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in (("items.csv", ITEMS), ("old.csv", UNCLEAR), ("new.csv", TOMORROW)):
        (tmp_path / name).write_text(text)
    save = ["preview", "old.csv", "--table=history", "--save-mapping=shop.json"]
    with pytest.raises(CommandError, match="not saved"):
        run_preview(save)
    assert "'When'" in capsys.readouterr().out
    assert not (tmp_path / "shop.json").exists()
    run_preview([*save, "--where=Kind=S", *(f"--column={each}" for each in COLUMNS)])
    run_preview(["preview", "items.csv", "--default=max_facings=2", save[-1]])
    capsys.readouterr()
    assert main(["calibrate", "new.csv", "--mapping=shop.json", "--format=json"]) == 0
    assert json.loads(capsys.readouterr().out)["items"][0]["daily_sales"] == pytest.approx(
        1250, 0.01
    )
    assert json.loads((tmp_path / "shop.json").read_text())["default"] == ["max_facings=2"]


def test_a_mapping_remembers_that_rows_are_weeks(client):
    mapping = post(client, "read", "weekly-totals/sales.csv", table="history").json()["mapping"]
    week = "date,id,quantity\n2025-04-14,onions,280\n"
    read = post(client, "read", week, table="history", mapping=json.dumps(mapping)).json()
    assert read["history"]["quantity"] == [40] * 7


def test_a_catalogue_brings_a_later_file_to_the_item_tables_ids_and_units(client):
    items = post(client, "read", "id,name,Price per kg,case size\n0417,Pears,2,6\n").json()
    assert items["items"][0]["sold_by"] == "weight"

    def read(table, content, catalogue):
        files = {"file": content.encode(), "catalogue": json.dumps(catalogue).encode()}
        return client.post("/import/read", files=files, params={"table": table})

    sales = read("history", "date,id,Quantity (g)\n2025-03-13,417,500\n", items["catalogue"])
    assert sales.json()["history"] == {"date": ["2025-03-13"], "id": ["0417"], "quantity": [0.5]}
    counts = read("counts", "name,Stock (cases)\nPears,2\n", items["catalogue"])
    assert counts.json()["counts"] == [{"id": "0417", "stock": 12}]
    refused = read("counts", "id,stock\n0417,2\n", {"version": 1, "items": 3})
    assert [fault["path"] for fault in refused.json()["errors"]] == ["catalogue"]


def test_a_preview_has_the_rows_of_an_item_table_with_a_bad_cell(client):
    preview = post(client, "preview", "id,price\npears,2\nplums,cheap\n").json()
    assert preview["item_rows"][1] == {"row": 3, "cells": {"id": "plums", "price": "cheap"}}
    assert post(client, "preview", ITEMS).json()["item_rows"] is None


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("table", ["items", "history", "counts"])
def test_each_template_can_be_read_back(client, table, form):
    content = client.get("/import/template", params={"table": table, "format": form}).content
    assert post(client, "preview", content, table=table).json()["errors"] == []
