"""The regression's terms, and their values on each day as a sparse table."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from solver.runtime.arrays import Flags, Floats, Ints
from solver.runtime.compiled import kernel

TermKind = Literal["day", "weeks", "common", "likeness", "closure", "named", "driver"]


class EffectTerm(NamedTuple):
    """One regressor of log demand. Its effect has a normal prior of this centre and spread.

    It is one `day` at a `distance` from a holiday, or the `weeks` around it; what holidays have in
    `common`; a day's `likeness` to another weekday; a day beside a `closure`; the dates that the
    user has `named`; or a `driver`.
    """

    kind: TermKind
    name: str
    spread: float
    distance: int = 0
    centre: float = 0.0


class TermValues(NamedTuple):
    """The values that are not 0, in the order of their terms. Days are places on the timeline."""

    term: Ints
    day: Ints
    value: Floats
    by_gap: Flags
    """The value is to be multiplied by the gap between the day's weekday and the one it is like."""

    def only(self, kept: Flags) -> "TermValues":
        """Those that are marked."""
        return TermValues(self.term[kept], self.day[kept], self.value[kept], self.by_gap[kept])

    def joined(self, other: "TermValues") -> "TermValues":
        """These, and then the others."""
        return TermValues._make(map(np.concatenate, zip(self, other, strict=True)))


@dataclass(frozen=True)
class Design:
    """All the terms that are not 0 on some day."""

    terms: list[EffectTerm]
    kind: np.ndarray[tuple[int], np.dtype[np.str_]]
    spread: Floats
    cells: TermValues


class DesignBuilder:
    """Collects terms."""

    def __init__(self) -> None:
        self._terms: list[EffectTerm] = []
        self._cells = [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))]

    def add(self, term: EffectTerm, values: Floats | Flags) -> None:
        """One term, with a value for each day."""
        if len(day := values.nonzero()[0]):
            self.add_all([term], np.zeros_like(day), day, values[day])

    def add_all(
        self, terms: list[EffectTerm], term: Ints, day: Ints, value: Floats | Flags
    ) -> None:
        """Several terms. Each entry of `term` is a place among them."""
        self._cells.append((term + len(self._terms), day, value.astype(np.float64)))
        self._terms += terms

    def design(self) -> Design:
        """What has been added."""
        term, day, value = map(np.concatenate, zip(*self._cells, strict=True))
        order, used = term.argsort(kind="stable"), np.bincount(term) > 0
        terms = [self._terms[at] for at in used.nonzero()[0].tolist()]
        kind = np.array([each.kind for each in terms], dtype="U8")
        term = (used.cumsum() - 1)[term[order]]
        cells = TermValues(term, day[order], value[order], (kind == "likeness")[term])
        return Design(terms, kind, np.array([each.spread for each in terms]), cells)


def totals(place: Ints, values: Floats, length: int = 0) -> Floats:
    """The sum of the values at each place."""
    return np.bincount(place, values, length).astype(np.float64, copy=False)


@kernel
def summed(effect: Floats, cells: TermValues, gap: Floats) -> Floats:
    """Row by day, from each row's `effect` of each term. `gap` is row by day too."""
    total = np.zeros_like(gap)
    for row in range(len(effect)):
        for at, day in enumerate(cells.day):
            value = cells.value[at] * (gap[row, day] if cells.by_gap[at] else 1.0)
            total[row, day] += effect[row, cells.term[at]] * value
    return total
