"""A progress bar, during which Ctrl-C stops the work with its result so far."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from solver import Limits, Plan, Problem, Progress, solve


class Bar:
    """Appears in a terminal only, and once there is progress, which a quick solve never has."""

    def __init__(self, stack: ExitStack) -> None:
        self._stack, self._interrupted, self._wanted = stack, threading.Event(), sys.stderr.isatty()
        self._display: Any = None

    def interrupted(self) -> bool:
        return self._interrupted.is_set()

    def show(self, done: float, text: str = "") -> None:
        """`done` is a share."""
        if self._wanted:
            self._display = self._display or self._open()
            self._display.update(self._display.task_ids[0], completed=done, description=text)

    def _open(self) -> Any:
        from rich import progress
        from rich.console import Console

        display = progress.Progress(console=Console(stderr=True), transient=True)
        self._stack.enter_context(display).add_task("", total=1.0)
        before = signal.signal(signal.SIGINT, lambda *_: self._interrupted.set())
        self._stack.callback(signal.signal, signal.SIGINT, before)
        return display


@contextmanager
def progress_bar() -> Iterator[Bar]:
    """The bar goes, and Ctrl-C is as before, when the block ends."""
    with ExitStack() as stack:
        yield Bar(stack)


def solve_in_terminal(problem: Problem, limits: Limits) -> Plan:
    """Solve, with a progress bar and Ctrl-C if standard error is a terminal."""
    with progress_bar() as bar:

        def show(progress: Progress) -> None:
            bar.show(progress.done, f"best {progress.profit:,.2f} a day, gap {progress.gap:.3%}")

        return solve(problem, limits=limits, cancelled=bar.interrupted, on_progress=show)
