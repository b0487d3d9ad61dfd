"""The body of POST /evaluate."""

from solver import ItemDecision, Problem
from solver.internal import Input, about


class EvaluationRequest(Input):
    """A problem, and a plan for it."""

    problem: Problem = about("The problem whose rules and prices apply.")
    plan: list[ItemDecision] = about("The decisions. An item that is left out is dropped.")
