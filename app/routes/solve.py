"""POST /solve."""

from fastapi import APIRouter, Request, Response

from app.examples import openapi_examples
from app.files.json_input import parse_json, problem_from
from app.http.deadline import within_time_limit
from app.http.desk import desk_of
from app.http.errors import refusals
from app.http.plans import PLAN_FILES, FormatQuery, plan_response
from app.http.spec import json_body
from solver import Plan, Problem, solve

router = APIRouter(tags=["Plans"])


@router.post(
    "/solve",
    summary="Plan a shelf",
    response_model=Plan,
    responses={200: {"content": PLAN_FILES}, **refusals(400, 413, 415, 422, 429)},
    openapi_extra=json_body(Problem, openapi_examples()),
)
async def solve_problem(request: Request, form: FormatQuery = "json") -> Response:
    """Facings, order quantity and surplus for each item, with a proven bound on the profit."""
    desk = desk_of(request)
    settings = desk.settings

    def work(body: bytes) -> Response:
        problem = within_time_limit(problem_from(parse_json(body), settings.limits), settings)
        return plan_response(solve(problem, limits=settings.limits), form)

    return await desk.handle(request, work)
