"""Basic variables: one for each equation, solved from it once the others have moved."""

from dataclasses import dataclass

import numpy as np

from solver.allocation.grg.model import BACK_ROOM, CYCLE, FACINGS, LEFT, SmoothModel
from solver.runtime.arrays import Flags, Floats, Ints

_AT_BOUND = 1e-9
_RESIDUAL = 1e-13
_PREFERENCE = np.array([BACK_ROOM, LEFT, CYCLE])
"""While the cycle's length is not basic, the variables that are left hardly interact."""


@dataclass(frozen=True)
class BasicVariables:
    rows: Ints
    """The basic variable of each item's equation."""
    shelf_item: int | None
    """The item whose facings are basic in the shelf's equation; None if the spare width is."""


def basis_at(model: SmoothModel, point: Floats) -> BasicVariables:
    """Variables that are strictly within their bounds, as far as there are any."""
    clearance = np.minimum(point - model.lower, model.upper - point)
    inside = clearance > _AT_BOUND * model.upper
    rows = _PREFERENCE[inside[_PREFERENCE].argmax(axis=0)]
    if model.spare_width(point) > _AT_BOUND * model.shelf_width or not inside[FACINGS].any():
        return BasicVariables(rows, None)
    return BasicVariables(rows, int((inside[FACINGS] * clearance[FACINGS] * model.widths).argmax()))


def restore(model: SmoothModel, point: Floats, basis: BasicVariables, spare_width: float) -> Floats:
    """Back onto the equations, by Newton steps in the basic variables. Changes `point`.

    An item's equation is linear in each variable that can be basic, so one step solves it, unless
    that variable meets a bound. It then stays there, and another takes its place.
    """
    if (item := basis.shelf_item) is not None:
        point[FACINGS, item] += (model.spare_width(point) - spare_width) / model.widths[item]
    np.clip(point, model.lower, model.upper, out=point)
    rows, items = basis.rows, np.arange(len(basis.rows))
    residual, jacobian = model.equations(point)
    for _ in range(len(_PREFERENCE) + 1):
        before = point[rows, items]
        wanted = before - residual / jacobian[rows, items]
        point[rows, items] = np.clip(wanted, model.lower[rows, items], model.upper[rows, items])
        residual = residual + jacobian[rows, items] * (point[rows, items] - before)
        if (np.abs(residual) <= _RESIDUAL * (point[CYCLE] - jacobian[LEFT])).all():
            break
        rows = _entering(model, point, residual * jacobian < 0)
    return point


def _entering(model: SmoothModel, point: Floats, must_rise: Flags) -> Ints:
    """Of the variables that can move the right way, first those that are not at a bound."""
    above, below = point > model.lower, point < model.upper
    fitness = np.where(must_rise, below, above) * (1 + (above & below))
    rows: Ints = _PREFERENCE[fitness[_PREFERENCE].argmax(axis=0)]
    return rows
