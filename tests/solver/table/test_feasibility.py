"""A problem without a plan names the rule that causes it, and a cure."""

import pytest

from solver import InfeasibleError, NoPlanError, Problem, check, solve
from tests.support.problems import item


def refusal(**problem):
    """solve() and check() must say the same."""
    faults = []
    for attempt in (solve, check):
        with pytest.raises(InfeasibleError) as caught:
            attempt(Problem(**problem))
        faults.append(caught.value.faults)
    assert faults[0] == faults[1]
    assert faults[0][0].code == "infeasible"
    return faults[0][0]


def test_widths_count_as_the_decimals_that_were_written():
    items = [item(name) for name in "abc"]
    assert solve(Problem(items=items, shelf_width=0.3)).space_used == 0.3
    assert "shortfall of 0.001." in refusal(items=items, shelf_width=0.299).message


def test_a_shortfall_names_the_widest_items():
    items = [item("leek", facing_width=3), item("melon", facing_width=3, min_facings=3)]
    message = refusal(items=items, shelf_width=10).message
    assert "shortfall of 2. The widest are 'melon' (9) and 'leek' (3)" in message


@pytest.mark.parametrize(
    ("fields", "blamed", "words"),
    [
        ({"demand_scale": 0.1}, "shelf_life", "at most 0.572 units"),
        ({"demand_scale": 0.1, "case_size": 50}, "shelf_life", "too few for any order"),
        ({"case_size": 12, "max_order": 10}, "max_order", "is 12, above its max_order of 10"),
        ({"delivery_interval": 8}, "delivery_interval", "deliver more often"),
        ({"height": 0.5}, "height", "height of 0.5 is above"),
        ({"allowed_shelves": []}, "allowed_shelves", "is empty"),
        ({"facing_width": 1.5}, "facing_width", "widest shelf for it has 1;"),
    ],
)
def test_an_item_that_cannot_be_stocked(fields, blamed, words):
    shelves = [{"id": name, "width": 1, "height": 0.3} for name in ("low", "high")]
    fault = refusal(items=[item(), item("kale", **fields)], shelves=shelves)
    assert fault.path == f"items[1].{blamed}"
    assert all(part in fault.message for part in ("'kale'", words, "min_facings to 0"))
    plan = solve(Problem(items=[item(), item("kale", min_facings=0, **fields)], shelves=shelves))
    assert plan.items[1].facings == 0
    assert words in plan.items[1].drop_reason


def test_tall_items_that_overfill_the_one_high_shelf():
    shelves = [{"id": "low", "width": 9, "height": 0.2}, {"id": "high", "width": 0.25}]
    message = refusal(items=[item(name, height=0.3) for name in "abc"], shelves=shelves).message
    assert "keep to 'high' need a width of 0.3" in message


def test_max_changes_says_how_many_are_needed():
    items = [item(name, current_facings=3) for name in "abc"] + [item("new", current_facings=0)]
    fault = refusal(items=items, shelf_width=0.7, max_changes=2)
    assert "'new'" in fault.message
    assert "Raise max_changes to 3" in fault.message
    assert solve(Problem(items=items, shelf_width=0.7, max_changes=3)).totals.changes == 3


def test_running_out_of_time_is_not_infeasibility():
    items = [item(str(number)) for number in range(5000)]
    with pytest.raises(NoPlanError, match="One may exist"):
        solve(Problem(items=items, shelf_width=1000, time_limit=1e-6))
