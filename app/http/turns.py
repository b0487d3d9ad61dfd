"""Hands the solve threads to the keys in turn."""

import asyncio
from collections import Counter, deque

_HEAD_START_SECONDS = 0.1


class Turn:
    """A place in the line for a thread, and then the thread."""

    def __init__(self, owner: str) -> None:
        self.owner = owner
        self.granted: asyncio.Future[None] = asyncio.get_running_loop().create_future()


class Turns:
    """A key that has no thread always gets one. For the event loop's thread only.

    Quick requests are mostly Python, so each thread more slows all the others and gains nothing.
    Where there are other keys to slow, a key's next request therefore starts only when its last
    has ended or has proved to be a long one.
    """

    def __init__(self, threads: int, shared: bool) -> None:
        self._threads, self._shared = threads, shared
        self._running: Counter[str] = Counter()
        self._waiting: dict[str, deque[Turn]] = {}
        self._newest: dict[str, tuple[Turn, asyncio.TimerHandle]] = {}

    def join(self, owner: str) -> Turn:
        turn = Turn(owner)
        self._waiting.setdefault(owner, deque()).append(turn)
        self._dispatch()
        return turn

    def leave(self, turn: Turn) -> None:
        if turn.granted.done():
            self._running[turn.owner] -= 1
        else:
            self._waiting[turn.owner].remove(turn)
        self._end_head_start(turn)

    def _end_head_start(self, turn: Turn) -> None:
        if turn.owner in self._newest and self._newest[turn.owner][0] is turn:
            self._newest.pop(turn.owner)[1].cancel()
        self._dispatch()

    def _dispatch(self) -> None:
        while (owner := next(filter(self._may_start, self._waiting), None)) is not None:
            line = self._waiting[owner] = self._waiting.pop(owner)  # To the back.
            turn = line.popleft()
            self._running[owner] += 1
            turn.granted.set_result(None)
            if self._shared:
                loop = turn.granted.get_loop()
                timer = loop.call_later(_HEAD_START_SECONDS, self._end_head_start, turn)
                self._newest[owner] = turn, timer

    def _may_start(self, owner: str) -> bool:
        if not self._waiting[owner] or owner in self._newest:
            return False
        return not self._running[owner] or self._running.total() < self._threads
