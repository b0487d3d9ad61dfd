"""Lets kernels that were compiled on one machine serve on others, as the image needs."""

import os
from collections.abc import Mapping

_AVX2_LEVEL = "x86-64-v3"
_ITS_FEATURES = (
    *("cx16", "popcnt", "sahf", "sse3", "sse4.1", "sse4.2", "ssse3"),
    *("avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave"),
)


def level_for(features: Mapping[str, bool]) -> str:
    """LLVM's name for a family of processors that this one belongs to."""
    return _AVX2_LEVEL if all(features.get(name) for name in _ITS_FEATURES) else "generic"


def choose_cpu_level() -> None:
    """Call it before Numba is imported, which otherwise compiles for this very model."""
    if os.environ.get("FRESHSHELF_KERNELS") == "portable" and "NUMBA_CPU_NAME" not in os.environ:
        from llvmlite.binding import get_host_cpu_features

        try:
            features = get_host_cpu_features()
        except RuntimeError:  # LLVM cannot tell on every system.
            features = {}
        os.environ.update(NUMBA_CPU_NAME=level_for(features), NUMBA_CPU_FEATURES="")
