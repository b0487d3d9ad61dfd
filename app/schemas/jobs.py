"""A job, as clients see it."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel

from app.schemas.errors import ErrorReport
from solver import Backtest, BacktestRequest, Plan, PlanWarning
from solver.internal import MONEY_A_DAY, about

JobKind = Literal["solve", "batch", "order_batch", "backtest"]
JobStatus = Literal["queued", "running", "succeeded", "failed", "cancelled"]


class Improvement(BaseModel):
    """A moment at which the best plan got better."""

    seconds: float = about("Time since the solve began.", "seconds")
    profit: float = about("The best profit then.", MONEY_A_DAY)


class JobProgress(BaseModel):
    """How far a job has come. A batch has the counts of stores, a single problem the profits."""

    done: float = about("Part of the work that is done.", "share", default=0.0)
    profit: float | None = about("The best profit so far.", MONEY_A_DAY, default=None)
    upper_bound: float | None = about("Proven: no plan earns more.", MONEY_A_DAY, default=None)
    gap: float | None = about("As in a plan.", "share", default=None)
    history: list[Improvement] = about(
        "Up to 100 improvements, always with the first and the last.", default=[]
    )
    stores: int | None = about("Stores in the batch.", "problems", default=None)
    stores_done: int | None = about("Those with a result or an error.", "problems", default=None)
    stores_failed: int | None = about("Those with an error.", "problems", default=None)


class JobSummary(BaseModel):
    """A job without its result."""

    id: str = about("Its name in `/jobs/{id}`.")
    kind: JobKind = about("One problem, a batch of problems, a batch of orders, or a backtest.")
    algorithm: str | None = about("The problem's algorithm; null for any other kind.")
    status: JobStatus = about("The last three are final. A batch succeeds even if stores fail.")
    progress: JobProgress = about("How far it has come.")
    error: ErrorReport | None = about("Why it failed.")
    created_at: datetime = about("When it was accepted.")
    started_at: datetime | None = about("When work on it first began.")
    finished_at: datetime | None = about("When it ended.")
    expires_at: datetime | None = about("When it will be forgotten.")


class Job(JobSummary):
    """Work that is done in the background."""

    result: Plan | Backtest | None = about(
        "The plan or the backtest; after a cancel, as far as it came. A batch's results are at "
        "`/jobs/{id}/results`."
    )


class JobPage(BaseModel):
    """Jobs, the newest first."""

    jobs: list[JobSummary] = about("This page's jobs.")
    next_cursor: str | None = about("The `cursor` of the next page; null on the last.")


class StoredBacktest(BacktestRequest):
    """A backtest's request as its job keeps it, with what was said on reading its files."""

    file_warnings: list[PlanWarning] = about("They go into the result.", default_factory=list)
