"""The body of POST /batches, and a line of its results."""

from pydantic import BaseModel

from app.schemas.errors import ErrorReport
from solver import Plan, Problem
from solver.internal import Id, Input, about


class StoreRequest(Problem):
    """One store's problem."""

    id: Id = about("Names its result. Unique in the batch; a whole number is taken as text.")


class BatchRequest(Input):
    """Many stores' problems. One that is wrong gets its own error, and the rest are solved."""

    problems: list[StoreRequest] = about("Up to 10,000 problems.", min_length=1)


class StoreResult(BaseModel):
    """One line of a job's results: a plan or an error."""

    id: str = about("The store's id; for a single problem, the job's.")
    result: Plan | None = about("Its plan.", default=None)
    error: ErrorReport | None = about("Why it has none.", default=None)
