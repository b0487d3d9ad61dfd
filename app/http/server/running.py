"""uvicorn, with our bounds on connections and an orderly end."""

import socket
from functools import partial
from typing import Any

import uvicorn
from fastapi import FastAPI

from app.http.server.connections import BoundedProtocol
from app.settings import Settings

_CLOSING_SECONDS = 5


class Server(uvicorn.Server):
    def __init__(self, app: FastAPI, settings: Settings) -> None:
        protocol: Any = partial(BoundedProtocol, settings)
        config = uvicorn.Config(
            app,
            http=protocol,
            ws="none",
            log_config=None,
            access_log=False,
            timeout_graceful_shutdown=int(settings.max_solve_seconds) + _CLOSING_SECONDS,
        )
        super().__init__(config)
        self._state = app.state

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._state.admission.close()
        self._state.job_service.close()
        await super().shutdown(sockets)
