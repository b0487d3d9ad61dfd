"""Solves with a progress bar, and lets Ctrl-C stop with the best plan so far."""

import signal
import sys
import threading
from contextlib import ExitStack
from typing import Any

from solver import Limits, Plan, Problem, Progress, solve


class _Bar:
    """Appears only once a solve reports progress, which a quick exact one never does."""

    def __init__(self, stack: ExitStack, interrupted: threading.Event) -> None:
        self._stack, self._interrupted = stack, interrupted
        self._display: Any = None

    def show(self, progress: Progress) -> None:
        if self._display is None:
            self._open()
        best = f"best {progress.profit:,.2f} a day, gap {progress.gap:.3%}"
        self._display.update(self._display.task_ids[0], completed=progress.done, description=best)

    def _open(self) -> None:
        from rich import progress
        from rich.console import Console

        display = progress.Progress(console=Console(stderr=True), transient=True)
        self._display = self._stack.enter_context(display)
        display.add_task("", total=1.0)
        before = signal.signal(signal.SIGINT, lambda *_: self._interrupted.set())
        self._stack.callback(signal.signal, signal.SIGINT, before)


def solve_in_terminal(problem: Problem, limits: Limits) -> Plan:
    """Solve, with a progress bar and Ctrl-C if standard error is a terminal."""
    if not sys.stderr.isatty():
        return solve(problem, limits=limits)
    interrupted = threading.Event()
    with ExitStack() as stack:
        bar = _Bar(stack, interrupted)
        return solve(problem, limits=limits, cancelled=interrupted.is_set, on_progress=bar.show)
