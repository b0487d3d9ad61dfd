"""The body of POST /batches, and a line of its results."""

from typing import Annotated

from pydantic import BaseModel, Field

from app.schemas.errors import ErrorReport
from solver import Backtest, OrderRequest, OrderSheet, Plan, Problem
from solver.internal import Id, Input, about


class StoreRequest(Problem):
    """One store's problem."""

    id: Id = about("Names its result. Unique in the batch; a whole number is taken as text.")


class StoreOrder(OrderRequest):
    """One store's morning. Without a date or a history, it is the day that the batch is sent."""

    id: Id = about("Names its result. Unique in the batch; a whole number is taken as text.")


class BatchRequest(Input):
    """Many stores. One that is wrong gets its own error, and the rest are solved."""

    problems: Annotated[list[StoreRequest], Field(min_length=1)] | None = about(
        "Up to 10,000 problems, as for `POST /solve`. Give this or `orders`.", default=None
    )
    orders: Annotated[list[StoreOrder], Field(min_length=1)] | None = about(
        "Up to 10,000 requests, as for `POST /orders`. Give this or `problems`.", default=None
    )


class StoreResult(BaseModel):
    """One line of a job's results: a result or an error."""

    id: str = about("The store's id; for a single problem, the job's.")
    result: Plan | OrderSheet | Backtest | None = about(
        "Its plan, order or backtest.", default=None
    )
    error: ErrorReport | None = about("Why it has none.", default=None)
