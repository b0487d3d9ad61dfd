"""What every algorithm hands back."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solver.runtime.arrays import Floats, Ints
from solver.schema.plan import SearchReport, StopReason

PROOF_GAP = 1e-10
"""What `max_gap: 0` means to a search: safely inside the gap that counts as optimal."""


class Unruled(NamedTuple):
    """What the same problem gives without its display rules."""

    profit: float
    upper_bound: float


@dataclass(frozen=True)
class Allocation:
    """An algorithm's choice, with its bound and why it stopped."""

    choice: Ints
    """One option for each item."""
    upper_bound: float
    prices: Floats
    """Of one tick, on each shelf."""
    stop_reason: StopReason
    search: SearchReport | None = None
    patch_order: Sequence[int] = ()
    """From left to right, under `keep_together`."""
    unruled: Unruled | None = None


def tolerance(max_gap: float, profit: float, upper_bound: float) -> float:
    """A slack that is within `max_gap` of whatever profit is found between these two."""
    if profit * upper_bound <= 0:
        return 0.0
    return max(max_gap, PROOF_GAP) * min(abs(profit), abs(upper_bound))
