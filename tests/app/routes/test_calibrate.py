import csv
import json

import pytest

from app.cli import main
from app.exporting.templates import template
from solver import Item

HISTORY = template("history", "csv", True)


@pytest.fixture(scope="module")
def answer(client):
    return client.post("/calibrate", content=HISTORY).json()


def test_only_fitted_estimates_have_intervals_and_assumed_ones_say_why(answer):
    estimates = [e for item in answer["items"] for e in item["estimates"].values() if e]
    assert {estimate["source"] for estimate in estimates} == {"fitted", "assumed"}
    for estimate in estimates:
        if estimate["source"] == "fitted":
            assert estimate["low"] <= estimate["value"] < estimate["high"]
        else:
            assert (estimate["low"], estimate["high"], bool(estimate["note"])) == (None, None, True)


def test_constant_facings_give_no_elasticity(client):
    header, *rows = HISTORY.splitlines()
    content = b"\n".join([header, *(row for row in rows if b"carrots" in row)])
    (carrots,) = client.post("/calibrate", content=content).json()["items"]
    assert carrots["space_elasticity"] is None
    assert carrots["estimates"]["space_elasticity"]["note"].startswith("Its facings never varied.")


def test_the_rest_of_an_item_is_item_fields(answer):
    for item in answer["items"]:
        valid = Item(**{k: v for k, v in item.items() if k not in ("estimates", "evidence")})
        assert (valid.daily_sales is None) != (valid.demand_scale is None)


def test_an_item_that_stopped_selling_has_no_demand_today(client):
    rows = [f"2025-03-{day:02},{name},9" for day in range(1, 31) for name in "ab"[: 1 + (day < 15)]]
    _, gone = client.post("/calibrate", content="\n".join(["date,id,qty", *rows])).json()["items"]
    assert (gone["daily_sales"], gone["evidence"]["last_sale"]) == (None, "2025-03-14")
    assert gone["estimates"]["daily_sales"]["value"] == pytest.approx(9, rel=1e-3)


def test_an_uploaded_workbook_gives_the_same(client, answer):
    files = {"history": template("history", "xlsx", True)}
    assert client.post("/calibrate", files=files).json() == answer


def test_the_command_agrees_in_every_format(client, answer, tmp_path, capsys):
    source = tmp_path / "sales.csv"
    source.write_bytes(HISTORY)
    for name in ("out.json", "out.csv"):
        assert main(["calibrate", str(source), "-o", str(tmp_path / name)]) == 0
    assert json.loads((tmp_path / "out.json").read_bytes()) == answer
    table = client.post("/calibrate?format=csv", content=HISTORY).content
    assert (tmp_path / "out.csv").read_bytes() == table
    first = next(csv.DictReader(table.decode("utf-8-sig").splitlines()))
    assert float(first["decay_rate_low"]) == answer["items"][0]["estimates"]["decay_rate"]["low"]
    assert main(["calibrate", str(source)]) == 0
    carrots = next(line for line in capsys.readouterr().out.splitlines() if "carrots" in line)
    assert "assumed" in carrots
    assert "0.17" not in carrots
