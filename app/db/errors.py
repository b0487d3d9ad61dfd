"""Why the job store refuses."""

from typing import Literal

Code = Literal[
    "not_found",
    "idempotency_conflict",
    "no_plan",
    "too_many_jobs",
    "store_full",
    "store_unavailable",
]


class JobError(Exception):
    """A request about jobs that cannot be met. `code` decides the HTTP status."""

    def __init__(self, code: Code, message: str) -> None:
        super().__init__(message)
        self.code = code


class StoreAwayError(JobError):
    """`cause` is for the log. Clients are not told where the database is."""

    def __init__(self, cause: str) -> None:
        super().__init__(
            "store_unavailable", "The job store cannot be used just now. Try again soon."
        )
        self.cause = cause


class StoreSetupError(StoreAwayError):
    """Waiting will not help."""
