"""POST /simulate."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response
from pydantic import TypeAdapter

from app.examples import example_problem
from app.exporting.writers.media import MEDIA_TYPES
from app.http.answers.files import book_file, file_response
from app.http.errors import refusals
from app.http.guards.admission import admission_of
from app.http.spec import json_body
from app.importing.json.requests import read_request
from app.time_limits import within_time_limit
from solver import Simulation, SimulationRequest, simulate
from solver.internal import days_to_simulate

router = APIRouter(tags=["Plans"])

_JSON = TypeAdapter(Simulation)
_EXAMPLE = {
    "summary": "The example department, with busy weekends",
    "value": {
        "problem": example_problem("produce-department"),
        "days": 91,
        "weekday_pattern": [0.85, 0.8, 0.85, 0.9, 1.1, 1.3, 1.2],
    },
}


@router.post(
    "/simulate",
    summary="Play a plan through random days",
    response_model=Simulation,
    responses={200: {"content": {MEDIA_TYPES["xlsx"]: {}}}, **refusals(400, 413, 415, 422, 429)},
    openapi_extra=json_body(SimulationRequest, {"produce-department": _EXAMPLE}),
)
async def simulate_plan(
    request: Request,
    form: Annotated[
        Literal["json", "xlsx"], Query(alias="format", description="The form of the answer.")
    ] = "json",
) -> Response:
    """What a plan earns with real shoppers: followed to the letter, and ordered daily."""
    admission = admission_of(request)
    settings, limits = admission.settings, admission.settings.limits

    def work(body: bytes) -> Response:
        # Too many items are refused before their models are built.
        days_to_simulate(read_request(SimulationRequest, body, limits, light=True), limits)
        asked = read_request(SimulationRequest, body, limits)
        book_file(4 * len(asked.problem.items), form)
        problem = within_time_limit(asked.problem, settings, in_job=False)
        asked = asked.model_copy(update={"problem": problem})
        result = simulate(asked, limits=limits, time_limit=settings.max_solve_seconds)
        if form == "xlsx":
            from app.exporting.replay.workbook import simulation_workbook

            return file_response(simulation_workbook(result), "simulation", form)
        return file_response(_JSON.dump_json(result), "simulation", form)

    return await admission.handle(request, work)
