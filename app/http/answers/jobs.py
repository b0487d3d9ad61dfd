"""A job as an answer. A large result is read from the store a slice at a time, as it is sent."""

import codecs
from collections.abc import AsyncIterator
from functools import partial

import anyio
from fastapi import Request, Response
from fastapi.responses import StreamingResponse

from app.db.errors import DatabaseAwayError, StorageError
from app.exporting.writers.media import FileFormat
from app.http.answers.files import file_response
from app.http.guards.admission import admission_of
from app.http.jobs import job_service_of
from app.jobs.batches.lines import error_line, line_opening, on_one_line
from app.jobs.kinds import KINDS
from app.jobs.storage.intake import Submission
from app.jobs.storage.records import EndedPart
from app.memory import expect_memory
from app.schemas.jobs import JobSummary

_POLL_SECONDS = 0.1
_SMALLEST_SLICE = 2 * 1024**2
_MOST_SLICES = 8
"""Either database finds a slice by going through all that comes before it."""
_WHOLE_CHUNK = 24 * 1024**2
"""So a batch's chunk of up to this size is read in one piece, if that memory is free."""
_COPIES = 4
"""Of a slice, while it is read."""
_FILE_GROWTH = 12
"""A stored result, its models and the file that is made of them, against the first."""


async def accepted(request: Request, submission: Submission) -> Response:
    """Store the job, and answer 202."""
    job = await job_service_of(request).submit(request, submission)
    response = await job_response(request, job, 202)
    response.headers["Location"] = f"{request.scope.get('root_path', '')}/jobs/{job.id}"
    return response


async def job_response(request: Request, job: JobSummary, status: int = 200) -> Response:
    """The stored result goes in as it is: it can be too large to parse on every poll."""
    opening = f'{job.model_dump_json()[:-1]},"result":'.encode()
    reader = _Reader(request)
    part = await reader.only_part(job)
    if part is None or part.result is not None:
        result = part.result if part else None
        return Response(opening + (result or b"null") + b"}", status, media_type="application/json")
    await reader.book(part)  # While a refusal can still be sent.

    async def pieces() -> AsyncIterator[bytes]:
        yield opening
        async for piece in reader.slices(part):
            yield piece
        yield b"}"

    return StreamingResponse(pieces(), status, media_type="application/json")


async def job_file(
    request: Request, job: JobSummary, form: FileFormat, picture_width: int | None
) -> Response:
    """The result alone, as a table or a picture."""
    kind, part = KINDS[job.kind], await _Reader(request).only_part(job)
    if part is None or (render := kind.render) is None:
        state = "a batch" if kind.is_batch else job.status
        raise StorageError("no_plan", f"The job is {state}, and has no result to give as {form}.")
    records = job_service_of(request).records(request)

    def work() -> Response:
        expect_memory(_FILE_GROWTH * (part.size or 0))
        content = render(part.result or records.result(part), form, picture_width)
        return file_response(content, kind.file_name, form)

    return await admission_of(request).perform(request, work)


async def result_lines(request: Request, job: JobSummary, count: int) -> AsyncIterator[bytes]:
    """A line for each store of the job's `count` parts, as they end."""
    reader = _Reader(request)
    for number in range(count):
        while (part := await reader.part(job, number)) is None:
            if job_service_of(request).closing:
                raise DatabaseAwayError("the server is shutting down")
            if await request.is_disconnected():
                return
            await anyio.sleep(_POLL_SECONDS)
        if part.size is None:
            yield b"".join(
                error_line(store or job.id, part.error or "") for store in part.store_ids
            )
        elif KINDS[job.kind].is_batch:
            async for piece in reader.slices(part, _WHOLE_CHUNK):
                yield piece
        else:
            yield line_opening(job.id, "result")
            whole_characters = codecs.getincrementaldecoder("utf-8")()
            async for piece in reader.slices(part):
                yield on_one_line(whole_characters.decode(piece).encode())
            yield b"}\n"


class _Reader:
    def __init__(self, request: Request) -> None:
        service, self._admission = job_service_of(request), admission_of(request)
        self._records, self._ask = service.records(request), partial(service.ask, request)
        self._holding = self._admission.holding_for(request)

    async def part(self, job: JobSummary, number: int) -> EndedPart | None:
        return await self._ask(partial(self._records.part, job.id, number))

    async def only_part(self, job: JobSummary) -> EndedPart | None:
        """That of a single job, once it has a result."""
        if KINDS[job.kind].is_batch or job.finished_at is None:
            return None
        part = await self.part(job, 0)
        return part if part and part.size is not None else None

    async def book(self, part: EndedPart, whole_up_to: int = 0) -> int:
        """Wait for the memory to read one slice, and return its length."""
        size = part.size or 0
        fits = size <= min(whole_up_to, self._holding.pool.largest // (8 * _COPIES))
        if fits and self._holding.take(_COPIES * size):
            return size + 1
        length = min(max(size // _MOST_SLICES, _SMALLEST_SLICE), size) + 1
        await self._admission.book(self._holding, _COPIES * length)
        return length

    async def slices(self, part: EndedPart, whole_up_to: int = 0) -> AsyncIterator[bytes]:
        if part.result is not None:
            yield part.result
            return
        start, more = 0, True
        while more:
            length = await self.book(part, whole_up_to)
            piece = await self._ask(partial(self._records.result, part, start, length))
            self._holding.take(len(piece))
            start, more = start + length, len(piece) == length
            # The last small piece is all that the sender keeps while the next slice is read.
            for at in range(0, len(piece), _SMALLEST_SLICE // 8):
                yield piece[at : at + _SMALLEST_SLICE // 8]
            del piece
            self._holding.release()
