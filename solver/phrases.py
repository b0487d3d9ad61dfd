"""Pieces of the sentences in errors and warnings."""

from collections.abc import Sequence

_MOST_NAMED = 5


def listed(names: Sequence[str], total: int = 0) -> str:
    """'a, b and c', or the first few and a count. `total` counts names that were not passed."""
    shown = list(names[:_MOST_NAMED])
    if (rest := max(total, len(names)) - len(shown)) > 0:
        shown.append(f"{rest:,} more")
    return " and ".join(filter(None, (", ".join(shown[:-1]), shown[-1])))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
