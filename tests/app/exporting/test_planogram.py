"""The picture is to scale, and users' text stays text."""

from xml.etree import ElementTree

import pytest

from app.examples import example_problem
from app.exporting.planogram.drawing import planogram
from benchmarks.instances import paper_like, several_shelves
from solver import Problem, solve
from tests.support.problems import item

SVG = "{http://www.w3.org/2000/svg}"


def blocks(plan):
    found = {}
    for group in ElementTree.fromstring(planogram(plan)).iterfind(f"{SVG}g[@data-item]"):
        found.setdefault(group.get("data-item"), []).append(group)
    return found


@pytest.mark.parametrize(
    "problem",
    [
        Problem(**example_problem("produce-department")),
        Problem(**example_problem("produce-shelves")),
        paper_like(300, 1),
        several_shelves(100, 3, 1),
    ],
    ids=["department", "shelves", "long", "bays"],
)
def test_every_stocked_item_is_drawn_at_one_scale(problem):
    plan = solve(problem)
    drawn = blocks(plan)
    assert list(drawn.keys() ^ {row.id for row in plan.items if row.facings}) == []
    scales = [
        sum(float(piece.find(f"{SVG}rect").get("width")) for piece in drawn[row.id]) / row.width
        for row in plan.items
        if row.facings
    ]
    assert max(scales) == pytest.approx(min(scales), rel=0.01)


def test_changes_are_marked_in_words():
    items = [item("old", current_facings=5, max_facings=3), item("fresh", current_facings=0)]
    drawn = blocks(solve(Problem(items=items, shelf_width=3)))
    assert "−2" in [text.text for text in drawn["old"][0].iter(f"{SVG}text")]
    assert "new" in [text.text for text in drawn["fresh"][0].iter(f"{SVG}text")]


@pytest.mark.parametrize("name", ["<script>a & b</script>", "=1+1", "白菜" * 200, "\x00\x1b", " "])
def test_any_name_gives_a_well_formed_picture(name):
    plan = solve(Problem(items=[item(name=name, category=name)], shelf_width=1))
    assert len(blocks(plan)) == 1
    assert b"<script" not in planogram(plan)


def test_an_empty_or_endless_shelf():
    assert blocks(solve(Problem(items=[item(price=0, min_facings=0)], shelf_width=1))) == {}
    assert len(blocks(solve(Problem(items=[item()], shelf_width=1e9)))["apple"]) == 1
