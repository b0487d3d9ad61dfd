"""One budget of bytes for all the heavy work of a process: requests, answers and jobs.

What a piece of work needs comes out in stages: its body, then its items, then its table. It never
waits with half of that built, since two such could wait for each other. If the next stage does not
fit, it lets go of everything, waits for the whole amount, and starts again.
"""

import ctypes
import gc
import threading
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from app.settings import Settings
from solver import Fault, LimitError, NoPlanError, ProblemError
from solver.internal import CANCELLED, current_overseer, overseen_by

Result = TypeVar("Result")

MB = 1_000_000
_SMALL = 16 * MB
"""A solve of about 2,000 items. Such claims do not queue behind large ones."""
_WORTH_RETURNING = 64 * MB
_GUESS = "guess"
_PASSES_BELOW = 1 / 4
"""A claim may pass a waiting one that is this much larger."""


class MemoryPool:
    """Bytes, shared fairly among owners. The last `spare` of them are for small claims only."""

    def __init__(self, size: int, spare: int, shared: bool) -> None:
        self.size, self.largest = size, size - spare
        self._share = self.largest // 2 if shared else self.largest
        self._holdings: set[Holding] = set()
        self._held: Counter[str] = Counter()
        self._waiting: dict[Holding, int] = {}
        self._lock = threading.Lock()

    @property
    def used(self) -> int:
        with self._lock:
            return self._held.total()

    def resize(self, holding: "Holding", size: int, queue: bool) -> bool:
        """Whether it could be done now. If not, `queue` keeps its place for the next try."""
        with self._lock:
            if size > holding.size and not self._allows(holding, size):
                if queue:
                    self._waiting[holding] = size
                return False
            self._waiting.pop(holding, None)
            self._held[holding.owner] += size - holding.size
            holding.size = size
            (self._holdings.add if size else self._holdings.discard)(holding)
            return True

    def _allows(self, holding: "Holding", size: int) -> bool:
        others = [each for each in self._holdings if each is not holding]
        used = size + sum(each.size for each in others)
        own = [each.size for each in others if each.owner == holding.owner]
        small = size + sum(each for each in own if each <= _SMALL)
        if size <= _SMALL and small <= (self.size - self.largest) // 2:
            return used <= self.size
        large = used - sum(each.size for each in others if each.size <= _SMALL)
        if used > self.size or large > self.largest or not self._in_share(holding, size):
            return False
        return holding.size > _SMALL or not self._is_behind(holding, size)

    def _in_share(self, holding: "Holding", size: int) -> bool:
        """An owner's first large claim may be of any size."""
        besides = self._held[holding.owner] - holding.size
        return besides + size <= self._share or besides <= (self.size - self.largest) // 2

    def _is_behind(self, holding: "Holding", size: int) -> bool:
        """The owner who holds least goes first, and then the claim that has waited longest."""
        line = self._waiting | {holding: size}
        for each in sorted(line, key=lambda each: self._held[each.owner] - each.size):
            if each is holding:
                break
            if size > line[each] * _PASSES_BELOW and self._in_share(each, line[each]):
                return True
        return False


class Holding:
    """The part of a pool that one request or job has."""

    def __init__(self, pool: MemoryPool, owner: str) -> None:
        self.pool, self.owner, self.size = pool, owner, 0

    def take(self, size: int, *, queue: bool = False) -> bool:
        """Hold this much from now on, if it is free. Holding less always succeeds."""
        return self.pool.resize(self, min(size, self.pool.largest), queue)

    def release(self) -> None:
        self.take(0)


class MemoryBudget:
    """Bodies have a pool of their own, because they are held while their work waits."""

    def __init__(self, settings: Settings) -> None:
        size, shared = settings.memory_budget_bytes, len(settings.keys) > 1
        bodies = min(max(size // 8, settings.max_body_bytes), size // 2)
        self.bodies = MemoryPool(bodies, 0, shared)
        self.work = MemoryPool(size - bodies, size // 20, shared)


class MemoryTaken(BaseException):
    """Breaks work off. Not an `Exception`, so that nothing on the way takes it for a failure."""


class Allowance:
    """Oversees one piece of work: adds up its claims, and carries the request to stop."""

    def __init__(self, pool: MemoryPool, owner: str, most_items: int) -> None:
        self.holding, self.most_items = Holding(pool, owner), most_items
        self.stopped = False
        self._claims: dict[str, int] = {}

    @property
    def needed(self) -> int:
        return sum(self._claims.values())

    def wants_stop(self) -> bool:
        return self.stopped

    def claim(self, purpose: str, size: int) -> None:
        if self.stopped:  # Nothing more is built for a client that has gone.
            raise NoPlanError([CANCELLED])
        more = size - self._claims.get(purpose, 0)
        if more <= 0:
            return
        needed, most = self.needed + more, self.holding.pool.largest
        if needed - self._claims.get(_GUESS, 0) > most and purpose != _GUESS:
            message = (
                f"The work needs about {needed / MB:,.0f} MB of memory; the limit is "
                f"{most / MB:,.0f} MB. Split it, or raise FRESHSHELF_MEMORY_BUDGET_BYTES."
            )
            raise LimitError([Fault("limit", "", message)])
        self._claims[purpose] = size
        if not self.holding.take(max(needed, self.holding.size)):
            raise MemoryTaken

    def run(self, work: Callable[[], Result]) -> Result:
        """After `MemoryTaken`, wait until `needed` is held, and call this again."""
        failure: BaseException
        try:
            with overseen_by(self):
                return work()
        except (ProblemError, MemoryTaken) as error:
            # Its traceback would keep alive all that the work had built.
            failure, error.__context__, error.__cause__ = error.with_traceback(None), None, None
        finally:
            self._return_memory()
        if self.holding.size > _WORTH_RETURNING:
            gc.collect()
            self._return_memory()
        self.holding.release()
        raise failure

    def _return_memory(self) -> None:
        if self.holding.size > _WORTH_RETURNING and _GLIBC is not None:
            _GLIBC.malloc_trim(0)


def expect_memory(size: int) -> None:
    """As `claim_memory`, for an amount that may be far too high: it is never refused."""
    if (overseer := current_overseer()) is not None:
        overseer.claim(_GUESS, size)


def book_up_to(usual: int, most: int) -> int:
    """Book what a child process usually takes. Returns its bound, which the budget may lower."""
    expect_memory(usual)
    overseer = current_overseer()
    return min(most, overseer.holding.pool.largest) if isinstance(overseer, Allowance) else most


def refuse_if_stopped() -> None:
    """For long work outside the solver. Raises `NoPlanError` once its client has hung up."""
    expect_memory(0)


def _glibc() -> ctypes.CDLL | None:
    with suppress(OSError, TypeError):
        if hasattr(library := ctypes.CDLL(None), "gnu_get_libc_version"):
            return library
    return None


_GLIBC = _glibc()


def tune_allocator() -> None:
    """Left alone, glibc keeps what each thread has freed, and the budget would bound nothing."""
    trim_threshold, mmap_threshold, arena_max = -1, -3, -8  # From <malloc.h>.
    if _GLIBC is not None:
        _GLIBC.mallopt(arena_max, 2)
        _GLIBC.mallopt(mmap_threshold, 8 * MB)
        _GLIBC.mallopt(trim_threshold, 16 * MB)
