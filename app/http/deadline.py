"""How long a client may keep a request waiting."""

from app.settings import Settings
from solver import Fault, LimitError, Problem
from solver.problem import time_limit_of


def within_time_limit(problem: Problem, settings: Settings) -> Problem:
    """Refuses a longer `time_limit` than the service allows, and shortens a longer default."""
    most = settings.max_solve_seconds
    if time_limit_of(problem) <= most:
        return problem
    if problem.time_limit is None:
        return problem.model_copy(update={"time_limit": most})
    message = (
        f"time_limit is {problem.time_limit:g} s; the limit for an answer at once is {most:g} s. "
        "POST /jobs allows longer."
    )
    raise LimitError([Fault("limit", "time_limit", message)])
