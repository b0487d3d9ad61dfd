"""Builds the FastAPI application."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

import anyio
from fastapi import Depends, FastAPI
from fastapi_offline import FastAPIOffline

from app.http import errors, spec
from app.http.guards.admission import Admission
from app.http.guards.keys import Keys, authenticate
from app.http.guards.origins import LocalOnly
from app.http.jobs import JobService
from app.http.server.metrics import Metrics
from app.http.server.observing import RequestObserver
from app.jobs.worker.dispatch import Worker
from app.memory import MemoryBudget
from app.routes import GUARDED, PUBLIC, page
from app.settings import Settings

_DESCRIPTION = """\
How many facings each fresh product gets, how much to order and how much to mark down, for the most
profit. Open **POST /solve** or **POST /orders**, then **Try it out** and **Execute**.
To send spreadsheets in place of JSON, choose `multipart/form-data` beside **Request body**.

Time is in days, money in any one currency, and width in any one unit.
"""


@asynccontextmanager
async def _with_worker(app: FastAPI) -> AsyncIterator[None]:
    service: JobService = app.state.job_service
    worker = service.worker = Worker(service.settings, app.state.admission.memory.work)
    worker.start()
    yield
    await anyio.to_thread.run_sync(worker.stop)


def create_app(
    settings: Settings | None = None, *, worker: bool = False, local_only: bool = False
) -> FastAPI:
    """With `worker` it runs jobs too, and with `local_only` it refuses other sites' pages."""
    settings = settings or Settings()
    app = FastAPIOffline(
        title="freshshelf",
        version=version("freshshelf"),
        description=_DESCRIPTION,
        lifespan=_with_worker if worker else None,
        docs_url=None,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.admission = Admission(settings, MemoryBudget(settings))
    app.state.job_service = JobService(settings)
    app.state.keys, app.state.metrics = Keys(settings), Metrics()
    for guarded in GUARDED:
        app.include_router(
            guarded.router, dependencies=[Depends(authenticate)], responses=errors.refusals(401)
        )
    for public in PUBLIC:
        app.include_router(public.router)
    page.install(app)
    if local_only:
        app.add_middleware(LocalOnly, allowed=settings.allowed_hosts)
    app.add_middleware(RequestObserver, metrics=app.state.metrics)
    errors.install(app)
    spec.install(app)
    return app
