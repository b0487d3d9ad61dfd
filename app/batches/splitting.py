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

from app.importing.json_input import decode, parse_json
from app.schemas.batches import BatchRequest
from solver import Fault, LimitError, ProblemError
from solver.internal import IMMEDIATE_ALGORITHMS, Id, duplicate_ids, validated

_SPACE = r"[ \t\r\n]*"
_OPENING = re.compile(rf'{_SPACE}\{{{_SPACE}"problems"{_SPACE}:{_SPACE}\[{_SPACE}')
_COMMA = re.compile(rf"{_SPACE},{_SPACE}")
_CLOSING = re.compile(rf"{_SPACE}\]{_SPACE}\}}{_SPACE}\Z")
_ID: TypeAdapter[str] = TypeAdapter(Id)

_CHUNK_WORK = 20_000
"""In items: about half a second."""
_FEWEST_CHUNKS = 16


@dataclass(frozen=True)
class StoreProblem:
    id: str
    line: str
    work: int


def stores_of(body: bytes, limit: int) -> list[StoreProblem]:
    """Refuses only what leaves a result without an id of its own."""
    stores, faults = [], []
    for position, (data, text) in enumerate(_problems(decode(body))):
        if position == limit:
            message = f"The batch has at least {limit + 1:,} problems; the limit is {limit:,}."
            raise LimitError([Fault("limit", "problems", message)])
        if (store := id_of(data)) is None:
            path = f"problems[{position}].id"
            message = f"{path} must be text of 1 to 200 characters, or a whole number."
            faults.append(Fault("invalid", path, message))
        else:
            stores.append(StoreProblem(store, text.replace("\n", " "), _work(data)))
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


def _problems(text: str) -> Iterator[tuple[Any, str]]:
    # Only the text is kept, and converting fractions would double the time.
    decoder, mark = json.JSONDecoder(parse_float=bool), _OPENING.match(text)
    while mark:
        try:
            data, end = decoder.raw_decode(text, mark.end())
        except (ValueError, RecursionError):
            break
        yield data, text[mark.end() : end]
        if _CLOSING.match(text, end):
            return
        mark = _COMMA.match(text, end)
    # This is not {"problems": [...]}. The usual readers say why.
    data = parse_json(text)
    if isinstance(data, dict) and isinstance(data.get("problems"), list):
        data["problems"] = data["problems"][:1]
    validated(BatchRequest, data)
    raise ProblemError([Fault("invalid", "problems", "The body must have problems, once.")])


def _work(data: dict[str, Any]) -> int:
    items = data.get("items")
    slow = data.get("algorithm", "exact") not in IMMEDIATE_ALGORITHMS
    slow = slow or bool(data.get("shelves")) or data.get("max_changes") is not None
    return (len(items) if isinstance(items, list) else 0) + (_CHUNK_WORK // 20 if slow else 40)
