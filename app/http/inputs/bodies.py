"""Reads a request's body within the limits, whether it is chunked, gzipped or neither."""

import gzip
import io
import zlib
from collections.abc import Awaitable, Callable

import anyio
from fastapi import Request
from starlette.requests import ClientDisconnect

from app.http.errors import RefusalError
from app.memory import Allowance
from app.settings import Settings

_UNBOOKED_BYTES = 256 * 1024
"""So small a body is bounded by the number of requests, and never waits behind a large one."""
_SLOWEST_BYTES_A_SECOND = 1_000


def is_gzipped(request: Request) -> bool:
    """Refuses any other encoding."""
    encoding = request.headers.get("content-encoding", "identity").strip().lower()
    if encoding not in ("identity", "gzip"):
        message = f"The Content-Encoding {encoding[:40]!r} is not supported. Use gzip, or none."
        raise RefusalError(415, "unsupported_encoding", message)
    return encoding == "gzip"


async def receive_body(
    request: Request, settings: Settings, book: Callable[[int], Awaitable[None]]
) -> bytes:
    """`book` waits until so many bytes may be held. Until then, TCP holds the client back."""
    limit, declared = settings.max_body_bytes, request.headers.get("content-length", "")
    expected = int(declared) if declared.isdecimal() else limit
    if expected > limit:
        raise _too_large(f"{expected:,} bytes", limit)
    body, booked, started = io.BytesIO(), False, anyio.current_time()
    stall, most = settings.max_stall_seconds, settings.max_upload_seconds
    try:
        with anyio.fail_after(min(stall, most)) as scope:
            async for chunk in request.stream():
                body.write(chunk)
                if (size := body.tell()) > limit:
                    raise _too_large(f"at least {size:,} bytes", limit)
                if size > _UNBOOKED_BYTES and not booked:
                    scope.deadline, paused = float("inf"), anyio.current_time()
                    await book(expected)
                    booked, started = True, started + anyio.current_time() - paused
                allowed = min(stall + size / _SLOWEST_BYTES_A_SECOND, most)
                scope.deadline = min(started + allowed, anyio.current_time() + stall)
    except ClientDisconnect:
        message = f"The body broke off after {body.tell():,} bytes."
        raise RefusalError(400, "incomplete_body", message) from None
    except TimeoutError:
        message = (
            f"The body had {body.tell():,} bytes after {anyio.current_time() - started:.0f} s. The "
            f"limits are {stall:g} s of silence, {_SLOWEST_BYTES_A_SECOND:,} bytes a second and "
            f"{most:g} s in all."
        )
        raise RefusalError(400, "incomplete_body", message, {"Connection": "close"}) from None
    if booked:
        await book(body.tell())
    return body.getvalue()


def unzip(body: bytes, limit: int, allowance: Allowance) -> bytes:
    content = io.BytesIO()
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(body)) as stream:
            while piece := stream.read(min(1024 * 1024, limit + 1 - content.tell())):
                content.write(piece)
                allowance.claim("unzipped", content.tell())
    except (OSError, EOFError, zlib.error):
        raise RefusalError(400, "malformed_gzip", "The body is not valid gzip.") from None
    if content.tell() > limit:
        raise _too_large(f"at least {content.tell():,} bytes once unzipped", limit)
    return content.getvalue()


def _too_large(size: str, limit: int) -> RefusalError:
    return RefusalError(413, "body_too_large", f"The body has {size}; the limit is {limit:,}.")
