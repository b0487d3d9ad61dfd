"""Packs stores into batches, keeps the service supplied, and gives the results in order."""

import json
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass

from app.jobs.batches.lines import error_json, error_line, line_opening
from app.sending.service import BatchRefusedError, Service
from app.sending.sources import Entry, SourceError
from solver import Fault

_BATCH_BYTES = 16 * 1024**2
"""Workers can start early, and the service holds little. A larger store travels alone."""
_BATCH_STORES = 200


@dataclass(frozen=True)
class _Sent:
    """What is kept of a batch. A store that has its error already is not part of the job."""

    job: str | None
    stores: list[tuple[str, str | None]]


def relay(
    entries: Iterable[Entry], service: Service, field: str, most_bytes: int, ahead: int
) -> Generator[tuple[bytes, bool]]:
    """Each store's line, and whether it holds a result. `ahead` batches are under way at once."""
    waiting: deque[_Sent] = deque()
    unreadable = None
    try:
        try:
            for batch in _batches(entries, min(most_bytes, _BATCH_BYTES)):
                waiting.extend(_send(batch, service, field))
                batch.clear()
                yield from _collect(waiting, service, ahead - 1)
        except SourceError as error:  # The stores before it still get their results.
            unreadable = error
        yield from _collect(waiting, service, 0)
    finally:
        for sent in waiting:
            if sent.job:
                service.forget(sent.job)
    if unreadable:
        raise unreadable


def _batches(entries: Iterable[Entry], most_bytes: int) -> Iterator[list[Entry]]:
    batch: list[Entry] = []
    room = most_bytes = most_bytes - sum(map(len, _body("problems", [])))
    try:
        for entry in entries:
            if batch and (len(entry.request) > room or len(batch) == _BATCH_STORES):
                yield batch
                batch, room = [], most_bytes
            batch.append(entry)
            room -= len(entry.request) + 1
    except SourceError:
        yield batch
        raise
    yield batch


def _body(field: str, requests: list[bytes]) -> list[bytes]:
    listed = [piece for request in requests for piece in (b",", request)]
    return [b'{"%s":[' % field.encode(), *listed[1:], b"]}"]


def _send(batch: list[Entry], service: Service, field: str) -> Iterator[_Sent]:
    """A batch that is refused is halved, until it fits or the store at fault stands alone."""
    requests = [entry.request for entry in batch if entry.fault is None]
    job = refusal = None
    try:
        job = service.submit(_body(field, requests)) if requests else None
    except BatchRefusedError as error:
        unexplained = [Fault("refused", "", f"The store was refused with {error.status}.")]
        refusal = (
            json.dumps(error.report) if error.report else error_json(unexplained, error.status)
        )
    if refusal and len(requests) > 1:
        yield from _send(batch[: len(batch) // 2], service, field)
        yield from _send(batch[len(batch) // 2 :], service, field)
    else:
        yield _Sent(job, [(e.id, error_json([e.fault]) if e.fault else refusal) for e in batch])


def _collect(waiting: deque[_Sent], service: Service, keep: int) -> Iterator[tuple[bytes, bool]]:
    while len(waiting) > keep:
        job, stores = waiting[0].job, waiting[0].stores
        lines = service.results(job, sum(not error for _, error in stores)) if job else iter(())
        for store, error in stores:
            line = error_line(store, error) if error else next(lines)
            yield line, line.startswith(line_opening(store, "result"))
        next(lines, None)  # Reading to the end keeps the connection.
        if job:
            service.forget(job)
        waiting.popleft()
