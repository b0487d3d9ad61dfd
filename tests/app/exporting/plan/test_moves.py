"""What a person reads of a reset: the command's table, the workbook and the picture."""

import io
import random

import openpyxl
import pytest

from app.exporting.plan.formats import render
from app.exporting.plan.table import plan_as_text
from app.exporting.plan.words import steps_of
from solver import InfeasibleError, Problem, solve
from tests.support.problems import display_problem, item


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


def carried_out(steps, shelves):
    """Each shelf is a row of (id, facings). What no step names stays, and slides to the right."""
    placed = dict.fromkeys(shelves, 0)
    for step in steps:
        searched = (
            shelves if not step.shelf or step.task.startswith(("Put", "Bring")) else [step.shelf]
        )
        taken = [(on, each) for on in searched for each in shelves[on] if each[0] == step.item.id]
        for on, each in taken:
            shelves[on].remove(each)
        if step.position is not None:
            facings = taken[0][1][1] if step.task.startswith("Keep") else step.item.facings
            assert taken or not step.task.startswith(("Grow", "Shrink"))
            assert f"{facings} facing" in step.task
            shelves[step.shelf].insert(placed[step.shelf], (step.item.id, facings))
            placed[step.shelf] += 1
    return shelves


def test_following_the_steps_gives_the_picture_from_any_display():
    verbs = set()
    for seed in range(1, 120, 2):
        problem, rng = display_problem(seed, 5, 3), random.Random(seed)
        today = {shelf["id"]: [] for shelf in problem["shelves"]}
        for each in rng.sample(problem["items"], 5):
            shelf, facings = rng.choice(list(today)), rng.randint(0, 2)
            today[shelf] += [(each["id"], facings)] * bool(facings)
            said = {"current_facings": facings, "current_shelf": shelf}
            each |= {field: value for field, value in said.items() if rng.random() < seed % 3 / 2}
        try:
            plan = solve(Problem(**problem))
        except InfeasibleError:
            continue
        rows = sorted((row for row in plan.items if row.facings), key=lambda row: row.position)
        picture = {on: [(r.id, r.facings) for r in rows if r.shelf == on] for on in today}
        assert carried_out(steps_of(plan), today) == picture
        verbs |= {step.task.split()[0].strip(",") for step in steps_of(plan)}
    assert verbs >= {"Take", "Bring", "Put", "Add", "Keep", "Grow"}
