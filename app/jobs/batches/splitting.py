"""Cuts a batch into its stores, and groups those into chunks of similar work.

One store at a time is parsed and its own text kept. Parsing the whole body at once would hold the
GIL for seconds and take many times its size in memory.
"""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from pydantic import TypeAdapter, ValidationError

from app.importing.json.bounds import refuse_wasteful
from app.importing.json.parsing import (
    MalformedJsonError,
    as_utf8,
    decode,
    parse_json,
    parse_unbounded,
)
from app.importing.json.quick import skimmed_order
from app.importing.json.shape import shape_of
from app.jobs.batches.digests import RequestDigest
from app.schemas.batches import BatchRequest
from app.schemas.jobs import JobKind
from app.settings import Settings
from solver import Fault, LimitError, ProblemError
from solver.internal import IMMEDIATE_ALGORITHMS, Id, claim_memory, duplicate_ids, validated

_SPACE = rb"[ \t\r\n]*"
_OPENING = re.compile(_SPACE.join([b"", rb"\{", b'"(problems|orders)"', b":", rb"\[", b""]))
_COMMA = re.compile(_SPACE.join([b"", b",", b""]))
_CLOSING = re.compile(_SPACE.join([b"", rb"\]", rb"\}", rb"\Z"]))
_ID: TypeAdapter[str] = TypeAdapter(Id)

_CHUNK_WORK = 20_000
"""In items of a plan: about half a second."""
_FEWEST_CHUNKS = 16
_ORDER_CHUNK_WORK, _FEWEST_ORDER_CHUNKS = 50_000, 2
"""A chain's orders come as many batches of a few stores, and those keep all workers busy."""


@dataclass(frozen=True)
class StoreLine:
    id: str
    line: bytes
    work: int


@dataclass(frozen=True)
class Batch:
    kind: JobKind
    stores: list[StoreLine]
    digest: RequestDigest
    """Of the stores, if that was asked for."""


def batch_of(body: bytes, settings: Settings, *, digested: bool) -> Batch:
    """Refuses only what leaves a result without an id of its own, or cannot be read."""
    content = as_utf8(body)
    claim_memory("lines and chunks", 2 * len(content))
    opening = _OPENING.match(content)
    field = opening[1].decode() if opening else "problems"
    kind, work_of = _FIELDS[field]
    batch, faults, limit = Batch(kind, [], RequestDigest(kind)), [], settings.max_batch_problems
    for position, (data, text) in enumerate(_entries(content, opening, settings.max_items)):
        if position == limit:
            message = f"The batch has at least {limit + 1:,} {field}; the limit is {limit:,}."
            raise LimitError([Fault("limit", field, message)])
        if (store := id_of(data)) is None:
            path = f"{field}[{position}].id"
            message = f"{path} must be text of 1 to 200 characters, or a whole number."
            faults.append(Fault("invalid", path, message))
        else:
            batch.stores.append(
                StoreLine(store, text.replace(b"\n", b" "), work_of(data, len(text)))
            )
        if digested:
            batch.digest.add(data)
    if faults := faults or duplicate_ids([store.id for store in batch.stores], field):
        raise ProblemError(faults)
    return batch


def id_of(data: object) -> str | None:
    """A store's id as text, or None if it has no valid one."""
    try:
        return _ID.validate_python(data.get("id") if isinstance(data, dict) else None)
    except ValidationError:
        return None


def chunks_of(batch: Batch) -> Iterator[list[StoreLine]]:
    """Large enough that the queue's overhead is small, and many enough for all workers."""
    stores, total = batch.stores, sum(store.work for store in batch.stores)
    most = min(_CHUNK_WORK, total / _FEWEST_CHUNKS)
    if batch.kind == "order_batch":
        most = min(_ORDER_CHUNK_WORK, total / _FEWEST_ORDER_CHUNKS + stores[0].work / 2)
    chunk: list[StoreLine] = []
    work = 0
    for store in stores:
        if chunk and work + store.work > most:
            yield chunk
            chunk, work = [], 0
        chunk.append(store)
        work += store.work
    yield chunk


def _entries(
    content: bytes, mark: re.Match[bytes] | None, most_items: int
) -> Iterator[tuple[Any, bytes]]:
    of_orders = mark is not None and mark[1] == b"orders"
    while mark:
        shape = shape_of(content, mark.end())
        text = content[mark.end() : shape.end]
        refuse_wasteful(shape, len(text), most_items)
        claim_memory("store", 2 * shape.built)
        try:
            data = (skimmed_order(text) if of_orders else None) or _parsed(text)
        except (ValueError, RecursionError):
            break
        yield data, text
        if _CLOSING.match(content, shape.end):
            return
        mark = _COMMA.match(content, shape.end)
    # This is not one list of stores. The usual readers say why.
    data = parse_json(content)
    if isinstance(data, dict):
        data |= {name: data[name][:1] for name in _FIELDS if isinstance(data.get(name), list)}
    asked = validated(BatchRequest, data)
    if asked.problems is None and asked.orders is None:
        raise ProblemError(
            [Fault("missing", "problems", "problems is missing. Give it, or orders.")]
        )
    message = "The body must have problems or orders, once, and nothing else."
    raise ProblemError([Fault("invalid", "problems", message)])


def _parsed(text: bytes) -> object:
    try:
        return parse_unbounded(text)
    except MalformedJsonError:
        # Half a surrogate pair, as from a name that was cut off, is that store's error alone.
        if b"\\ud" not in text.lower():
            raise
        claim_memory("lenient parser", 20 * len(text))
        return json.loads(decode(text))


def _items_in(data: dict[str, Any]) -> int:
    return len(items) if isinstance(items := data.get("items"), list) else 0


def _plan_work(data: dict[str, Any], _size: int) -> int:
    slow = data.get("algorithm", "exact") not in IMMEDIATE_ALGORITHMS
    slow = slow or bool(data.get("shelves")) or data.get("max_changes") is not None
    return _items_in(data) + (_CHUNK_WORK // 20 if slow else 40)


def _order_work(data: dict[str, Any], size: int) -> int:
    """An item's order takes as long as twenty items' plans. The size stands for the history."""
    return 20 * _items_in(data) + size // 500 + 200


_FIELDS: dict[str, tuple[JobKind, Callable[[dict[str, Any], int], int]]] = {
    "problems": ("batch", _plan_work),
    "orders": ("order_batch", _order_work),
}
