"""What uvicorn leaves undone on a connection.

It bounds neither the headers nor a client that does not read, and it loses the body of a request
that offers an upgrade.
"""

import asyncio
from typing import Any

import httptools
from uvicorn.protocols.http.httptools_impl import STATUS_LINE, HttpToolsProtocol

from app.http.errors import PROBLEM_JSON
from app.schemas.errors import report_of
from app.settings import Settings
from solver import Fault

_MOST_PIPELINED = 1_000
_CLOSING_SECONDS = 3


class BoundedProtocol(HttpToolsProtocol):
    """Give uvicorn `partial(BoundedProtocol, settings)`."""

    def __init__(self, settings: Settings, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._settings = settings
        self._unread_seconds = settings.max_unread_seconds
        self._header_bytes = 0
        """Received since the parser last had something to pass on."""
        self._in_headers = False
        self._header_timer: asyncio.TimerHandle | None = None
        self._unread_timer: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        transport.set_write_buffer_limits(0)  # So that even the last unsent byte is timed.
        self._await_headers(self._settings.max_header_seconds)

    def connection_lost(self, exc: Exception | None) -> None:
        _cancel(self._header_timer)
        _cancel(self._unread_timer)
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        self._header_bytes += len(data)
        self._unset_keepalive_if_required()
        while data and len(self.pipeline) <= _MOST_PIPELINED:
            data = self._parse(data)
        if self._header_bytes > self._settings.max_header_bytes:
            self._refuse_size(self._header_bytes)
        elif len(self.pipeline) > _MOST_PIPELINED:
            self.transport.abort()

    def _parse(self, data: bytes) -> bytes:
        """Returns what must be parsed again.

        Java's HttpClient and `curl --http2` offer an upgrade with an ordinary request. The parser
        takes the body for the new protocol, so a new parser gets the request without the offer.
        """
        try:
            self.parser.feed_data(data)
        except httptools.HttpParserError:
            self.logger.warning(message := "Invalid HTTP request received.")
            self.send_400_response(message)
        except httptools.HttpParserUpgrade as upgrade:
            if self._offers_upgrade() and not self.transport.is_closing():
                version = self.parser.get_http_version().encode()
                lines = [b"%s %s HTTP/%s" % (self.parser.get_method(), self.url, version)]
                lines += [b"%s: %s" % header for header in self.headers if header[0] != b"upgrade"]
                self.parser = httptools.HttpRequestParser(self)
                self.parser.set_dangerous_leniencies(lenient_data_after_close=True)  # As uvicorn's.
                return b"\r\n".join([*lines, b"", data[upgrade.args[0] :]])
        return b""

    def _offers_upgrade(self) -> bool:
        return self.parser.should_upgrade() and any(name == b"upgrade" for name, _ in self.headers)

    def on_message_begin(self) -> None:
        super().on_message_begin()
        self._in_headers = True

    def on_headers_complete(self) -> None:
        size = len(self.url) + sum(len(name) + len(value) + 4 for name, value in self.headers)
        if size > self._settings.max_header_bytes:
            self._refuse_size(size)
        if self.transport.is_closing() or self._offers_upgrade():
            return
        self._header_bytes, self._in_headers = 0, False
        _cancel(self._header_timer)
        super().on_headers_complete()

    def on_body(self, body: bytes) -> None:
        self._header_bytes = 0
        if not self._in_headers:
            super().on_body(body)

    def on_message_complete(self) -> None:
        if self._in_headers:  # They were refused, or will be parsed again.
            return
        if self.cycle.response_complete:
            self._await_headers(self._settings.max_header_seconds)
        super().on_message_complete()

    def on_response_complete(self) -> None:
        if not self.pipeline:
            # Many clients send the whole of a refused body before they read the refusal.
            settings, sending = self._settings, self.cycle.more_body
            self._await_headers(
                2 * settings.max_stall_seconds if sending else settings.max_header_seconds
            )
        super().on_response_complete()

    def pause_writing(self) -> None:
        super().pause_writing()
        self._await_reader()

    def resume_writing(self) -> None:
        super().resume_writing()
        _cancel(self._unread_timer)

    def shutdown(self) -> None:
        self._unread_seconds = min(self._unread_seconds, _CLOSING_SECONDS)
        if self.flow.write_paused:
            self._await_reader()
        super().shutdown()

    def _await_reader(self) -> None:
        _cancel(self._unread_timer)
        self._unread_timer = self.loop.call_later(self._unread_seconds, self.transport.abort)

    def _await_headers(self, seconds: float) -> None:
        _cancel(self._header_timer)
        self._header_timer = self.loop.call_later(seconds, self._time_out, seconds)

    def _time_out(self, seconds: float) -> None:
        if self._in_headers:
            message = f"The headers were not complete after {seconds:g} s, which is the limit."
            self._refuse(408, "incomplete_headers", message)
        self.transport.close()

    def _refuse_size(self, size: int) -> None:
        most = self._settings.max_header_bytes
        message = f"The headers have at least {size:,} bytes; the limit is {most:,}."
        self._refuse(431, "headers_too_large", message)

    def _refuse(self, status: int, code: str, message: str) -> None:
        answering = self.cycle is not None and not self.cycle.response_complete
        if not (answering or self.transport.is_closing()):
            body = report_of(status, [Fault(code, "", message)]).model_dump_json()
            head = f"content-type: {PROBLEM_JSON}\r\ncontent-length: {len(body)}\r\n"
            self.transport.write(
                STATUS_LINE[status] + f"{head}connection: close\r\n\r\n{body}".encode()
            )
        self.transport.close()


def _cancel(timer: asyncio.TimerHandle | None) -> None:
    if timer is not None:
        timer.cancel()
