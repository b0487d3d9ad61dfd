"""GET /health."""

from typing import Literal

from fastapi import APIRouter, Request
from pydantic import BaseModel

from solver.fields import about

router = APIRouter(tags=["Operations"])


class Health(BaseModel):
    """The service is ready."""

    status: Literal["ok"] = about("Always `ok`; otherwise the answer is an error.")
    version: str = about("freshshelf's version.")


@router.get("/health", summary="Check readiness")
async def health(request: Request) -> Health:
    """Answers once the solver is compiled and loaded."""
    return Health(status="ok", version=request.app.version)
