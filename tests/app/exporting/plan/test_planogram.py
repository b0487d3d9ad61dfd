"""The picture is to scale, and users' text stays text."""

from xml.etree import ElementTree

import pytest

from app.examples import example_problem
from app.exporting.plan.planogram.drawing import planogram
from benchmarks.layout.instances import paper_like, several_shelves
from solver import Problem, solve
from tests.support.problems import item

SVG = "{http://www.w3.org/2000/svg}"


def blocks(plan, width=1120):
    found = {}
    for group in ElementTree.fromstring(planogram(plan, width)).iterfind(f"{SVG}g[@data-item]"):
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
@pytest.mark.parametrize("width", [1120, 360])
def test_every_stocked_item_is_drawn_at_one_scale(problem, width):
    plan = solve(problem)
    drawn = blocks(plan, width)
    assert list(drawn.keys() ^ {row.id for row in plan.items if row.facings}) == []
    scales = [
        sum(float(piece.find(f"{SVG}rect").get("width")) for piece in drawn[row.id]) / row.width
        for row in plan.items
        if row.facings
    ]
    assert max(scales) == pytest.approx(min(scales), rel=0.01)


def test_each_category_has_one_outline_around_its_items():
    plan = solve(Problem(**example_problem("produce-shelves")))
    outlines = ElementTree.fromstring(planogram(plan)).findall(f"{SVG}polygon")
    corners = {
        each.get("data-category"): [
            tuple(map(float, p.split(","))) for p in each.get("points").split()
        ]
        for each in outlines
    }
    assert len(outlines) == len(corners) == 5
    drawn = blocks(plan)
    for row in (row for row in plan.items if row.facings):
        frame = drawn[row.id][0].find(f"{SVG}rect")
        x, y = float(frame.get("x")) + 1, float(frame.get("y")) + 1
        assert [name for name in corners if encloses(corners[name], x, y)] == [row.category]


def encloses(corners, x, y):
    sides = zip(corners, corners[1:] + corners[:1], strict=True)
    return sum(ax > x and (ay < y) != (by < y) for (ax, ay), (_, by) in sides) % 2


@pytest.mark.parametrize("name", ["produce-department", "produce-shelves"])
def test_a_narrow_picture_has_more_rows_and_every_label(name):
    plan = solve(Problem(**example_problem(name)))
    wide, narrow = (ElementTree.fromstring(planogram(plan, width)) for width in (1120, 340))
    (*_, width, height), wide_height = narrow.get("viewBox").split(), wide.get("viewBox").split()[3]
    assert (width, int(height) > 1.5 * int(wide_height)) == ("340", True)
    assert min(float(text.get("font-size")) for text in narrow.iter(f"{SVG}text")) >= 10
    drawn = blocks(plan, 340)
    for row in (row for row in plan.items if row.facings):
        texts = [text.text for piece in drawn[row.id] for text in piece.iter(f"{SVG}text")]
        assert str(row.facings) in texts
        assert any(text.startswith(row.name[:4]) for text in texts)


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
