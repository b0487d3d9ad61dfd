"""Shelf space and orders for fresh produce. The names in `__all__` are the public interface."""

from solver.budget import Progress
from solver.errors import Fault, InfeasibleError, LimitError, NoPlanError, ProblemError
from solver.evaluation.evaluate import evaluate
from solver.evaluation.proposal import Evaluation, ItemDecision
from solver.inventory.policy import Policy, proc_qr
from solver.item import Item, ItemDefaults
from solver.limits import Limits
from solver.plan import ItemPlan, Plan
from solver.problem import Problem, Shelf
from solver.search.parameters import Parameters
from solver.solving import check, solve

__all__ = [
    "Evaluation",
    "Fault",
    "InfeasibleError",
    "Item",
    "ItemDecision",
    "ItemDefaults",
    "ItemPlan",
    "LimitError",
    "Limits",
    "NoPlanError",
    "Parameters",
    "Plan",
    "Policy",
    "Problem",
    "ProblemError",
    "Progress",
    "Shelf",
    "check",
    "evaluate",
    "proc_qr",
    "solve",
]
