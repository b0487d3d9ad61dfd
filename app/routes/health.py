"""GET /health and GET /health/live."""

from typing import Literal

import anyio
from fastapi import APIRouter, Request
from pydantic import BaseModel

from app.examples import example_problem
from app.http.errors import RefusalError, refusals
from app.http.jobs import job_service_of
from solver import Problem, solve
from solver.internal import about

router = APIRouter(tags=["Operations"])

_STORE_SECONDS = 4
_PAPER_ITEM = Problem.model_validate(example_problem("paper-item"))
_PAPER_ORDER = 81
_ONE_THREAD = anyio.CapacityLimiter(1)
"""The route needs no key, and while the solver compiles its callers pile up."""


class Health(BaseModel):
    """All is well; otherwise the answer is an error."""

    status: Literal["ok"] = about("Always `ok`.")
    version: str = about("freshshelf's version.")


@router.head("/health", include_in_schema=False)
@router.get("/health", summary="Check readiness", responses=refusals(503))
async def health(request: Request) -> Health:
    """Writes to the job store, and has the solver work the paper's example."""
    service = job_service_of(request)
    await service.ask(request, service.database.check_writable, _STORE_SECONDS)
    plan = await anyio.to_thread.run_sync(solve, _PAPER_ITEM, limiter=_ONE_THREAD)
    if plan.items[0].order_quantity != _PAPER_ORDER:
        raise RefusalError(503, "solver_faulty", "The solver gets the paper's example wrong.")
    return await live(request)


@router.head("/health/live", include_in_schema=False)
@router.get("/health/live", summary="Check that the process answers")
async def live(request: Request) -> Health:
    """Succeeds even while the job store is away, when synchronous solves still work."""
    return Health(status="ok", version=request.app.version)
