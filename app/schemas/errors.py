"""The body of every error."""

from collections.abc import Sequence
from http import HTTPStatus

from pydantic import BaseModel

from solver import Fault
from solver.internal import about


class ErrorReport(BaseModel):
    """An RFC 9457 problem document."""

    type: str = about("Always `about:blank`; `code` tells errors apart.")
    title: str = about("The name of the HTTP status.")
    status: int = about("The HTTP status.", "none")
    code: str = about("The code of the first error.")
    detail: str = about("The message of the first error.")
    errors: list[Fault] = about("Everything that is wrong, up to 100 faults.")


def report_of(status: int, faults: Sequence[Fault]) -> ErrorReport:
    """The problem document of a refusal with this HTTP status."""
    return ErrorReport(
        type="about:blank",
        title=HTTPStatus(status).phrase,
        status=status,
        code=faults[0].code,
        detail=faults[0].message,
        errors=list(faults),
    )
