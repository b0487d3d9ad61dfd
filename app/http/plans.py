"""A plan as an answer, in the format that was asked for."""

from typing import Annotated, Any

from fastapi import Query, Response

from app.exporting.formats import MEDIA_TYPES, PlanFormat, render
from solver import Plan

FormatQuery = Annotated[PlanFormat, Query(alias="format", description="The form of the plan.")]
PictureWidth = Annotated[
    int | None,
    Query(ge=320, le=2400, description="The width to lay an `svg` out for. Unit: pixels."),
]

PLAN_FILES: dict[str, Any] = {kind: {} for form, kind in MEDIA_TYPES.items() if form != "json"}
"""The other content types of a route that returns a plan, for the spec."""


def plan_response(plan: Plan, form: PlanFormat, picture_width: int | None = None) -> Response:
    return file_response(render(plan, form), "plan", form)


def file_response(content: bytes, name: str, form: PlanFormat) -> Response:
    """Anything but JSON is a download."""
    headers = (
        {} if form == "json" else {"Content-Disposition": f'attachment; filename="{name}.{form}"'}
    )
    return Response(content, headers=headers, media_type=MEDIA_TYPES[form])
