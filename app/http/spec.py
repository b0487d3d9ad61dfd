"""Puts into the spec the bodies that routes read or write for themselves, off the event loop."""

from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

_REFERENCE = "#/components/schemas/{model}"
_models: dict[str, type[BaseModel]] = {}


def reference_to(model: type[BaseModel]) -> dict[str, str]:
    """A `$ref` to the model, which is added to the spec's schemas."""
    _models[model.__name__] = model
    return {"$ref": _REFERENCE.format(model=model.__name__)}


def json_body(model: type[BaseModel], examples: dict[str, Any]) -> dict[str, Any]:
    """A route's `openapi_extra`."""
    content = {"schema": reference_to(model), "examples": examples}
    return {"requestBody": {"required": True, "content": {"application/json": content}}}


def install(app: FastAPI) -> None:
    """Make the application's spec include the models that were referred to."""
    generate = app.openapi

    def complete() -> dict[str, Any]:
        spec = generate()
        schemas = spec["components"]["schemas"]
        if not _models.keys() <= schemas.keys():
            _, added = models_json_schema(
                [(model, "validation") for model in _models.values()], ref_template=_REFERENCE
            )
            for schema in added["$defs"].values():
                # As in FastAPI, what follows a form feed in a docstring is for Python only.
                if "description" in schema:
                    schema["description"] = schema["description"].partition("\f")[0].strip()
            spec["components"]["schemas"] = dict(sorted((added["$defs"] | schemas).items()))
        return spec

    app.openapi = complete  # type: ignore[method-assign]
