"""The quick way through a large, regular CSV. Anything irregular is left to `delimited`.

A parser makes a value of every cell, though a column has few distinct ones. Here cells are only
places in the bytes, told apart by a hash, and each distinct one is decoded once.
"""

import re
from collections.abc import Collection, Sequence
from string import digits

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from app.importing.tables.grid import Body, Cell, Column, Row
from solver.internal import Ints

_LINE, _RETURN, _QUOTE = b'\n\r"'
_BLOCK = 250_000
"""Bytes that are compared at a time, which then stay in the cache."""
_LONGEST_CELL = 2_000
_MASKS = np.array([256**size - 1 for size in range(9)], dtype=np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_MOMENT = re.compile(rb"\d[^:]{5,}\d:\d\d")
_OFFSET = re.compile(rb"( ?[AP]M)? ?(Z|UTC|GMT|[-+]\d\d:?\d\d|(?<=\d)[-+]\d\d)\"?$", re.IGNORECASE)
_SAMPLE = 1_000


def regular_body(
    content: bytes,
    separator: str,
    header: Row,
    places: Sequence[int],
    has_zone: bool = False,
    serial: Collection[int] = (),
) -> Body | None:
    """None unless each line is empty or as wide as the header.

    `content` is UTF-8. It begins with a line break, and ends with one and eight spare bytes.
    """
    width, codes = len(header.cells), np.frombuffer(content, np.uint8)[:-8]
    ends = _ends_of_cells(content, ord(separator))
    if ends is None:
        return None
    lines = np.flatnonzero(codes.take(ends) == _LINE)
    breaks = ends.take(lines)
    has_return = codes.take(breaks[1:] - 1) == _RETURN
    if b"\r" in content and content.count(b"\r") != has_return.sum():
        return None
    is_row = np.diff(breaks) > 1 + has_return
    if not is_row.any() or (np.diff(lines)[is_row] != width).any():
        return None
    before, columns = lines[:-1][is_row], []
    for place in places:
        start, end = ends[place:].take(before) + 1, ends[place + 1 :].take(before)
        if place == width - 1:
            end -= has_return[is_row]
        if (end - start).max() > _LONGEST_CELL:
            return None
        if place in serial:
            codes, distinct = pd.factorize(_keys(content, start, end))
            columns.append(Column(range(len(distinct)), codes))
        else:
            columns.append(_by_day(content, start, end, has_zone) or _column(content, start, end))
    filled = [each.filled() for at, each in zip(places, columns, strict=True) if at not in serial]
    rows = np.logical_or.reduce(filled)
    numbers = np.flatnonzero(is_row)[rows] + header.number + 1
    return Body(numbers, [column.only(rows) for column in columns])


def _ends_of_cells(content: bytes, separator: int) -> Ints | None:
    """The places of the separators and line breaks that are outside quotation marks."""
    codes = np.frombuffer(content, np.uint8)[:-8]
    ends = _places(content, separator, _LINE)
    if b'"' not in content:
        return ends
    quotes = _places(content, _QUOTE, _QUOTE)
    opens = np.isin(codes[quotes[::2] - 1], (separator, _LINE, _QUOTE))
    closes = np.isin(codes[quotes[1::2] + 1], (separator, _LINE, _RETURN, _QUOTE))
    inside = np.bincount(np.searchsorted(ends, quotes), minlength=len(ends)).cumsum() % 2 == 1
    if not opens.all() or not closes.all() or (codes[ends[inside]] == _LINE).any():
        return None
    return np.compress(~inside, ends)


def _places(content: bytes, one: int, other: int) -> Ints:
    codes = np.frombuffer(content, np.uint8)[:-8]
    blocks = ((at, codes[at : at + _BLOCK]) for at in range(0, len(codes), _BLOCK))
    kind = np.int32 if len(content) < 2**31 else np.int64
    found = (np.flatnonzero((block == one) | (block == other)) + at for at, block in blocks)
    return np.concatenate([each.astype(kind) for each in found])


def _keys(content: bytes, start: Ints, end: Ints) -> NDArray[np.uint64]:
    # The eight bytes from each place on, as one number.
    words = np.ndarray(len(content) - 7, "<u8", content, strides=(1,))
    sizes = end - start
    keys = words[start] & _MASKS.take(sizes, mode="clip")
    for offset in range(8, int(sizes.max()), 8):
        rows = slice(None) if sizes.min() > offset else np.flatnonzero(sizes > offset)
        mixed = keys[rows] * _MIXER
        mixed ^= mixed >> np.uint64(32)
        mixed *= _MIXER
        mixed += words[offset:][start[rows]] & _MASKS.take(sizes[rows] - offset, mode="clip")
        keys[rows] = mixed
    return np.asarray(keys)


def _column(content: bytes, start: Ints, end: Ints) -> Column:
    codes, distinct = pd.factorize(_keys(content, start, end), size_hint=_SAMPLE)
    example = np.empty(len(distinct), dtype=np.int64)
    example[codes] = np.arange(len(codes))
    spans = zip(start[example].tolist(), end[example].tolist(), strict=True)
    return _merged([_unquoted(content[a:b].decode(errors="ignore")) for a, b in spans], codes)


def _unquoted(text: str) -> str:
    return text[1:].removesuffix('"').replace('""', '"') if text[:1] == '"' else text.lstrip(" ")


def _merged(texts: list[str], codes: Ints) -> Column:
    """With each text once, though it was written in two ways."""
    known: dict[Cell, int] = {}
    places = np.array([known.setdefault(text, len(known)) for text in texts], dtype=np.int32)
    return Column(list(known), places.take(codes))


def _by_day(content: bytes, start: Ints, end: Ints, has_zone: bool) -> Column | None:
    """Where each row has a date and time of its own, the day is enough, and far fewer differ."""
    step = len(start) // _SAMPLE + 1
    sample = {content[a:b] for a, b in zip(start[::step], end[::step], strict=True)}
    colons = [cell.find(b":") for cell in sample if _MOMENT.search(cell)]
    if len(colons) < max(0.9 * len(sample), _SAMPLE / 2):
        return None
    offsets = {len(found[0]) if (found := _OFFSET.search(cell[-12:])) else 0 for cell in sample}
    if has_zone and (len(offsets) > 1 or not max(offsets) or len(set(colons)) > 1):
        return None
    cut = start + max(colons) + 1
    if len(offsets) == len(set(colons)) == 1 and max(offsets):
        return _with_offsets(content, (start, cut + 2 * has_zone, end), max(offsets))
    hours = _column(content, start, np.minimum(end, cut))
    parts = [str(cell).partition(":") for cell in hours.values]
    if (hours.where(not colon for _, colon, _ in parts) & (end > cut)).any():
        return None
    days = [
        f"{before.rstrip(digits)}0:00" if colon and before[-1:].isdigit() else before + colon + rest
        for before, colon, rest in parts
    ]
    return _merged(days, hours.codes)


def _with_offsets(content: bytes, places: tuple[Ints, Ints, Ints], size: int) -> Column | None:
    """Each cell up to a cut at its hour or minute, and then its last `size` bytes."""
    start, cut, end = places
    is_filled = end > start
    if (end - size < cut)[is_filled].any():
        return None
    times = _column(content, start, np.minimum(cut, end))
    offsets = _column(content, np.where(is_filled, end - size, end), end)
    width = len(offsets.values)
    codes, pairs = pd.factorize(times.codes.astype(np.int64) * width + offsets.codes)
    parts = ((str(times.values[at // width]), str(offsets.values[at % width])) for at in pairs)
    texts = [time + "30" * time.endswith(":") + offset.rstrip('"') for time, offset in parts]
    return _merged(texts, codes)
