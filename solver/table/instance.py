"""A problem in the form that the algorithms and the report work on."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from solver.inventory.policy import POLICY, fill_policies
from solver.runtime.arrays import Flags, Floats, Ints, Records
from solver.runtime.budget import Budget
from solver.runtime.threads import CORES, fill_shared
from solver.schema.catalogue import Catalogue, catalogue_of
from solver.schema.limits import Limits, can_search_deliveries, check_count, check_items
from solver.schema.problem import Problem, catalogue_for
from solver.table.fixture import NO_SHELF, Fixture, fixture_of


@dataclass(frozen=True)
class Instance:
    """A problem with its defaults filled in, its widths in ticks and its limits checked."""

    problem: Problem
    catalogue: Catalogue
    fixture: Fixture
    limits: Limits
    min_facings: Ints
    max_facings: Ints
    current_facings: Ints
    """−1 where they are not known."""
    current_shelves: Ints | None
    """`NO_SHELF` for an item that is new, or whose shelf is not known; None if that is all."""

    def changed(self, decisions: "Decisions") -> Flags:
        """Which items do not keep today's facings, or today's shelf."""
        current = self.current_facings
        changed: Flags = (current >= 0) & (decisions.facings != current)
        if (shelves := self.current_shelves) is not None:
            changed |= (shelves != NO_SHELF) & (decisions.shelves != shelves)
        return changed

    def policies(
        self,
        owners: Ints,
        facings: Ints,
        factors: Floats,
        budget: Budget | None = None,
        fewest_only: bool = False,
    ) -> Records:
        """proc_qr for each entry; see `fill_policies`."""
        items, shelf_cost = self.catalogue.records, self.problem.shelf_cost
        policies = np.zeros(len(owners), POLICY)
        entries = items, owners, facings, factors, shelf_cost, fewest_only, policies
        fill_shared(partial(fill_policies, *entries), owners, self.limits.threads or CORES, budget)
        return policies


@dataclass(frozen=True)
class Decisions:
    """Each item's facings, the index of its shelf, and its policy."""

    facings: Ints
    shelves: Ints
    policies: Records


def instance_of(problem: Problem, limits: Limits, facings: Ints | None = None) -> Instance:
    """Raises `LimitError`. `facings` are those of a plan to evaluate, which may break bounds."""
    check_count(len(problem.items), limits.items, "items", "items")
    check_count(len(problem.shelves or ()), limits.shelves, "shelves", "shelves")
    catalogue = _catalogue_within(problem, limits)
    lowest, highest, current = (
        catalogue.records[field].astype(np.int64)
        for field in ("min_facings", "max_facings", "current_facings")
    )
    factor = max(shelf.demand_factor for shelf in problem.shelves) if problem.shelves else 1.0
    counts = {"max_facings": highest, "current_facings": current}
    if facings is not None:
        counts["facings"] = facings
    most = check_items(catalogue, counts, factor, limits)
    fixture = fixture_of(problem, catalogue, most)
    shelves = _current_shelves(problem, catalogue, current)
    return Instance(problem, catalogue, fixture, limits, lowest, highest, current, shelves)


def _catalogue_within(problem: Problem, limits: Limits) -> Catalogue:
    """`delivery_days` never put a problem past the limits: it is then planned without them."""
    catalogue, shelves = catalogue_for(problem), len(problem.shelves or ()) or 1
    if catalogue.delivery_gaps is None or can_search_deliveries(catalogue.records, shelves, limits):
        return catalogue
    given = problem.items, problem.defaults, catalogue.demand_factors
    return catalogue_of(*given, keep_delivery_days=False)


def _current_shelves(problem: Problem, catalogue: Catalogue, facings: Ints) -> Ints | None:
    if not (problem.shelves and catalogue.current_shelves):
        return None
    numbers: dict[str | None, int] = {s.id: number for number, s in enumerate(problem.shelves)}
    shelves = [numbers.get(name, NO_SHELF) for name in catalogue.current_shelves]
    return np.where(facings == 0, NO_SHELF, shelves)
