"""Refuses JSON whose shape no request has, and books the memory for any other, before parsing."""

import re

from pydantic_core import from_json

from app.importing.json.shape import Shape, shape_of
from solver import Fault, LimitError
from solver.internal import check_count, claim_memory, current_overseer

SMALL_BYTES = 64 * 1024
"""No shape can make this much JSON dangerous, so it is not measured."""

_MOST_FIELDS = 1_000
_FEWEST_ROWS = 10_000
"""A low limit on items does not bind shelves or lots."""
_MOST_GROWTH = 8
_SLACK = 1_000_000
_BARE_ITEM = 280
"""Built from `{"id":1}`: more growth than is allowed, and yet a real item."""
_SHORT_FRACTION = 8
"""What `1.5,` takes beyond the growth that is allowed."""

# The peak of the work on each, with the answer: `python -m benchmarks.service.memory` checks them.
BYTES_AN_ITEM = 6_000
_BYTES_AN_OBJECT = 600
_BYTES_AN_ENTRY = 48
_LONGEST_ECHO = 3_000
"""A category or a shelf's id is given once, and comes back with every item."""

_NAME_BEFORE = re.compile(rb'"(\w{1,40})"\s*:\s*\Z')


def refuse_long_list(content: bytes, shape: Shape, most_items: int) -> None:
    most = max(most_items, _FEWEST_ROWS)
    if shape.rows <= most:
        return
    named = _NAME_BEFORE.search(content[max(shape.rows_at - 100, 0) : shape.rows_at])
    name = named[1].decode() if named else ""
    if name == "items":
        check_count(shape.rows, most_items, name, name)
    raise _refusal(f"{name or 'A list'} has {shape.rows:,} entries; the limit is {most:,}.", name)


def refuse_wasteful(shape: Shape, size: int, most_items: int) -> None:
    """`size` is the length of the JSON that has this shape."""
    if shape.fields > _MOST_FIELDS:
        raise _refusal(f"An object has {shape.fields:,} fields; the limit is {_MOST_FIELDS:,}.")
    most = _MOST_GROWTH * size + _SLACK + _BARE_ITEM * min(shape.objects, 2 * most_items)
    most += _SHORT_FRACTION * shape.short_entries
    if shape.built > most:
        raise _refusal(
            f"The JSON is mostly tiny lists or objects, and would take {shape.built:,} bytes once "
            f"read; the limit for its size is {most:,}."
        )


def bytes_for(shape: Shape) -> int:
    """Of the parsed JSON, its models, the work on its items, and the answer."""
    item = BYTES_AN_ITEM + 2 * min(shape.longest_text, _LONGEST_ECHO)
    others = max(shape.objects - shape.rows, 0)
    models = shape.rows * item + others * _BYTES_AN_OBJECT + shape.entries * _BYTES_AN_ENTRY
    return shape.built + models


def bytes_for_small(content: bytes) -> int:
    return 30 * len(content) + BYTES_AN_ITEM * content.count(b"{")


class Booking:
    """Books a request piece by piece, for a reader that builds less than the whole."""

    def __init__(self) -> None:
        self._total = 0

    def add(self, size: int) -> None:
        self._total += size
        claim_memory("input", self._total)

    def parsed(self, text: bytes) -> object:
        if current_overseer() is not None:
            is_small = len(text) <= SMALL_BYTES
            self.add(bytes_for_small(text) if is_small else bytes_for(shape_of(text)))
        return from_json(text)


def _refusal(message: str, path: str = "") -> LimitError:
    return LimitError([Fault("limit", path, message)])
