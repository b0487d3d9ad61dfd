"""Plans under the display rules, or names the rule that cannot be met and its cure."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.allocation.display.exact import DisplaySearch
from solver.allocation.result import Allocation
from solver.runtime.arrays import Ints
from solver.runtime.budget import Budget
from solver.runtime.errors import Fault, InfeasibleError, NoPlanError
from solver.runtime.phrases import listed
from solver.table.display import rules_in, rules_of
from solver.table.fixture import NO_SHELF
from solver.table.instance import Instance
from solver.table.profits import ProfitTable

_BISECTIONS = 7


def allocate_display(
    instance: Instance, table: ProfitTable, max_gap: float, budget: Budget, known: Ints | None
) -> Allocation | None:
    """None if there is no plan even without the rules. Raises `InfeasibleError` for a rule."""
    names = rules_in(instance.problem)
    bare = _bare_shelves(instance, table)
    try:
        found = None if bare else _search(instance, table, max_gap, budget, known)
    except NoPlanError as error:
        if error.faults[0].code == "cancelled":
            raise
        message = f"{error.faults[0].message[:-1]}, or ease {listed(names)}."
        raise NoPlanError([replace(error.faults[0], message=message)]) from None
    if found is not None:
        # A wider shelf must be filled to `min_fill` of its new width.
        fill = instance.problem.min_fill or 0.0
        return replace(found, prices=np.maximum(found.prices, found.prices * fill))
    with suppress(NoPlanError):
        if _eased(instance, table, budget, keep_together=False, min_fill=None) is None:
            return None
    raise InfeasibleError([_blame(instance, table, budget, bare)])


def _search(
    instance: Instance,
    table: ProfitTable,
    max_gap: float,
    budget: Budget,
    known: Ints | None = None,
) -> Allocation | None:
    problem, capacities = instance.problem, instance.fixture.capacities
    search = DisplaySearch(table, capacities, problem.max_changes, rules_of(instance), budget)
    return search.run(max_gap, problem.seed, known)


def _eased(
    instance: Instance, table: ProfitTable, budget: Budget, **fields: object
) -> Allocation | None:
    """Any plan at all, with these fields of the problem changed."""
    other = replace(instance, problem=instance.problem.model_copy(update=fields))
    return _search(other, table, math.inf, budget.share(0.25))


def _works(
    instance: Instance, table: ProfitTable, budget: Budget, **fields: object
) -> Allocation | None:
    with suppress(NoPlanError):
        return _eased(instance, table, budget, **fields)
    return None


def _bare_shelves(instance: Instance, table: ProfitTable) -> str:
    """Why `min_fill` is out of reach, if even every item's most facings leave too much empty."""
    fixture, floors = instance.fixture, rules_of(instance).floors
    widest = np.zeros((len(floors) + 1, len(instance.min_facings)), np.int64)
    np.maximum.at(widest, (table.shelf, table.owner), table.options.width)
    total = int(widest.max(axis=0).sum())
    if total < sum(floors.tolist()):
        available = fixture.width
        return (
            f"all items at their max_facings take a width of {total / fixture.scale:.12g}, of "
            f"{available:.12g}"
        )
    for shelf, most, floor in zip(
        fixture.shelves, widest[:NO_SHELF].sum(axis=1), floors, strict=True
    ):
        if most < floor:
            return (
                f"the items that may stand on shelf {shelf.id!r} take a width of "
                f"{most / fixture.scale:.12g} at most, of {shelf.width:.12g}"
            )
    return ""


def _blame(instance: Instance, table: ProfitTable, budget: Budget, bare: str) -> Fault:
    """The first rule without which a plan is found. The cure that it names is known to work."""
    problem, names = instance.problem, rules_in(instance.problem)
    eased = instance, table, budget
    if not bare and "category_order" in names and _works(*eased, category_order=None):
        message = "The categories can be kept together, but not in this category_order. "
        return Fault("infeasible", "category_order", message + "Change it, or leave it out.")
    if not bare and problem.max_changes is not None and _works(*eased, max_changes=None):
        message = f"With max_changes of {problem.max_changes}, no plan meets {listed(names)}. "
        return Fault("infeasible", "max_changes", message + "Raise max_changes.")
    plain = _works(*eased, min_fill=None) if problem.min_fill else None
    if plain or bare or not problem.keep_together:
        together = " with keep_together" if problem.keep_together else ""
        cause = bare or f"no choice of whole facings fills every shelf so far{together}"
        lower = f" to {_reachable_fill(*eased, plain):g}" if plain else ""
        message = (
            f"min_fill of {problem.min_fill:g} cannot be met: {cause}. Lower min_fill{lower}, "
            "raise max_facings, or add items."
        )
        return Fault("infeasible", "min_fill", message)
    message = (
        f"keep_together cannot be met: {_why_apart(instance, table)}. Extend allowed_shelves, "
        "lower min_facings, split a category in two, or turn keep_together off."
    )
    return Fault("infeasible", "keep_together", message)


def _reachable_fill(
    instance: Instance, table: ProfitTable, budget: Budget, plan: Allocation
) -> float:
    """A `min_fill` in whole percent for which a plan was found, and about the highest."""
    fixture = instance.fixture
    widths = np.array([shelf.width for shelf in fixture.shelves]) * fixture.scale
    found: Allocation | None = plan
    low, high = 0, math.ceil(100 * (instance.problem.min_fill or 0.0)) - 1
    for _ in range(_BISECTIONS):
        if found is not None:
            used = fixture.used(table.facings[found.choice], table.shelf[found.choice])
            low = max(low, math.floor(100 * (used / widths).min() - 1e-9))
        if low >= high:
            break
        middle = (low + high + 1) // 2
        found = _works(instance, table, budget, min_fill=middle / 100)
        low, high = (middle, high) if found else (low, middle - 1)
    return low / 100


def _why_apart(instance: Instance, table: ProfitTable) -> str:
    """Names a category that must have a hole, if there is one."""
    catalogue, shelves = instance.catalogue, instance.fixture.shelves
    may = np.zeros((len(catalogue.ids), len(shelves) + 1), np.bool_)
    may[table.owner, table.shelf] = True
    members: dict[str, list[int]] = {}
    for index, name in enumerate(catalogue.categories):
        if name:
            members.setdefault(name, []).append(index)
    for name, items in members.items():
        needed = [index for index in items if not may[index, NO_SHELF]]
        if not needed:
            continue
        upper = min(needed, key=lambda index: np.flatnonzero(may[index])[-1])
        lower = max(needed, key=lambda index: np.flatnonzero(may[index])[0])
        between = range(np.flatnonzero(may[upper])[-1] + 1, np.flatnonzero(may[lower])[0])
        barred = [shelf for shelf in between if not may[items, shelf].any()]
        if barred or len(between) > len(items) - 2 >= 0:
            gap = shelves[(barred or between)[0]].id
            return (
                f"in the category {name!r}, {catalogue.ids[upper]!r} must stand above shelf "
                f"{gap!r} and {catalogue.ids[lower]!r} below it, and no other items can join them"
            )
    return "the min_facings fit on the shelves only if some category is split"
