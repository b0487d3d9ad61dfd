"""Why a problem was refused."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

MOST_FAULTS = 100
"""A refusal lists this many faults, and counts the rest."""


@dataclass(frozen=True, slots=True)
class Fault:
    """One thing that is wrong, and where."""

    code: Annotated[str, Field(description="The kind of fault, for programs.")]
    path: Annotated[
        str, Field(description="Where it is, such as `items[3].price`; empty for the whole input.")
    ]
    message: Annotated[str, Field(description="The cause, for people.")]


class ProblemError(ValueError):
    """The input cannot be planned as it stands. `faults` says why."""

    def __init__(self, faults: Iterable[Fault], total: int = 0, *, or_more: bool = False) -> None:
        """`total` counts faults that were not passed too; `or_more` if the count was given up."""
        listed = list(faults)
        self._total = max(total, len(listed))
        unlisted = self._total - MOST_FAULTS
        if unlisted > 0:
            message = f"There are {'at least ' if or_more else ''}{unlisted:,} more."
            listed[MOST_FAULTS:] = [Fault("more_faults", "", message)]
        self.faults = tuple(listed)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(fault.message for fault in self.faults)


def count_of(error: object) -> int:
    """How many faults an error stands for, with those that it does not list."""
    return error._total if isinstance(error, ProblemError) else 1


class InfeasibleError(ProblemError):
    """It is proven that no plan keeps every rule."""


class LimitError(ProblemError):
    """The problem is larger than the `Limits` allow."""


class NoPlanError(ProblemError):
    """The solve was stopped before it had a plan. One may still exist."""
