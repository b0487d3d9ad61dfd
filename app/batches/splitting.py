"""Cuts a batch into its stores, and groups those into chunks of similar work.

One store at a time is parsed and its own text kept. Parsing the whole body at once would hold the
GIL for seconds and take many times its size in memory.
"""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import TypeAdapter, ValidationError

from app.batches.digests import RequestDigest
from app.importing.json_bounds import refuse_wasteful
from app.importing.json_input import (
    MalformedJsonError,
    as_utf8,
    decode,
    parse_json,
    parse_unbounded,
)
from app.importing.json_shape import shape_of
from app.schemas.batches import BatchRequest
from app.settings import Settings
from solver import Fault, LimitError, ProblemError
from solver.internal import IMMEDIATE_ALGORITHMS, Id, duplicate_ids, validated
from solver.runtime.oversight import claim_memory

_SPACE = rb"[ \t\r\n]*"
_OPENING = re.compile(_SPACE.join([b"", rb"\{", b'"problems"', b":", rb"\[", b""]))
_COMMA = re.compile(_SPACE.join([b"", b",", b""]))
_CLOSING = re.compile(_SPACE.join([b"", rb"\]", rb"\}", rb"\Z"]))
_ID: TypeAdapter[str] = TypeAdapter(Id)

_CHUNK_WORK = 20_000
"""In items: about half a second."""
_FEWEST_CHUNKS = 16


@dataclass(frozen=True)
class StoreProblem:
    id: str
    line: bytes
    work: int


def stores_of(
    body: bytes, settings: Settings, digest: RequestDigest | None = None
) -> list[StoreProblem]:
    """Refuses only what leaves a result without an id of its own, or cannot be read."""
    stores, faults, limit = [], [], settings.max_batch_problems
    content = as_utf8(body)
    claim_memory("lines and chunks", 2 * len(content))
    for position, (data, text) in enumerate(_problems(content, settings.max_items)):
        if position == limit:
            message = f"The batch has at least {limit + 1:,} problems; the limit is {limit:,}."
            raise LimitError([Fault("limit", "problems", message)])
        if (store := id_of(data)) is None:
            path = f"problems[{position}].id"
            message = f"{path} must be text of 1 to 200 characters, or a whole number."
            faults.append(Fault("invalid", path, message))
        else:
            stores.append(StoreProblem(store, text.replace(b"\n", b" "), _work(data)))
        if digest is not None:
            digest.add(data)
    if faults := faults or duplicate_ids([store.id for store in stores], "problems"):
        raise ProblemError(faults)
    return stores


def id_of(data: object) -> str | None:
    """A store's id as text, or None if it has no valid one."""
    try:
        return _ID.validate_python(data.get("id") if isinstance(data, dict) else None)
    except ValidationError:
        return None


def chunks_of(stores: Sequence[StoreProblem]) -> Iterator[list[StoreProblem]]:
    """Large enough that the queue's overhead is small, and many enough for all workers."""
    most = min(_CHUNK_WORK, sum(store.work for store in stores) / _FEWEST_CHUNKS)
    chunk: list[StoreProblem] = []
    work = 0
    for store in stores:
        if chunk and work + store.work > most:
            yield chunk
            chunk, work = [], 0
        chunk.append(store)
        work += store.work
    yield chunk


def _problems(content: bytes, most_items: int) -> Iterator[tuple[Any, bytes]]:
    mark = _OPENING.match(content)
    while mark:
        shape = shape_of(content, mark.end())
        text = content[mark.end() : shape.end]
        refuse_wasteful(shape, len(text), most_items)
        claim_memory("store", 2 * shape.built)
        try:
            data = _parsed(text)
        except (ValueError, RecursionError):
            break
        yield data, text
        if _CLOSING.match(content, shape.end):
            return
        mark = _COMMA.match(content, shape.end)
    # This is not {"problems": [...]}. The usual readers say why.
    data = parse_json(content)
    if isinstance(data, dict) and isinstance(data.get("problems"), list):
        data["problems"] = data["problems"][:1]
    validated(BatchRequest, data)
    raise ProblemError([Fault("invalid", "problems", "The body must have problems, once.")])


def _parsed(text: bytes) -> object:
    try:
        return parse_unbounded(text)
    except MalformedJsonError:
        # Half a surrogate pair, as from a name that was cut off, is that store's error alone.
        if b"\\ud" not in text.lower():
            raise
        claim_memory("lenient parser", 20 * len(text))
        return json.loads(decode(text))


def _work(data: dict[str, Any]) -> int:
    items = data.get("items")
    slow = data.get("algorithm", "exact") not in IMMEDIATE_ALGORITHMS
    slow = slow or bool(data.get("shelves")) or data.get("max_changes") is not None
    return (len(items) if isinstance(items, list) else 0) + (_CHUNK_WORK // 20 if slow else 40)
