"""Stopwatches and Markdown rows."""

import platform
import re
import time
import tracemalloc
from collections.abc import Callable, Iterable
from pathlib import Path
from statistics import median

from solver.runtime.threads import CORES

SEEDS = range(1, 6)
"""Every figure is a median over these instances."""


def seconds_of(work: Callable[[], object], repeats: int = 1) -> float:
    """The median of `repeats` runs."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - started)
        del result
    return median(times)


def by_turns(
    first: Callable[[], object], second: Callable[[], object], repeats: int
) -> tuple[float, float]:
    """Medians of alternating runs, so that a machine whose speed drifts slows both alike."""
    runs = [(seconds_of(first), seconds_of(second)) for _ in range(repeats)]
    return median(run[0] for run in runs), median(run[1] for run in runs)


def shown(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1000:.3g} ms"


def times(ratio: float) -> str:
    return f"{ratio:,.0f}×" if ratio >= 30 else f"{ratio:.2f}×" if ratio < 3 else f"{ratio:.1f}×"


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|" + "---|" * len(cells))


def compare(
    measure: str, pairs: Iterable[tuple[float, float]], target: float, *, at_most: bool = False
) -> None:
    """Pairs of our time and the other's. The ratio is the median of each instance's own."""
    pairs = list(pairs)
    ours, theirs = (median(column) for column in zip(*pairs, strict=True))
    ratio = median(a / b if at_most else b / a for a, b in pairs)
    met = ratio <= target if at_most else ratio >= target
    words = ("the time", "at most") if at_most else ("faster", "at least")
    goal = f"{words[1]} {target:,g}×" + ("" if met else ", **missed**")
    row(measure, shown(ours), shown(theirs), f"{times(ratio)} {words[0]}", goal)


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    name = model[1] if model else platform.processor()
    return f"{name}, {CORES} cores, {platform.system()}, Python {platform.python_version()}"


def peak_bytes(work: Callable[[], object]) -> int:
    """As far as `tracemalloc` sees."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak
