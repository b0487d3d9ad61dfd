"""The one way in for heavy work: a place, a share of the memory, a thread, and a deadline."""

import asyncio
import math
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import TypeVar

import anyio
from fastapi import Request, Response

from app.http.errors import RefusalError, shutting_down
from app.http.guards.turns import Turns
from app.http.inputs.bodies import is_gzipped, receive_body, unzip
from app.http.server.observing import bytes_to_send, when_answered
from app.memory import MB, Allowance, Holding, MemoryBudget, MemoryTaken
from app.settings import Settings

Result = TypeVar("Result")

_LARGE_BYTES = 300_000
_PACKING = 10
_POLL_SECONDS = 0.05
_TURN_POLL_SECONDS = 0.25
_LAST_BYTES_SECONDS = 2
_OVERTIME_SECONDS = 2


class Admission:
    """Admits a bounded amount of work, and does it away from the event loop."""

    def __init__(self, settings: Settings, memory: MemoryBudget) -> None:
        self.settings, self.memory = settings, memory
        self.closing = False
        self._places: Counter[str] = Counter()
        self._turns = Turns(settings.solve_threads, shared=len(settings.keys) > 1)
        self._threads = anyio.CapacityLimiter(math.inf)  # The turns are the limit.
        self._uploads: set[anyio.CancelScope] = set()
        self._at_work: set[Allowance] = set()

    @property
    def admitted(self) -> int:
        return self._places.total()

    async def handle(self, request: Request, work: Callable[[bytes], Result]) -> Result:
        """Call `work` with the request's body, in a thread. Parsing belongs in there too.

        It must have no side effects: when memory is short, it is broken off and called again.
        """
        gzipped, limit = is_gzipped(request), self.settings.max_body_bytes
        holding = Holding(self.memory.bodies, request.state.owner)
        with self._place(request):
            try:
                body = await self._receive(request, holding)
                return await self._run(
                    request,
                    lambda memory: work(unzip(body, limit, memory) if gzipped else body),
                    large=len(body) * (_PACKING if gzipped else 1) > _LARGE_BYTES,
                )
            finally:
                holding.release()

    async def perform(self, request: Request, work: Callable[[], Result]) -> Result:
        """As `handle`, for a request without a body."""
        with self._place(request):
            return await self._run(request, lambda _: work(), large=True)

    def holding_for(self, request: Request) -> Holding:
        """Memory for an answer, which is given back once that is sent."""
        holding = Holding(self.memory.work, request.state.owner)
        when_answered(request, holding.release)
        return holding

    async def book(self, holding: Holding, size: int, gone: Callable[[], bool] = bool) -> None:
        """Wait until `holding` has this size."""
        started = time.monotonic()
        while not holding.take(size, queue=True):
            self._check_wait(started, f"{size / MB:,.0f} MB of memory", gone())
            waited = time.monotonic() - started
            await anyio.sleep(min(_POLL_SECONDS + waited / 10, _TURN_POLL_SECONDS))

    def close(self) -> None:
        """The server is shutting down: what has begun may end, and the rest gets a 503."""
        self.closing, loop = True, asyncio.get_running_loop()
        for upload in self._uploads:
            upload.deadline = anyio.current_time() + _LAST_BYTES_SECONDS
        loop.call_later(self.settings.max_solve_seconds + _OVERTIME_SECONDS, self._stop_all)

    def _stop_all(self) -> None:
        for allowance in self._at_work:
            allowance.stopped = True

    @contextmanager
    def _place(self, request: Request) -> Iterator[None]:
        owner, most = request.state.owner, self.settings.max_solves
        if self.closing:
            raise shutting_down()
        if self.settings.is_full(most, self.admitted, self._places[owner]):
            raise _busy(f"{self.admitted} requests are being solved; the limit is {most}.")
        self._places[owner] += 1
        try:
            yield
        finally:
            self._places[owner] -= 1

    async def _receive(self, request: Request, holding: Holding) -> bytes:
        with anyio.CancelScope() as upload:
            self._uploads.add(upload)
            try:
                return await receive_body(request, self.settings, partial(self.book, holding))
            finally:
                self._uploads.discard(upload)
        raise shutting_down()

    async def _run(
        self, request: Request, work: Callable[[Allowance], Result], large: bool
    ) -> Result:
        allowance = Allowance(self.memory.work, request.state.owner, self.settings.max_items)
        request.state.holding = allowance.holding
        when_answered(request, allowance.holding.release)
        with self._watching(request, allowance):
            while True:
                try:
                    result = await self._in_turn(allowance, partial(work, allowance), large)
                    break
                except MemoryTaken as taken:
                    taken.__traceback__ = None  # Its cycle would keep this frame and the answer.
                    await self.book(allowance.holding, allowance.needed, allowance.wants_stop)
        if isinstance(result, Response) and hasattr(result, "body"):
            allowance.holding.take(min(bytes_to_send(result.body), allowance.holding.size))
        return result

    async def _in_turn(
        self, allowance: Allowance, work: Callable[[], Result], large: bool
    ) -> Result:
        turn, started = self._turns.join(allowance.holding.owner, large), time.monotonic()
        try:
            while not turn.granted.done():
                await asyncio.wait([turn.granted], timeout=_TURN_POLL_SECONDS)
                self._check_wait(started, "a thread", allowance.stopped)
            try:
                return await anyio.to_thread.run_sync(allowance.run, work, limiter=self._threads)
            finally:
                if allowance.stopped:  # What it came to was cut short, and must not pass for whole.
                    raise shutting_down() if self.closing else _hung_up()
        finally:
            self._turns.leave(turn)

    @contextmanager
    def _watching(self, request: Request, allowance: Allowance) -> Iterator[None]:
        """Stop the work if its client hangs up. A quick request ends before the watch begins."""

        async def watch() -> None:
            with suppress(Exception):
                while (await request.receive())["type"] != "http.disconnect":
                    pass
                allowance.stopped = True

        loop, tasks = asyncio.get_running_loop(), []
        timer = loop.call_later(_POLL_SECONDS, lambda: tasks.append(loop.create_task(watch())))
        self._at_work.add(allowance)
        try:
            yield
        finally:
            self._at_work.discard(allowance)
            timer.cancel()
            for task in tasks:
                task.cancel()

    def _check_wait(self, started: float, what: str, gone: bool) -> None:
        waited, most = time.monotonic() - started, self.settings.max_wait_seconds
        if self.closing:
            raise shutting_down()
        if gone:
            raise _hung_up()
        if waited > most:
            raise _busy(f"The request waited {waited:.1f} s for {what}; the limit is {most:g} s.")


def _busy(message: str) -> RefusalError:
    return RefusalError(429, "too_many_solves", message, {"Retry-After": "1"})


def _hung_up() -> RefusalError:
    """Only the log and the metrics see it."""
    return RefusalError(400, "hung_up", "The client hung up.")


def admission_of(request: Request) -> Admission:
    admission: Admission = request.app.state.admission
    return admission
