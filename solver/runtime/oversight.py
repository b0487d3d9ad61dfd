"""Lets whoever runs the solver stop it and ration its memory, with no argument passed down."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol


class Overseer(Protocol):
    """The service is one. A program that calls the solver for itself has none."""

    most_items: int
    """No list of objects in the input need be longer."""

    def wants_stop(self) -> bool:
        """Whether nobody waits for the answer any more. Every `Budget` asks."""

    def claim(self, purpose: str, size: int) -> None:
        """Return if the bytes may be used, and raise if not."""


_overseer: ContextVar[Overseer | None] = ContextVar("overseer", default=None)
current_overseer = _overseer.get


@contextmanager
def overseen_by(overseer: Overseer) -> Iterator[None]:
    """Applies to all that this thread does inside the block."""
    token = _overseer.set(overseer)
    try:
        yield
    finally:
        _overseer.reset(token)


def claim_memory(purpose: str, size: float) -> None:
    """Call before building something large, with its peak in bytes.

    Claims for different purposes add up; of those for one purpose, the largest counts. If the
    memory is taken, the overseer breaks the work off and starts it again later, so claim early.
    """
    if (overseer := _overseer.get()) is not None:
        overseer.claim(purpose, int(size))
