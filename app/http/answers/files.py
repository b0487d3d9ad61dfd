"""A plan as an answer, in the format that was asked for."""

from typing import Annotated, Any

from fastapi import Query, Response

from app.exporting.plan.formats import render
from app.exporting.writers.media import MEDIA_TYPES, PICTURE_WIDTHS, FileFormat
from app.memory import expect_memory
from solver import Plan

FormatQuery = Annotated[FileFormat, Query(alias="format", description="The form of the plan.")]
PictureWidth = Annotated[
    int | None,
    Query(
        ge=PICTURE_WIDTHS[0],
        le=PICTURE_WIDTHS[-1],
        description="The width to lay an `svg` out for. Unit: pixels.",
    ),
]

PLAN_FILES: dict[str, Any] = {kind: {} for form, kind in MEDIA_TYPES.items() if form != "json"}
"""The other content types of a route that returns a plan, for the spec."""

_BYTES_A_ROW = {"xlsx": 5_000, "svg": 1_000}
"""Beyond what the answer would take as JSON."""


def book_file(items: int, form: FileFormat) -> None:
    """Call it before the work on the items, which is lost if the memory is not free."""
    expect_memory(items * _BYTES_A_ROW.get(form, 0))


def plan_response(plan: Plan, form: FileFormat, picture_width: int | None = None) -> Response:
    return file_response(render(plan, form, picture_width), "plan", form)


def file_response(content: bytes | memoryview, name: str, form: FileFormat) -> Response:
    """Anything but JSON is a download."""
    headers = (
        {} if form == "json" else {"Content-Disposition": f'attachment; filename="{name}.{form}"'}
    )
    return Response(content, headers=headers, media_type=MEDIA_TYPES[form])
