"""Gathers a solve's reports into a job's progress."""

from app.schemas.jobs import Improvement, JobProgress
from solver import Plan, Progress

_MOST_IMPROVEMENTS = 100


class ProgressLog:
    """A solve's latest report, and the improvements that led to it."""

    def __init__(self) -> None:
        self._latest: Progress | None = None
        self._done: float | None = None
        self._improvements: list[tuple[float, float]] = []

    def add(self, report: Progress) -> None:
        self._latest = report
        kept = self._improvements
        if kept and report.profit <= kept[-1][1]:
            return
        kept.append((report.seconds, report.profit))
        if len(kept) > _MOST_IMPROVEMENTS:
            # The step that a chart would miss least goes.
            del kept[min(range(1, len(kept) - 1), key=lambda i: kept[i][1] - kept[i - 1][1])]

    def advance(self, done: float) -> None:
        """For work that has no profit to show on the way."""
        self._done = done

    def close(self, plan: Plan) -> None:
        """Add the finished plan as the last report."""
        cut = plan.stop_reason == "cancelled"
        self.add(
            Progress(
                done=(self._latest.done if self._latest else 0.0) if cut else 1.0,
                seconds=plan.seconds,
                profit=plan.profit,
                upper_bound=plan.upper_bound,
                gap=plan.gap,
            )
        )

    def as_json(self) -> str | None:
        if (latest := self._latest) is None:
            return None if self._done is None else JobProgress(done=self._done).model_dump_json()
        improvements = self._improvements.copy()  # Another thread may be adding to them.
        return JobProgress(
            done=latest.done,
            profit=latest.profit,
            upper_bound=latest.upper_bound,
            gap=latest.gap,
            history=[Improvement(seconds=at, profit=profit) for at, profit in improvements],
        ).model_dump_json(exclude_none=True)
