"""When a solve must stop, and how it tells its caller where it stands."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from solver.runtime.compiled import solving_clock
from solver.runtime.errors import Fault, NoPlanError
from solver.runtime.oversight import current_overseer

Interruption = Literal["time_limit", "cancelled"]

CANCELLED = Fault("cancelled", "", "Cancelled before there was a plan.")


def relative_gap(profit: float, upper_bound: float) -> float:
    """How far a profit is below its bound, as a share of the larger of their sizes."""
    scale = max(abs(profit), abs(upper_bound))
    return (upper_bound - profit) / scale if scale else 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class Progress:
    """Where a running solve stands, as `solve` gives it to `on_progress`.

    Attributes:
        done: The share of the run that is over, from 0 to 1.
        seconds: Since it started.
        profit: Money a day, of the best plan so far.
        upper_bound: Proven: no plan earns more.
        gap: How far `profit` is below `upper_bound`, as a share.
    """

    done: float
    seconds: float
    profit: float
    upper_bound: float
    gap: float


class Budget:
    """Kernels work in slices of a few milliseconds, and ask between them whether to go on."""

    def __init__(
        self,
        time_limit: float,
        cancelled: Callable[[], bool] | None = None,
        on_progress: Callable[[Progress], None] | None = None,
        reserve: float = 0.0,
    ) -> None:
        """`reserve` is the part of the limit that is kept back for writing the plan."""
        self.time_limit = self._asked = time_limit
        self._started = solving_clock()
        self._deadline = self._started + max(time_limit - reserve, time_limit / 2)
        self._cancelled = cancelled
        self._on_progress = on_progress
        self._overseer = current_overseer()

    def elapsed(self) -> float:
        return solving_clock() - self._started

    def remaining(self) -> float:
        return max(self._deadline - solving_clock(), 0.0)

    def share(self, fraction: float) -> "Budget":
        """A budget for a side task: part of the remaining time, and no progress reports."""
        part = Budget(self.remaining() * fraction, self._cancelled)
        part._asked = self._asked
        return part

    def interruption(self) -> Interruption | None:
        """Why the work must stop now, if it must."""
        if self._cancelled is not None and self._cancelled():
            return "cancelled"
        if self._overseer is not None and self._overseer.wants_stop():
            return "cancelled"
        return "time_limit" if solving_clock() >= self._deadline else None

    def require_time(self) -> None:
        """For set-up, which has no plan yet to stop with, and so may use the reserve too."""
        reason = self.interruption()
        if reason == "cancelled" or (reason and self.elapsed() >= self.time_limit):
            raise self.no_plan(reason)

    def no_plan(self, reason: Interruption) -> NoPlanError:
        """The error for work that was stopped before it had a plan."""
        if reason == "cancelled":
            return NoPlanError([CANCELLED])
        message = (
            f"No plan was found within the time_limit of {self._asked:g} s. One may exist: "
            "allow more time."
        )
        return NoPlanError([Fault("no_plan_in_time", "time_limit", message)])

    def report(self, profit: float, upper_bound: float, done: float = 0.0) -> None:
        """Publish the best profit so far. The share done is at least the share of time used."""
        if self._on_progress is None:
            return
        seconds = self.elapsed()
        upper_bound = max(upper_bound, profit)
        self._on_progress(
            Progress(
                done=min(max(done, seconds / self.time_limit), 1.0),
                seconds=seconds,
                profit=profit,
                upper_bound=upper_bound,
                gap=relative_gap(profit, upper_bound),
            )
        )
