"""POST /curves."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import TypeAdapter

from app.examples import openapi_examples
from app.http.errors import refusals
from app.http.guards.admission import admission_of
from app.http.spec import json_body
from app.importing.json.requests import read_request
from app.memory import expect_memory
from app.time_limits import within_time_limit
from solver import Curves, Problem, curves
from solver.internal import catalogue_for

router = APIRouter(tags=["Plans"])

_JSON = TypeAdapter(Curves)
_BYTES_A_POINT = 700
_POINTS_IN_A_CYCLE = 50


@router.post(
    "/curves",
    summary="Trace profit by facings and by width",
    response_model=Curves,
    responses=refusals(400, 413, 415, 422, 429),
    openapi_extra=json_body(Problem, openapi_examples()),
)
async def get_curves(
    request: Request,
    item: Annotated[
        tuple[str, ...],
        Query(description="Only the items with these ids. Required beyond 2,000 items."),
    ] = (),
    widths: Annotated[bool, Query(description="Whether to solve for other widths.")] = True,
) -> Response:
    """Each item's profit by facings and its stock over a cycle, and the best profit by width."""
    admission = admission_of(request)
    settings = admission.settings

    def work(body: bytes) -> Response:
        problem = read_request(Problem, body, settings.limits)
        problem = within_time_limit(problem, settings, in_job=False)
        expect_memory(_BYTES_A_POINT * _most_points(problem, item))
        traced = curves(problem, items=item, widths=widths, limits=settings.limits)
        return Response(_JSON.dump_json(traced), media_type="application/json")

    return await admission.handle(request, work)


def _most_points(problem: Problem, chosen: tuple[str, ...]) -> int:
    facings = catalogue_for(problem).records["max_facings"]
    return (len(chosen) or len(facings)) * (int(facings.max()) + _POINTS_IN_A_CYCLE)
