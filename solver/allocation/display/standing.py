"""The best display found: a plan counts only if it keeps the display rules too."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from solver.allocation.result import Allocation
from solver.allocation.shelves.layout import Standing, used_by
from solver.runtime.arrays import Ints
from solver.runtime.budget import Budget
from solver.table.display import Rules
from solver.table.patches import Patches, UndecidedError, patches_of

_ORDER_STEPS = 5_000


@dataclass(kw_only=True)
class DisplayStanding(Standing):
    """`order` has the best plan's patches from left to right."""

    rules: Rules
    order: Sequence[int] = ()

    def offer(self, choice: Ints | None, hint: Sequence[int] = ()) -> bool:
        """`hint` is an order of the patches to try first."""
        if choice is None or self.layout.value[choice].sum() <= self.profit:
            return False
        try:
            order = self.order_for(choice, hint)
        except UndecidedError:
            return False
        if order is None or not super().offer(choice):
            return False
        self.order = order
        return True

    def adopt(self, relaxed: Allocation | None) -> None:
        """Take the bound of a problem with fewer rules, and its plan if that keeps them all."""
        if relaxed is not None:
            self.upper_bound = min(self.upper_bound, relaxed.upper_bound)
            self.offer(relaxed.choice, self.order)

    @contextmanager
    def for_share(self, share: float) -> Iterator[None]:
        """Inside the block, time ends after this share of what is left. Progress is still told."""
        whole = self.budget
        self.budget = Budget(
            max(share * whole.remaining(), 1e-9),
            lambda: whole.interruption() == "cancelled",
            lambda progress: whole.report(progress.profit, progress.upper_bound),
        )
        try:
            yield
        finally:
            self.budget = whole

    def filled(self, choice: Ints) -> bool:
        return bool((used_by(self.layout, choice) >= self.rules.floors).all())

    def order_for(self, choice: Ints, hint: Sequence[int] = ()) -> list[int] | None:
        """An order in which it keeps the display rules, or None. Raises `UndecidedError`."""
        if not self.filled(choice):
            return None
        return (
            self.patches_in(choice).find_order(_ORDER_STEPS, hint) if len(self.rules.rank) else []
        )

    def patches_in(self, choice: Ints) -> Patches:
        layout = self.layout
        return patches_of(self.rules, layout.capacities, layout.shelf[choice], layout.width[choice])
