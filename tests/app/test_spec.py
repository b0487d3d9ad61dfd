"""The spec is current and complete, and the service keeps to it."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from openapi_spec_validator import OpenAPIV31SpecValidator
from openapi_spec_validator.validation.exceptions import OpenAPIValidationError

from app.spec import spec_text
from tests.support.processes import ROOT

CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,"
    "response_headers_conformance,response_schema_conformance"
)


def test_the_stored_spec_is_current():
    stored = (ROOT / "openapi" / "openapi.json").read_text(encoding="utf-8")
    assert stored == spec_text(), "run `make openapi`"


def test_the_spec_is_valid_openapi_3_1():
    spec = json.loads(spec_text())
    OpenAPIV31SpecValidator(spec).validate()
    answer = spec["paths"]["/solve"]["post"]["responses"]["200"]
    answer["content"]["application/json"]["itemSchema"] = {}  # Only OpenAPI 3.2 has this.
    with pytest.raises(OpenAPIValidationError):
        OpenAPIV31SpecValidator(spec).validate()


def test_every_field_has_a_description_and_every_number_a_unit(client):
    for model, schema in client.get("/openapi.json").json()["components"]["schemas"].items():
        for name, field in schema.get("properties", {}).items():
            assert field.get("description"), (model, name)
            kinds = {each.get("type") for each in field.get("anyOf", [field])}
            if kinds & {"number", "integer"} and "string" not in kinds:
                assert f"Unit: {field['x-unit']}." in field["description"], (model, name)


def test_schemathesis_finds_nothing(fleet, tmp_path):
    server = fleet.serve(max_job_seconds=0.5, max_solve_seconds=2)
    options = f"--checks {CHECKS} --seed 1 --max-examples 25 --phases examples,fuzzing"
    options += " --suppress-health-check all --generation-database none --no-color"
    run = subprocess.run(
        [
            Path(sys.executable).with_name("schemathesis"),
            "run",
            f"{server.url}/openapi.json",
            *options.split(),
        ],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=False,
    )
    assert run.returncode == 0, run.stdout[-6000:]
    assert len([line for line in server.logged() if line["message"] == "request"]) > 200
