"""Tells whether two requests are the same JSON, whatever their spacing and order of fields.

Digests are stored, so the text that is hashed must stay `json.dumps(data, sort_keys=True)`.
"""

import hashlib
import json
from collections.abc import Iterator

_AT_A_TIME = 5_000


class RequestDigest:
    def __init__(self, kind: str) -> None:
        self._hash = hashlib.sha256(kind.encode())

    def add(self, data: object) -> None:
        """One problem, or one store of a batch."""
        for piece in _pieces(data, 3):
            self._hash.update(piece.encode())

    def text(self) -> str:
        return self._hash.hexdigest()


def _pieces(data: object, levels: int) -> Iterator[str]:
    """In one piece, a large request would hold the GIL for seconds."""
    if isinstance(data, list) and len(data) > _AT_A_TIME:
        for start in range(0, len(data), _AT_A_TIME):
            yield ", " if start else "["
            yield json.dumps(data[start : start + _AT_A_TIME], sort_keys=True)[1:-1]
        yield "]"
    elif isinstance(data, dict) and data and levels:
        for position, name in enumerate(sorted(data)):
            yield f"{', ' if position else '{'}{json.dumps(name)}: "
            yield from _pieces(data[name], levels - 1)
        yield "}"
    else:
        yield json.dumps(data, sort_keys=True)
