"""Why a request about stored things is refused."""

from typing import Literal

Code = Literal[
    "not_found",
    "idempotency_conflict",
    "no_plan",
    "too_many_jobs",
    "store_full",
    "store_unavailable",
]


class StorageError(Exception):
    """A request about stored things that cannot be met. `code` decides the HTTP status."""

    def __init__(self, code: Code, message: str) -> None:
        super().__init__(message)
        self.code = code


class DatabaseAwayError(StorageError):
    """`cause` is for the log. Clients are not told where the database is."""

    def __init__(self, cause: str) -> None:
        super().__init__(
            "store_unavailable", "The job store cannot be used just now. Try again soon."
        )
        self.cause = cause


class DatabaseSetupError(DatabaseAwayError):
    """Waiting will not help."""
