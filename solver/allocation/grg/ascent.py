"""One run of the generalised reduced gradient method, from a feasible point to a local optimum."""

from collections.abc import Iterator

import numpy as np

from solver.allocation.grg.basis import basis_at, restore
from solver.allocation.grg.direction import direction_of, reduced_at
from solver.allocation.grg.model import FACINGS, SmoothModel
from solver.runtime.arrays import Floats

_MOST_STEPS = 300
_MOST_HALVINGS = 12
_SUFFICIENT = 1e-4
_CONVERGED = 1e-10
"""The run ends when a full step promises less than this share of the items' profits."""


def ascend(model: SmoothModel, point: Floats) -> Iterator[tuple[Floats, float]]:
    """Yields its best feasible point and that point's profit, often enough to be interrupted."""
    profits = model.profits(point)
    damping = np.ones(len(profits))
    yield point, float(profits.sum())
    if not np.isfinite(profits).all():
        return
    for _ in range(_MOST_STEPS):
        basis = basis_at(model, point)
        reduced = reduced_at(model, point, profits, basis)
        direction, price = direction_of(model, point, reduced, damping)
        taken = model.widths * direction[FACINGS]
        slope = float((reduced.gradient * direction).sum() + reduced.price * taken.sum())
        noise = _CONVERGED * np.abs(profits)
        if slope <= noise.sum():
            return
        for halvings in range(_MOST_HALVINGS):  # Armijo's line search, on restored points.
            yield point, float(profits.sum())
            length = 0.5**halvings
            spare_width = model.spare_width(point) - length * float(taken.sum())
            trial = restore(model, point + length * direction, basis, spare_width)
            reached = model.profits(trial)
            if halvings == 0:
                # An item that overshoots takes shorter steps, and does not hold back the rest.
                overshot = reached - profits - price * taken < -1e-3 * noise
                damping = np.where(overshot, 4 * damping, np.maximum(damping / 2, 1.0))
            if (reached - profits).sum() >= _SUFFICIENT * length * slope:
                point, profits = trial, reached
                yield point, float(profits.sum())
                break
        else:
            if not overshot.any():
                return
