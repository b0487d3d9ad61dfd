"""Reads a request's body within the limit, whether it is chunked, gzipped or neither."""

import gzip
import io
import zlib

import anyio
from fastapi import Request
from starlette.requests import ClientDisconnect

from app.http.errors import RefusalError

_STALL_SECONDS = 30


async def read_body(request: Request, limit: int) -> bytes:
    encoding = request.headers.get("content-encoding", "identity").strip().lower()
    if encoding not in ("identity", "gzip"):
        message = f"The Content-Encoding {encoding[:40]!r} is not supported. Use gzip, or none."
        raise RefusalError(415, "unsupported_encoding", message)
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared) > limit:
        raise _too_large(f"{int(declared):,} bytes", limit)
    body = await _receive(request, limit)
    return await anyio.to_thread.run_sync(_unzip, body, limit) if encoding == "gzip" else body


async def _receive(request: Request, limit: int) -> bytes:
    chunks, size = [], 0
    try:
        with anyio.fail_after(_STALL_SECONDS) as scope:
            async for chunk in request.stream():
                size += len(chunk)
                if size > limit:
                    raise _too_large(f"at least {size:,} bytes", limit)
                chunks.append(chunk)
                scope.deadline = anyio.current_time() + _STALL_SECONDS
    except (TimeoutError, ClientDisconnect):
        message = f"The body broke off after {size:,} bytes."
        raise RefusalError(400, "incomplete_body", message) from None
    return b"".join(chunks)


def _unzip(body: bytes, limit: int) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(body)) as stream:
            content = stream.read(limit + 1)
    except (OSError, EOFError, zlib.error):
        raise RefusalError(400, "malformed_gzip", "The body is not valid gzip.") from None
    if len(content) > limit:
        raise _too_large(f"at least {len(content):,} bytes once unzipped", limit)
    return content


def _too_large(size: str, limit: int) -> RefusalError:
    return RefusalError(413, "body_too_large", f"The body has {size}; the limit is {limit:,}.")
