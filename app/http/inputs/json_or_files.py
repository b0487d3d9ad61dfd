"""For the routes that take either a JSON request or files."""

from collections.abc import Mapping
from typing import Any

from fastapi import Request
from pydantic import BaseModel

from app.http.inputs.uploads import upload_body
from app.http.spec import json_body
from app.importing.json.parsing import is_json_object
from solver import Fault, ProblemError
from solver.internal import listed


def is_json(body: bytes, content_type: str) -> bool:
    """By its type, or else by its first character, since curl calls every body a form."""
    kind = content_type.partition(";")[0].strip().lower()
    return kind.endswith("json") or is_json_object(body)


def refuse_file_options(request: Request, query: BaseModel, *kept: str) -> None:
    """With a JSON body, they would be dropped in silence. One at its default says nothing."""
    idle = type(query).model_fields.keys() - query.model_dump(exclude_defaults=True).keys()
    if names := [name for name in request.query_params if name not in (*kept, *idle)]:
        message = f"The query's {listed(names)} can only go with files. JSON has its own fields."
        raise ProblemError([Fault("invalid", names[0], message)])


def json_or_upload_body(
    model: type[BaseModel], examples: dict[str, Any], parts: Mapping[str, str]
) -> dict[str, Any]:
    """A route's `openapi_extra`, with JSON first."""
    extra = json_body(model, examples)
    extra["requestBody"]["content"] |= upload_body(parts)["requestBody"]["content"]
    return extra
