"""When a search ends: after its iterations, or sooner if the problem is tiny or time is short."""

from solver.allocation.space import Space
from solver.runtime.budget import Budget, Interruption
from solver.schema.plan import StopReason
from solver.schema.problem import Problem

_MOVES_A_PLAN = 100
"""A problem with few plans gets no more moves than this for each."""
_GRACE = 0.1
"""The share of its time by which a run may fall behind at first, and not be hurried."""
_MARGIN_SECONDS = 0.1
"""A hurried run is due this much early, so that its last slices start in time."""


class Pace:
    """Holds a run's iterations against the clock."""

    def __init__(self, problem: Problem, space: Space, budget: Budget) -> None:
        self._asked = problem.iterations or 100 * len(problem.items) ** 2
        self.iterations = min(self._asked, _MOVES_A_PLAN * space.plans)
        self.hurried = False
        """Set by a search once the clock has changed its course."""
        self._budget = budget
        self._seconds = max(budget.remaining(), 1e-9)

    def due(self) -> float:
        """The share of the run that must be over by now. A steady run that fits stays ahead."""
        used = 1 - self._budget.remaining() / self._seconds
        margin = min(_MARGIN_SECONDS / self._seconds, 0.25)
        return min((used - _GRACE) / (1 - _GRACE - margin), 1.0)

    def stop_reason(self, interruption: Interruption | None, made: int) -> StopReason:
        if interruption or self.hurried:
            return interruption or "time_limit"
        return "iterations" if made == self._asked else "completed"
