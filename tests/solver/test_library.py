"""The library gives what the routes give."""

import csv
import json

import pytest
from pydantic import TypeAdapter

import solver
from app.examples import example_problem
from tests.support.processes import ROOT

SALES = ROOT / "app" / "examples" / "produce-sales.csv"


def test_calibrate_takes_a_files_columns(client):
    rows = list(csv.DictReader(SALES.read_text().splitlines()))
    columns = {
        name: [row[name] if name in ("date", "id") else float(row[name]) for row in rows]
        for name in rows[0]
    }
    served = client.post("/calibrate", content=SALES.read_bytes()).json()
    assert solver.calibrate(columns).model_dump(mode="json")["items"] == served["items"]


def test_calibrate_names_a_column_of_another_length():
    with pytest.raises(solver.ProblemError, match="quantity has 2 entries, but date has 1"):
        solver.calibrate({"date": ["2025-01-01"], "id": ["a"], "quantity": [1, 2]})


def test_curves(client):
    problem = example_problem("produce-department")
    traced = solver.curves(solver.Problem(**problem), items=["leeks"], widths=False)
    served = client.post("/curves?item=leeks&widths=false", json=problem).json()
    assert json.loads(TypeAdapter(solver.Curves).dump_json(traced)) == served
