"""The forms in which a plan can leave the service or the command."""

from dataclasses import replace

from pydantic import TypeAdapter

from app.exporting.plan.rows import COLUMNS, plan_rows
from app.exporting.writers.csv_file import as_csv
from app.exporting.writers.media import FileFormat
from solver import ItemPlan, Plan

PLAN_JSON = TypeAdapter(Plan)
_ITEMS_JSON = TypeAdapter(list[ItemPlan])
_NO_ITEMS = b',"items":[]'
_AT_A_TIME = 2_000
"""Items. The GIL is held while they are written."""


def around_items(plan: Plan) -> tuple[bytes, bytes]:
    """The plan's JSON up to the opening of its `items`, and after their closing."""
    # Inside a text, these quotes would be escaped.
    before, _, after = PLAN_JSON.dump_json(replace(plan, items=[])).partition(_NO_ITEMS)
    return before + _NO_ITEMS[:-1], after


def plan_json(plan: Plan) -> bytes:
    """As `PLAN_JSON` gives it, but other threads get their turn meanwhile."""
    if len(plan.items) <= _AT_A_TIME:
        return PLAN_JSON.dump_json(plan)
    (before, after), starts = around_items(plan), range(0, len(plan.items), _AT_A_TIME)
    pieces = [_ITEMS_JSON.dump_json(plan.items[at : at + _AT_A_TIME])[1:-1] for at in starts]
    pieces[0] = before + pieces[0]
    pieces[-1] += b"]" + after
    return b",".join(pieces)


def render(plan: Plan, form: FileFormat, picture_width: int | None = None) -> bytes:
    """The plan as the bytes of a file. Only SVG reads `picture_width`, one of `PICTURE_WIDTHS`."""
    if form == "csv":
        return as_csv([COLUMNS, *plan_rows(plan)])
    if form == "xlsx":
        from app.exporting.plan.workbook import plan_workbook

        return plan_workbook(plan)
    if form == "svg":
        from app.exporting.plan.planogram.drawing import WIDTH, planogram

        return planogram(plan, picture_width or WIDTH)
    return plan_json(plan)
