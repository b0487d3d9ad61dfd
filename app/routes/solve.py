"""POST /solve."""

from fastapi import APIRouter, Request, Response

from app.exporting.plan.quick_json import solved_as_json
from app.http.answers.files import (
    PLAN_FILES,
    FormatQuery,
    PictureWidth,
    book_file,
    file_response,
    plan_response,
)
from app.http.answers.jobs import accepted
from app.http.errors import refusals
from app.http.guards.admission import admission_of
from app.http.jobs import ACCEPTED, IdempotencyKey
from app.importing.json.requests import read_request
from app.jobs.storage.intake import Submission
from app.routes.jobs import PROBLEM_BODY, plan_job
from app.time_limits import within_time_limit
from solver import Plan, Problem, solve
from solver.internal import IMMEDIATE_ALGORITHMS

router = APIRouter(tags=["Plans"])


@router.post(
    "/solve",
    summary="Plan a shelf",
    response_model=Plan,
    responses={
        200: {"content": PLAN_FILES},
        **ACCEPTED,
        **refusals(400, 409, 413, 415, 422, 429, 503),
    },
    openapi_extra=PROBLEM_BODY,
)
async def solve_problem(
    request: Request,
    form: FormatQuery = "json",
    picture_width: PictureWidth = None,
    key: IdempotencyKey = None,
) -> Response:
    """Facings, order quantity and surplus for each item, with a proven bound on the profit.

    `exact` and `gh1` to `gh4` answer at once. Any other algorithm becomes a job, as the example
    "search" shows.
    """
    admission = admission_of(request)
    settings = admission.settings

    def work(body: bytes) -> Response | Submission:
        problem = read_request(Problem, body, settings.limits, light=True)
        if problem.algorithm not in IMMEDIATE_ALGORITHMS:
            return plan_job(problem, body, key, settings)
        book_file(len(problem.items), form)
        problem = within_time_limit(problem, settings, in_job=False)
        if form == "json":
            return file_response(memoryview(solved_as_json(problem, settings.limits)), "plan", form)
        return plan_response(solve(problem, limits=settings.limits), form, picture_width)

    done = await admission.handle(request, work)
    return done if isinstance(done, Response) else await accepted(request, done)
