"""Tells whether two requests are the same JSON, whatever their spacing and order of fields.

Digests are stored, so what is hashed must stay as it is: `json.dumps(data, sort_keys=True)`, and
for a store's order, whose history is only skimmed and comes as bytes, MessagePack.
"""

import hashlib
import json
from collections.abc import Iterator
from contextlib import suppress

import msgspec

_AT_A_TIME = 5_000


class RequestDigest:
    def __init__(self, kind: str) -> None:
        self._hash = hashlib.sha256(kind.encode())
        self._packed = kind == "order_batch"

    def add(self, data: object) -> None:
        """One problem, or one store of a batch."""
        if self._packed:
            with suppress(OverflowError, UnicodeError):  # It has no form for these.
                self._hash.update(msgspec.msgpack.encode(data, order="sorted"))
                return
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
        yield json.dumps(data, sort_keys=True, default=bytes.decode)
