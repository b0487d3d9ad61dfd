"""Hands the solve threads to the keys in turn."""

import asyncio
import time
from collections import Counter, deque
from typing import NamedTuple

_HEAD_START_SECONDS = {False: 0.1, True: 3.0}
"""For a small request and a large one: longer than it spends in Python."""
_COMPANY_SECONDS = 2
_REST, _LONGEST_REST_SECONDS = 3, 3
"""Parsing and writing a large request hold the GIL in long stretches. So while another key sends
small ones, its lane rests this many times as long as it has just worked."""


class Lane(NamedTuple):
    """A key's small requests do not wait behind its large ones."""

    owner: str
    large: bool


class Turn:
    """A place in the line for a thread, and then the thread."""

    def __init__(self, lane: Lane) -> None:
        self.lane = lane
        self.granted: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self.began = 0.0


class Turns:
    """A lane that has no thread always gets one. For the event loop's thread only.

    Most requests are mostly Python, so each thread more slows all the others and gains nothing.
    Where there are other keys to slow, a lane's next request therefore starts only when its last
    has ended or has proved to be a long solve.
    """

    def __init__(self, threads: int, shared: bool) -> None:
        self._threads, self._shared = threads, shared
        self._running: Counter[Lane] = Counter()
        self._waiting: dict[Lane, deque[Turn]] = {}
        self._newest: dict[Lane, tuple[Turn, asyncio.TimerHandle]] = {}
        self._joined_at: dict[Lane, float] = {}

    def join(self, owner: str, large: bool) -> Turn:
        turn = Turn(Lane(owner, large and self._shared))
        self._waiting.setdefault(turn.lane, deque()).append(turn)
        self._joined_at[turn.lane] = time.monotonic()
        self._dispatch()
        return turn

    def leave(self, turn: Turn) -> None:
        if not turn.granted.done():
            self._waiting[turn.lane].remove(turn)
            return
        self._running[turn.lane] -= 1
        if turn.lane.large and self._has_company(turn.lane.owner):
            worked = time.monotonic() - turn.began
            self._hold_back(turn, min(_REST * worked, _LONGEST_REST_SECONDS))
            self._dispatch()
        else:
            self._end_head_start(turn)

    def _has_company(self, owner: str) -> bool:
        since = time.monotonic() - _COMPANY_SECONDS
        recent = (lane for lane, at in self._joined_at.items() if at > since)
        return any(lane.owner != owner and not lane.large for lane in recent)

    def _hold_back(self, turn: Turn, seconds: float) -> None:
        """Start nothing more in this turn's lane for so long."""
        if turn.lane in self._newest:
            self._newest[turn.lane][1].cancel()
        timer = turn.granted.get_loop().call_later(seconds, self._end_head_start, turn)
        self._newest[turn.lane] = turn, timer

    def _end_head_start(self, turn: Turn) -> None:
        if turn.lane in self._newest and self._newest[turn.lane][0] is turn:
            self._newest.pop(turn.lane)[1].cancel()
        self._dispatch()

    def _dispatch(self) -> None:
        while (lane := next(filter(self._may_start, self._waiting), None)) is not None:
            line = self._waiting[lane] = self._waiting.pop(lane)  # To the back.
            turn = line.popleft()
            self._running[lane] += 1
            turn.granted.set_result(None)
            turn.began = time.monotonic()
            if self._shared:
                self._hold_back(turn, _HEAD_START_SECONDS[lane.large])

    def _may_start(self, lane: Lane) -> bool:
        if not self._waiting[lane] or lane in self._newest:
            return False
        return not self._running[lane] or self._running.total() < self._threads
