"""Pieces of the sentences in errors and warnings."""

import unicodedata
from collections.abc import Sequence

_MOST_NAMED = 5


def listed(names: Sequence[str], total: int = 0) -> str:
    """'a, b and c', or the first few and a count. `total` counts names that were not passed."""
    shown = list(names[:_MOST_NAMED])
    if (rest := max(total, len(names)) - len(shown)) > 0:
        shown.append(f"{rest:,} more")
    return " and ".join(filter(None, (", ".join(shown[:-1]), shown[-1])))


def counted(count: int, noun: str) -> str:
    """'1 item', or '2 items'."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def shown(value: object) -> str:
    """A user's value in a message: short, and unable to move a terminal's cursor."""
    if not isinstance(value, str):
        return f"{value!s:.40}"
    return repr(value if len(value) <= 40 else value[:37] + "...")


def key_of(text: str) -> str:
    """Without letter case, accents, spaces or punctuation. A percent sign changes the meaning."""
    plain = unicodedata.normalize("NFKD", text[:200]).casefold()
    return "".join(c for c in plain if c.isalnum() or c == "%" or unicodedata.category(c) == "Sc")
