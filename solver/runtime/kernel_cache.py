"""Numba's cache on disk, made safe against stale, damaged, read-only and full folders."""

import hashlib
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import caching
from platformdirs import user_cache_path

from solver.runtime.sources import fingerprint


class NotCachedError(Exception):
    """A kernel would have to be compiled inside `only_cached`."""


class _Rule(threading.local):
    only_cached = False


_rule = _Rule()


@contextmanager
def only_cached() -> Iterator[None]:
    """Inside, this thread loads kernels but compiles none."""
    _rule.only_cached = True
    try:
        yield
    finally:
        _rule.only_cached = False


def cache_folder() -> Path:
    return Path(numba.config.CACHE_DIR or user_cache_path("freshshelf")) / "kernels"


class _Locator:
    """Always the one folder. Numba's own pass over any that they cannot write to."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def ensure_cache_path(self) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)


class _Packer(caching.CompileResultCacheImpl):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        self._lineno, self._locator = function.__code__.co_firstlineno, _Locator(folder)

    def check_cachable(self, compiled: Any) -> bool:
        return not compiled.library.has_dynamic_globals


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """One kernel's machine code. Whatever goes wrong with a file, the kernel is compiled anew.

    Numba notices a change to a kernel's own file only, and would keep running the old code of
    whatever it calls. So the folder is named by a digest of all that it can reach.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name, self._py_func, self._cache_path = repr(function), function, ""
        self.enable()

    def load_overload(self, signature: Any, context: Any) -> Any:
        self._choose_file(signature, context.codegen())
        compiled = None
        with suppress(Exception):  # A damaged pickle can raise anything.
            compiled = super().load_overload(signature, context)
        if compiled is None and _rule.only_cached:
            raise NotCachedError(self._name)
        return compiled

    def save_overload(self, signature: Any, compiled: Any) -> None:
        self._choose_file(signature, compiled.codegen)
        with suppress(OSError):
            self._impl.locator.ensure_cache_path()
            self.flush()  # The index that is there may be damaged.
            super().save_overload(signature, compiled)

    def _choose_file(self, signature: Any, codegen: Any) -> None:
        # With one index for all signatures, two processes could number their code alike.
        arguments = getattr(signature, "args", signature)
        versions = numba.__version__, sys.implementation.cache_tag
        key = repr((self._index_key(tuple(arguments), codegen), versions))
        function = self._py_func
        folder = cache_folder() / (sources := fingerprint(function.__module__))
        self._impl, self._cache_path = _Packer(function, folder), str(folder)
        name = f"{function.__name__}-{function.__code__.co_firstlineno}"
        self._cache_file = caching.IndexDataCacheFile(
            self._cache_path,
            f"{name}-{hashlib.sha256(key.encode()).hexdigest()[:16]}",
            sources,
        )
