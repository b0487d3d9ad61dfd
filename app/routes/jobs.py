"""/jobs: submit, poll, list, cancel, delete."""

from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response

from app.examples import example_problem, openapi_examples
from app.http.answers.files import PLAN_FILES, FormatQuery, PictureWidth
from app.http.answers.jobs import accepted, job_file, job_response
from app.http.errors import refusals
from app.http.guards.admission import admission_of
from app.http.jobs import ACCEPTED, IdempotencyKey, job_service_of, single_job
from app.http.spec import json_body
from app.importing.json.requests import read_request
from app.jobs.storage.intake import Submission
from app.jobs.storage.records import JOB_ID
from app.schemas.jobs import Job, JobPage, JobStatus
from app.settings import Settings
from app.time_limits import within_time_limit
from solver import Problem, check

router = APIRouter(tags=["Jobs"], responses=refusals(422, 429, 503))

JobId = Annotated[str, Path(alias="id", description="The job's id.")]

_CANCEL_SECONDS = 2
_SEARCH = {
    "summary": "search (answers with a job)",
    "description": "The example department by simulated annealing. The answer is 202 and a job. "
    "Give its `id` to `GET /jobs/{id}`, with `wait=60`, for the plan.",
    "value": {"algorithm": "sa", "iterations": 10_000} | example_problem("produce-department"),
}
PROBLEM_BODY = json_body(Problem, openapi_examples() | {"search": _SEARCH})


@router.post(
    "/jobs",
    summary="Plan a shelf in the background",
    status_code=202,
    responses={**ACCEPTED, **refusals(400, 409, 413, 415, 429)},
    openapi_extra=PROBLEM_BODY,
)
async def submit_job(request: Request, key: IdempotencyKey = None) -> Response:
    """Any algorithm as a job. Once accepted, it survives a crash or a restart of the service."""
    admission = admission_of(request)

    def work(body: bytes) -> Submission:
        problem = read_request(Problem, body, admission.settings.limits)
        return plan_job(problem, body, key, admission.settings)

    return await accepted(request, await admission.handle(request, work))


def plan_job(problem: Problem, body: bytes, key: str | None, settings: Settings) -> Submission:
    """Checks the problem, so that one without a plan is refused now and not when its turn comes."""
    check(within_time_limit(problem, settings, in_job=True), limits=settings.limits)
    return single_job("solve", problem.algorithm, body, key)


@router.get("/jobs", summary="List jobs")
async def list_jobs(
    request: Request,
    status: Annotated[JobStatus | None, Query(description="Only jobs in this state.")] = None,
    cursor: Annotated[
        str | None, Query(pattern=JOB_ID, description="`next_cursor` of the page before.")
    ] = None,
    limit: Annotated[int, Query(ge=1, le=500, description="Page size. Unit: jobs.")] = 50,
) -> JobPage:
    """Your jobs, the newest first, without their plans."""
    service = job_service_of(request)
    return await service.ask(request, lambda: service.records(request).page(status, cursor, limit))


@router.get(
    "/jobs/{id}",
    summary="Get a job",
    response_model=Job,
    responses={200: {"content": PLAN_FILES}, **refusals(404, 409)},
)
async def get_job(
    request: Request,
    job_id: JobId,
    wait: Annotated[
        float,
        Query(
            ge=0,
            le=3600,
            description="Hold the answer until the job ends, for at most this long. Unit: seconds.",
        ),
    ] = 0,
    form: FormatQuery = "json",
    picture_width: PictureWidth = None,
) -> Response:
    """Its status, progress and result. In any format but JSON, the answer is the result alone."""
    service = job_service_of(request)
    job = await service.outcome(request, job_id, wait)
    if form == "json":
        return await job_response(request, job)
    return await job_file(request, job, form, picture_width)


@router.post(
    "/jobs/{id}/cancel", summary="Cancel a job", response_model=Job, responses=refusals(404)
)
async def cancel_job(request: Request, job_id: JobId) -> Response:
    """Stop it, and keep its best plan so far. A job that has ended stays as it is."""
    service = job_service_of(request)
    records = service.records(request)
    await service.ask(request, lambda: records.cancel(job_id))
    return await job_response(request, await service.outcome(request, job_id, _CANCEL_SECONDS))


@router.delete("/jobs/{id}", summary="Forget a job", status_code=204, responses=refusals(404))
async def delete_job(request: Request, job_id: JobId) -> None:
    """Stop it if it is running, and remove it with its results and its idempotency key."""
    service = job_service_of(request)
    await service.ask(request, lambda: service.records(request).delete(job_id))
