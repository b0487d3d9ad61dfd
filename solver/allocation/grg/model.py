"""The paper's model without constraints 7 and 8, as bounds and equations.

A point has a row for each of four variables, and a column for each item:

    FACINGS     s
    BACK_ROOM   G1 = (q − S)/d, the fresh time until the back room is empty
    LEFT        v = (r/S)^(1−β), in which the cycle is smooth at r = 0
    CYCLE       GT = G(T)

Constraints 3 to 6 are then bounds. What remains is one nonlinear equation for each item,
G1 + (1 − v)·S/((1 − β)·d) − GT = 0, and the shelf: Σ s·A + spare width = W.
"""

from dataclasses import dataclass

import numpy as np

from solver.inventory.cycle import display_of, free_cycle
from solver.runtime.arrays import Floats, Ints, Records
from solver.runtime.compiled import kernel
from solver.table.instance import Instance
from solver.table.profits import ProfitTable

FACINGS, BACK_ROOM, LEFT, CYCLE = range(4)


@dataclass(frozen=True)
class SmoothModel:
    items: Records
    demand_factor: float
    shelf_cost: float
    shelf_width: float
    widths: Floats
    lower: Floats
    upper: Floats

    def profits(self, point: Floats) -> Floats:
        """Equation 9 for each item; −inf where the cycle never ends."""
        profits = np.empty(len(self.items))
        _profits(self.items, self.demand_factor, self.shelf_cost, point, profits)
        return profits

    def spare_width(self, point: Floats) -> float:
        return self.shelf_width - float((self.widths * point[FACINGS]).sum())

    def demand(self, facings: Floats | Ints) -> Floats:
        scale = self.items["demand_scale"] * self.demand_factor
        demand: Floats = scale * facings ** self.items["space_elasticity"]
        return demand

    def sell_out(self, facings: Floats) -> Floats:
        """The fresh time in which a full display dwindles to nothing."""
        rate = (1 - self.items["space_elasticity"]) * self.demand(facings)
        time: Floats = facings * self.items["units_per_facing"] / rate
        return time

    def equations(self, point: Floats) -> tuple[Floats, Floats]:
        """Each item's residual, and its derivative in each variable."""
        sell_out = self.sell_out(point[FACINGS])
        dwindling = (1 - point[LEFT]) * sell_out
        jacobian = np.empty_like(point)
        jacobian[FACINGS] = (1 - self.items["space_elasticity"]) * dwindling / point[FACINGS]
        jacobian[BACK_ROOM], jacobian[LEFT], jacobian[CYCLE] = 1.0, -sell_out, -1.0
        return point[BACK_ROOM] + dwindling - point[CYCLE], jacobian

    def point_of(self, facings: Ints, policies: Records) -> Floats:
        capacity = facings * self.items["units_per_facing"]
        point = np.zeros_like(self.lower)
        point[FACINGS] = facings
        point[BACK_ROOM] = (policies["order"] - capacity) / self.demand(facings)
        point[LEFT] = (policies["surplus"] / capacity) ** (1 - self.items["space_elasticity"])
        point[CYCLE] = self.equations(point)[0]
        return np.clip(point, self.lower, self.upper)


def model_of(instance: Instance, table: ProfitTable) -> SmoothModel:
    """Facings range from an item's first valid option to its last."""
    items, start, fixture = instance.catalogue.records, table.options.start, instance.fixture
    lower, upper = np.zeros((2, 4, len(items)))
    model = SmoothModel(
        items,
        float(fixture.factors[0]),
        instance.problem.shelf_cost,
        fixture.shelves[0].width,
        items["facing_width"].copy(),
        lower,
        upper,
    )
    lower[FACINGS], upper[FACINGS] = table.facings[start[:-1]], table.facings[start[1:] - 1]
    upper[LEFT] = 1.0
    upper[BACK_ROOM] = upper[CYCLE] = _horizons(items)
    # Constraint 5, r < q: no cycle is shorter than the quickest sale of one unit.
    lower[CYCLE] = np.minimum(1 / model.demand(upper[FACINGS]), upper[CYCLE])
    return model


@kernel
def _horizons(items: Records) -> Floats:
    horizons = np.empty(len(items))
    for index in range(len(items)):
        horizons[index] = display_of(items[index], 1.0, 1.0, 0.0).horizon
    return horizons


@kernel
def _profits(
    items: Records, demand_factor: float, shelf_cost: float, point: Floats, profits: Floats
) -> None:
    for index in range(len(items)):
        display = display_of(items[index], point[FACINGS, index], demand_factor, shelf_cost)
        left, exponent = point[LEFT, index], 1 - display.elasticity
        cycle = free_cycle(
            display,
            display.capacity + display.demand * point[BACK_ROOM, index],
            display.capacity * max(left, 0.0) ** (1 / exponent),
            display.capacity * (1 - left) / exponent,
        )
        ends = 0 < cycle.length < np.inf and np.isfinite(cycle.profit)
        profits[index] = cycle.profit - display.upkeep if ends else -np.inf
