"""Shares a run of a kernel among the cores. The result is the same for any number."""

import itertools
import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from solver.runtime.arrays import Ints
from solver.runtime.budget import Budget

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

_SMALLEST_BLOCK = 1500
"""Entries that take several times as long as waking a thread."""
_BLOCKS_A_THREAD = 32
_POLL_SECONDS = 0.02

_pool = ThreadPoolExecutor(CORES, "freshshelf-table")


def fill_shared(
    fill: Callable[[int, int], int],
    owners: Ints,
    threads: int,
    budget: Budget | None,
    smallest_block: int = _SMALLEST_BLOCK,
) -> None:
    """`fill(begin, end)` works for one slice, and returns where it stopped."""
    count = min(len(owners) // smallest_block, _BLOCKS_A_THREAD * threads)
    if count < 2 or threads < 2:
        _fill_block(fill, 0, len(owners), budget, None)
        return
    # A block starts with an item, as a search's warm start does.
    edges = [0, *(_item_start(owners, len(owners) * n // count) for n in range(1, count))]
    edges.append(len(owners))
    blocks, stop = iter(list(itertools.pairwise(edges))), threading.Event()

    def drain(own_budget: Budget | None) -> None:
        for begin, end in blocks:
            _fill_block(fill, begin, end, own_budget, stop)
            if own_budget:
                own_budget.require_time()

    fill(0, 0)  # If the kernel has to be compiled, then here, where the budget's clock knows.
    # Helpers that other solves keep busy are not waited for: this thread does their share.
    helpers = [_pool.submit(drain, None) for _ in range(min(threads, count) - 1)]
    try:
        drain(budget)
        started = [helper for helper in helpers if not helper.cancel()]
        while wait(started, _POLL_SECONDS).not_done:
            if budget:
                budget.require_time()
        for helper in started:
            helper.result()
    finally:
        stop.set()


def _item_start(owners: Ints, entry: int) -> int:
    while entry and owners[entry - 1] == owners[entry]:
        entry -= 1
    return entry


def _fill_block(
    fill: Callable[[int, int], int],
    begin: int,
    end: int,
    budget: Budget | None,
    stop: threading.Event | None,
) -> None:
    while not (stop and stop.is_set()) and (begin := fill(begin, end)) < end:
        if budget:
            budget.require_time()
