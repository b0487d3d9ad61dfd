"""Random numbers from a run's own state: SplitMix64."""

import numpy as np

from solver.runtime.arrays import Record
from solver.runtime.compiled import kernel

_STRIDE = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MIX = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MIX = np.uint64(0x94D049BB133111EB)


@kernel
def uniform(run: Record) -> float:
    """At least 0 and below 1."""
    run.random += _STRIDE
    bits = run.random
    bits = (bits ^ (bits >> 30)) * _FIRST_MIX
    bits = (bits ^ (bits >> 27)) * _SECOND_MIX
    return float(np.int64((bits ^ (bits >> 31)) >> 11)) * 2.0**-53


@kernel
def below(run: Record, count: int) -> int:
    """A random whole number from 0 to `count` − 1."""
    return int(uniform(run) * count)
