"""POST /batches, and a job's results as JSON Lines."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import StreamingResponse

from app.examples import example_problem
from app.http.answers.jobs import accepted, result_lines
from app.http.errors import refusals
from app.http.guards.admission import admission_of
from app.http.jobs import ACCEPTED, IdempotencyKey, job_service_of
from app.http.spec import json_body, reference_to
from app.jobs.batches.splitting import batch_of, chunks_of
from app.jobs.storage.intake import Submission, idempotency_of
from app.routes.jobs import JobId
from app.schemas.batches import BatchRequest, StoreResult

router = APIRouter(tags=["Jobs"], responses=refusals(422, 429, 503))

JSON_LINES = "application/x-ndjson"

_EXAMPLE = {
    "summary": "One item in two stores",
    "value": {
        "problems": [
            {"id": store, **example_problem("paper-item"), "shelf_width": width}
            for store, width in (("small", 0.056), ("large", 0.28))
        ]
    },
}
_MORNING = {name: example_problem("produce-department")[name] for name in ("defaults", "items")}
_ORDERS = {
    "summary": "Today's order in two stores. The figures are invented.",
    "value": {"orders": [{"id": store, **_MORNING} for store in ("north", "south")]},
}


@router.post(
    "/batches",
    summary="Plan or order for many stores",
    status_code=202,
    responses={**ACCEPTED, **refusals(400, 409, 413, 415, 429)},
    openapi_extra=json_body(BatchRequest, {"two-stores": _EXAMPLE, "orders": _ORDERS}),
)
async def submit_batch(request: Request, key: IdempotencyKey = None) -> Response:
    """One job, shared among all workers. Only the stores' ids are checked at once."""
    admission = admission_of(request)

    def work(body: bytes) -> Submission:
        batch = batch_of(body, admission.settings, digested=key is not None)
        chunks = [
            ([store.id for store in chunk], b"\n".join(store.line for store in chunk))
            for chunk in chunks_of(batch)
        ]
        return Submission(batch.kind, None, chunks, idempotency_of(key, batch.digest))

    return await accepted(request, await admission.handle(request, work))


@router.get(
    "/jobs/{id}/results",
    summary="Stream a job's results",
    response_class=StreamingResponse,
    responses={
        200: {
            "description": "One line for each store, in the batch's order. The schema is a line's.",
            "content": {JSON_LINES: {"schema": reference_to(StoreResult)}},
        },
        **refusals(404),
    },
)
async def job_results(request: Request, job_id: JobId) -> Response:
    """Lines follow as stores are solved. A stream that ends in good order has every store."""
    service = job_service_of(request)
    records = service.records(request)
    job = await service.outcome(request, job_id, 0)
    count = await service.ask(request, lambda: records.part_count(job_id))
    return StreamingResponse(result_lines(request, job, count), media_type=JSON_LINES)
