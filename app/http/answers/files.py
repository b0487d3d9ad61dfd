"""A plan as an answer, in the format that was asked for."""

import re
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import Query, Response

from app.exporting.plan.formats import render
from app.exporting.writers.media import DOCUMENT_TYPES, MEDIA_TYPES, PICTURE_WIDTHS, FileFormat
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

_TYPES: dict[str, str] = dict([*MEDIA_TYPES.items(), *DOCUMENT_TYPES.items()])
_BYTES_A_ROW = {"xlsx": 5_000, "svg": 1_000}
"""Beyond what the answer would take as JSON."""


def book_file(items: int, form: str) -> None:
    """Call it before the work on the items, which is lost if the memory is not free."""
    expect_memory(items * _BYTES_A_ROW.get(form, 0))


def plan_response(plan: Plan, form: FileFormat, picture_width: int | None = None) -> Response:
    return file_response(render(plan, form, picture_width), "plan", form)


def file_response(content: bytes | memoryview, name: str, form: FileFormat) -> Response:
    """Anything but JSON is a download."""
    if form == "json":
        return Response(content, media_type=MEDIA_TYPES[form])
    return download(content, f"{name}.{form}")


def download(content: bytes | memoryview, name: str) -> Response:
    """The name's ending gives the type. A name that is not plain is also sent as RFC 6266 says."""
    plain = re.sub(r"[^\w.-]", "_", name, flags=re.ASCII)
    whole = "" if plain == name else f"; filename*=UTF-8''{quote(name, safe='')}"
    headers = {"Content-Disposition": f'attachment; filename="{plain}"{whole}'}
    return Response(content, headers=headers, media_type=_TYPES[name.rpartition(".")[2]])
