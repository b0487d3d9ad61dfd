"""What a person reads of a reset: the command's table, the workbook and the picture."""

import io

import openpyxl
import pytest

from app.exporting.plan.formats import render
from app.exporting.plan.table import plan_as_text
from solver import Problem, solve
from tests.support.problems import item


@pytest.fixture(scope="module")
def plan():
    today = {"current_facings": 2, "current_shelf": "top", "category": "Greens"}
    items = [
        item("kale", **today, min_facings=3, max_facings=3, allowed_shelves=["top"]),
        item("leek", **today, min_facings=2, max_facings=2, allowed_shelves=["low"]),
        item("okra", **today, min_facings=0, max_facings=0),
    ]
    shelves = [{"id": "top", "width": 0.7}, {"id": "low", "width": 0.2}]
    return solve(Problem(items=items, shelves=shelves, keep_together=True))


STEPS = [
    ("top", None, "okra", "Take off; it is no longer stocked"),
    ("top", None, "leek", "Take off, for shelf low"),
    ("top", 0, "kale", "Grow from 2 to 3 facings"),
    ("low", 0, "leek", "Bring from shelf top, with 2 facings"),
]


def test_the_table_goes_shelf_by_shelf(plan):
    text = " ".join(plan_as_text(plan).split())
    assert " ".join(str(cell) for step in STEPS for cell in step if cell is not None) in text
    assert f"{plan.profit:,.2f} on an average day" in text
    assert "freshshelf simulate" in text
    assert "Keeping categories together costs nothing." in text


def test_the_workbook_has_the_moves_and_the_cost_of_the_rules(plan):
    book = openpyxl.load_workbook(io.BytesIO(render(plan, "xlsx")))
    assert [(*row[:3], row[4]) for row in book["Moves"].values][1:] == STEPS
    summary = {name: (value, meaning) for name, value, meaning in book["Summary"].values}
    assert summary["display_rules.rules"][0] == "keep_together"
    assert summary["current.space_unused"][0] == pytest.approx(0.3)
    assert "average day" in summary["profit"][1]


def test_the_picture_marks_a_move(plan):
    picture = render(plan, "svg").decode()
    assert picture.count(">moved<") == 1
    assert "leek: 2 facings, from shelf top" in picture
