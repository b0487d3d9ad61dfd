"""Compiles kernels with Numba, caches them on disk, and times the compiler."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from solver.runtime.kernel_cache import KernelCache
from solver.runtime.sources import remember

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile `function` on its first call. It releases the GIL, and x/0 is inf, not an error."""
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    if remember(function.__module__):
        compiled._cache = KernelCache(function)
    return cast(Function, compiled)


def formula(function: Function) -> Function:
    """A kernel that only kernels call. It is inlined, and no wrapper for Python is compiled."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, register_jitable(error_model="numpy", **options)(function))


def routine(function: Function) -> Function:
    """A larger `formula`, compiled once and called. It counts no references, so makes no array."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, register_jitable(error_model="numpy", **options)(function))


class _Stopwatch(threading.local):
    depth = 0
    started = 0.0
    seconds = 0.0


_compiler = _Stopwatch()


class _CompilerTimer(event.Listener):  # type: ignore[misc]
    def on_start(self, _event: object) -> None:
        if _compiler.depth == 0:
            _compiler.started = time.perf_counter()
        _compiler.depth += 1

    def on_end(self, _event: object) -> None:
        _compiler.depth -= 1
        if _compiler.depth == 0:
            _compiler.seconds += time.perf_counter() - _compiler.started


event.register("numba:compiler_lock", _CompilerTimer())


def solving_clock() -> float:
    """This thread's clock, in seconds. It stands still while kernels compile or load."""
    return time.perf_counter() - _compiler.seconds


class _FirstCompilation(event.Listener):  # type: ignore[misc]
    def __init__(self, announce: Callable[[], None]) -> None:
        self._pending = [announce]

    def on_start(self, _event: object) -> None:
        if self._pending:
            self._pending.pop()()

    def on_end(self, _event: object) -> None:
        pass


@contextmanager
def on_compile(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once if a kernel has to be compiled inside the block."""
    with event.install_listener("numba:compile", _FirstCompilation(announce)):
        yield
