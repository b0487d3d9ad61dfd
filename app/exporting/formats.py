"""The forms in which a plan can leave the service or the command."""

from typing import Literal

from pydantic import TypeAdapter

from app.exporting.csv_output import as_csv
from app.exporting.plan_rows import COLUMNS, plan_rows
from solver import Plan

PlanFormat = Literal["json", "csv", "xlsx", "svg"]

MEDIA_TYPES: dict[PlanFormat, str] = {
    "json": "application/json",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "svg": "image/svg+xml",
}

PICTURE_WIDTHS = range(320, 2401)
"""In pixels: from a small phone to a poster."""

PLAN_JSON = TypeAdapter(Plan)


def render(plan: Plan, form: PlanFormat, picture_width: int | None = None) -> bytes:
    """The plan as the bytes of a file. Only SVG reads `picture_width`, one of `PICTURE_WIDTHS`."""
    if form == "csv":
        return as_csv([COLUMNS, *plan_rows(plan)])
    if form == "xlsx":
        from app.exporting.plan_workbook import plan_workbook

        return plan_workbook(plan)
    if form == "svg":
        from app.exporting.planogram.drawing import WIDTH, planogram

        return planogram(plan, picture_width or WIDTH)
    return PLAN_JSON.dump_json(plan)
