"""Sees each request to its end: its id, its answer's sending, its log line and its metrics."""

import asyncio
import logging
import re
import secrets
import time
from collections.abc import Callable

from fastapi import Request
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.db.errors import StorageError
from app.http.errors import RefusalError, error_response, shutting_down
from app.http.server.metrics import Metrics
from app.logs import log, logger, request_id
from solver import Fault

_USABLE_ID = re.compile(r"[\w.:-]{1,128}", re.ASCII)
_METHODS = ("GET", "HEAD", "POST", "DELETE")
_PIECE_BYTES = 1024**2
_AT_THE_END = "freshshelf.at_the_end"
_SECONDS_A_REFUSAL = 0.02
_REFUSED_BYTES_A_SECOND = 20e6
_LONGEST_PAUSE_SECONDS = 4


def when_answered(request: Request, action: Callable[[], None]) -> None:
    """Call `action` once the answer is sent, or the request has ended in any other way."""
    request.scope[_AT_THE_END].append(action)


def bytes_to_send(body: bytes | memoryview) -> int:
    """An answer, and the copy of one piece of it that uvicorn may hold for a slow client."""
    return len(body) + min(len(body), _PIECE_BYTES)


class RequestObserver:
    """The outermost middleware."""

    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app, self._metrics = app, metrics
        self._refusing = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        offered = Headers(scope=scope).get("x-request-id", "")
        name = offered if _USABLE_ID.fullmatch(offered) else secrets.token_hex(8)
        request_id.set(name)
        started, status = time.perf_counter(), 0
        at_the_end = scope[_AT_THE_END] = []

        async def send_marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                marks = [(b"x-request-id", name.encode()), (b"x-content-type-options", b"nosniff")]
                message["headers"] = [*message.get("headers", ()), *marks]
                if status in (401, 429):
                    await self._slow_down(Headers(scope=scope).get("content-length", ""))
            await _send_in_pieces(send, message)

        try:
            await self._app(scope, receive, send_marked)
        except asyncio.CancelledError:  # uvicorn has stopped waiting, and would send plain text.
            if not status:
                refusal = shutting_down()
                answer = error_response(refusal.status, [refusal.fault], refusal.headers)
                await answer(scope, receive, send_marked)
        except Exception as error:
            # Once an answer has begun, leaving it unfinished is the only way to say so.
            if isinstance(cause := error.__cause__, StorageError | RefusalError):
                log("a stream broke off", logging.WARNING, cause=str(cause))
            else:
                logger.exception("a request failed")
            if not status:
                fault = Fault(
                    "internal_error", "", f"The service failed. Its log has it as {name}."
                )
                await error_response(500, [fault])(scope, receive, send_marked)
        finally:
            for action in at_the_end:
                action()
            self._record(scope, status, time.perf_counter() - started)

    async def _slow_down(self, length: str) -> None:
        """Clients that try again at once would keep the event loop busy with refusing them."""
        size = int(length) if length.isdecimal() else 0
        pause = self._refusing * (_SECONDS_A_REFUSAL + size / _REFUSED_BYTES_A_SECOND)
        self._refusing += 1
        try:
            await asyncio.sleep(min(pause + 0.005, _LONGEST_PAUSE_SECONDS))
        finally:
            self._refusing -= 1

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        # Labels come from fixed sets, so that no client can make the metrics grow.
        method = scope["method"] if scope["method"] in _METHODS else "other"
        self._metrics.count(method, getattr(scope.get("route"), "path", "other"), status, seconds)
        path = scope["path"][:200]
        log("request", method=method, path=path, status=status, seconds=round(seconds, 4))


async def _send_in_pieces(send: Send, message: Message) -> None:
    """uvicorn would copy a whole answer into its buffer."""
    body = message.get("body", b"")
    if len(body) <= _PIECE_BYTES:
        await send(message)
        return
    for start in range(0, len(body), _PIECE_BYTES):
        end = start + _PIECE_BYTES
        more = end < len(body) or message.get("more_body", False)
        await send(message | {"body": body[start:end], "more_body": more})  # type: ignore[operator]
