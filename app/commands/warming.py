"""Gets the kernels ready, without making anyone wait for those that they do not need.

Numba compiles one kernel at a time in a process. So another process fills an empty cache, while a
request that comes meanwhile compiles just what it calls.
"""

import os
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress

from app.importing.json.repeats import without_repeats
from app.importing.json.shape import shape_of
from app.logs import log
from solver.internal import NotCachedError, cache_folder, only_cached, warm_up


def run_every_kernel() -> None:
    warm_up()
    shape_of(b"[]")
    without_repeats(b"[]")


def load_kernels() -> None:
    """Returns once they are loaded, or at the first that is not in the cache."""
    try:
        with only_cached():
            run_every_kernel()
    except NotCachedError:
        threading.Thread(target=_compile_aside, name="compiling", daemon=True).start()


def _compile_aside() -> None:
    log("compiling the solver in the background")
    with suppress(OSError):  # With no cache to write, this process has to compile for itself.
        cache_folder().mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=cache_folder()).close()
        command = [sys.executable, "-P", "-m", __name__]
        variables = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        with subprocess.Popen(
            command, env=variables, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as compiler:
            compiler.wait()
    run_every_kernel()
    log("the solver is compiled")


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(10)
    run_every_kernel()
