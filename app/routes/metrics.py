"""GET /metrics."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST

from app.db.errors import DatabaseAwayError
from app.http.guards.admission import admission_of
from app.http.jobs import job_service_of
from app.http.server.metrics import Metrics
from app.jobs.storage.counts import count_jobs

router = APIRouter(tags=["Operations"])

_STORE_SECONDS = 4


@router.get("/metrics", summary="Prometheus metrics", response_class=PlainTextResponse)
async def get_metrics(request: Request) -> Response:
    """This process's requests, and the jobs and workers of the whole store."""
    service = job_service_of(request)
    metrics: Metrics = request.app.state.metrics
    timeout = service.settings.worker_timeout_seconds
    try:
        counts = await service.ask(
            request, lambda: count_jobs(service.database, timeout), _STORE_SECONDS
        )
    except DatabaseAwayError:
        counts = None
    admission = admission_of(request)
    booked = admission.memory.bodies.used + admission.memory.work.used
    page = metrics.page(admission.admitted, booked, counts)
    return Response(page, media_type=CONTENT_TYPE_LATEST)
