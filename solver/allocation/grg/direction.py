"""The reduced gradient, and the direction in which it sends the non-basic variables."""

from dataclasses import dataclass

import numpy as np

from solver.allocation.grg.basis import BasicVariables
from solver.allocation.grg.model import BACK_ROOM, CYCLE, FACINGS, SmoothModel
from solver.runtime.arrays import Floats
from solver.runtime.compiled import kernel

_DIFFERENCE = 1e-5
_BISECTIONS = 60


@dataclass(frozen=True)
class ReducedGradient:
    """Derivatives of the profit in each non-basic variable, while the basic ones follow."""

    gradient: Floats
    curvature: Floats
    """Positive, and large enough that no Newton step is longer than its variable's range."""
    price: float
    """The multiplier of the shelf's equation; the spare width's reduced gradient is −price."""


def reduced_at(
    model: SmoothModel, point: Floats, profits: Floats, basis: BasicVariables
) -> ReducedGradient:
    """By differences along the tangents of the items' equations, for all items at once."""
    items = np.arange(len(profits))
    jacobian = model.equations(point)[1]
    following = -jacobian / jacobian[basis.rows, items]
    sizes = np.ones_like(point)
    sizes[BACK_ROOM] = sizes[CYCLE] = point[CYCLE]
    # One-sided, towards the farther bound: past a bound, the formulas need not hold.
    steps = _DIFFERENCE * np.where(2 * point < model.lower + model.upper, sizes, -sizes)
    near, far = np.empty((2, *point.shape))
    for row, step in enumerate(steps):
        tangent = np.zeros_like(point)
        tangent[row] = step
        tangent[basis.rows, items] += step * following[row]
        near[row] = model.profits(point + tangent) - profits
        far[row] = model.profits(point + 2 * tangent) - profits
    unknown = ~np.isfinite(near + far)
    near[unknown] = far[unknown] = 0.0
    gradient = (4 * near - far) / (2 * steps)
    least = np.abs(gradient) / np.maximum(model.upper - model.lower, _DIFFERENCE * sizes)
    curvature = np.maximum(np.abs(far - 2 * near) / steps**2, least + 1e-100)
    item = basis.shelf_item
    price = 0.0 if item is None else float(gradient[FACINGS, item] / model.widths[item])
    gradient[FACINGS] -= price * model.widths
    return ReducedGradient(gradient, curvature, price)


def direction_of(
    model: SmoothModel, point: Floats, reduced: ReducedGradient, damping: Floats
) -> tuple[Floats, float]:
    """A Newton step on the reduced problem, within the bounds, and the price that it foresees.

    The reduced Hessian is taken as its diagonal, plus the rank-one term by which every item's
    facings bear on the shelf's basic variable. That term shifts the price of width.
    """
    gradient, curvature = reduced.gradient.copy(), reduced.curvature * damping
    down, up = model.lower - point, model.upper - point
    spare = max(model.spare_width(point), 0.0)
    facings = gradient[FACINGS], curvature[FACINGS], down[FACINGS], up[FACINGS]
    shift = _price_shift(*facings, model.widths, spare, -reduced.price)
    gradient[FACINGS] -= shift * model.widths
    return np.clip(gradient / curvature, down, up), reduced.price + shift


@kernel
def _price_shift(
    gradient: Floats,
    curvature: Floats,
    down: Floats,
    up: Floats,
    widths: Floats,
    spare: float,
    least: float,
) -> float:
    """The smallest shift, from `least` up, at which the step in facings fits the spare width."""
    low = high = shift = least
    for item in range(len(widths)):
        high = max(high, (gradient[item] - curvature[item] * down[item]) / widths[item])
    high += 1e-9 * abs(high)  # Surely past the point where every item would shrink all it can.
    for _ in range(_BISECTIONS):
        taken = 0.0
        for item in range(len(widths)):
            step = (gradient[item] - shift * widths[item]) / curvature[item]
            taken += widths[item] * min(max(step, down[item]), up[item])
        low, high = (shift, high) if taken > spare else (low, shift)
        shift = (low + high) / 2
    return high
