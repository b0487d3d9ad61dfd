"""Refills and delivery days, from an item table to the plan's files."""

import csv
import io

import openpyxl
import pytest

TABLE = """\
id;Width;Price;Cost;Life;Alpha;Beta;Units/facing;Max refills;Cost per refill;Delivery days
bananas;0,2;1,49;0,88;5;64;0;8;2;0,25;Mon, Thu
lemons;0,1;1,39;0,72;14;12;0;8;0;;
"""


def test_a_table_sets_them_and_the_files_report_them(client):
    problem = client.post("/import?shelf_width=0.9", content=TABLE).json()["problem"]

    def planned(form):
        return client.post("/solve", params={"format": form}, json=problem)

    bananas, lemons = csv.DictReader(io.StringIO(planned("csv").content.decode("utf-8-sig")))
    names = "facings", "cycle_length", "refills_per_day", "refill_cost_per_day"
    assert [float(bananas[name]) for name in names] == pytest.approx([4, 3.5, 2, 0.5])
    assert float(lemons["refills_per_day"]) == pytest.approx(1.5)
    book = openpyxl.load_workbook(io.BytesIO(planned("xlsx").content))
    summary = {name: value for name, value, _ in book["Summary"].values}
    assert summary["totals.refills_per_day"] == pytest.approx(3.5)
