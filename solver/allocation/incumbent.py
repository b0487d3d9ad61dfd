"""The best plan that a run has found, and its line to the caller."""

from dataclasses import replace

from solver.allocation.result import Allocation
from solver.runtime.arrays import Ints
from solver.runtime.budget import Budget, Interruption
from solver.schema.plan import SearchReport, StopReason
from solver.table.profits import ProfitTable


class Incumbent:
    """A heuristic's best plan so far, beside the bound that it borrows."""

    def __init__(
        self, table: ProfitTable, choice: Ints, bounded: Allocation, budget: Budget
    ) -> None:
        """`choice` is the starting plan. Of `bounded`, only the bound and the prices are used."""
        self.table, self.budget = table, budget
        self.choice = choice
        self.profit = self.start_profit = table.profit(choice)
        self._bounded = bounded

    def offer(self, choice: Ints) -> None:
        if (profit := self.table.profit(choice)) > self.profit:
            self.choice, self.profit = choice, profit

    def check_in(self, done: float) -> Interruption | None:
        """Report progress, and learn whether to stop."""
        self.budget.report(self.profit, self._bounded.upper_bound, done)
        return self.budget.interruption()

    def allocation(self, reason: StopReason, report: SearchReport) -> Allocation:
        self.budget.report(self.profit, self._bounded.upper_bound, 1.0)
        return replace(self._bounded, choice=self.choice, stop_reason=reason, search=report)
