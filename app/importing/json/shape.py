"""Measures JSON without building it. Three bytes of `[],` become 88 once they are parsed."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.internal import formula, kernel

DEEPEST = 200
"""As in the parser."""

# What CPython takes for each, in bytes.
_POINTER, _NUMBER, _TEXT, _LIST, _EMPTY_OBJECT, _OBJECT, _FIELD = 8, 32, 64, 80, 64, 184, 30
_FIELDS_IN_OBJECT = 5
_SHORT_LIST = 400
# The parser builds a short text once, and finds it again in a table of this size.
_CACHED_TEXTS, _LONGEST_CACHED = 16_384, 64

_QUOTE, _BACKSLASH, _ZERO, _NINE, _OPEN_LIST, _CLOSE_LIST = b'"\\09[]'
_WIDE = 128

_LITERAL, _OPENING, _GAP, _CLOSING = 1, 2, 3, 4
_KINDS = np.zeros(256, np.uint8)
_KINDS[list(b"tfn")], _KINDS[list(b"[{")], _KINDS[list(b"]}")] = _LITERAL, _OPENING, _CLOSING
_KINDS[[*range(33), *b",:"]] = _GAP

Bytes = NDArray[np.uint8]


class Shape(NamedTuple):
    """Of one JSON value. The figures of broken JSON cover at least what a parser would build."""

    end: int
    depth: int
    built: int
    """Bytes that it takes once it is parsed."""
    objects: int
    """Those that are not empty."""
    entries: int
    """Texts and numbers that stand directly in a list."""
    short_entries: int
    """Those of them in a list as short as an item's own forecast."""
    rows: int
    """The length of the longest list that holds lists or objects."""
    rows_at: int
    fields: int
    """Those of the largest object."""
    longest_text: int


def shape_of(content: bytes, start: int = 0) -> Shape:
    """The value that begins at `start` of UTF-8 `content`. It does not hold the GIL."""
    return Shape(*_scan(np.frombuffer(content, np.uint8), start))


@formula
def _byte(text: Bytes, at: int) -> int:
    """An unsigned index needs no check for counting from the end."""
    return int(text[np.uint64(at)])


@formula
def _text_at(text: Bytes, start: int, seen: NDArray[np.int64]) -> tuple[int, int]:
    """Where the text ends, and the bytes that it adds."""
    at, digest, bits = start + 1, 0, 0
    while at < len(text):
        byte = _byte(text, at)
        if byte == _QUOTE:
            break
        if byte == _BACKSLASH:
            at += 1
            byte = _byte(text, min(at, len(text) - 1)) | _WIDE
        at, digest, bits = at + 1, (digest ^ byte) * 1_099_511_628_211, bits | byte
    length, slot = at - start - 1, (digest ^ (digest >> 29)) & (_CACHED_TEXTS - 1)
    known = length < 2 or (length <= _LONGEST_CACHED and seen[slot] == digest)
    seen[slot] = digest
    # One wide character widens all the others.
    return at + 1, 0 if known else _TEXT + (4 if bits & _WIDE else 1) * length


@formula
def _word_at(text: Bytes, start: int) -> tuple[int, int]:
    """As `_text_at`, for a number, true, false or null."""
    at, first = start + 1, _byte(text, start)
    while at < len(text) and _KINDS[_byte(text, at)] < _GAP:
        at += 1
    shared = _KINDS[first] == _LITERAL or (at - start <= 2 and _ZERO <= first <= _NINE)
    return at, 0 if shared else _NUMBER + (at - start) // 16 * 8


@kernel
def _scan(text: Bytes, at: int) -> tuple[int, ...]:
    opened, members = np.zeros(DEEPEST + 2, np.int64), np.zeros(DEEPEST + 2, np.int64)
    nests, seen = np.zeros(DEEPEST + 2, np.int64), np.zeros(_CACHED_TEXTS, np.int64)
    level = depth = built = objects = entries = short = rows = rows_at = fields = longest = 0
    while at < len(text) and depth <= DEEPEST:
        byte = _byte(text, at)
        if _KINDS[byte] == _GAP:
            at += 1
            continue
        if _KINDS[byte] == _CLOSING:
            at += 1
            if level and nests[level] and members[level] > rows:
                rows, rows_at = members[level], opened[level]
            if level and byte == _CLOSE_LIST and not nests[level] and members[level] <= _SHORT_LIST:
                short += members[level]
            level -= 1
        else:
            nested = _KINDS[byte] == _OPENING
            members[level] += 1
            if level and _byte(text, opened[level]) == _OPEN_LIST:
                built += _POINTER
                entries += not nested
                nests[level] |= nested
            elif level and members[level] & 1:  # A field's name.
                count = members[level] // 2 + 1
                objects += count == 1
                built += (count == 1) * (_OBJECT - _EMPTY_OBJECT)
                built += (count > _FIELDS_IN_OBJECT) * _FIELD
                fields = max(fields, count)
            if nested:
                level += 1
                opened[level], members[level], nests[level] = at, 0, 0
                depth, end = max(depth, level), at + 1
                size = _LIST if byte == _OPEN_LIST else _EMPTY_OBJECT
            elif byte == _QUOTE:
                end, size = _text_at(text, at, seen)
                longest = max(longest, end - at)
            else:
                end, size = _word_at(text, at)
            at, built = end, built + size
        if level <= 0:
            break
    return min(at, len(text)), depth, built, objects, entries, short, rows, rows_at, fields, longest
