"""Who may run beside whom in one worker."""

import threading


class Slots:
    """A part that may have killed a worker runs alone, so that it takes no other with it."""

    def __init__(self) -> None:
        self._running: set[object] = set()
        self._waiting_alone: list[object] = []
        self._lock = threading.Lock()
        self.quick_chunk = threading.Lock()
        """Quick stores are mostly Python, and two threads that share the GIL are slower than one.

        So chunks take turns, while the other slots read and write. A chunk gives up its turn at
        its first slow store, which needs no GIL.
        """

    def enter(self, part: object, alone: bool) -> bool:
        """Whether it may run now. If not, it keeps its place until it `leave`s."""
        with self._lock:
            if alone and part not in self._waiting_alone:
                self._waiting_alone.append(part)
            if alone and (self._running or self._waiting_alone[0] is not part):
                return False
            if not alone and self._waiting_alone:
                return False
            self._running.add(part)
            return True

    def leave(self, part: object) -> None:
        with self._lock:
            self._running.discard(part)
            if part in self._waiting_alone:
                self._waiting_alone.remove(part)
