"""Decides whether a problem has any plan, and whether `max_refills` is why it has none."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from solver.planning.algorithms import allocate_coupled
from solver.runtime.budget import Budget
from solver.runtime.errors import Fault, InfeasibleError, NoPlanError
from solver.runtime.phrases import listed
from solver.table.display import restricts
from solver.table.feasibility import refuse_infeasible
from solver.table.instance import Instance
from solver.table.profits import build_table
from solver.table.refills import fewest_facings, refills_of, with_refills_of

CHECK_SECONDS = 2.0


def require_plan(instance: Instance, budget: Budget) -> None:
    """Raises `InfeasibleError` if there is no plan, and `NoPlanError` if time runs out first."""
    ruled = restricts(instance.problem)
    table = build_table(instance, budget, fewest_only=not ruled)
    refuse_infeasible(instance, table)
    if len(instance.fixture.shelves) > 1 or ruled:
        allocate_coupled(instance, table, math.inf if ruled else 1.0, budget, None)


@contextmanager
def blaming_refills(instance: Instance) -> Iterator[None]:
    """Where there would be a plan but for `max_refills`, an `InfeasibleError` inside says so."""
    try:
        yield
    except InfeasibleError as error:
        # The refusal for max_changes names the items that must change, and has its own cure.
        if not instance.catalogue.limits_refills or error.faults[0].path == "max_changes":
            raise
        budget = Budget(CHECK_SECONDS)
        with suppress(NoPlanError):  # The first refusal stands, if its cause stays open.
            require_plan(with_refills_of(instance, math.inf), budget)
            raise InfeasibleError([_refills_fault(instance, budget)]) from None
        raise


def _refills_fault(instance: Instance, budget: Budget) -> Fault:
    items, fewest = instance.catalogue.records, np.maximum(instance.min_facings, 1)
    factors = np.full(len(items), instance.fixture.factors.max())
    refills = refills_of(items, np.arange(len(items)), fewest, factors)
    strain = refills / items["max_refills"] * (instance.min_facings > 0)
    needs = [
        f"{facings} facings of {instance.catalogue.ids[item]!r}"
        for item in np.argsort(-strain, kind="stable")[:3].tolist()
        if strain[item] > 1 and (facings := fewest_facings(instance, item)) > fewest[item]
    ]
    such = f", such as {listed(needs)}" if needs else ""
    enough = _enough_refills(instance, math.ceil(refills.max()), budget)
    return Fault(
        "infeasible",
        "max_refills",
        f"There is no room for the facings that max_refills calls for{such}. Raise max_refills "
        f"to {enough:,}, add width, or check units_per_facing.",
    )


def _enough_refills(instance: Instance, enough: int, budget: Budget) -> int:
    """The least whole limit that is known to leave a plan. `enough` is one that does."""
    too_strict = int(instance.catalogue.records["max_refills"].min())
    with suppress(NoPlanError):
        while too_strict + 1 < enough:
            budget.require_time()
            middle = (too_strict + enough) // 2
            try:
                require_plan(with_refills_of(instance, middle), budget)
                enough = middle
            except InfeasibleError:
                too_strict = middle
    return enough
