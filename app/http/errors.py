"""Every refusal as an RFC 9457 problem document."""

import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from app.db.errors import DatabaseAwayError, StorageError
from app.http.spec import reference_to
from app.importing.json.parsing import MalformedJsonError
from app.logs import log
from app.schemas.errors import ErrorReport, report_of
from solver import Fault, ProblemError
from solver.internal import faults_of

PROBLEM_JSON = "application/problem+json"

_MEANINGS = {
    400: "The body cannot be read.",
    401: "The API key is missing or wrong.",
    404: "There is no such thing.",
    409: "The request conflicts with what is stored.",
    413: "The body is larger than the limit.",
    415: "The body's Content-Encoding is not supported.",
    422: "The input is wrong, past a limit, or has no plan.",
    429: "The service is full. Try again after `Retry-After` seconds.",
    503: "The job store is away, or the service is stopping. Retry after `Retry-After` seconds.",
}
_JOB_ERRORS = {
    "not_found": (404, {}),
    "idempotency_conflict": (409, {}),
    "no_plan": (409, {}),
    "too_many_jobs": (429, {"Retry-After": "10"}),
    "store_full": (429, {"Retry-After": "60"}),
    "store_unavailable": (503, {"Retry-After": "5"}),
}


class RefusalError(Exception):
    """A request is refused for a reason other than its problem."""

    def __init__(
        self, status: int, code: str, message: str, headers: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(message)
        self.status, self.fault, self.headers = status, Fault(code, "", message), headers


def shutting_down() -> RefusalError:
    message = "The service is shutting down. Send the request again."
    return RefusalError(503, "shutting_down", message, {"Retry-After": "5"})


def refusals(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """A route's error answers, for the spec."""
    schema = reference_to(ErrorReport)
    return {
        status: {"description": _MEANINGS[status], "content": {PROBLEM_JSON: {"schema": schema}}}
        for status in statuses
    }


def error_response(
    status: int, faults: Sequence[Fault], headers: Mapping[str, str] | None = None
) -> Response:
    """The faults as a problem document."""
    return Response(report_of(status, faults).model_dump_json(), status, headers, PROBLEM_JSON)


async def _answer(request: Request, error: Exception) -> Response:
    # Through a cycle, its frames would keep the request's body until the next collection.
    error.__traceback__ = error.__context__ = None
    match error:
        case RefusalError():
            return error_response(error.status, [error.fault], error.headers)
        case StorageError():
            if isinstance(error, DatabaseAwayError):
                log("the job store cannot be used", logging.WARNING, cause=error.cause)
            status, headers = _JOB_ERRORS[error.code]
            return error_response(status, [Fault(error.code, "", str(error))], headers)
        case ProblemError():
            status = 400 if isinstance(error, MalformedJsonError) else 422
            return error_response(status, error.faults)
        case RequestValidationError():
            details = [detail | {"loc": detail["loc"][1:]} for detail in error.errors()]
            return error_response(422, [f for detail in details for f in faults_of(detail)])
        case HTTPException():
            code = HTTPStatus(error.status_code).name.lower()
            message = f"{error.detail}: {request.method} {request.url.path[:200]}. See /docs."
            return error_response(error.status_code, [Fault(code, "", message)], error.headers)
    raise error


def install(app: FastAPI) -> None:
    """Make the application answer every refusal with a problem document."""
    for kind in (RefusalError, StorageError, ProblemError, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, _answer)
