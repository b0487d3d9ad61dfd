"""Gives each request an id, a log line and its place in the metrics."""

import logging
import re
import secrets
import time

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.http.errors import error_response
from app.http.metrics import Metrics
from app.jobs.errors import JobError
from app.logs import log, logger, request_id
from solver import Fault

_USABLE_ID = re.compile(r"[\w.:-]{1,128}", re.ASCII)
_METHODS = ("GET", "HEAD", "POST", "DELETE")


class RequestObserver:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app, self._metrics = app, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        offered = Headers(scope=scope).get("x-request-id", "")
        name = offered if _USABLE_ID.fullmatch(offered) else secrets.token_hex(8)
        request_id.set(name)
        started, status = time.perf_counter(), 0

        async def send_marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                marks = [(b"x-request-id", name.encode()), (b"x-content-type-options", b"nosniff")]
                message["headers"] = [*message.get("headers", ()), *marks]
            await send(message)

        try:
            await self._app(scope, receive, send_marked)
        except Exception as error:
            # Once an answer has begun, leaving it unfinished is the only way to say so.
            if isinstance(cause := error.__cause__, JobError):
                log("a stream broke off", logging.WARNING, cause=cause.code)
            else:
                logger.exception("a request failed")
            if not status:
                fault = Fault(
                    "internal_error", "", f"The service failed. Its log has it as {name}."
                )
                await error_response(500, [fault])(scope, receive, send_marked)
        finally:
            self._record(scope, status, time.perf_counter() - started)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        # Labels come from fixed sets, so that no client can make the metrics grow.
        method = scope["method"] if scope["method"] in _METHODS else "other"
        self._metrics.count(method, getattr(scope.get("route"), "path", "other"), status, seconds)
        path = scope["path"][:200]
        log("request", method=method, path=path, status=status, seconds=round(seconds, 4))
