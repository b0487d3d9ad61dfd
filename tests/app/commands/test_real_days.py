"""A simulation and a backtest, in each form that a person reads."""

import csv
import io
import json
from xml.etree import ElementTree

import openpyxl
import pytest

from app.cli import main
from app.examples import example_problem
from tests.support.processes import ROOT

EXAMPLES = ROOT / "app" / "examples"
BACKTEST = [
    "backtest",
    str(EXAMPLES / "produce-items.csv"),
    f"--history={EXAMPLES / 'produce-sales.csv'}",
    "--start=2025-06-09",
]


def written(command, path):
    assert main([*command, "-o", str(path)]) == 0
    return path.read_bytes()


def test_simulate_agrees_with_its_route_and_names_the_average_day(client, tmp_path, capsys):
    request = {"problem": example_problem("produce-department"), "days": 14, "seed": 3}
    served = client.post("/simulate", json=request).json()
    command = ["simulate", str(EXAMPLES / "produce-department.json"), "--days=14", "--seed=3"]
    assert json.loads(written(command, tmp_path / "out.json")) == served
    assert main(command) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert "On an average day the plan earns 337.83" in text
    assert f"{served['daily']['profit']:.2f} if ordered daily" in text
    book = openpyxl.load_workbook(
        io.BytesIO(client.post("/simulate?format=xlsx", json=request).content)
    )
    assert book["Summary"]["B2"].value == pytest.approx(served["standing"]["profit"])
    assert book["Items"].max_row == 1 + 4 * 24


def test_backtest_in_every_format(tmp_path):
    result = json.loads(written(BACKTEST, tmp_path / "out.json"))
    profit = result["freshshelf"]["profit"]
    assert f"would have earned {profit:.2f}" in written(BACKTEST, tmp_path / "out.txt").decode()
    rows = list(
        csv.DictReader(written(BACKTEST, tmp_path / "out.csv").decode("utf-8-sig").splitlines())
    )
    assert sum(float(row["profit"]) for row in rows[:14]) == pytest.approx(14 * profit)
    book = openpyxl.load_workbook(io.BytesIO(written(BACKTEST, tmp_path / "out.xlsx")))
    assert book["Summary"]["B2"].value == pytest.approx(profit)
    assert any("understate" in str(cell.value) for cell in book["Notes"]["B"])
    picture = ElementTree.fromstring(written(BACKTEST, tmp_path / "out.svg"))
    curves = [each for each in picture.iter() if len(each.get("points", "").split()) == 14]
    assert len(curves) == 2 * 4


def test_a_backtest_needs_a_history(capsys):
    assert main(BACKTEST[:2]) == 1
    assert "needs a history" in capsys.readouterr().err


def test_a_backtest_in_which_no_rule_gains_can_be_written(tmp_path):
    """Nothing is worth ordering, so there is no difference to put into words."""
    days = [f"2025-03-{day:02}" for day in range(1, 32)]
    request = {
        "items": [{"id": "a", "price": 2, "unit_cost": 1, "shelf_life": 1, "case_size": 900}],
        "history": {"date": days, "id": ["a"] * 31, "quantity": [2] * 31},
    }
    (tmp_path / "in.json").write_text(json.dumps(request))
    text = written(["backtest", str(tmp_path / "in.json")], tmp_path / "out.txt").decode()
    assert "would have earned" in text
    assert "profit changes by" not in text
