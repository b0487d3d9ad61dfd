"""Fits users' text into a space, with no font to measure it in."""

import re
import textwrap

from rich.cells import cell_len

_NARROW = frozenset("\N{NO-BREAK SPACE} !'(),./:;I[]fijlrt|-")
_WIDE = frozenset("%@MWmw…")


def length_of(text: str, size: float) -> float:
    """A little more than it takes in Helvetica."""
    return size * sum(map(_ems, text))


def _ems(character: str) -> float:
    if character in _NARROW:
        return 0.33
    if character in _WIDE or cell_len(character) > 1:
        return 1.0
    return 0.72 if character.isupper() else 0.57


def shortened(text: str, size: float, room: float) -> str:
    """The text, cut with an ellipsis if it is longer than `room` pixels."""
    if length_of(text, size) <= room:
        return text
    used = length_of("…", size)
    for count, character in enumerate(text):
        used += length_of(character, size)
        if used > room:
            return text[:count].rstrip() + "…" if count else ""
    return text


def wrapped(text: str, size: float, room: float, most_lines: int) -> list[str] | None:
    """Whole words on as few lines as will do, or None if they do not fit."""
    text = re.sub(r"(?<=\d) (?=\w{1,2}\b)", "\N{NO-BREAK SPACE}", text)  # As in "250 g".
    longest = min(len(text), int(room / (0.33 * size)))
    for characters in range(longest, max(len(text) // (most_lines + 1), 1) - 1, -1):
        lines = textwrap.wrap(text, characters, break_long_words=False)
        if len(lines) > most_lines:
            return None
        if all(length_of(line, size) <= room for line in lines):
            return lines
    return None
