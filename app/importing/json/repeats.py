"""Takes the repeats out of a JSON list. A history has few dates, ids and prices, and many rows."""

import numpy as np
from numpy.typing import NDArray

from solver.internal import Ints, kernel

_SLOT_BITS, _SLOT_BITS_IF_LONG, _LONG_BYTES = 14, 18, 2_000_000
_QUOTE, _BACKSLASH, _COMMA, _SPACE, _OPEN_LIST, _OPEN_OBJECT = b'"\\, [{'


def without_repeats(text: bytes) -> tuple[bytes, Ints]:
    """A shorter list, and each entry's place in it. It may still have a few repeats.

    `text` must be valid JSON. Raises `ValueError` unless it is a list that holds no list or object.
    """
    places, kept = np.empty(text.count(b",") + 1, np.int64), np.empty(len(text), np.uint8)
    count, size = _thin(np.frombuffer(text, np.uint8), places, kept)
    if count < 0:
        raise ValueError("This is not a flat list.")
    return b"[%s]" % kept[: max(size - 1, 0)].tobytes(), places[:count]


@kernel
def _thin(text: NDArray[np.uint8], places: Ints, kept: NDArray[np.uint8]) -> tuple[int, int]:
    """Returns the entries, or −1, and the bytes in `kept`, where a comma follows each entry."""
    if text[0] != _OPEN_LIST:
        return -1, 0
    # Each slot remembers the last entry with its digest, so no input can make this slow.
    bits = _SLOT_BITS_IF_LONG if len(text) > _LONG_BYTES else _SLOT_BITS
    slots = np.zeros((1 << bits, 3), np.int64)
    at, last, count, distinct, size = 1, len(text) - 1, 0, 0, 0
    while at < last:
        byte, start = text[at], at
        at += 1
        if byte <= _SPACE or byte == _COMMA:
            continue
        if byte in (_OPEN_LIST, _OPEN_OBJECT):
            return -1, 0
        digest = np.int64(byte)
        if byte == _QUOTE:
            while at < last and text[at] != _QUOTE:
                digest = 31 * digest + text[at]
                at += 2 if text[at] == _BACKSLASH else 1
            at = min(at + 1, last)
        else:
            while at < last and text[at] > _SPACE and text[at] != _COMMA:
                digest = 31 * digest + text[at]
                at += 1
        slot = (digest * 0x2545_F491_4F6C_DD1D >> (64 - bits)) & (len(slots) - 1)
        known_at, length, same = slots[slot, 0], at - start, 0
        if slots[slot, 1] == length:
            while same < length and kept[known_at + same] == text[start + same]:
                same += 1
        if same < length:
            slots[slot, 0], slots[slot, 1], slots[slot, 2] = size, length, distinct
            for offset in range(length):
                kept[size + offset] = text[start + offset]
            kept[size + length] = _COMMA
            size, distinct = size + length + 1, distinct + 1
        places[count] = slots[slot, 2]
        count += 1
    return count, size
