"""Puts into the spec the bodies that routes parse for themselves, off the event loop."""

from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from app.schemas.errors import ErrorReport

_REFERENCE = "#/components/schemas/{model}"
_models: dict[str, type[BaseModel]] = {ErrorReport.__name__: ErrorReport}


def json_body(model: type[BaseModel], examples: dict[str, Any]) -> dict[str, Any]:
    """A route's `openapi_extra`."""
    _models[model.__name__] = model
    content = {"schema": {"$ref": _REFERENCE.format(model=model.__name__)}, "examples": examples}
    return {"requestBody": {"required": True, "content": {"application/json": content}}}


def install(app: FastAPI) -> None:
    generate = app.openapi

    def complete() -> dict[str, Any]:
        spec = generate()
        schemas = spec.setdefault("components", {}).setdefault("schemas", {})
        if ErrorReport.__name__ not in schemas:
            pairs = [(model, "validation") for model in _models.values()]
            _, added = models_json_schema(pairs, ref_template=_REFERENCE)  # type: ignore[arg-type]
            spec["components"]["schemas"] = dict(sorted((added["$defs"] | schemas).items()))
        return spec

    app.openapi = complete  # type: ignore[method-assign]
