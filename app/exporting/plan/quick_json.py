"""A plan as JSON, without the cost of an `ItemPlan` for each item."""

from dataclasses import fields
from itertools import islice
from typing import Any

import msgspec

from app.exporting.plan.formats import around_items
from solver import ItemPlan, Limits, Problem
from solver.internal import solve_in_columns

_FIELDS = [field.name for field in fields(ItemPlan)]
_Row: Any = msgspec.defstruct("Row", _FIELDS, gc=False)
_AT_A_TIME = 20
"""So few rows stay in the processor's cache, and never hold the GIL for long."""


def solved_as_json(problem: Problem, limits: Limits) -> bytearray:
    """The same JSON values as `PLAN_JSON` gives for `solve(problem)`."""
    plan, columns = solve_in_columns(problem, limits)
    before, after = around_items(plan)
    content, encoder = bytearray(before), msgspec.json.Encoder()
    rows, opening = map(_Row, *[columns[name] for name in _FIELDS]), ord("[")
    while some := list(islice(rows, _AT_A_TIME)):
        joint = len(content) - 1  # Each list is written over the end of the one before.
        encoder.encode_into(some, content, joint)
        content[joint], opening = opening, ord(",")
    content += after
    return content
