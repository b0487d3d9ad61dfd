"""Shelf space and orders for fresh produce. The names in `__all__` are the public interface."""

from solver.budget import Progress
from solver.errors import Fault, InfeasibleError, LimitError, NoPlanError, ProblemError
from solver.inventory.policy import Policy, proc_qr
from solver.item import Item, ItemDefaults
from solver.limits import Limits
from solver.plan import ItemPlan, Plan
from solver.problem import Problem, Shelf
from solver.solving import check, solve

__all__ = [
    "Fault",
    "InfeasibleError",
    "Item",
    "ItemDefaults",
    "ItemPlan",
    "LimitError",
    "Limits",
    "NoPlanError",
    "Plan",
    "Policy",
    "Problem",
    "ProblemError",
    "Progress",
    "Shelf",
    "check",
    "proc_qr",
    "solve",
]
