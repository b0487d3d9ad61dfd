"""Parses JSON, however it was saved."""

import json

from pydantic_core import from_json

from app.importing.json.bounds import (
    SMALL_BYTES,
    bytes_for,
    bytes_for_small,
    refuse_long_list,
    refuse_wasteful,
)
from app.importing.json.shape import shape_of
from solver import Fault, ProblemError
from solver.internal import claim_memory, current_overseer


class MalformedJsonError(ProblemError):
    def __init__(self, message: str) -> None:
        super().__init__([Fault("malformed_json", "", message)])


def is_json_object(content: bytes) -> bool:
    """Whether a file starts as a JSON request does, and so is no table."""
    return content[:400].decode(json.detect_encoding(content[:4]), "ignore").lstrip()[:1] == "{"


def decode(content: bytes) -> str:
    """UTF-8, 16 or 32, with or without a byte-order mark."""
    encoding = json.detect_encoding(content)
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise MalformedJsonError(
            f"Line {line} is not valid {encoding.upper()}. Save the JSON as UTF-8."
        ) from None


def as_utf8(content: bytes) -> bytes:
    """Without a byte-order mark. Plain UTF-8 is neither copied nor checked."""
    encoding = json.detect_encoding(content)
    if encoding == "utf-8":
        return content
    claim_memory("recoding", 4 * len(content))
    return content[3:] if encoding == "utf-8-sig" else decode(content).encode()


def parse_json(content: bytes | str) -> object:
    """In the service, a wasteful shape is refused first, and the work's memory is booked."""
    text, size = measured(content)
    claim_memory("input", size)
    return parse_unbounded(text)


def measured(content: bytes | str) -> tuple[bytes, int]:
    """As UTF-8, with the bytes that the work on it will take in the service."""
    text = content.encode(errors="replace") if isinstance(content, str) else as_utf8(content)
    if (overseer := current_overseer()) is None:
        return text, 0
    if len(text) <= SMALL_BYTES:
        return text, bytes_for_small(text)
    shape = shape_of(text)
    refuse_long_list(text, shape, overseer.most_items)
    refuse_wasteful(shape, len(text), overseer.most_items)
    return text, bytes_for(shape)


def parse_unbounded(text: bytes) -> object:
    """UTF-8 only. NaN and infinities pass, so that the field that holds one can be named."""
    if not text or text.isspace():
        raise MalformedJsonError("There is no JSON: the input is empty.")
    try:
        return from_json(text)
    except ValueError as error:
        cause = str(error)
    decode(text)  # A wrong encoding is the more useful thing to hear of.
    raise MalformedJsonError(f"This is not valid JSON: {cause}.")
