"""POST /forecast and the command, with JSON and with files."""

import csv
import json

import numpy as np
import pytest

from app.cli import main
from app.exporting.templates import template
from tests.support.histories import around, as_csv, columns, day

OFFER = np.arange(56) >= 49
HISTORY = columns(
    {"pears": around(20 + 40 * OFFER, 56), "=kale": around(8, 56)},
    price={"pears": 2.0 - OFFER, "=kale": 1.5},
    category="Fresh",
)


def post(client, query="", **body):
    answer = client.post(f"/forecast?{query}", **body)
    assert answer.status_code == 200, answer.text
    return answer


def test_json_and_a_file_give_the_same(client):
    options = {"days": 3, "closed_days": ["tue"], "special_dates": [{"date": day(58), "factor": 2}]}
    answer = post(client, json={"history": HISTORY} | options).json()
    query = f"days=3&closed_days=Tue&special_dates={day(58)}%3D2"
    assert post(client, query, content=as_csv(HISTORY)).json()["items"] == answer["items"]
    assert (answer["date"], answer["closed_days"]) == (day(56), [day(57)])
    assert [each["mean"] for each in answer["items"][0]["days"]] == pytest.approx([20, 0, 40], 0.12)


def test_json_is_known_without_its_content_type(client):
    body = json.dumps({"history": HISTORY}).encode("utf-16")
    assert post(client, content=body).json() == post(client, json={"history": HISTORY}).json()


def test_an_item_table_gives_coming_prices_and_new_items(client):
    files = {"history": as_csv(HISTORY), "items": b"id,price,category\npears,1,\nkiwi,3,fresh\n"}
    pears, kiwi, _ = post(client, files=files).json()["items"]
    assert (pears["days"][0]["price"], kiwi["basis"]) == (1, "borrowed")
    assert pears["days"][0]["mean"] == pytest.approx(60, rel=0.12)


def test_the_specs_example_and_the_example_history_are_answered(client):
    body = client.get("/openapi.json").json()["paths"]["/forecast"]["post"]["requestBody"]
    (example,) = body["content"]["application/json"]["examples"].values()
    assert post(client, json=example["value"]).json()["closed_days"] == ["2025-03-23"]
    items = post(client, files={"history": template("history", "xlsx", True)}).json()["items"]
    assert {item["basis"] for item in items} == {"own"}


@pytest.mark.parametrize(
    ("query", "body", "words"),
    [
        ("days=3", {"json": {"history": HISTORY}}, "only go with files"),
        ("days=999", {"content": as_csv(HISTORY)}, "at most 366"),
        ("closed_days=someday", {"content": as_csv(HISTORY)}, "mon to sun"),
        ("", {"content": b"date,id,quantity\n"}, "row"),
        ("", {"json": {"days": 3}}, "history is missing"),
    ],
)
def test_a_refusal_names_its_cause(client, query, body, words):
    answer = client.post(f"/forecast?{query}", **body)
    assert answer.status_code == 422
    assert words in answer.text


def test_the_command_agrees_in_every_format(client, tmp_path, capsys):
    table, request = tmp_path / "sales.csv", tmp_path / "request.json"
    table.write_bytes(as_csv(HISTORY))
    request.write_text(json.dumps({"history": HISTORY}))
    assert main(["forecast", str(request), "--days", "2", "-o", str(tmp_path / "out.json")]) == 0
    answer = post(client, json={"history": HISTORY, "days": 2}).json()
    assert json.loads((tmp_path / "out.json").read_bytes()) == answer
    assert main(["forecast", str(table), "-o", str(tmp_path / "out.csv")]) == 0
    sheet = post(client, "format=csv", content=as_csv(HISTORY)).content
    assert (tmp_path / "out.csv").read_bytes() == sheet
    rows = list(csv.DictReader(sheet.decode("utf-8-sig").splitlines()))
    assert (len(rows), rows[-1]["id"]) == (14, "'=kale")
    assert float(rows[0]["high"]) == answer["items"][0]["days"][0]["high"]
    assert main(["forecast", str(table), "--closed-days", "sun"]) == 0
    printed = capsys.readouterr()
    assert next(line for line in printed.out.splitlines() if "pears" in line).endswith("closed")
    assert "ends with an offer" in printed.err
