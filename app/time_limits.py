"""How long the service lets one problem take."""

from app.settings import Settings
from solver import Fault, LimitError, Problem
from solver.internal import JOB_SECONDS, time_limit_of


def within_time_limit(problem: Problem, settings: Settings, *, in_job: bool) -> Problem:
    """Refuses a longer `time_limit` than the service allows, and settles the default."""
    most = settings.max_job_seconds if in_job else settings.max_solve_seconds
    if problem.time_limit is None:
        default = JOB_SECONDS if in_job else time_limit_of(problem)
        return problem.model_copy(update={"time_limit": min(default, most)})
    if problem.time_limit <= most:
        return problem
    kind, advice = ("a job", "") if in_job else ("an answer at once", " POST /jobs allows longer.")
    message = f"time_limit is {problem.time_limit:g} s; the limit for {kind} is {most:g} s.{advice}"
    raise LimitError([Fault("limit", "time_limit", message)])
