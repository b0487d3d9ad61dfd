import json
import subprocess
import sys

import pytest

from app.cli import main
from app.examples import example_problem

SHELF = {"shelf_width": 9, "shelf_cost": 1.5, "change_cost": 0.1}


def sample(client, table="items", form="csv"):
    query = {"table": table, "format": form, "example": True}
    return client.get("/import/template", params=query).content


def daily(**sales):
    rows = (
        f"2025-03-{day:02},{name},{units},3,1\n"
        for day in range(1, 29)
        for name, units in sales.items()
    )
    return "date,id,quantity,price,cost\n" + "".join(rows)


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_the_example_table_plans_like_the_example_problem(client, form):
    content = sample(client, form=form)
    raw = client.post("/import", params=SHELF, content=content).json()
    for part in ("items", "file"):
        assert client.post("/import", params=SHELF, files={part: content}).json() == raw
    assert raw["warnings"] == []
    plan = client.post("/solve", json=raw["problem"]).json()
    expected = client.post("/solve", json=example_problem("produce-department")).json()
    assert plan["profit"] == pytest.approx(expected["profit"], rel=1e-12)


def test_a_template_imports_as_it_is(client):
    content = client.get("/import/template?format=xlsx").content
    assert (
        len(client.post("/import", params=SHELF, content=content).json()["problem"]["items"]) == 3
    )


def test_a_preview_has_the_cells_and_the_faults_of_the_refusal(client):
    content = "Week 3\nSKU;Price;Width;Notes\n007;2,50 €;0,2;new\n008;cheap;-1;\n"
    refusal = client.post("/import", content=content)
    answer = client.post("/import?preview=true", content=content)
    preview = answer.json()["preview"]
    assert (refusal.status_code, answer.status_code, answer.json()["problem"]) == (422, 200, None)
    assert preview["errors"] == refusal.json()["errors"]
    assert {e["path"] for e in preview["errors"]} >= {
        "items:4:price",
        "items::shelf_life",
        "shelf_width",
    }
    assert preview["rows"] == [
        {"row": 3, "cells": {"id": "007", "price": 2.5, "facing_width": 0.2}},
        {"row": 4, "cells": {"id": "008", "price": "cheap", "facing_width": -1}},
    ]
    assert preview["columns"][3] == {"letter": "D", "header": "Notes", "field": None}


def test_a_history_gives_demand_and_fills_blanks(client):
    items = "id,width,shelf life,price,cost,daily sales\na,1,4,5,,99\nb,1,4,,,\nc,1,4,2,1,7\n"
    files = {"items": items, "history": daily(a=10, b=20, z=5)}
    answer = client.post("/import?shelf_width=9", files=files).json()
    found = [(i["price"], i["unit_cost"], i["daily_sales"]) for i in answer["problem"]["items"]]
    assert found == [(5, 1, 10), (3, 1, 20), (2, 1, 7)]
    concerned = {w["code"]: w["item"] for w in answer["warnings"]}
    assert [concerned[c] for c in ("replaced", "not_in_history", "not_in_items")] == ["a", "c", "z"]
    assert client.post("/solve", json=answer["problem"]).json()["status"] == "optimal"


def test_sales_are_restated_for_the_tables_facings(client):
    items = "id,width,life,price,cost,facings,beta\na,1,4,3,1,8,0.5\n"
    history = "date,id,qty,facings\n" + "".join(f"2025-03-{d:02},a,10,2\n" for d in range(1, 29))
    answer = client.post("/import?shelf_width=9", files={"items": items, "history": history}).json()
    assert answer["problem"]["items"][0]["daily_sales"] == pytest.approx(10 * (8 / 2) ** 0.5)


def test_the_faults_of_both_files_come_together(client):
    files = {"items": "id,width,life\na,wide,4\n", "history": "date,id,qty\nsoon,a,1\n"}
    errors = client.post("/import?shelf_width=-1", files=files).json()["errors"]
    assert [e["path"] for e in errors] == ["items:2:facing_width", "shelf_width", "history:2:date"]


def test_a_history_of_other_items_is_refused(client):
    files = {"items": "id,width,life\n007,1,4\n", "history": daily(x=1)}
    assert client.post("/import?shelf_width=9", files=files).json()["code"] == "no_match"


@pytest.mark.parametrize(
    "query",
    [
        "shelf_width=nan",
        "shelf_widht=9",
        "decimal=x",
        "default=prize=1",
        "default=price=x",
        "column=x",
    ],
)
def test_a_bad_option_is_refused(client, query):
    assert client.post(f"/import?shelf_width=9&{query}", content=sample(client)).status_code == 422


def test_forms_as_browsers_send_them_and_broken_ones(client):
    def post(body, boundary="; boundary=b"):
        headers = {"content-type": f"multipart/form-data{boundary}"}
        return client.post("/import?shelf_width=9", content=body, headers=headers).status_code

    def part(name, content):
        return b'--b\r\nContent-Disposition: form-data; name="%s"\r\n\r\n%s\r\n' % (name, content)

    items, end = part(b"items", sample(client)), b"--b--\r\n"
    assert post(items + part(b"history", b"") + end) == 200
    assert [post(items[:-40]), post(b"rubbish"), post(items + end, "")] == [400, 400, 400]
    assert [post(items + items + end), post(items + part(b"x", b"1") + end), post(end)] == [422] * 3


def test_the_spec_offers_file_pickers(client):
    body = client.get("/openapi.json").json()["paths"]["/import"]["post"]["requestBody"]
    parts = body["content"]["multipart/form-data"]["schema"]["properties"]
    assert {name: each["format"] for name, each in parts.items()} == {
        "items": "binary",
        "history": "binary",
        "shelves": "binary",
    }


def test_one_command_plans_from_a_table_or_json_and_a_history(client, tmp_path):
    files = {"items": sample(client, form="xlsx"), "history": sample(client, "history")}
    problem = client.post("/import", params=SHELF, files=files).json()["problem"]
    expected = client.post("/solve", json=problem).json()["profit"]
    files["problem"] = json.dumps(example_problem("produce-department")).encode()
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in SHELF.items()]
    flags += ["--history", str(tmp_path / "history"), "-o", str(tmp_path / "plan.json")]
    for name in ("items", "problem"):
        assert main(["solve", str(tmp_path / name), *flags]) == 0
        assert json.loads((tmp_path / "plan.json").read_bytes())["profit"] == pytest.approx(
            expected
        )


def test_the_command_does_not_write_over_its_input(client, tmp_path, capsys):
    path = tmp_path / "items.csv"
    path.write_bytes(sample(client))
    assert main(["solve", str(path), "--shelf-width", "9", "-o", str(path)]) == 1
    assert "is an input" in capsys.readouterr().err
    assert path.read_bytes() == sample(client)


def test_the_command_starts_without_the_heavy_libraries():
    code = "import sys, app.cli; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert {"pandas", "openpyxl", "xlsxwriter", "fastapi"}.isdisjoint(loaded.stdout.split())
